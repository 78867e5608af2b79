"""Answers side by side: two methods, one and the visitor's pick, the modes or the criteria."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import streamlit as st

import engine
from engine import Result
from engine.model.criteria import CRITERIA
from engine.model.settings import MODES
from engine.model.wording import quoted, rounded
from engine.plots.completion import Completion
from engine.plots.curves import TITLES, joined_by_and, percent_difference
from engine.plots.network import Mark, network_figure, value_range
from engine.plots.panels import as_panel
from engine.plots.sample import sample_sentence
from engine.plots.shading import SLOWEST, colouring, follower_values, node_values
from engine.plots.style import LEADER, number
from engine.solver import TIE
from pages.components import criteria, rivals
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.progress import compute
from pages.components.reproduce import Call
from pages.components.sweeps import completion_of, fitting_methods, method_options

_GIVEN = "given"


@dataclass(frozen=True)
class Side:
    """One of the answers compared: its title, the options that set it apart, its best result."""

    title: str
    options: dict[str, Any]
    result: Result | None = None
    completion: Completion = Completion.DONE


def _methods(checked: CheckedChoices) -> list[Side]:
    methods = [_GIVEN] * checked.has_pick + fitting_methods(
        checked.problem, has_budget=checked.has_budget
    )
    left = _method_control("Left method", "left", methods, _GIVEN if checked.has_pick else "degree")
    st.text("against")
    right = _method_control(
        "Right method", "right", methods, "search" if left == _GIVEN else "greedy"
    )
    allowance = checked.allowance
    if _GIVEN in (left, right) and not checked.has_budget:
        allowance = {"count": len(checked.picks)}
    if _GIVEN in (left, right):
        rivals.pick_caption(checked)
    return [
        Side(TITLES[name], {"leaders": checked.picks, "bound": "none"})
        if name == _GIVEN
        else Side(TITLES[name], allowance | method_options(checked, name))
        for name in (left, right)
    ]


def _modes(checked: CheckedChoices) -> list[Side]:
    methods = fitting_methods(checked.problem, has_budget=checked.has_budget)
    method = _method_control("Method in both modes", "both", methods, "greedy")
    return [
        Side(
            mode.capitalize(),
            {"mode": mode}
            | checked.allowance
            | method_options(replace(checked, mode=mode), method),
        )
        for mode in MODES
    ]


def _criteria(checked: CheckedChoices) -> list[Side]:
    posed = {name: criteria.posed_for(checked, name) for name in CRITERIA}
    first, *others = (
        fitting_methods(one.problem, has_budget=checked.has_budget) for one in posed.values()
    )
    methods = [name for name in first if all(name in fitting for fitting in others)]
    method = _method_control("Method for every criterion", "criteria", methods, "search")
    if without := [
        CRITERIA[n].title.lower() for n, one in posed.items() if one.spare != checked.spare
    ]:
        st.caption(f"The spare does not apply to the {joined_by_and(without)}.", width="content")
    options = checked.allowance | method_options(checked, method)
    return [
        Side(
            f"Least {CRITERIA[name].title.lower()}",
            {"criterion": name, "spare": one.spare} | options,
        )
        for name, one in posed.items()
    ]


# What can be compared, and the controls that ask for its sides.
KINDS = {"Methods": _methods, "Modes": _modes, "Criteria": _criteria}


def _places(sides: Sequence[Side]) -> list[str]:
    """The name of each side in the Python shown, and in the name of its saved picture."""
    inner = [f"middle_{at}" if len(sides) > 3 else "middle" for at in range(1, len(sides) - 1)]
    return ["left", *inner, "right"]


def calls(sides: Sequence[Side]) -> list[Call]:
    return [
        Call("evaluate" if "leaders" in side.options else "select", place, **side.options)
        for place, side in zip(_places(sides), sides, strict=True)
    ]


def solved(checked: CheckedChoices, sides: Sequence[Side]) -> list[Side]:
    """The sides with their answers so far. Later sides wait for work shared with the first."""
    done: list[Side] = []
    for side in sides:
        if done and done[0].result is None:
            done.append(replace(side, completion=done[0].completion))
            continue
        options = checked.keywords | side.options
        if "leaders" in options:
            del options["method"]
            job = compute(engine.evaluate, checked.network, **options)
        else:
            job = compute(engine.select, checked.network, **options)
        done.append(replace(side, completion=completion_of(job), result=job.best))
    return done


def scores(checked: CheckedChoices, sides: Sequence[Side]) -> None:
    """Draw both objectives, their difference and the number of leaders in common."""
    if "criterion" in sides[0].options:
        _cross_scores(checked, sides)
        return
    left, right = sides
    difference = common = "–"
    if left.result and right.result:
        if left.result.objective or not right.result.objective:
            difference = _change(left.result.objective, right.result.objective)
        common = f"{len(_shared(sides)):,} of {len(left.result.leaders):,}"
    with st.container(border=True, horizontal=True):
        for side in (left, right):
            state = side.completion.suffix or " (optimal)" * _optimal(side)
            st.metric(f"{checked.symbol}, {side.title.lower()}{state}", _objective(side))
        state = Completion.of_all(side.completion for side in sides).suffix
        st.metric(f"Difference{state}", difference, help="The change from left to right.")
        st.metric(f"Shared leaders{state}", common, help="They are ringed in both pictures.")


def _cross_scores(checked: CheckedChoices, sides: Sequence[Side]) -> None:
    """Score each side's leaders by every criterion, against the side chosen for that criterion."""
    own = {side.options["criterion"]: _final(side) for side in sides}
    for column, side in zip(st.columns(len(sides), gap="medium"), sides, strict=True):
        with column.container(border=True, gap="xxsmall"):
            st.markdown(f"**{side.title}**{side.completion.suffix}")
            row = st.container(
                horizontal=True,
                horizontal_alignment="distribute",
                key=f"cross-{side.options['criterion']}",
            )
        for name, best in own.items():
            value = None
            if result := _final(side):
                value = criteria.objective_by(checked, name, result)
            change = None
            if best and best.objective and value is not None and math.isfinite(value):
                change = _change(best.objective, value).replace("−", "-")
            row.metric(
                CRITERIA[name].symbol,
                "∞" if value == math.inf else number(value, 4),
                change,
                delta_color="off",
                delta_arrow="off",
                help=f"{CRITERIA[name].meaning} Below it is the change from the leaders that were "
                "chosen for it.",
                width="content",
            )


def _change(base: float, value: float) -> str:
    sign = "−" if value < base else "+"
    return "0%" if abs(value - base) <= TIE * base else sign + percent_difference(value, base)


def networks(checked: CheckedChoices, sides: Sequence[Side]) -> None:
    """Draw each set of leaders on the network, with the followers on one colour scale."""
    network, results = checked.solved_network, [side.result for side in sides if side.result]
    costs = checked.problem.costs
    title = colouring(results)
    values = [follower_values(result, title) for result in results]
    ends = value_range(np.concatenate(values)) if values else None
    ring = Mark("Shared", _shared(sides), "circle-open", LEADER)
    for column, place, side in zip(
        st.columns(len(sides), gap="medium"), _places(sides), sides, strict=True
    ):
        result = side.result
        figure = network_figure(
            network,
            positions(network),
            leaders=result.leaders if result else (),
            values=node_values(result)[title] if result else None,
            title=title,
            hover={} if costs is None else {"Cost": costs},
            importance=checked.node_importance,
            colour_range=ends,
            marks=[ring],
            height=440,
        )
        with column:
            sentence = f"{_sentence(checked, side, title)} {sample_sentence(network)}"
            chart(as_panel(figure, side.title), sentence, key=f"compare-{place}", title=side.title)


def _method_control(label: str, place: str, methods: Sequence[str], usual: str) -> str:
    widget_args = {"format_func": TITLES.__getitem__, "label_visibility": "collapsed", "width": 170}
    return screen.select(label, f"method-{place}", methods, usual, **widget_args)


def _final(side: Side) -> Result | None:
    """A side's result once it can no longer change, and None before."""
    return None if side.completion is Completion.RUNNING else side.result


def _optimal(side: Side) -> bool:
    return side.result is not None and side.result.optimal


def _objective(side: Side) -> str:
    if side.result is None:
        return "–"
    error = side.result.objective_error
    return number(side.result.objective) + (f" ± {rounded(error, 2)}" if error else "")


def _shared(sides: Sequence[Side]) -> tuple[str, ...]:
    first, *others = (side.result.leaders if side.result else () for side in sides)
    common = set(first).intersection(*others)
    return tuple(label for label in first if label in common)


def _sentence(checked: CheckedChoices, side: Side, title: str) -> str:
    if (result := side.result) is None:
        running = side.completion is Completion.RUNNING
        return "Choosing the leaders." if running else "No leaders were chosen."
    degrees, free = result.network.degrees, checked.problem.free
    leading = np.isin(np.arange(len(degrees)), list(map(result.network.index, result.leaders)))
    tied = result.method == "degree" and np.isclose(
        degrees[free & leading].min(initial=np.inf),
        degrees[free & ~leading].max(initial=0),
        rtol=TIE,
        atol=0,
    )
    values = np.where(checked.problem.importance.values > 0, node_values(result)[title], -1)
    worst = result.network.labels[int(np.argmax(values >= values.max() * (1 - 1e-9)))]
    peak = (
        "slowest mode peaks"
        if title == SLOWEST
        else f"highest variance is {rounded(values.max())},"
    )
    where = f"the {peak} at node {quoted(worst)}"
    if not result.objective:
        where = "every node that counts is a noise-free leader"
    price = "" if result.cost is None else f" The leaders cost {rounded(result.cost, 6)}."
    return side.completion.qualified(
        f"The leaders' mean degree is {rounded(degrees[leading].mean())}; {where}.{price}"
    ) + (" Ties in degree went by node order." if tied else "")
