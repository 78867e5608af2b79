"""Compare: answers side by side, and below them each method's error against the count."""

import streamlit as st

from pages.components.choices import screen
from pages.components.frame import page
from pages.components.notices import notices
from pages.components.reproduce import reproduce
from pages.components.sweeps import may_start, notices_of
from pages.views.compare import sides
from pages.views.compare.method_curves import method_curves
from pages.views.compare.panels import panels, panels_control

COUNTS = "Counts"

with page("Compare") as checked:
    if may_start(checked):
        with st.container(gap="xsmall"):
            with st.container(horizontal=True, vertical_alignment="center"):
                kinds = [*sides.KINDS, COUNTS]
                kind = screen.segments(
                    "Compare", "compare-kind", kinds, label_visibility="collapsed"
                )
                counts = panels_control(checked) if kind == COUNTS else []
                asked = [] if kind == COUNTS else sides.KINDS[kind](checked)
            both = sides.solved(checked, asked)
            if both:
                sides.scores(checked, both)
                sides.networks(checked, both)
            calls = sides.calls(both) if both else panels(checked, counts)

        waiting = both[0].completion if both and both[0].result is None else None
        curves = method_curves(checked, waiting)
        notices(notices_of(side.result for side in both) + curves.notices)
        reproduce(checked, [*calls, *curves.calls], curves.python)
