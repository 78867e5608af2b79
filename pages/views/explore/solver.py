"""The solver's view: its leaders, clicks that mark a node, and tied optima."""

from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine import InputError, Result
from engine.model.measure import measure_of
from engine.model.wording import counted, quoted
from engine.plots.network import Mark
from engine.solver import checked_budget, checked_count
from pages.components import summary
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import BUDGET
from pages.components.choices.state import choices, choose
from pages.components.choices.value import PICK, YOUR_PICK
from pages.components.criteria import scored
from pages.components.editing import refuse, undo_button
from pages.components.one_press import one_press_button
from pages.components.progress import proof_button, solution
from pages.views.explore.lists import list_editor
from pages.views.explore.scene import Scene

_KINDS = {"require": "Required", "forbid": "Forbidden", "important": "Important"}
_ACTIONS = {"require": "Require", "forbid": "Forbid", "important": "Make important"}
_CLICKS = {
    "require": "Click a node to require it.",
    "forbid": "Click a node to forbid it.",
    "important": "Click a node to make it important.",
}
_ALL = "All the tied sets"


def solver_view(checked: CheckedChoices) -> Scene:
    """Draw the error, its lower bound, and the controls for marking nodes."""
    job = solution(checked)
    result = job.best
    if result is not None:
        left_out, offer = checked.unanswered_by(result), partial(proof_button, checked, job)
        with summary.scores(result, job.running, left_out, offer):
            if not job.running:
                summary.rate_caption(checked, result)
    lost = _lost_leader_control(result) if result is not None and result.spare else None
    tied, on_ties = ((), "") if result is None else _tied_optima_control(result)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        kind = _marking_menu(checked, result)
        undo_button()
    if result is None:
        sentence = "Choosing the leaders." if job.running else "No leaders were chosen."
        if job.stopped and not job.running:
            stage = job.progress.stage
            sentence = f"Stop came before there were any leaders, at the step “{stage}”."
    else:
        sentence = on_ties or f"{summary.colour_sentence(result)} {_CLICKS[kind]}"
    scene = Scene(
        sentence=sentence,
        leaders=() if result is None else result.leaders,
        result=result,
        marks=(Mark("Tied optimum", tied, "diamond-open", "#CC79A7"),),
        click=lambda label: _mark(checked, [label], toggle=True),
        select_many=partial(_mark, checked),
        action=lambda label: "Clear" if label in getattr(checked, kind) else _ACTIONS[kind],
    )
    return scene if result is None or lost is None else _scene_without(checked, scene, lost)


def _marking_menu(checked: CheckedChoices, result: Result | None) -> str:
    """Draw the menu for marking nodes. Returns the list that a click on a node puts it on."""
    lists = {title: getattr(checked, name) for name, title in _KINDS.items()}
    total = sum(map(len, lists.values()))

    def apply(*new: tuple[str, ...]) -> None:
        _set_node_lists(checked, dict(zip(_KINDS, new, strict=True)))

    menu = st.popover("Mark nodes" + f" ({total:,})" * bool(total), width="stretch", key="list")
    with menu.container(width=380, gap="xsmall"):
        kind = screen.segments(
            "Click a node to make it",
            "click-to",
            list(_KINDS),
            format_func=_KINDS.__getitem__,
            help="A required node must lead, and a forbidden one must not. Once some nodes are "
            "important, only their errors count. Click a node again to clear it. The box and the "
            "lasso above the picture take many at once.",
            width="stretch",
        )
        with st.container(horizontal=True, gap="xsmall", wrap=False):
            st.button("Clear", disabled=not total, on_click=partial(apply, *[()] * len(_KINDS)))
            if result is not None:
                take, label = partial(_take_as_pick, result.leaders), "Make these leaders my pick"
                one_press_button(label, "pick", take, result.leaders, width="stretch")
        list_editor(checked.network, lists, apply)
    return kind


def _lost_leader_control(result: Result) -> str | None:
    """Ask which leader to show the network without. The worst loss is listed first."""
    losses = dict(zip(result.leaders, result.losses, strict=True))
    options = sorted(losses, key=lambda label: (label != result.worst_loss, -losses[label]))
    lost = screen.one_of("without", [None, *options], None)
    st.selectbox(
        "Lose a leader",
        options,
        index=None,
        format_func=lambda label: f"Without {label}" + " (the worst loss)" * (label == options[0]),
        placeholder="Picture: with no loss",
        label_visibility="collapsed",
        **screen.tie("without", lost),
    )
    return lost


def _scene_without(checked: CheckedChoices, scene: Scene, lost: str) -> Scene:
    """The scene after one leader is lost. Scores and downloads stay those of all the leaders."""
    rest = tuple(label for label in scene.leaders if label != lost)
    after = scored(replace(checked, spare=0), rest)
    sentence = f"Scoring the leaders without {quoted(lost)}."
    if after is not None:
        measure = measure_of(after)
        sentence = (
            f"Without {quoted(lost)}, the {measure.noun} is {measure.text(after.objective)}. "
            + summary.colour_sentence(after)
        )
    mark = Mark("Lost", (lost,), "star-open", "#D6336C", True)
    return replace(scene, sentence=sentence, leaders=rest, pictured=after, lost=lost, marks=(mark,))


def _take_as_pick(leaders: tuple[str, ...]) -> None:
    choose(screen={**choices().screen, PICK: leaders, "view": (YOUR_PICK,)})


def _mark(checked: CheckedChoices, labels: list[str], *, toggle: bool = False) -> None:
    kind = screen.one_of("click-to", list(_KINDS), "require")  # It may have changed since.
    given, lists = set(labels), {name: getattr(checked, name) for name in _KINDS}
    for name in ("important",) if kind == "important" else ("require", "forbid"):
        lists[name] = tuple(label for label in lists[name] if label not in given)
    if not (toggle and given <= set(getattr(checked, kind))):
        lists[kind] += tuple(dict.fromkeys(labels))
    try:
        _set_node_lists(checked, lists)
    except InputError as error:
        refuse(error)


def _set_node_lists(checked: CheckedChoices, lists: dict[str, tuple[str, ...]]) -> None:
    """Set the required, forbidden and important nodes, and raise the count if they need it.

    If the lists cannot be met, an InputError is raised and nothing changes.
    """
    # A list that is only set aside is not on screen, and must not be written over.
    changes: dict[str, Any] = {n: new for n, new in lists.items() if new != getattr(checked, n)}
    problem = replace(checked, **changes).problem
    if BUDGET in checked.goal:
        checked_budget(problem, checked.budget)
    count = checked_count(problem, max(checked.count, problem.counts.start))
    if count != checked.count and not checked.goal:
        changes |= {"count": count, "asked_count": choices().asked_count or checked.count}
        needs = f"each component needs {'two' if checked.spare else 'one'}"
        why = needs if problem.is_disconnected else "required nodes count toward it"
        st.toast(f"The number of leaders is now {count:,}, since {why}.")
    choose(**changes)


def _tied_optima_control(result: Result) -> tuple[tuple[str, ...], str]:
    """Ask which other optimal sets to show. Returns their nodes, and a sentence on them."""
    others = [tied for tied in result.ties if tied != result.leaders]
    if not others:
        return (), ""
    sets = counted(len(others), "other optimal set" if result.optimal else "optimal set")
    numbered = {f"{at}: {'  '.join(tied)}": tied for at, tied in enumerate(others, 1)}
    options = [_ALL, *numbered] if len(others) > 1 else list(numbered)
    shown = screen.one_of("tied", [None, *options], None)
    st.selectbox(
        "Tied optima",
        options,
        index=None,
        **screen.tie("tied", shown),
        placeholder=f"Show {sets}" + (" of many" if result.more_ties else ""),
        label_visibility="collapsed",
    )
    if shown is None:
        return (), ""
    if shown == _ALL:
        nodes = tuple(dict.fromkeys(label for tied in others for label in tied))
        more = "; there are more sets than these" if result.more_ties else ""
        return nodes, f"Diamonds mark the {counted(len(nodes), 'node')} that lead in {sets}{more}."
    nodes = numbered[shown]
    shared = counted(len(set(nodes) & set(result.leaders)), "node")
    quality = "is as good as the leaders" if result.optimal else "beats the leaders"
    return nodes, f"Diamonds mark an optimal set that {quality}, and shares {shared} with them."
