"""The first rows of an uploaded table, the role of each column, and the ways to change them."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

import pandas as pd
import streamlit as st

from engine.files import Sample, Seen
from pages.components.choices import uploads
from pages.components.choices.state import choices
from pages.components.choices.value import Upload
from pages.components.choices.widgets import control
from pages.components.sidebar.loading import refusal
from pages.components.sidebar.reading import change_upload, reading_control
from pages.components.sidebar.seen import reading_record

_KINDS = {"edges": "Edges", "points": "Points", "matrix": "A matrix"}
_TITLES = {
    "source": "From",
    "target": "To",
    "weight": "Link value",
    "id": "Id",
    "label": "Name",
    "x": "x",
    "y": "y",
    "z": "Height (z)",
    "longitude": "Longitude",
    "latitude": "Latitude",
}
_FLAT, _DEGREES = ("x", "y"), ("longitude", "latitude")
_NO_COLUMN = ""  # No column has an empty name.
_FIELD = 132  # pixels: three fit beside each other
_WIDE_FIELD = 200


def table_controls() -> None:
    """Draw the panel that shows how the uploaded table is read, even if it was refused."""
    upload = choices().origin
    if not isinstance(upload, Upload) or (file := uploads.find(upload.file)) is None:
        return
    seen, refused = reading_record(upload), refusal()
    # A refusal names the sheets of a binary file, but does not list them here.
    asks_sheet = len(seen.sheets) > 1 or (b"\0" in file.data[:512] and (refused or upload.sheet))
    if not (seen.sample or asks_sheet):
        return
    with st.expander("How the file is read", expanded=True).container(gap="xsmall"):
        with st.container(horizontal=True, gap="small", vertical_alignment="bottom"):
            if asks_sheet:
                _sheet_control(upload, seen)
            if seen.sample:
                _layout_controls(upload, seen.sample)
        if seen.sample:
            with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
                _file_role_controls(upload, seen.sample)
            _first_rows(seen.sample)


def node_table_roles() -> None:
    """Draw the panel that shows how the node table is read, with the roles of its columns."""
    upload = choices().origin
    if not isinstance(upload, Upload) or not (sample := reading_record(upload).node_sample):
        return

    def store(roles: dict[str, str]) -> None:
        change_upload(node_columns=roles or None)

    with st.expander("How the node table is read", expanded=True).container(gap="xsmall"):
        with st.container(horizontal=True, gap="xsmall", vertical_alignment="bottom"):
            _role_controls(sample, _node_roles(sample), store, "node-", needed=("id",))
        _first_rows(sample)


def _sheet_control(upload: Upload, seen: Seen) -> None:
    def store(sheet: str) -> None:
        seen.sample = None
        change_upload(sheet=sheet or None, header=None, columns=None, weight_column=None)

    about = "A sheet of a workbook, a variable of a .mat or .npz file, or a member of a zip."
    if len(seen.sheets) > 1:
        now = upload.sheet if upload.sheet in seen.sheets else seen.sheet
        tie = control("sheet", now, store, options=seen.sheets)
        st.selectbox("Sheet", seen.sheets, help=about, width=_FIELD, **tie)
    else:
        tie = control("sheet-name", upload.sheet or "", store, default="value")
        st.text_input("Sheet", placeholder="auto", help=about, width=_FIELD, **tie)


def _layout_controls(upload: Upload, sample: Sample) -> None:
    def store(kind: str | None) -> None:
        change_upload(format=kind, columns=None, weight_column=None)

    kind = upload.format if upload.format in _KINDS else sample.kind
    st.segmented_control(
        "The rows are",
        list(_KINDS),
        format_func=_KINDS.__getitem__,
        **control("row-kind", kind, store, default="default"),
    )
    st.checkbox(
        "First row is a header",
        **control(
            "has-header",
            sample.has_header if upload.header is None else upload.header,
            lambda header: change_upload(header=header, columns=None, weight_column=None),
            default="value",
        ),
    )


def _file_role_controls(upload: Upload, sample: Sample) -> None:
    def store(roles: dict[str, str]) -> None:
        weight, weights, column = roles.pop("weight", None), upload.weights, upload.weight_column
        if weight != sample.roles.get("weight"):
            column = weight or None
            if weight is not None:
                weights = "ignore" if not weight else "auto" if weights == "ignore" else weights
        change_upload(columns=roles or None, weights=weights, weight_column=column)

    kind = upload.format if upload.format in _KINDS else sample.kind
    offered = {"edges": ("source", "target", "weight"), "points": _node_roles(sample)}
    _role_controls(sample, offered.get(kind or "", ()), store)
    if kind == "edges" and "weight" in sample.roles:
        with st.container(width=_WIDE_FIELD):
            reading_control("weights", upload, "table-")


def _node_roles(sample: Sample) -> tuple[str, ...]:
    return "id", *(_DEGREES if "latitude" in sample.roles else _FLAT), "z", "label"


def _role_controls(
    sample: Sample,
    offered: tuple[str, ...],
    store: Callable[[dict[str, str]], None],
    place: str = "",
    needed: tuple[str, ...] = ("source", "target", "id", "label", *_FLAT, *_DEGREES),
) -> None:
    """Draw a list of columns for each role. After a change, `store` is given all the roles."""

    def assign(role: str, name: str) -> None:
        store(_roles_after(sample, role, name))

    def set_degrees(degrees: bool) -> None:
        renamed = dict(zip(*((_FLAT, _DEGREES) if degrees else (_DEGREES, _FLAT)), strict=True))
        store({renamed.get(role, role): name for role, name in sample.roles.items()})

    for role in offered:
        now = sample.roles.get(role, _NO_COLUMN)
        optional = role not in needed or now == _NO_COLUMN
        names = list(dict.fromkeys([*[_NO_COLUMN] * optional, *sample.names, now]))
        st.selectbox(
            _TITLES[role],
            names,
            format_func=lambda name: name or "none",
            width=_FIELD,
            **control(f"{place}role-{role}", now, partial(assign, role), options=names),
        )
    if {"x", "latitude"} & sample.roles.keys() & set(offered):
        st.toggle(
            "Degrees",
            help="The position is longitude and latitude, and the radius is in metres.",
            **control(f"{place}degrees", "latitude" in offered, set_degrees, default="value"),
        )


def _roles_after(sample: Sample, role: str, name: str) -> dict[str, str]:
    """The roles once the column `name` has `role`. Its old role goes to the column it replaces."""
    roles, old = dict(sample.roles), sample.roles.get(role)
    for other in [r for r in roles if roles[r] == name and {r, role} != {"id", "label"}]:
        del roles[other]
        roles |= {other: old} if old else {}
    roles[role] = name
    if name == _NO_COLUMN and role != "weight":  # A position needs both coordinates.
        gone = (*_FLAT, *_DEGREES, "z") if role in (*_FLAT, *_DEGREES) else (role,)
        roles = {other: column for other, column in roles.items() if other not in gone}
    for pair in (("source", "target"), _FLAT, _DEGREES):
        if len(missing := [r for r in pair if r not in roles]) == 1:
            free = [n for n in sample.names if n not in roles.values()]
            roles[missing[0]] = (free or sample.names)[0]
    return roles


def _first_rows(sample: Sample) -> None:
    titles = {}
    for at, name in enumerate(sample.names):
        roles = ", ".join(_TITLES[role] for role, column in sample.roles.items() if column == name)
        titles[str(at)] = f"{name} → {roles}" if roles else name
    st.dataframe(
        pd.DataFrame(sample.rows, columns=list(titles)),
        column_config=titles,
        hide_index=True,
        row_height=26,
        height="content",
    )
