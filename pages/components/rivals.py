"""The chosen leaders against the degree leaders, put to the same trial."""

from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from engine.model.wording import Caution, counted, rounded
from engine.simulation import MAX_NODES
from engine.solver import hubs
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import PICK, YOUR_PICK
from pages.components.progress import compute, solution
from pages.components.reproduce import Call, reproduce
from pages.components.smaller import offer_smaller

T = TypeVar("T")
_DEGREE = "Degree leaders"


class Rival(NamedTuple):
    """The leaders that the solver's are set against."""

    title: str
    leaders: tuple[str, ...]


def rival_control(checked: CheckedChoices) -> Rival:
    """The degree leaders or, if there is one, the visitor's own pick."""
    titles = [YOUR_PICK, _DEGREE]
    if checked.has_pick and screen.segments("Against", "against", titles) == YOUR_PICK:
        return Rival(YOUR_PICK, checked.picks)
    return Rival(_DEGREE, hubs(checked.problem, checked.count))


def pick_caption(checked: CheckedChoices) -> None:
    """Say where a contest with the visitor's pick departs from what was set up."""
    said, count = [], len(checked.picks)
    if count != checked.count and not checked.spends:
        said.append(
            f"Both sides have {counted(count, 'leader')}, like your pick, and not the sidebar's "
            f"{checked.count:,}."
        )
    if lost := len(set(screen.texts(PICK)) - set(checked.picks)):
        said.append(
            f"Your pick leaves out {counted(lost, 'node')}: forbidden, not eligible, or not there."
        )
    if said:
        st.caption(" ".join(said))


def trial(
    checked: CheckedChoices, rival: Rival, function: Callable[..., T], **options: Any
) -> tuple[T, T] | None:
    """`function` of as many chosen leaders and of the rival's, or a word on why not yet."""
    network = checked.network
    if (nodes := checked.solved.nodes) > MAX_NODES:
        reason = f"This page takes at most {MAX_NODES:,} nodes, and the network has {nodes:,}."
        offer_smaller(checked, reason)
        return None
    jobs: list[Any] = [solution(checked, None if checked.spends else len(rival.leaders))]
    if (chosen := jobs[0].best) is not None:
        options = _system(checked) | options
        runs = [
            compute(function, network, sorted(one), **options)
            for one in (chosen.leaders, rival.leaders)
        ]
        first, second = (run.value for run in runs)
        if first is not None and second is not None:
            return first, second
        jobs += runs
    if any(job.error for job in jobs):
        st.caption("There is nothing to show until the settings are changed.")
    elif any(job.running for job in jobs):
        st.caption("Choosing the leaders." if chosen is None else "Drawing the noise.")
    else:
        st.caption("Stopped before there was anything to show.")
    return None


def _system(checked: CheckedChoices) -> dict[str, Any]:
    """The keywords that a trial takes. Each trial has a model of its own."""
    return {name: value for name, value in checked.scoring.items() if name != "model"}


def draw_button(label: str, key: str) -> int:
    """A button that moves on to the next seed for the noise. Returns the seed."""
    seed = screen.number(key, int) or 0
    st.button(label, icon=":material/casino:", on_click=screen.store, args=(key, seed + 1))
    return seed


def contest_notices(
    checked: CheckedChoices, first: tuple[str, ...], second: tuple[str, ...]
) -> tuple[str, ...]:
    """What a trial of these two sets leaves out of the problem, and whether they are alike."""
    said, problem = list(_same_leaders(checked, first, second)), checked.problem
    if checked.spare:
        said.append(Caution("No leader is lost here. Explore shows the network without each."))
    if problem.criterion.is_time and checked.sizes is not None:
        said.append(
            Caution("Here the importance only weights the errors. Explore has the rate λ with it.")
        )
    if checked.spends:
        ours, theirs = (rounded(problem.cost_of(problem.locate(one)), 6) for one in (first, second))
        said.append(
            Caution(
                f"The chosen leaders cost {ours}. The others are not held to the budget, and "
                f"cost {theirs}."
            )
        )
    return tuple(said)


def _same_leaders(
    checked: CheckedChoices, first: tuple[str, ...], second: tuple[str, ...]
) -> tuple[str, ...]:
    """A notice, if the two panels are alike."""
    if first != second:
        return ()
    remedy = " Choose another method to compare." if checked.method == "degree" else ""
    return (f"Both panels have the same {counted(len(first), 'leader')}.{remedy}",)


def reproduce_trial(
    checked: CheckedChoices, rival: Rival, function: str, printed: str, **options: Any
) -> None:
    """The Python for `trial`. `printed` is what to print of each `run`."""
    calls = [
        Call(
            "select",
            "chosen",
            **checked.goal if checked.spends else {"count": len(rival.leaders)},
        ),
        Call("evaluate", "rival", leaders=rival.leaders, bound="none"),
    ]
    keywords = ", ".join(
        f"{name}={value!r}" for name, value in (_system(checked) | options).items()
    )
    lines = [
        "for result in (chosen, rival):",
        f"    run = engine.{function}(network, result.leaders, {keywords})",
        f"    print({printed})",
    ]
    reproduce(checked, calls, "\n".join(lines))
