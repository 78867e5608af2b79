"""Explore: the network with its leaders, beside their error and how far from optimal it can be."""

import streamlit as st

from pages.components import explanations
from pages.components.choices import screen
from pages.components.choices.value import YOUR_PICK
from pages.components.frame import page
from pages.components.navigation import ROOT
from pages.components.notices import notices
from pages.views.explore.details import leader_panel, node_panel, stage_panel
from pages.views.explore.exports import offer_result
from pages.views.explore.finder import finder
from pages.views.explore.pick import pick_view
from pages.views.explore.scene import draw
from pages.views.explore.solver import solver_view
from pages.views.explore.steps import steps_view
from pages.views.explore.target import target_panel

VIEWS = {"Solver": solver_view, YOUR_PICK: pick_view, "Steps": steps_view}

with page("Explore", needs_count=False) as checked:
    picture, side = st.columns([7, 3], gap="medium")
    with side.container(gap="xsmall"):
        widget_args = {"label_visibility": "collapsed", "width": "stretch"}
        view = screen.segments("View", "view", list(VIEWS), **widget_args)
        with st.container(gap="xsmall"):
            scene = VIEWS[view](checked)
        found = finder(checked, scene)
    if (result := scene.result) is not None:
        offer_result(checked, result)
        notices(result.notices)
    with picture.container(gap="xsmall"):
        purpose = explanations.purpose(
            checked.problem.measure, weighted=checked.node_importance is not None
        )
        st.container(key="purpose").markdown(purpose)
        draw(checked, scene, found)

    with st.container():
        if result is not None:
            leader_panel(result)
            node_panel(checked, result)
        if result is not None and view == "Solver":
            stage_panel(result)
    if checked.budget is not None:
        st.page_link(ROOT / "pages" / "bounds.py", label=":primary[What other budgets would buy]")
    target_panel(checked)
