"""Steps: the greedy picks and the swaps, one at a time."""

import math
from dataclasses import dataclass

import streamlit as st

from engine import Result
from engine.model.headline import Headline
from engine.model.settings import LARGEST
from engine.model.wording import quoted, rounded
from engine.plots.network import Mark
from engine.plots.style import number
from pages.components import summary
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choose
from pages.components.criteria import scored
from pages.components.progress import solution
from pages.components.text import markdown
from pages.views.explore.scene import Scene


@dataclass(frozen=True)
class StepState:
    """The leaders and their J after one step, and that step in words."""

    leaders: tuple[str, ...]
    objective: float
    words: str


def step_states(result: Result, required: tuple[str, ...] = ()) -> list[StepState]:
    """The state after each of the result's steps, and after a last one if the solver went on."""
    found: list[StepState] = []
    leaders: tuple[str, ...] = ()
    for step in result.steps:
        leaders = (*(label for label in leaders if label != step.left), step.joined)
        joined = quoted(step.joined)
        if step.left is not None:
            words = f"Swap: {joined} takes the place of {quoted(step.left)}."
        elif step.joined in required:
            words = f"{joined} is required."
        elif result.budget is not None:
            words = f"{joined} joins, within the budget."
        elif found:
            words = f"Greedy adds {joined}, the allowed node that helps most."
        else:
            words = f"Greedy starts from {joined}, the best leader on its own."
        if math.isinf(step.objective):
            words += " Its loss would leave no leader, so the error has no limit yet."
        found.append(StepState(leaders, step.objective, words))
    if found and set(leaders) != set(result.leaders):
        words = "The solver goes on from there, and ends with these leaders."
        found.append(StepState(result.leaders, result.objective, words))
    return found


def steps_view(checked: CheckedChoices) -> Scene:
    """Show one step, with the nodes coloured by what each would save, and the next move marked."""
    job = solution(checked)
    if job.best is None:
        return Scene(sentence="Choosing the leaders." if job.running else "No steps were taken.")
    path = step_states(job.best, checked.require)
    if not path:
        if checked.problem.is_disconnected:
            st.info("Each component is solved on its own, so there is no one path of steps.")
            st.button("Solve the largest alone", on_click=choose, kwargs={"components": LARGEST})
        else:
            st.info("These leaders were chosen all at once, so there are no steps to show.")
            if checked.method != "swap":
                st.button("Use greedy, then swap", on_click=choose, kwargs={"method": "swap"})
        sentence = "The leaders, which were not chosen step by step."
        return Scene(sentence=sentence, leaders=job.best.leaders, result=job.best)

    at = min(screen.number("step", int) or 1, len(path))
    now, after = path[at - 1], path[min(at, len(path) - 1)]
    measure = (headline := Headline.of(job.best)).measure
    change = (
        headline.value(now.objective) - headline.value(path[at - 2].objective)
        if at > 1
        else math.nan
    )
    rough = "≈ " * (bool(job.best.objective_error) and math.isfinite(now.objective))
    value = rough + headline.text(now.objective)
    own = (
        f"{measure.symbol} = {'∞' if math.isinf(now.objective) else rough + number(now.objective)}"
    )
    summary.phone_strip(f"Step {at:,}: {headline.name} {value} · {own}")
    with st.container(border=True, gap="xsmall", height=215 + 20 * measure.spare):
        st.metric(
            f"{headline.title}, step {at:,} of {len(path):,}",
            value,
            delta=rounded(change, 3) if math.isfinite(change) else None,
            delta_color="normal" if headline.is_rate else "inverse",
        )
        st.text(own)
        st.caption(markdown(now.words))

    with st.container(horizontal=True, gap="xsmall"):
        for name, to in (("Back", at - 1), ("Next", at + 1)):
            off = not 1 <= to <= len(path)
            st.button(name, on_click=screen.store, args=("step", to), disabled=off, width="stretch")
    if len(path) > 1:
        st.slider("Step", 1, len(path), **screen.tie("step", at, default="value"))

    joining = tuple(label for label in after.leaders if label not in now.leaders)
    leaving = tuple(label for label in now.leaders if label not in after.leaders)
    ahead = "This is the last step."
    if after is not now:
        ahead = f"The next step takes the {headline.noun} to {headline.text(after.objective)}."
    whose = checked.symbol + ", with no leader lost," * math.isinf(now.objective)
    return Scene(
        sentence=f"The colour shows how far {whose} would fall if the node led too. {ahead}",
        leaders=now.leaders,
        result=scored(checked, now.leaders),
        by_gain=True,
        marks=(
            Mark("Joins next", joining, "circle-open", "#EE5A36"),
            Mark("Leaves next", leaving, "diamond-open", "#CC79A7"),
        ),
    )
