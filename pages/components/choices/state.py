"""The visitor's current choices, and the only ways to change them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from dataclasses import replace
from typing import Any

import streamlit as st

from pages.components.choices import history, visitor
from pages.components.choices.uploads import Shelf, shelf_of
from pages.components.choices.value import NODE_LISTS, Choices, Upload


def choices() -> Choices:
    """The current choices."""
    current: Choices = st.session_state["choices"]
    return current


def question_as_asked() -> object:
    """The question as the visitor last put it. What `amend` adds later in a run leaves this be."""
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
    """`choose`, for a whole value."""
    old = choices()
    token = old.undo if new.question == old.question else history.keep(old)
    st.session_state["choices"] = replace(new, undo=token)
    st.session_state["question_as_asked"] = new.question


def amend(mended: Choices, why: Iterable[str] = ()) -> None:
    """Add what follows from the last change, such as dropping a node that it took away."""
    # A run that a newer one has replaced must not write the choices back as it found them.
    if mended is not st.session_state.get("choices"):
        st.session_state["choices"] = mended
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
        arrive(before.seen_as(choices()))


def earlier() -> Iterator[Choices]:
    """The choices that led to these, the latest first.

    They end at a file that is not the visitor's, so a link gives away no file but its own.
    """
    each = choices()
    while (before := history.before(each)) is not None:
        each = before
        if each.upload and not shelf().holds(each.upload.tokens):
            if isinstance(each.origin, Upload):
                return
            each = replace(each, upload=None)
        yield each


def shelf() -> Shelf:
    """The visitor's files. They are the browser's, and so outlive a reload."""
    return shelf_of(visitor.token())


def notes() -> list[str]:
    """What was dropped from the link or by the last change, and why."""
    return list(st.session_state.get("notes", ()))


def dismiss() -> None:
    """Forget the `notes`."""
    st.session_state["notes"] = []
