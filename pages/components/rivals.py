"""Simulate or localize with two sets of leaders: the solver's, and the degree leaders or a pick."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any, NamedTuple, TypeVar

import streamlit as st

from engine import Result
from engine.model.phrases import currency
from engine.model.wording import counted, with_unit
from engine.simulation import MAX_NODES
from engine.solver import hubs
from pages.components import criteria
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import PICK, YOUR_PICK
from pages.components.progress import compute, solution
from pages.components.reproduce import Call, reproduce
from pages.components.smaller import offer_smaller

T = TypeVar("T")
_DEGREE = "Degree leaders"


class Rival(NamedTuple):
    """The leaders with which the solver's are compared."""

    title: str
    leaders: tuple[str, ...]


def rival_control(checked: CheckedChoices) -> Rival:
    """Return the degree leaders or, if the visitor has a pick, ask which of the two to use."""
    titles = [YOUR_PICK, _DEGREE]
    if checked.has_pick and screen.segments("Against", "against", titles) == YOUR_PICK:
        return Rival(YOUR_PICK, checked.picks)
    return Rival(_DEGREE, hubs(checked.problem, checked.count))


def pick_caption(checked: CheckedChoices) -> None:
    """Say how a comparison with the visitor's pick differs from the sidebar's problem."""
    said, count = [], len(checked.picks)
    if count != checked.count and not checked.has_budget:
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


def run_for_both(
    checked: CheckedChoices, rival: Rival, function: Callable[..., T], **options: Any
) -> tuple[T, T] | None:
    """Call `function` for the solver's leaders and for the rival's, and return both answers.

    The solver takes as many leaders as the rival has, unless there is a budget. While an answer is
    missing, the page says why and None is returned.
    """
    network = checked.network
    if (nodes := checked.solved_network.nodes) > MAX_NODES:
        reason = f"This page takes at most {MAX_NODES:,} nodes, and the network has {nodes:,}."
        offer_smaller(checked, reason)
        return None
    jobs: list[Any] = [solution(checked, None if checked.has_budget else len(rival.leaders))]
    if (chosen := jobs[0].best) is not None:
        options = _run_keywords(checked) | options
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


def _run_keywords(checked: CheckedChoices) -> dict[str, Any]:
    """The keywords for `simulate` or `localize`, without the model, which each sets itself."""
    return {name: value for name, value in checked.scoring_keywords.items() if name != "model"}


def with_no_loss(checked: CheckedChoices, leaders: tuple[str, ...]) -> Result | None:
    """What theory gives for these leaders by the sidebar's criterion, with none of them lost."""
    return criteria.scored(replace(checked, spare=0), leaders)


def card(name: str, figures: Sequence[tuple[str, str, str]], caption: str) -> None:
    """Draw one side's figures, each a title, a value and its meaning. The first is large."""
    (title, value, meaning), *others = figures
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f"**{name}**")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            st.metric(title, value, help=meaning, width="content")
            with st.container(horizontal=True, width="content", key=f"small-{name}"):
                for title, value, meaning in others:
                    st.metric(title, value, help=meaning, width="content")
        st.caption(caption)


def new_seed_button(label: str, key: str) -> int:
    """Draw a button that moves on to the next seed for the noise, and return the seed."""
    seed = screen.number(key, int) or 0
    st.button(label, icon=":material/casino:", on_click=screen.store, args=(key, seed + 1))
    return seed


def comparison_notices(
    checked: CheckedChoices, first: tuple[str, ...], second: tuple[str, ...]
) -> tuple[str, ...]:
    """Notices on what a run of these two sets ignores in the problem, and if they are the same."""
    said, problem = list(_same_leaders(checked, first, second)), checked.problem
    if checked.spare:
        said.append("No leader is lost here. Explore shows the network without each.")
    if problem.criterion.is_time and checked.node_importance is not None:
        said.append(
            "Here the importance only weights the errors, and λ is the plain rate. Explore has the "
            f"{problem.measure.rate_noun}."
        )
    if checked.has_budget:
        costs = (problem.cost_of(problem.locate(one)) for one in (first, second))
        unit = currency(problem.network, checked.cost)
        ours, theirs = (with_unit(cost, unit, 6) for cost in costs)
        said.append(f"The chosen leaders cost {ours}, and those beside them {theirs}.")
    return tuple(said)


def _same_leaders(
    checked: CheckedChoices, first: tuple[str, ...], second: tuple[str, ...]
) -> tuple[str, ...]:
    """A notice if the two sets of leaders are the same."""
    if first != second:
        return ()
    remedy = " Choose another method to compare." if checked.method == "degree" else ""
    return (f"Both panels have the same {counted(len(first), 'leader')}.{remedy}",)


def reproduce_runs(
    checked: CheckedChoices, rival: Rival, function: str, printed: str, **options: Any
) -> None:
    """Show the Python that repeats `run_for_both`. `printed` is what to print of each `run`."""
    calls = [
        Call(
            "select",
            "chosen",
            **checked.goal if checked.has_budget else {"count": len(rival.leaders)},
        ),
        Call("evaluate", "rival", leaders=rival.leaders, bound="none"),
    ]
    keywords = ", ".join(
        f"{name}={value!r}" for name, value in (_run_keywords(checked) | options).items()
    )
    lines = [
        "for result in (chosen, rival):",
        f"    run = engine.{function}(network, result.leaders, {keywords})",
        f"    print({printed})",
    ]
    reproduce(checked, calls, "\n".join(lines))
