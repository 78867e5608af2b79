"""The sidebar's controls for how many leaders: a number, a budget, or the fewest for a goal."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine import Result
from engine.model.criteria import CRITERIA
from engine.model.phrases import currency, spent, target_verdict
from engine.model.wording import capitalized, counted, titled
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import BUDGET, GOALS, goal_for, in_words
from pages.components.choices.state import choices, choose
from pages.components.choices.widgets import control, tied
from pages.components.jobs import Job
from pages.components.progress import solution
from pages.components.sidebar.roles import guessed_column
from pages.components.sidebar.settings import column_names, setting_control
from pages.components.text import markdown

_FULL_WIDTH, _GOAL_WIDTH, _PRICE_WIDTH = 400, 118, 98  # pixels: the last two fit side by side
_WAY = "how-many"
_NUMBER, _BUDGET, _FEWEST = "A number", "A budget", "As few as"
_TITLES = {_NUMBER: "Number", _BUDGET: "Budget", _FEWEST: "Fewest"}


def count_controls(checked: CheckedChoices) -> None:
    """Ask how many leaders, in one of three ways, with the prices and what may be lost."""
    now, level = choices(), goal_for(checked.criterion)
    ways = [_NUMBER, _BUDGET] + [_FEWEST] * (level is not None)
    way = screen.one_of(_WAY, ways, _NUMBER)
    if now.goals:
        way = _BUDGET if BUDGET in now.goals else _FEWEST if level else way
    st.segmented_control(
        "How many leaders",
        ways,
        format_func=_TITLES.__getitem__,
        required=True,
        width="stretch",
        help="A number of them, as many as a budget buys, or as few as will do for a tolerance. "
        "With a cost, that is the cheapest set.",
        **control(_WAY, way, _set_way, default="default"),
    )
    network, goal = checked.network, level if level and way == _FEWEST else BUDGET
    has_prices = (
        way == _BUDGET or now.cost is not None or (way == _FEWEST and column_names(network))
    )
    key = None if way == _NUMBER else "goal"  # style.css hides a goal's + and −, for room.
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall", key=key):
        if way == _NUMBER:
            tie = tied("count", default="value")
            st.number_input("Number of leaders", step=1, label_visibility="collapsed", **tie)
        else:
            _goal_control(checked, goal, _GOAL_WIDTH if has_prices else _FULL_WIDTH)
        if has_prices:
            with st.container(width="stretch" if way == _NUMBER else _PRICE_WIDTH):
                setting_control("cost", network)
    with st.container(horizontal=True, gap="small"):
        if CRITERIA[now.criterion].takes_spare or now.spare:
            setting_control("spare", network)
        setting_control("outages", network)
    if way != _NUMBER:
        _goal_captions(checked, goal)


def _goal_control(checked: CheckedChoices, name: str, width: int) -> None:
    goal, measure = GOALS[name], checked.problem.measure
    unit = measure.unit if goal.has_unit else None
    if name == BUDGET:
        unit = markdown(currency(checked.network, checked.cost) or "")
    title = titled(goal.title, unit)
    if name != BUDGET and measure.criterion.is_time:
        title = capitalized(measure.rate_noun)
    st.number_input(
        title,
        value=None,
        step=1.0 if name == BUDGET else 0.1,
        format="%g",
        placeholder="To spend" if name == BUDGET else "To reach",
        help=goal.help,
        width=width,
        **control(name, choices().goals.get(name), partial(_set_goal, name)),
    )


def _goal_captions(checked: CheckedChoices, name: str) -> None:
    """Say what the page shows while the goal `name` is not given, and which goals are kept."""
    goals = choices().goals
    kept = "".join(
        f" Your {GOALS[other].title.lower()} of {amount:g} does not apply here, and is kept."
        for other, amount in goals.items()
        if other != name
    )
    if name not in goals:
        st.caption(f"Until you give one, the page shows {counted(checked.count, 'leader')}.{kept}")
    elif kept and name == BUDGET:
        st.caption(kept)
    if name == BUDGET and not column_names(checked.network):
        st.caption("This network has no prices. Upload a node table with them, or try a survey.")


def with_count_for_goal(
    checked: CheckedChoices,
) -> tuple[CheckedChoices, Job[Result] | None, list[str]]:
    """Find the number of leaders that a goal takes.

    Returns the choices with that count, the job while the count is unknown, and any errors.
    """
    if not checked.goal:
        return checked, None, []
    job = solution(checked)
    if job.error:
        said = f"{job.error} Until then, the page shows {counted(checked.count, 'leader')}."
        [refused] = checked.goal
        checked = replace(checked, goal_refusal=job.error)
        return replace(checked, left_out=in_words(refused)), None, [said]
    checked = replace(checked, budget=checked.goal.get(BUDGET))
    if (found := job.value) is not None and (found.target is not None or BUDGET in checked.goal):
        count = len(found.leaders)
        if found.target is None:
            st.caption(markdown(f"{counted(count, 'leader')} for {spent(found)}."))
        else:
            st.caption(markdown(f"{target_verdict(found)}."))
        return replace(checked, count=count, budget=found.budget), None, []
    st.caption("Finding how many." if job.running else "Stopped before the number was found.")
    return replace(checked, count=len(job.best.leaders)) if job.best else checked, job, []


def _set_way(way: str) -> None:
    """Switch between a number, a budget and a level to reach.

    A goal that no longer applies is remembered, and comes back when its way is chosen again. The
    number, and a budget that was never given, start at the value that was last found. A budget with
    no prices takes the column that is named like them.
    """
    now, changes = choices(), dict[str, Any]()
    shown: CheckedChoices | None = st.session_state.get("checked_choices")
    remembered = {
        name: screen.number(_remembered_name(name), float, math.inf) for name in GOALS
    } | {**now.goals}
    given = {name: amount for name, amount in remembered.items() if amount is not None}
    if way == _NUMBER:
        goals = {}
        changes = {"count": shown.count} if shown and shown.goal else {}
    elif way == _BUDGET:
        budget = given.get(BUDGET, shown.budget if shown else None)
        goals = {} if budget is None else {BUDGET: budget}
        if now.cost is None and shown is not None:
            changes = {"cost": guessed_column("cost", column_names(shown.network))}
    else:
        goals = {name: amount for name, amount in given.items() if name != BUDGET}
    left = {_remembered_name(name): (str(v),) for name, v in now.goals.items() if name not in goals}
    empty_way = () if goals or way == _NUMBER else (way,)
    choose(goals=goals, screen={**now.screen, **left, _WAY: empty_way}, **changes)


def _set_goal(name: str, amount: float | None) -> None:
    now, way = choices(), _BUDGET if name == BUDGET else _FEWEST
    others = {other: value for other, value in now.goals.items() if other != name}
    controls = {_remembered_name(name): (), _WAY: (way,) if amount is None else ()}
    goals = others if amount is None else others | {name: amount}
    choose(goals=goals, screen={**now.screen, **controls})


def _remembered_name(goal: str) -> str:
    """The name of the page control that remembers a goal while another way is chosen."""
    return f"last-{goal.replace('_', '-')}"
