"""Bounds: how far from optimal the leaders can be, for each number of them or each budget."""

import streamlit as st

from engine.model.headline import Headline
from engine.plots import bounds as figures
from pages.components.charts import chart
from pages.components.choices import screen
from pages.components.frame import page
from pages.components.notices import notices
from pages.components.reproduce import reproduce
from pages.components.sweeps import counts_control, may_start
from pages.views.bounds.panels import relaxed_panel, verdict
from pages.views.bounds.spending import spending_view
from pages.views.bounds.sweeps import bound_controls, run_sweeps, unavailable_bound_notices

CURVES_ONLY = "As in the paper: its upper and lower bound, with no shading, rings or other proof."

with page("Bounds") as checked:
    started = may_start(checked)
    if started and checked.budget is not None:
        spending_view(checked, checked.budget)
    elif started:
        problem, chosen, measure = checked.problem, checked.count, checked.problem.measure
        is_papers = figures.is_papers_figure(measure)
        name = measure.symbol if is_papers else Headline(measure).name
        with st.container(horizontal=True, vertical_alignment="center"):
            menu = st.container(width="content")
            curves_only = screen.toggle("Curves only", "curves-only", help=CURVES_ONLY)
            counts, on_counts = counts_control(problem, chosen)
        with menu:
            wanted = bound_controls(checked, problem, curves_only=curves_only)
        found = run_sweeps(checked, problem, counts, wanted)
        uppers, lowers = found.curves(wanted.drawn, curves_only=curves_only)
        brackets, completion = (
            found.brackets_of_curves if curves_only else found.brackets,
            found.completion,
        )

        picture, side = st.columns([3, 2], gap="medium")
        with picture:
            if curves_only:
                marked, said = [], figures.curves_sentence(brackets, name, completion)
            else:
                marked, share = brackets, float if is_papers else measure.share
                said = figures.bounds_sentence(brackets, counts, name, completion, share)
            figure = figures.bounds_figure(
                uppers, lowers, marked, counts, chosen, measure, brief=curves_only
            )
            chart(figure, said + figures.negative_sentence(lowers), key="bounds", title="Bounds")
        with side.container(gap="xsmall"):
            verdict(checked, found)
            relaxed_panel(checked, found)

        gaps, swaps = st.columns([3, 2], gap="medium")
        with gaps:
            with st.container(horizontal=True, vertical_alignment="center"):
                st.header("Gap", anchor=False)
                relative = screen.toggle(f"Relative to {measure.symbol}", "relative", True)
            figure = figures.gap_figure(
                lowers, brackets, counts, chosen, measure, relative=relative, brief=curves_only
            )
            drawn = figures.brackets_from_curves(brackets, lowers)
            said = figures.gap_sentence(drawn, completion, relative=relative, unit=measure.unit)
            chart(
                figure,
                said + figures.full_gap_sentence(lowers) * relative,
                key="gap",
                title="Gap",
            )
        with swaps:
            st.container(horizontal=True).header("Swaps", anchor=False)
            if problem.is_disconnected:
                st.caption("Swaps are counted only when one component is solved.")
            else:
                swapped = [result for result in found.uppers["swap"] if not result.stopped]
                said = figures.swaps_sentence(swapped, found.completions["by_swap"])
                chart(
                    figures.swaps_figure(swapped, counts, chosen), said, key="swaps", title="Swaps"
                )

        notices(found.notices + on_counts + unavailable_bound_notices(problem))
        reproduce(checked, found.calls, found.python)
