"""Localize: the leaders as anchors of a sensor network, with the error predicted and measured."""

import math
from functools import partial

import streamlit as st

import engine
from engine.model.wording import rounded
from engine.plots import localization as figures
from engine.simulation import CONFIDENCE, MAX_NODES, noise_unit
from pages.components import rivals
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.value import YOUR_PICK
from pages.components.frame import page
from pages.components.notices import notices

LEVELS = 1, 2, 5, 10, 15, 20, 30, 50, 100


def coverage_sentence(survey: engine.Localization, total_importance: float) -> str:
    nodes, most = survey.network.nodes, figures.MOST_CIRCLES
    first_error = error(survey.squared_errors[0], total_importance)
    return (
        f"The error in this survey is {first_error}. The circles "
        f"should hold {CONFIDENCE:.0%} of the estimates; over all surveys they held "
        f"{survey.coverage:.1%}, and here they miss {figures.outside(survey).sum():,} of {nodes:,}."
    ) + f" Only {most} nodes have theirs drawn." * (nodes > most)


def error(total: float, total_importance: float) -> str:
    """The root mean square distance from estimate to truth, weighted by any importance."""
    return rounded(math.sqrt(total / total_importance))


with page("Localize") as checked:
    network, total_importance = checked.solved_network, checked.problem.importance.mass
    with st.container(horizontal=True, vertical_alignment="bottom"):
        rival = rivals.rival_control(checked)
        level = screen.one_of("noise", LEVELS, 30)
        st.select_slider(
            "Noise (σ), as a share of a link",
            LEVELS,
            format_func=lambda percent: f"{percent}%",
            help="How far off a typical link's measurement is in each coordinate, as a share of "
            "the median link's length. A link of weight w has variance σ²/w.",
            width=240,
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
        side, spread = st.columns([2, 3], gap="medium")
        for name, survey in zip(names, surveys, strict=True):
            with side.container(border=True, gap="xxsmall"):
                st.markdown(f"**{name}**")
                with st.container(horizontal=True, gap="medium"):
                    st.metric(
                        "Expected error",
                        error(survey.predicted, total_importance),
                        help="The root mean square distance from estimate to truth, which theory "
                        "gives as σ√(2J/n), where n is the number of nodes or their total "
                        f"importance. Here σ = {rounded(options['noise'])}.",
                        width="content",
                    )
                    trials = f"Over {len(survey.squared_errors):,} surveys"
                    st.metric(trials, error(survey.mean, total_importance), width="content")
        with spread:
            figure = figures.trials_figure(surveys, names, methods, total_importance)
            chart(
                figure, figures.trials_sentence(surveys, names), key="surveys", title="All surveys"
            )

        st.subheader("One survey, as an illustration", anchor=False)
        if network.positions is None:
            st.caption("The network has no positions: the layout stands in.")
        for column, name, method, survey in zip(
            st.columns(2), names, methods, surveys, strict=True
        ):
            with column.container(gap="xsmall"):
                figure = figures.survey_figure(survey, method, surveys, f"{name}, one survey")
                key, table = name.lower().replace(" ", "-"), partial(figures.survey_table, survey)
                chart(
                    figure,
                    coverage_sentence(survey, total_importance),
                    key=key,
                    title=name,
                    table=table,
                )
        alike = rivals.comparison_notices(checked, *(survey.leaders for survey in surveys))
        notices((*alike, *surveys[0].notices))
        rivals.reproduce_runs(checked, rival, "localize", "run.mean, run.predicted", **options)
