"""Simulate: the chosen leaders and the degree leaders under the same noise."""

import math
from functools import partial
from typing import Any

import streamlit as st

import engine
from engine.model.settings import MEASUREMENT
from engine.model.wording import Caution, rounded
from engine.plots.dynamics import (
    NAMES,
    animation_figure,
    decay_figure,
    deviation_table,
    settling_figure,
)
from engine.plots.style import number
from pages.components import rivals
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import YOUR_PICK
from pages.components.frame import page
from pages.components.notices import notices

NOISE, DECAY = "Noise", "Decay"
_OTHER_MODEL = Caution(
    "This page runs the dynamics, whose variances are half those of your measurements. Explore "
    "has their standard errors."
)


def longer_step(*runs: engine.Simulation) -> float | None:
    """A time step long enough for the slower run to settle, or None if the usual one will do."""
    wanted = max(run.time_constant for run in runs) / 4
    is_short = wanted > 2 * runs[0].step and not any(run.stopped for run in runs)
    return float(f"{wanted:.3g}") if is_short else None


def spread_sentence(
    chosen: engine.Simulation, rival: engine.Simulation, checked: CheckedChoices
) -> str:
    total_importance = checked.problem.importance.mass
    who = "nodes" if checked.node_importance is None else "the important nodes"
    first, second = (math.sqrt(run.mean / total_importance) for run in (chosen, rival))
    return (
        f"Under the same noise, {who} stray by {rounded(first)} (root mean square) with the chosen "
        f"leaders and by {rounded(second)} with the others."
    )


def settling_sentence(chosen: engine.Simulation, rival: engine.Simulation) -> str:
    first, second = (
        abs(2 * run.mean / run.objective - 1) if run.objective else 0 for run in (chosen, rival)
    )
    is_short = not all(math.isfinite(run.mean_error) for run in (chosen, rival))
    said = f"The running means end {first:.1%} and {second:.1%} from J/2 (dashed)."
    return said + " The run is too short for them to have settled." * is_short


def decay_sentence(chosen: engine.Simulation, rival: engine.Simulation) -> str:
    first, second = (rounded(1 / (2 * run.time_constant)) for run in (chosen, rival))
    return (
        f"With no noise, an error of 1 at every node fades at the rates λ = {first} and {second}."
    )


with page("Simulate") as checked:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        views = [NOISE, DECAY][:: -1 if checked.problem.criterion.is_time else 1]
        view = screen.segments("Chart", "simulation-chart", views, label_visibility="collapsed")
        rival = rivals.rival_control(checked)
        seed = rivals.new_seed_button("New noise", "simulation-seed")
    if rival.title == YOUR_PICK:
        rivals.pick_caption(checked)
    options: dict[str, Any] = {"seed": seed}
    runs = rivals.run_for_both(checked, rival, engine.simulate, **options)
    if runs and (step := longer_step(*runs)):
        options["step"] = step
        runs = rivals.run_for_both(checked, rival, engine.simulate, **options)
    if runs:
        names = NAMES[0], rival.title
        with st.container(gap="xsmall"):
            figure = animation_figure(runs, positions(runs[0].network), names)
            chart(
                figure,
                spread_sentence(*runs, checked),
                key="dynamics",
                title="The motion",
                table=partial(deviation_table, runs, names),
            )
            picture, side = st.columns([3, 2], gap="medium")
        with picture.container(gap="xsmall"):
            if view == DECAY:
                chart(
                    decay_figure(runs, checked.method, names),
                    decay_sentence(*runs),
                    key="decay",
                    title="Decay",
                )
            else:
                figure = settling_figure(runs, checked.method, names)
                chart(figure, settling_sentence(*runs), key="settling", title="Settling")
        with side.container(border=True, gap="xsmall"):
            for name, run in zip(names, runs, strict=True):
                error = f" ± {rounded(run.mean_error, 2)}" if math.isfinite(run.mean_error) else ""
                measured, predicted = st.columns([3, 2], wrap=False)
                measured.metric(
                    name,
                    number(float(f"{run.mean:.3g}")) + error,
                    help="The sum of the squared deviations, Σψ², weighted by any importance and "
                    "averaged over "
                    f"{len(run.times) - 1:,} steps, with an estimated 95% interval if the run is "
                    "long enough for one. The animation shows the first steps.",
                )
                predicted.metric("Theory (J/2)", number(run.objective / 2))
        alike = rivals.comparison_notices(checked, *(run.leaders for run in runs))
        alike += (_OTHER_MODEL,) * (checked.problem.model == MEASUREMENT)
        notices((*alike, *runs[0].notices, *runs[1].notices))
        rivals.reproduce_runs(checked, rival, "simulate", "run.mean, run.objective / 2", **options)
