"""Links: which to add, what happens when you add or cut one, and which would be missed most."""

import streamlit as st

from pages.components.choices import screen
from pages.components.frame import page
from pages.views.links.by_hand import hand_view
from pages.views.links.leaders import leaders_control
from pages.views.links.proposal import proposal_view
from pages.views.links.state import BY_HAND, VIEW
from pages.views.links.weakest import weakest_view

VIEWS = {"Proposed": proposal_view, BY_HAND: hand_view, "Weak links": weakest_view}

with page("Links") as checked:
    with st.container(horizontal=True, vertical_alignment="center"):
        view = screen.segments("View", VIEW, list(VIEWS), label_visibility="collapsed")
        leaders = leaders_control(checked)
    VIEWS[view](checked, leaders)
