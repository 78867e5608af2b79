"""Use this network: a design, or the changes by hand, become the network of every page."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine import LinkResult, Network, Study
from engine.files import study_bytes
from engine.links import edited, with_gains, with_marks
from engine.model.settings import ALL, NOISE_FREE, resolved_model
from engine.model.wording import counted
from pages.components.choices import design, screen, uploads
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choices, choose, visitor_files
from pages.components.choices.value import LINK_EDITS, LINK_FROM, UPLOAD, Upload
from pages.components.one_press import one_press_button
from pages.components.saving.downloads import stem_of
from pages.views.links import state
from pages.views.links.amount import NUMBER

_OLD_DEGREE = "degree before"  # a node column


def use_design_button(checked: CheckedChoices, result: LinkResult, *, asks_again: bool) -> None:
    """Draw the button for a design. Unless the page `asks_again`, it then shows the network."""
    is_new = bool(result.links or result.left_out or result.bought)
    use = partial(_use_design, checked, result, asks_again)
    _button(use, (result.links, result.leaders), disabled=not is_new)


def use_edits_button(
    checked: CheckedChoices, changes: Sequence[state.Edit], leaders: tuple[str, ...], disabled: bool
) -> None:
    """Draw the button for the changes by hand."""
    _button(partial(_use_edits, checked, changes, leaders), changes, disabled or not changes)


def _button(use: Callable[[], None], offer: object, disabled: bool) -> None:
    one_press_button(
        "Use this network",
        "use-network",
        use,
        offer,
        type="primary",
        disabled=disabled,
        help="Every page then works on it, with the new links marked. The leaders become "
        "required nodes, and their gains stay as they were.",
    )


def _use_edits(
    checked: CheckedChoices, changes: Sequence[state.Edit], leaders: tuple[str, ...]
) -> None:
    added = [edit for edit in changes if edit.weight]
    network = with_marks(state.changed(checked.network, changes), added)
    changed: dict[str, Any] = {}
    if _is_by_degree(checked) and (checked.network.edges or leaders):
        network, changed = with_gains(network, checked.network), {"kappa": "kappa"}
    said = f"{counted(len(added), 'link')} added and {len(changes) - len(added):,} cut"
    _use(checked, network, leaders, said, {}, changed)


def _use_design(checked: CheckedChoices, result: LinkResult, asks_again: bool) -> None:
    network, changed = result.network, dict[str, Any]()
    has_gains = _is_by_degree(checked) and bool(result.source.edges or result.leaders)
    if network.nodes < checked.network.nodes:  # The other components stay as they are.
        network = _within_the_whole(checked.network, result)
        network = with_gains(network, checked.network) if has_gains else network
    elif not has_gains:
        network = replace(network, columns=checked.network.columns)
    changed |= {"kappa": "kappa"} if has_gains else {}
    changed |= {"outages": True} if result.spare else {}
    if resolved_model(network, checked) != result.model:
        changed["model"] = result.model
    controls: dict[str, object] = {}
    if not asks_again:
        controls = dict.fromkeys(filter(design.is_of_the_network, choices().screen))
        controls |= {design.WAY: NUMBER, design.COUNT: 0}
    # By hand takes a plain number, in the unit that the network now has.
    if screen.text(design.ERROR) and result.settings["link_error"]:
        controls[design.ERROR] = f"{result.settings['link_error']:.15g}"
    said = f"{counted(len(result.links), 'link')} added"
    said += f" and {len(result.left_out):,} left out" * bool(result.left_out)
    _use(checked, with_marks(network, result.links), result.leaders, said, controls, changed)


def _within_the_whole(whole: Network, result: LinkResult) -> Network:
    """The whole network, with the design in place of the component that it was made for."""
    old, new = (each.link_frame() for each in (result.source, result.network))
    if result.left_out:
        rows = new[["source", "target", "weight"]].itertuples(index=False)
        return edited(whole, rows, old[["source", "target"]].itertuples(index=False))
    return edited(whole, [(*pair, w) for pair, w in zip(result.links, result.weights, strict=True)])


def _is_by_degree(checked: CheckedChoices) -> bool:
    return checked.kappa == "degree" and checked.leader_error is None and checked.mode != NOISE_FREE


def _use(
    checked: CheckedChoices,
    network: Network,
    leaders: tuple[str, ...],
    said: str,
    controls: dict[str, object],
    changed: dict[str, Any],
) -> None:
    """Make `network` the one that every page uses, with these leaders, in one step of Undo.

    It is stored as a study among the visitor's files, so Back and a reload work as for an upload.

    Args:
        said: What was done to the network, for its notices.
        controls, changed: The page's controls and the settings that change with it.
    """
    network = replace(network, notices=(*network.notices, f"On the Links page: {said}."))
    if checked.importance == "degree":
        network = replace(
            network, columns={**network.columns, _OLD_DEGREE: checked.network.degrees}
        )
        changed |= {"importance": _OLD_DEGREE}
    if network.components > min(checked.network.components, checked.network.edges or 1):
        changed |= {"components": ALL}
    controls |= {LINK_EDITS: None, LINK_FROM: None}
    if leaders:
        changed |= _staying(checked, leaders)
        controls |= {design.WHOSE: None, design.NAMED: None, "how-many": None}
    elif not checked.network.edges:  # It is no longer the default.
        controls |= {design.WHOSE: design.NO_LEADERS}
    name = stem_of(network).removesuffix("-linked") + uploads.LINKED
    token = visitor_files().add(name, study_bytes(Study(network, {"count": 1})))
    choose(source=UPLOAD, upload=Upload(token), screen=screen.with_values(controls), **changed)
    staying = f" Its {counted(len(leaders), 'leader is', 'leaders are')} required." * bool(leaders)
    st.toast(f"Every page now has this network, with {said}.{staying} Undo takes that back.")


def _staying(checked: CheckedChoices, leaders: tuple[str, ...]) -> dict[str, Any]:
    """The settings under which the solver chooses just these leaders."""
    return {
        "require": leaders,
        "count": len(leaders),
        "goals": {},
        "forbid": tuple(label for label in choices().forbid if label not in leaders),
        "spare": checked.spare if len(leaders) > 1 else 0,
    }
