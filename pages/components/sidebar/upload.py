"""Taking a network from a file or from pasted text, and the ways to read it.

`place` keeps apart two copies of a control on one screen.
"""

from collections.abc import Callable
from dataclasses import replace
from io import BytesIO
from typing import Any

import streamlit as st

import engine
from engine.files import FORMATS, Options, is_study
from engine.model.settings import PAIRS
from pages.components import insides
from pages.components.choices import state, uploads
from pages.components.choices.state import choices, choose, visitor_files
from pages.components.choices.studies import from_study
from pages.components.choices.value import UPLOAD, Upload
from pages.components.choices.widgets import control
from pages.components.messages import message
from pages.components.one_press import one_press_button
from pages.components.sidebar.fields import field
from pages.components.sidebar.loading import refusal
from pages.components.sidebar.seen import reading_record
from pages.components.text import markdown

_ELSEWHERE = "radius", "weights", "sheet", "header"  # options with a control outside the expander
_OF_EDGES = "weight_column", "repeats"


def upload_controls(place: str = "") -> insides.Container:
    """The uploader and, once there is a file, its name and the ways to read it.

    Returns:
        A container between the name and the options, which takes no room unless it is filled.
    """
    _drop_zone("Network file", f"{place}file", _use_file, label_visibility="collapsed")
    upload = choices().upload
    if upload is None or (file := uploads.find(upload.file)) is None:
        st.caption("An edge list, a graph file, a file of points or a saved study.")
        return st.container()
    said, refused = f"File: {file.name}", refusal()
    if table := uploads.find(upload.nodes):
        is_refused = refused and refused.of_node_table
        said += (
            f". Its node table {table.name} is refused" if is_refused else f", with {table.name}"
        )
    st.caption(markdown(said))
    between = st.container()
    _reading_controls(upload, place)
    return between


def has_new_file() -> bool:
    """Whether a file has arrived, by any uploader, since this was last asked."""
    return st.session_state.pop("new_file", False) and choices().source == UPLOAD


def node_table_controls() -> None:
    """An optional second file that describes the nodes of the first."""
    upload = choices().upload
    if upload is None:
        return
    _drop_zone(
        "Node table (optional)",
        "node-table",
        _use_node_table,
        help="One row for each node: its id, and any of a name, x and y, latitude and longitude, "
        "or numbers to use as the leader gain κ.",
    )
    if (refused := refusal()) and refused.of_node_table:
        st.error(message(refused.message), icon=":material/error:")
    if upload.nodes is not None:
        one_press_button(
            "Remove the node table",
            "remove-node-table",
            lambda: change_upload(nodes=None, node_columns=None),
            upload.nodes,
            icon=":material/close:",
        )


def paste_controls() -> None:
    """A box for text in any format that a file can have."""
    with st.form("paste", border=False):
        st.text_area(
            "Edges or points, one a line",
            key="pasted",
            persist_state="session",
            height=220,
            placeholder="source,target,weight\nAda,Ben,2\nBen,Cleo,1\nCleo,Ada,0.5",
            help="Cells copied from a spreadsheet work, and so does the text of a graph file.",
        )
        st.form_submit_button(
            "Read the text",
            key="read-pasted",
            type="primary",
            on_click=_use_pasted,
        )


def change_upload(**changes: Any) -> None:
    """Apply `changes` to the current `Upload`, so that the same file is read in another way."""
    now = choices()
    if now.upload is not None:
        stale = now.has_stale_nodes or now.source != UPLOAD
        choose(source=UPLOAD, upload=replace(now.upload, **changes), has_stale_nodes=stale)


def _drop_zone(label: str, name: str, take: Callable[[str, bytes], None], **options: Any) -> None:
    """An uploader that hands over its file and empties, so that it never names a stale one."""
    turn = st.session_state.get(f"{name}-turn", 0)
    key = f"{name}-{turn}"

    def hand_over() -> None:
        # A browser that lags can name the file again after it is released.
        if isinstance(file := st.session_state[key], BytesIO):
            take(file.name, file.getvalue())
            st.session_state[f"{name}-turn"] = turn + 1
            insides.release_upload(file)

    if st.file_uploader(label, key=key, on_change=hand_over, **options) is not None:
        hand_over()  # A newer run can cut a callback short, and it is not called again.
        st.rerun()


def _use_pasted() -> None:
    """Read the pasted text as a file, unless that same text is in use already."""
    data, now = st.session_state["pasted"].encode(), choices().origin
    file = uploads.find(now.file) if isinstance(now, Upload) else None
    if file is None or (file.name, file.data) != (uploads.PASTED, data):
        _use_file(uploads.PASTED, data)


def _use_file(name: str, data: bytes) -> None:
    st.session_state["new_file"] = True
    old, upload = choices().origin, Upload(visitor_files().add(name, data))
    errors: list[str] = []
    if changes := _study_settings(name, data, errors):
        choose(source=UPLOAD, upload=upload, has_stale_nodes=False, **changes)
        state.amend(choices(), errors)
    elif (
        isinstance(old, Upload) and uploads.find(old.file) is None
    ):  # The server lost the old file.
        change_upload(file=upload.file)
    else:
        choose(source=UPLOAD, upload=upload, has_stale_nodes=True)


def _study_settings(name: str, data: bytes, errors: list[str]) -> dict[str, Any]:
    """The changes to the choices that a study asks for, or none if the file is not a study.

    A study that cannot be opened changes no setting, and is later explained like any bad file.
    """
    if not is_study(data):
        return {}
    try:
        study = engine.open_study(data)
    except engine.InputError:
        return {}
    st.toast(f"Opened {markdown(name)} with its settings.")
    return from_study(study, errors)


def _use_node_table(name: str, data: bytes) -> None:
    """Use a new node table, and reset its roles unless it replaces one that the server has lost."""
    upload = choices().upload
    replaces = upload is not None and uploads.find(upload.nodes) is not None
    change_upload(
        nodes=visitor_files().add(name, data), **({"node_columns": None} if replaces else {})
    )


def _reading_controls(upload: Upload, place: str) -> None:
    """Draw a control for every reading option, except those shown beside a table's rows."""

    def option(name: str, **widget_args: Any) -> None:
        undone = {"columns": None} if name == "format" else {}
        field(
            Options.about()[name],
            f"{place}upload-{name}",
            getattr(upload, name),
            getattr(Options, name),
            lambda new: change_upload(**{name: new}, **undone),
            placeholder="auto",
            **widget_args,
        )

    has_edges = reading_record(upload).has_edges
    if not has_edges or upload.radius is not None:
        st.number_input(
            "Radius",
            value=None,
            step=0.1,
            format="%g",
            placeholder="auto",
            help="In a file of points, links those that lie within this distance. By default, "
            "the smallest radius that connects them.",
            **control(f"{place}upload-radius", upload.radius, lambda r: change_upload(radius=r)),
        )
    if has_edges is not False or "weights" in upload.changed:
        option("weights")
    with st.expander("More ways to read it"):
        option("format", titles={None: "auto"} | {name: name for name in FORMATS})
        for name, about in Options.about().items():
            inapplicable = name in _OF_EDGES and has_edges is False and name not in upload.changed
            if not (inapplicable or name in (*_ELSEWHERE, "format") or about.kind is PAIRS):
                option(name)
