"""Explore's panel that finds the fewest leaders, or the cheapest, that reach a target."""

from typing import Any

import streamlit as st

import engine
from engine.model.phrases import target_verdict
from engine.model.wording import capitalized, counted, titled
from pages.components import summary
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import BUDGET, goal_for
from pages.components.choices.state import choose
from pages.components.choices.widgets import control
from pages.components.messages import message
from pages.components.progress import compute
from pages.components.text import markdown


def _kinds(checked: CheckedChoices) -> dict[str, str]:
    """The ways to give a target, each with its keyword of `select`."""
    criterion = checked.problem.criterion
    if criterion.is_time:
        return {"Rate λ": "target_rate", criterion.symbol: "target"}
    as_error = {criterion.title: "tolerance"} if goal_for(checked.criterion) else {}
    return {criterion.symbol: "target"} | as_error


def _titles(checked: CheckedChoices, kinds: dict[str, str]) -> dict[str, str]:
    """What the page calls each way to give a target. The keys of `kinds` are those of links."""
    measure = checked.problem.measure
    words = {"target_rate": measure.rate_noun, "tolerance": measure.noun, "target": measure.symbol}
    return {kind: capitalized(words[keyword]) for kind, keyword in kinds.items()}


def target_panel(checked: CheckedChoices) -> None:
    """Ask for a target, say how many leaders it takes, and offer to use that many."""
    if checked.goal:  # The sidebar asks this already.
        return
    name = "rate-target" if checked.problem.criterion.is_time else "target"
    asked, kinds = screen.number(name, float, 1e300), _kinds(checked)
    least = "Fewest" if checked.cost is None else "Cheapest"
    with st.expander(f"{least} leaders for a target", expanded=asked is not None):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            # Each criterion keeps a kind of its own. Older links have one for both.
            # An older link with a number and no kind means the first. Otherwise it is the error.
            plain = next((title for title in kinds if kinds[title] == "tolerance"), None)
            usual = plain if plain and asked is None else next(iter(kinds))
            usual = screen.one_of("target-kind", list(kinds), usual)
            kind = screen.one_of(f"{name}-kind", list(kinds), usual)
            tie = screen.tie(f"{name}-kind", kind, default="default")
            titles = _titles(checked, kinds)
            st.segmented_control(
                "Target", list(kinds), format_func=titles.__getitem__, required=True, **tie
            )
            unit = checked.problem.unit if kinds[kind] == "tolerance" else None
            widget_args: dict[str, Any] = {"format": "%g", "placeholder": "To reach", "width": 200}

            def store(amount: float | None) -> None:
                screen.store(f"{name}-kind", kind)
                screen.store(name, amount)

            label = titled(f"{titles[kind]} to reach", unit)
            st.number_input(label, 0.0, value=None, **widget_args, **control(name, asked, store))
        if asked is None:
            return
        job = compute(engine.select, checked.network, **{kinds[kind]: asked}, **checked.keywords)
        if job.error:  # The frame says it too, but at the top of the page, out of sight from here.
            st.warning(message(job.error))
        elif (found := job.value) is not None:
            count = len(found.leaders)
            title, value = summary.lead(found)
            st.write(markdown(f"{target_verdict(found)}. {title}: {value}."))
            if found.budget is None:
                label, change = f"Use {counted(count, 'leader')}", dict[str, Any](count=count)
            else:
                label, change = (
                    f"Use a budget of {found.budget:.10g}",
                    {"goals": {BUDGET: found.budget}},
                )
            st.button(label, on_click=choose, kwargs=change)
