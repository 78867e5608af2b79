"""Explore: the network with its leaders, beside J and how far from optimal it can be."""

import streamlit as st

from pages.components import explanations, summary
from pages.components.choices import screen
from pages.components.choices.value import YOUR_PICK
from pages.components.frame import page
from pages.components.navigation import ROOT
from pages.views.explore.details import leader_panel, node_panel, stage_panel
from pages.views.explore.export_menus import export_menus
from pages.views.explore.finder import finder
from pages.views.explore.pick import pick_view
from pages.views.explore.scene import draw
from pages.views.explore.solver import solver_view
from pages.views.explore.steps import steps_view
from pages.views.explore.target import target_panel

VIEWS = {"Solver": solver_view, YOUR_PICK: pick_view, "Steps": steps_view}

with page("Explore", needs_count=False) as checked:
    picture, side = st.columns([5, 2], gap="medium")
    with side:
        widget_args = {"label_visibility": "collapsed", "width": "stretch"}
        view = screen.segments("View", "view", list(VIEWS), **widget_args)
        with st.container():
            scene = VIEWS[view](checked)
        found = finder(checked, scene)
        result = scene.result
        export_menus(checked, result)
        summary.notices((result or checked.solved_network).notices)
    with picture.container(gap="xsmall"):
        summary.heading(checked)
        purpose = explanations.purpose(
            checked.criterion, weighted=checked.node_importance is not None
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
