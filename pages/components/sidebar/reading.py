"""The controls for how an uploaded file is read. `place` keeps apart two copies on one screen."""

from dataclasses import replace
from typing import Any

import streamlit as st

from engine.files import FORMATS, Options
from engine.model.settings import PAIRS
from pages.components.choices.state import choices, choose
from pages.components.choices.value import UPLOAD, Upload
from pages.components.choices.widgets import control
from pages.components.sidebar.fields import field
from pages.components.sidebar.seen import reading_record

_BESIDE_THE_ROWS = "sheet", "header"
_OF_EDGES = "weights", "weight_column", "repeats"
MEANINGS = {
    "auto": "As their heading says",
    "strength": "Strengths",
    "length": "Lengths",
    "sigma": "Standard errors",
    "variance": "Variances",
    "information": "Information",
    "ignore": "To be ignored",
}


def change_upload(**changes: Any) -> None:
    """Apply `changes` to the current `Upload`, so that the same file is read in another way."""
    now = choices()
    if now.upload is not None:
        stale = now.has_stale_nodes or now.source != UPLOAD
        choose(source=UPLOAD, upload=replace(now.upload, **changes), has_stale_nodes=stale)


def has_control(name: str) -> bool:
    """Whether `name` is a reading option that one control can set. The columns' roles take more."""
    return name in Options.about() and Options.about()[name].kind is not PAIRS


def reading_control(name: str, upload: Upload, place: str = "") -> None:
    """Draw the control for one reading option."""
    if name == "radius":
        _radius_control(upload, place)
        return
    titles: dict[Any, str] = MEANINGS if name == "weights" else {}
    undone: dict[str, Any] = {}
    if name == "format":
        titles, undone = {None: "auto"} | {each: each for each in FORMATS}, {"columns": None}
    field(
        Options.about()[name],
        f"{place}upload-{name}",
        getattr(upload, name),
        getattr(Options, name),
        lambda new: change_upload(**{name: new}, **undone),
        placeholder="auto",
        titles=titles,
    )


def needs_radius(upload: Upload) -> bool:
    """Whether the file has, or may have, points that a radius links."""
    return not reading_record(upload).has_edges or upload.radius is not None


def other_reading_controls(upload: Upload) -> None:
    """Draw a control for every reading option but the radius, and those beside a table's rows."""
    has_edges = reading_record(upload).has_edges
    for name in filter(has_control, Options.about()):
        inapplicable = name in _OF_EDGES and has_edges is False and name not in upload.changed
        if not (inapplicable or name in (*_BESIDE_THE_ROWS, "radius")):
            reading_control(name, upload)


def _radius_control(upload: Upload, place: str) -> None:
    loaded = st.session_state.get("loaded")
    on_globe = loaded and loaded.origin == upload and "latitude" in loaded.network.columns
    sample = reading_record(upload).sample
    on_globe = on_globe or (sample is not None and "latitude" in sample.roles)
    st.number_input(
        "Radius (m)" if on_globe else "Radius (in the unit of x and y)",
        value=None,
        step=0.1,
        format="%g",
        placeholder="auto",
        help="In a file of points, links those that lie within this distance. By default, the "
        "smallest radius that connects them.",
        **control(f"{place}upload-radius", upload.radius, lambda r: change_upload(radius=r)),
    )
