"""The links that the visitor has added or cut, and handing a network on to the other pages."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import streamlit as st

from engine import InputError, Network, Study
from engine.files import study_bytes
from engine.links import edited, with_gains
from engine.model.settings import ALL, MEASUREMENT, NOISE_FREE
from engine.model.wording import counted, quoted
from pages.components.choices import screen, uploads
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choices, choose, visitor_files
from pages.components.choices.value import LINK_EDITS, LINK_FROM, UPLOAD, Upload
from pages.components.one_press import one_press_button
from pages.components.saving.downloads import stem_of

VIEW, BY_HAND = "link-view", "By hand"
_MOST_WEIGHT = 1e20


class Edit(NamedTuple):
    """One change: add a link of this weight or, if the weight is 0, cut the existing link."""

    first: str
    second: str
    weight: float


def edits(network: Network) -> tuple[list[Edit], list[str]]:
    """The edits in the address that this network can take, and a message for each other one."""
    usable, refused = [], []
    for text in screen.texts(LINK_EDITS):
        try:
            first, second, weight = json.loads(text)
            edit = Edit(str(first), str(second), float(weight))
            linked = is_linked(network, edit.first, edit.second)
            sized = 1 / _MOST_WEIGHT <= edit.weight <= _MOST_WEIGHT
            if edit.first == edit.second or not (sized or (linked and edit.weight == 0)):
                raise InputError("Give two nodes and a weight, or 0 to cut a link that is there.")
            usable.append(edit)
        except (ValueError, TypeError, OverflowError, RecursionError) as error:
            why = error if isinstance(error, InputError) else 'Write it as ["a", "b", 1].'
            refused.append(f"The change {quoted(text)} is left out. {why}")
    return usable, refused


def is_linked(network: Network, first: str, second: str) -> bool:
    return bool(network.weights[network.index(first), network.index(second)])


def store(changes: Iterable[Edit], **controls: tuple[str, ...]) -> None:
    """Replace the edits, from a callback. A link that was half drawn is forgotten."""
    texts = tuple(json.dumps(edit, ensure_ascii=False, separators=(",", ":")) for edit in changes)
    choose(screen={**choices().screen, LINK_EDITS: texts, LINK_FROM: (), **controls})


def changed(network: Network, changes: Sequence[Edit]) -> Network:
    added = [edit for edit in changes if edit.weight]
    return edited(network, added, [edit[:2] for edit in changes if not edit.weight])


def strength_control(checked: CheckedChoices) -> dict[str, float]:
    """Ask for a new link's weight, or its error σ for measurements, as a keyword of `add_links`."""
    measured, unit = checked.problem.model == MEASUREMENT, checked.problem.unit
    name = "link-error" if measured else "link-weight"
    title = f"Link error ({unit or 'σ'})" if measured else "Link weight"
    value = positive_control(title, name, "median")
    return {} if value is None else {name.replace("-", "_"): value}


def positive_control(title: str, name: str, empty: str) -> float | None:
    """Ask for a positive number. `empty` says what applies if the field is left empty."""
    typed = "".join(screen.texts(name)[-1:]).strip()
    st.text_input(title, placeholder=empty, width=120, **screen.tie(name, typed, default="value"))
    value = screen.number(name, float, 1e10)
    if value is not None and value >= 1e-10:
        return value
    if typed:
        st.warning(f"That is not used. Give a positive number, or leave it empty for “{empty}”.")
    return None


def use_button(checked: CheckedChoices, changes: Sequence[Edit], disabled: bool = False) -> None:
    one_press_button(
        "Use this network",
        "use-network",
        partial(_use, checked, changes),
        changes,
        type="primary",
        disabled=disabled or not changes,
        help="Every page then works on it. The leaders' gains stay as they were.",
    )


def _use(checked: CheckedChoices, changes: Sequence[Edit]) -> None:
    """Make the edited network the one that every page uses.

    It is stored as a study among the visitor's files, so Back and a reload work as for an upload.
    """
    network, cut = changed(checked.network, changes), sum(not edit.weight for edit in changes)
    said = f"{counted(len(changes) - cut, 'link')} added and {cut:,} cut"
    network = replace(network, notices=(*network.notices, f"On the Links page: {said}."))
    gains: dict[str, Any] = {}
    if checked.kappa == "degree" and checked.leader_error is None and checked.mode != NOISE_FREE:
        network, gains = with_gains(network, checked.network), {"kappa": "kappa"}
    rest = {n: texts for n, texts in choices().screen.items() if n not in (LINK_EDITS, LINK_FROM)}
    components = {"components": ALL} if network.components > checked.network.components else {}
    name = stem_of(network).removesuffix("-linked") + uploads.LINKED
    token = visitor_files().add(name, study_bytes(Study(network, {"count": 1})))
    choose(source=UPLOAD, upload=Upload(token), screen=rest, **gains, **components)
    st.toast(f"Every page now has this network, with {said}. Back returns to the last one.")
