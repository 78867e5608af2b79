"""Localize: the leaders as anchors of a sensor network, with the error predicted and measured."""

import math
from functools import partial

import streamlit as st

import engine
from engine.model.criteria import Quantity
from engine.model.settings import MEASUREMENT, variance_factor
from engine.model.wording import rounded, with_unit
from engine.plots import localization as figures
from engine.plots.objective import objective_text
from engine.simulation import CONFIDENCE, MAX_NODES, noise_unit
from pages.components import rivals
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import YOUR_PICK
from pages.components.frame import page
from pages.components.notices import notices

LEVELS = 1, 2, 5, 10, 15, 20, 30, 50, 100
_NOISE = (
    "Noise (σ), as a share of a link",
    "How far off a typical link's measurement is in each coordinate, as a share of the median "
    "link's length. A link of weight w has variance σ²/w.",
)
_ENLARGING = (
    "Draw errors as a share of a link",
    "Your links have errors of their own, and the figures are for those. This only sets how large "
    "a typical link's error is drawn, as a share of the median link's length.",
)


def error_scale(checked: CheckedChoices, noise: float) -> figures.ErrorScale:
    """How errors are told. Measurements have errors of their own, which `noise` only enlarges."""
    problem, when = checked.problem, checked.problem.measure.intact.when
    if problem.model == MEASUREMENT:
        return figures.ErrorScale(problem.importance.mass, noise, problem.unit, when)
    unit = "m" if "latitude" in problem.network.columns else None
    return figures.ErrorScale(problem.importance.mass, 1.0, unit, when)


def card(
    checked: CheckedChoices, name: str, survey: engine.Localization, scale: figures.ErrorScale
) -> None:
    """Draw the error that the sidebar names, from theory, and the typical error of the surveys."""
    meaning = (
        "The root mean square error of one coordinate, which theory gives as σ√(J/n), where n is "
        "the number of nodes or their total importance. Here σ = "
        f"{rounded(survey.noise / scale.enlarged)}."
    )
    trials = f"Over {len(survey.squared_errors):,} surveys"
    shown = [
        (f"Typical error{scale.when}", scale.text(survey.predicted), meaning),
        (trials, scale.text(survey.mean), "The typical error that the surveys had."),
    ]
    asked = checked.problem.measure.intact
    if asked.criterion.quantity is Quantity.ONE_VARIANCE:
        value = "–"
        if found := rivals.with_no_loss(checked, survey.leaders):
            error = asked.of(found.objective) / math.sqrt(variance_factor(found.model))
            value = with_unit(error * survey.noise / scale.enlarged, scale.unit)
        meaning = "From theory: the standard error of one coordinate of the worst node."
        shown.insert(0, (asked.title, value, meaning))
    said = f"J is {objective_text(checked.problem.typical_measure, survey.objective)}{scale.when}."
    is_measured = checked.problem.model == MEASUREMENT
    if survey.network.positions is not None or not is_measured:  # Otherwise there is no plane.
        distance = scale.text(2 * survey.predicted)
        said += f" In the plane, an estimate is typically {distance} from the truth."
    rivals.card(name, shown, said)


def coverage_sentence(survey: engine.Localization, scale: figures.ErrorScale) -> str:
    nodes, most = survey.network.nodes, figures.MOST_CIRCLES
    return (
        f"The typical error in this survey is {scale.text(survey.squared_errors[0])}{scale.when}. "
        f"The circles should hold {CONFIDENCE:.0%} of the estimates; over all surveys they held "
        f"{survey.coverage:.1%}, and here they miss {figures.outside(survey).sum():,} of {nodes:,}."
    ) + f" Only {most} nodes have theirs drawn." * (nodes > most)


with page("Localize") as checked:
    network, is_measured = checked.solved_network, checked.problem.model == MEASUREMENT
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rival = rivals.rival_control(checked)
        level = screen.one_of("noise", LEVELS, 30)
        title, meaning = _ENLARGING if is_measured else _NOISE
        st.select_slider(
            title,
            LEVELS,
            format_func=lambda percent: f"{percent}%",
            help=meaning,
            width=260,
            **screen.tie("noise", level, default="value"),
        )
        seed = rivals.new_seed_button("Measure again", "survey-seed")
    if rival.title == YOUR_PICK:
        rivals.pick_caption(checked)
    unit = noise_unit(network, positions(network)) if network.nodes <= MAX_NODES else 1
    options = {"noise": float(f"{unit * level / 100:.3g}"), "seed": seed}
    if surveys := rivals.run_for_both(checked, rival, engine.localize, **options):
        names = "Chosen anchors", rival.title.replace("leaders", "anchors")
        methods = checked.method, "degree"
        scale = error_scale(checked, options["noise"])
        side, spread = st.columns(2, gap="medium")
        with side.container(gap="xsmall"):
            for name, survey in zip(names, surveys, strict=True):
                card(checked, name, survey, scale)
            if not is_measured:
                st.caption(
                    "These errors are for the noise set above, in the unit of the positions."
                )
        with spread.container(gap="xsmall"):
            figure = figures.trials_figure(surveys, names, methods, scale)
            chart(
                figure, figures.trials_sentence(surveys, names), key="surveys", title="All surveys"
            )

        st.subheader("One survey, as an illustration", anchor=False)
        if is_measured:
            st.caption("The errors are not drawn to scale, but at the size set above.")
        if network.positions is None:
            st.caption("The network has no positions: the layout stands in.")
        for column, name, method, survey in zip(
            st.columns(2), names, methods, surveys, strict=True
        ):
            with column.container(gap="xsmall"):
                figure = figures.survey_figure(
                    survey, method, surveys, f"{name}, one survey", scale
                )
                key, table = name.lower().replace(" ", "-"), partial(figures.survey_table, survey)
                chart(
                    figure,
                    coverage_sentence(survey, scale),
                    key=key,
                    title=name,
                    table=table,
                )
        alike = rivals.comparison_notices(checked, *(survey.leaders for survey in surveys))
        notices((*alike, *surveys[0].notices))
        own = " / run.noise**2" * is_measured
        printed = f"run.mean{own}, run.predicted{own}"
        rivals.reproduce_runs(checked, rival, "localize", printed, **options)
