"""The leaders for several counts, side by side."""

import streamlit as st

from engine.plots.panels import MOST_PANELS, panels_figure, panels_sentence
from pages.components.charts import chart, positions
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.notices import notices
from pages.components.reproduce import Call
from pages.components.sweeps import Sweep, method_options, notices_of


def panels_control(checked: CheckedChoices) -> list[int]:
    """Ask for the numbers of leaders to show side by side."""
    allowed = checked.problem.counts
    usual = sorted({min(allowed[0] + more, allowed[-1]) for more in (0, 1, 2, 3, 7, 11)})
    widget_args = {
        "label_visibility": "collapsed",
        "width": 240,
        "placeholder": "Such as 1, 2, 4, 8",
    }
    default = ", ".join(map(str, usual))
    return screen.counts(
        "Numbers of leaders", "panels", allowed, MOST_PANELS, default, **widget_args
    )


def panels(checked: CheckedChoices, counts: list[int]) -> list[Call]:
    """Draw each count's leaders, by the sidebar's method. Returns the call that gives them."""
    if not counts:
        st.info("Give some numbers of leaders, such as 1, 2, 4, 8.")
        return []
    if checked.has_budget:
        st.caption("These leaders are chosen by number, whatever they cost. Bounds sweeps budgets.")
    options = method_options(checked, checked.method)
    if results := Sweep(checked, counts, **options).results:
        figure = panels_figure(results, positions(checked.solved_network), len(counts))
        chart(figure, panels_sentence(results), key="panels-chart", title="Leaders by number")
        notices(notices_of(results))
    return [Call("sweep", "panels", counts=counts, **options)]
