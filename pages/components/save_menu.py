"""The one menu of every page for saving: the study, the results, the charts and the code."""

import re
from functools import partial

import streamlit as st

from engine.files import STUDY_ENDING, study_bytes
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.studies import to_study
from pages.components.insides import Container
from pages.components.saving.collection import Collection, OfferedChart
from pages.components.saving.downloads import csv_bytes, download, stem_of
from pages.components.sidebar.upload import network_uploader

_WIDTH = 400  # pixels
_SIZES = """<div class="picture-size"><select aria-label="Size">
<option value="">As on the screen</option><option value="one">One column</option>
<option value="two">Two columns</option><option value="slide">Slide</option></select>
<label>Width (mm)<input type="number" min="40" max="600" step="any" placeholder="auto"></label>
<label>Height (mm)<input type="number" min="30" max="600" step="any" placeholder="auto"></label>
<label>Text (pt)<input type="number" min="4" max="48" step="any" placeholder="auto"></label>
<small role="status"></small></div>"""


def save_button() -> Container:
    """Draw the menu's button. `fill_menu` fills it once the page has said what it offers."""
    return st.popover("Save or open", icon=":material/save:", key="save")


def fill_menu(menu: Container, checked: CheckedChoices, offered: Collection) -> None:
    """Draw the menu's four tabs. They are always the same, so that an open one stays open."""
    study, results, charts, code = menu.container(width=_WIDTH).tabs(
        ["Study", "Results", "Charts", "Code"]
    )
    with study.container(gap="xsmall"):
        st.caption("A study is one file with the network and every setting, to go on with later.")
        name = stem_of(checked.network) + STUDY_ENDING
        download("Save this study", lambda: study_bytes(to_study(checked)), name)
        network_uploader("Open a study", "study")
    with results.container(gap="xsmall"):
        for file in offered.files:
            download(*file)
        if not offered.files:
            st.caption("No result is ready here. Explore offers the leaders and the report.")
    with charts.container(gap="xsmall", key="save-charts"):
        for chart in offered.charts:
            _chart_row(chart)
        if offered.charts:
            st.html(_SIZES)
        else:
            st.caption("No chart is drawn yet.")
    with code.container(gap="xsmall"):
        if offered.draw_code is None:
            st.caption("There is nothing on this page to reproduce now.")
        else:
            st.caption("This Python, or this command, reproduces what is on the page.")
            offered.draw_code()


def _chart_row(chart: OfferedChart) -> None:
    """Draw a chart's title, a button for each kind of picture, and one for its numbers."""
    name = re.sub(r"[^A-Za-z0-9_-]", "-", chart.key.strip())  # as Streamlit makes a class of a key
    buttons = "".join(
        f'<button data-chart="{name}" data-format="{kind}" aria-label="Picture ({kind.upper()})">'
        f"{kind.upper()}</button>"
        for kind in ("pdf", "svg", "png")
    )
    row = {"horizontal": True, "wrap": False, "vertical_alignment": "center", "gap": "xxsmall"}
    with st.container(key=f"save-{name}", **row):  # type: ignore[arg-type]
        st.text(chart.title, width="stretch")
        st.html(f'<div class="save-picture">{buttons}</div>', width="content")
        download("CSV", partial(_numbers, chart), f"{name}.csv", compact=True)


def _numbers(chart: OfferedChart) -> bytes:
    return csv_bytes(chart.table())
