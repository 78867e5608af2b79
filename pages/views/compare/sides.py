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
from engine.model.headline import Headline
from engine.model.measure import AFTER_LOSS, measure_of
from engine.model.phrases import connections, currency, error_text, error_title, money
from engine.model.settings import MODES
from engine.model.wording import capitalized, quoted, rounded, with_unit
from engine.plots.completion import Completion
from engine.plots.curves import TITLES, joined_by_and, percent_difference
from engine.plots.network import Mark, network_figure, value_range
from engine.plots.objective import objective_text
from engine.plots.panels import as_panel
from engine.plots.sample import sample_sentence
from engine.plots.shading import SLOWEST, colouring, follower_values, node_values
from engine.plots.style import LEADER
from engine.solver import TIE
from pages.components import criteria, rivals
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.progress import compute
from pages.components.reproduce import Call
from pages.components.sweeps import completion_of, fitting_methods, method_options
from pages.components.text import markdown

_GIVEN = "given"
_CELL = 82  # pixels for each criterion in a card, so that three fit in a row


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
            _aim(Headline(one.problem.measure)),
            {"criterion": name, "spare": one.spare} | options,
        )
        for name, one in posed.items()
    ]


def _aim(headline: Headline) -> str:
    return capitalized(f"{headline.best} {headline.noun}")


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
    """Draw the measure of both sides, its change, the leaders in common, and both objectives."""
    if "criterion" in sides[0].options:
        _cross_scores(checked, sides)
        return
    left, right = sides
    measure, difference, common = checked.problem.measure, "–", "–"
    if left.result and right.result:
        difference = _change(_value(left.result), _value(right.result)) or "–"
        common = f"{len(_shared(sides)):,} of {len(left.result.leaders):,}"
    with st.container(border=True, gap="xxsmall"):
        st.markdown(f"**{Headline(measure).title}**" + _within(checked))
        row = st.container(horizontal=True, vertical_alignment="bottom", gap="medium")
    for side in sides:
        state = side.completion.suffix or " (optimal)" * _optimal(side)
        row.metric(side.title + state, _value_text(side.result), width="content")
    state = Completion.of_all(side.completion for side in sides).suffix
    with row.container(horizontal=True, width="content", key="small-sides"):
        for label, value, meaning in (
            ("Difference", difference, "The change from left to right."),
            ("Shared leaders", common, "They are ringed in both pictures."),
        ):
            st.metric(label + state, value, help=meaning, width="content")
        for side in sides if measure.is_error else ():
            found = (
                (side.result.objective, side.result.objective_error) if side.result else (None, 0)
            )
            st.metric(
                f"{measure.symbol}, {side.title.lower()}{side.completion.suffix}",
                objective_text(measure, *found),
                width="content",
            )


def _within(checked: CheckedChoices) -> str:
    """Words for the money that holds the solver's sides, as they may differ in number."""
    if checked.budget is None:
        return ""
    unit = currency(checked.network, checked.cost)
    return markdown(f", spending at most {with_unit(checked.budget, unit, 10)}")


def _cross_scores(checked: CheckedChoices, sides: Sequence[Side]) -> None:
    """Score each side's leaders by every criterion, against the side chosen for that criterion."""
    own = {side.options["criterion"]: _final(side) for side in sides}
    measures = {name: criteria.posed_for(checked, name).problem.measure for name in own}
    for column, side in zip(st.columns(len(sides), gap="small"), sides, strict=True):
        with (card := column.container(border=True, gap="xxsmall")):
            st.markdown(f"**{side.title}**{side.completion.suffix}")
            row = st.container(
                horizontal=True,
                wrap=False,
                gap="xxsmall",
                vertical_alignment="bottom",
                key=f"cross-{side.options['criterion']}",
            )
        objectives = []
        for name, best in own.items():
            headline, result = Headline(measure := measures[name]), _final(side)
            value = criteria.objective_by(checked, name, result) if result else None
            change = None
            if best and best.objective and value is not None and math.isfinite(value):
                change = _change(headline.value(best.objective), headline.value(value))
            row.metric(
                capitalized(headline.noun),
                headline.text(value),
                change and change.replace("−", "-"),
                delta_color="off",
                delta_arrow="off",
                width=_CELL,
            )
            if measure.is_error:
                objectives.append(f"{measure.symbol} = {objective_text(measure, value)}")
        card.caption(", ".join(objectives))
    st.caption(
        f"The errors in the cards are {AFTER_LOSS}. " * bool(checked.spare)
        + "A percentage is the change from the leaders that were chosen for that figure."
    )


def _change(base: float, value: float) -> str | None:
    """The change from `base` in percent, or None if it is no finite share of `base`."""
    if value == base or abs(value - base) <= TIE * base < math.inf:
        return "0%"
    if not base or math.inf in (base, value):
        return None
    return ("−" if value < base else "+") + percent_difference(value, base)


def networks(checked: CheckedChoices, sides: Sequence[Side]) -> None:
    """Draw each set of leaders on the network, with the followers on one colour scale."""
    network, results = checked.solved_network, [side.result for side in sides if side.result]
    costs = checked.problem.costs
    title = colouring(results)
    values = [follower_values(result, _own_title(result, title)) for result in results]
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
            values=node_values(result)[_own_title(result, title)] if result else None,
            title=title,
            hover={} if costs is None else {"Cost": costs},
            importance=checked.node_importance,
            colour_range=ends,
            marks=[ring],
            height=400,
        )
        with column:
            sentence = f"{_sentence(checked, side, title)} {sample_sentence(network)}"
            chart(as_panel(figure, side.title), sentence, key=f"compare-{place}", title=side.title)


def _own_title(result: Result, title: str) -> str:
    """This result's title for the values that every side shows. It differs if a spare does."""
    return title if title == SLOWEST else error_title(result)


def _method_control(label: str, place: str, methods: Sequence[str], usual: str) -> str:
    widget_args = {"format_func": TITLES.__getitem__, "label_visibility": "collapsed", "width": 170}
    return screen.select(label, f"method-{place}", methods, usual, **widget_args)


def _final(side: Side) -> Result | None:
    """A side's result once it can no longer change, and None before."""
    return None if side.completion is Completion.RUNNING else side.result


def _optimal(side: Side) -> bool:
    return side.result is not None and side.result.optimal


def _value(result: Result) -> float:
    return Headline(measure_of(result)).value(result.objective)


def _value_text(result: Result | None) -> str:
    if result is None:
        return "–"
    return Headline(measure_of(result)).text(result.objective, result.objective_error)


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
    values = np.where(
        checked.problem.importance.values > 0, node_values(result)[_own_title(result, title)], -1
    )
    worst = result.network.labels[int(np.argmax(values >= values.max() * (1 - 1e-9)))]
    measure = measure_of(result)
    if title != SLOWEST:
        when = checked.problem.measure.intact.when
        peak = f"largest error{when} is {error_text(values.max(), result.unit)},"
    elif measure.is_short_circuit_ratio:
        peak = "grid is weakest"
    else:
        peak = "error that dies out last is largest"
    where = f"the {peak} at node {quoted(worst)}"
    neighbours = rounded(connections(result.network)[1][leading].mean())
    neighbours += " neighbour" + "s" * (neighbours != "1")
    if not result.objective:
        where = "every node that counts is a noise-free leader"
    price = "" if result.cost is None else f" The leaders cost {money(result, result.cost)}."
    return side.completion.qualified(f"A leader has {neighbours} on average; {where}.{price}") + (
        " Ties in degree went by node order." if tied else ""
    )
