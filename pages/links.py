"""Links: which to add or to keep, what happens when you change one, and which would be missed."""

import streamlit as st

from pages.components.choices import screen
from pages.components.frame import page
from pages.views.links.by_hand import hand_view
from pages.views.links.leaders import leaders_control
from pages.views.links.proposal import proposal_view
from pages.views.links.state import BY_HAND, VIEW
from pages.views.links.weakest import weakest_view

with page("Links") as checked:
    with (bar := st.container(horizontal=True, vertical_alignment="center", gap="xsmall")):
        views = ["Proposed", BY_HAND, "Weak links"]
        view = screen.segments("View", VIEW, views, label_visibility="collapsed")
        leaders = leaders_control(checked)
    if view == BY_HAND:
        hand_view(checked, leaders)
    elif view == views[0]:
        proposal_view(checked, leaders, bar)
    else:
        weakest_view(checked, leaders)
