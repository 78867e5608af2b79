"""Simulate: the chosen leaders and the degree leaders under the same noise."""

import math
from functools import partial
from typing import Any

import streamlit as st

import engine
from engine.model.criteria import Quantity
from engine.model.headline import Headline
from engine.model.measure import Measure
from engine.model.settings import MEASUREMENT, variance_factor
from engine.model.wording import rounded
from engine.plots.dynamics import (
    NAMES,
    animation_figure,
    decay_figure,
    deviation_table,
    settling_figure,
)
from engine.plots.objective import objective_text
from pages.components import rivals
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import YOUR_PICK
from pages.components.frame import page
from pages.components.notices import notices

NOISE, DECAY = "Noise", "Decay"
_SCALED_NOISE = (
    "Your links are measurements, which do not move. Here the noise is √2 times as strong as in "
    "the paper's dynamics, so that each node strays by its standard error."
)


def longer_step(*runs: engine.Simulation) -> float | None:
    """A time step long enough for the slower run to settle, or None if the usual one will do."""
    wanted = max(run.time_constant for run in runs) / 4
    is_short = wanted > 2 * runs[0].step and not any(run.stopped for run in runs)
    return float(f"{wanted:.3g}") if is_short else None


def card(checked: CheckedChoices, name: str, run: engine.Simulation) -> None:
    """Draw the figure that the sidebar names, and beside it the run's J and that of theory."""
    typical, asked = checked.problem.typical_measure, checked.problem.measure.intact
    margin = 2 * run.mean_error if math.isfinite(run.mean_error) else 0.0
    in_this_run = (
        f"The root mean square of the deviations over {len(run.times) - 1:,} steps, weighted by "
        "any importance, with an estimated 95% interval if the run is long enough for one."
    )
    figures = [
        (typical.title, Headline(typical).text(2 * run.mean, margin), in_this_run),
        ("In theory", typical.text(run.objective), "The typical error that a long run tends to."),
    ]
    if asked.criterion.is_time:
        plain = ", unweighted" * asked.is_weighted
        meaning = "One over the plain rate λ at which errors fade, whatever the importance."
        figures.insert(0, (f"Time to settle{plain}", rounded(2 * run.time_constant, 4), meaning))
    elif asked.criterion.quantity is Quantity.ONE_VARIANCE:
        found = rivals.with_no_loss(checked, run.leaders)
        value = asked.text(None if found is None else found.objective)
        figures.insert(0, (asked.title, value, "From theory: how far the worst node strays."))
    measured = objective_text(typical, float(f"{2 * run.mean:.3g}"), margin)
    said = f"J is {measured} in this run, and {objective_text(typical, run.objective)} in theory."
    rivals.card(name, figures, said)


def spread_sentence(
    chosen: engine.Simulation, rival: engine.Simulation, checked: CheckedChoices
) -> str:
    typical = checked.problem.typical_measure
    who = "nodes" if checked.node_importance is None else "the important nodes"
    first, second = (typical.text(2 * run.mean) for run in (chosen, rival))
    return (
        f"Under the same noise{' and with no leader lost' * checked.spare}, {who} typically stray "
        f"by {first} with the chosen leaders and by {second} with the others."
    )


def settling_sentence(chosen: engine.Simulation, rival: engine.Simulation, typical: Measure) -> str:
    first, second = (
        abs(math.sqrt(2 * run.mean / run.objective) - 1) if run.objective else 0
        for run in (chosen, rival)
    )
    is_short = not all(math.isfinite(run.mean_error) for run in (chosen, rival))
    said = (
        f"The {Headline(typical).name}, averaged up to each time, ends {first:.1%} and "
        f"{second:.1%} from theory (dashed)."
    )
    return said + " The run is too short for it to have settled." * is_short


def decay_sentence(chosen: engine.Simulation, rival: engine.Simulation, asked: Measure) -> str:
    first, second = (rounded(1 / (2 * run.time_constant)) for run in (chosen, rival))
    said = (
        f"With no noise, an error of 1 at every node fades at the rates λ = {first} and {second}."
    )
    if asked.criterion.is_time and asked.is_weighted:
        said += f" These are plain rates, with no importance: not the {asked.rate_noun}."
    return said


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
        names, typical = (NAMES[0], rival.title), checked.problem.typical_measure
        strength = math.sqrt(2 * variance_factor(checked.problem.model))
        for column, name, run in zip(st.columns(2), names, runs, strict=True):
            with column:
                card(checked, name, run)
        motion, curves = st.columns([3, 2], gap="medium")
        with motion.container(gap="xsmall"):
            chart(
                animation_figure(runs, positions(runs[0].network), names, strength, typical.unit),
                spread_sentence(*runs, checked),
                key="dynamics",
                title="The motion",
                table=partial(deviation_table, runs, names, strength),
            )
        with curves.container(gap="xsmall"):
            if view == DECAY:
                said = decay_sentence(*runs, checked.problem.measure)
                chart(decay_figure(runs, checked.method, names), said, key="decay", title="Decay")
            else:
                figure = settling_figure(runs, checked.method, typical, names)
                chart(figure, settling_sentence(*runs, typical), key="settling", title="Settling")
        alike = rivals.comparison_notices(checked, *(run.leaders for run in runs))
        alike += (_SCALED_NOISE,) * (checked.problem.model == MEASUREMENT)
        notices((*alike, *runs[0].notices, *runs[1].notices))
        rivals.reproduce_runs(checked, rival, "simulate", "2 * run.mean, run.objective", **options)
