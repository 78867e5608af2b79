"""The visitor's current choices, and the only ways to change them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.choices import history, visitor
from pages.components.choices.uploads import VisitorFiles, files_of
from pages.components.choices.value import NODE_LISTS, Choices, Upload


def choices() -> Choices:
    """The current choices."""
    current: Choices = st.session_state["choices"]
    return current


def question_as_asked() -> object:
    """`Choices.question` as the visitor last set it, without what `amend` has changed since."""
    return st.session_state["question_as_asked"]


def choose(**changes: Any) -> None:
    """Make a change for the visitor, from a callback. One call is one step of Undo."""
    if "count" in changes:
        changes.setdefault("asked_count", None)
    change_to(replace(choices(), **changes))
    # If a click on a node took a message away, the picture would move under the pointer.
    if changes.keys() - {"screen", *NODE_LISTS}:
        dismiss()


def change_to(new: Choices) -> None:
    """Replace all the choices for the visitor, from a callback. One call is one step of Undo."""
    old = choices()
    token = old.undo if new.question == old.question else history.keep(old)
    st.session_state["choices"] = replace(new, undo=token)
    st.session_state["question_as_asked"] = new.question


def amend(amended: Choices, why: Iterable[str] = ()) -> None:
    """Apply a consequence of the last change, such as dropping a node that no longer exists.

    This adds no step of Undo. The messages in `why` are added to the `notes`.
    """
    # A run that a newer one has replaced must not write the choices back as it found them.
    if amended is not st.session_state.get("choices"):
        st.session_state["choices"] = amended
    st.session_state["notes"] = [*notes(), *why]


def arrive(at: Choices, why: Iterable[str] = ()) -> None:
    """Go to choices that bring their own history, as a link, Back and Undo do."""
    st.session_state.pop("checked_choices", None)  # Nothing is to be fitted to what was on screen.
    st.session_state["question_as_asked"] = at.question
    dismiss()
    amend(at, why)


def undo() -> None:
    """Take back the last change that is in effect. The views that are open stay open."""
    if (before := next(earlier(), None)) is not None:
        arrive(before.with_views_of(choices()))


def earlier() -> Iterator[Choices]:
    """The choices that led to the current ones, the latest first.

    The sequence ends at a file that is not the visitor's, so that a shared link exposes no file but
    the one that it names.
    """
    each = choices()
    while (before := history.before(each)) is not None:
        each = before
        if each.upload and not visitor_files().holds(each.upload.tokens):
            if isinstance(each.origin, Upload):
                return
            each = replace(each, upload=None)
        yield each


def visitor_files() -> VisitorFiles:
    """The visitor's uploaded files. They belong to the browser, and so outlive a reload."""
    return files_of(visitor.token())


def notes() -> list[str]:
    """Messages on what was dropped from the link or by the last change, and why."""
    return list(st.session_state.get("notes", ()))


def dismiss() -> None:
    """Forget the `notes`."""
    st.session_state["notes"] = []
