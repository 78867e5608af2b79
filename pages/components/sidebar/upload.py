"""Taking a network from a file or from pasted text, with its node table."""

from collections.abc import Callable
from io import BytesIO
from typing import Any

import streamlit as st

import engine
from engine import Network
from engine.files import is_study
from pages.components import insides
from pages.components.choices import state, uploads
from pages.components.choices.state import choices, choose, visitor_files
from pages.components.choices.studies import from_study
from pages.components.choices.value import UPLOAD, Upload
from pages.components.one_press import one_press_button
from pages.components.sidebar import reading, roles
from pages.components.sidebar.loading import refusal
from pages.components.sidebar.reading import change_upload
from pages.components.sidebar.seen import reading_record
from pages.components.sidebar.settings import column_names
from pages.components.text import markdown


def upload_controls(network: Network | None) -> None:
    """Draw the uploader and, once there is a file, its node table, roles and ways to be read.

    `network` is the one on screen, if any is.
    """
    upload = choices().upload
    file = None if upload is None else uploads.find(upload.file)
    label = markdown(f"File: {file.name}") if file else "Edges, a graph, points or a study"
    network_uploader(label, "file")
    if upload is None or file is None:
        return
    is_shown = network is not None and choices().origin == upload
    has_only_names = is_shown and network and not network.edges and network.positions is None
    if reading.needs_radius(upload) and not (has_only_names and upload.radius is None):
        reading.reading_control("radius", upload)
    _node_table_uploader(upload)
    has_columns = is_shown and network and column_names(network)
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        with st.popover("Reading", width="stretch"), st.container(width=300):
            reading.other_reading_controls(upload)
        if has_columns or upload.nodes is not None:
            with st.popover("Roles", width="stretch"), st.container(width=320, gap="xsmall"):
                _role_menu(upload, network if has_columns else None)
    if network is not None and (said := roles.roles_in_words(choices(), network)):
        st.caption(markdown(f"{said}."))


def network_uploader(label: str, name: str) -> None:
    """Draw an uploader for a network or a study. `name` is unique on the page."""
    drop_zone(label, name, _use_file)


def has_new_file() -> bool:
    """Whether a file has arrived, by any uploader, since this was last asked."""
    return st.session_state.pop("new_file", False) and choices().source == UPLOAD


def new_node_columns(network: Network) -> list[str]:
    """The columns that a node table has brought to the network since this was last asked."""
    upload = choices().origin
    if not isinstance(upload, Upload) or not st.session_state.pop("new_node_table", False):
        return []
    sample = reading_record(upload).node_sample
    # A column's name in the network lacks any unit that its heading has.
    headings = [] if sample is None else sample.names
    return [name for name in column_names(network) if any(h.startswith(name) for h in headings)]


def _node_table_uploader(upload: Upload) -> None:
    """Draw the uploader of an optional second file, which describes the nodes of the first."""
    label = "Node table (optional)"
    if table := uploads.find(upload.nodes):
        is_refused = (refused := refusal()) is not None and refused.of_node_table
        label = f"Node table: {table.name}" + " (refused)" * is_refused
    drop_zone(
        markdown(label),
        "node-table",
        _use_node_table,
        help="One row for each node: its id, and any of a name, a position, a price, its own "
        "error or gain as a leader, its importance, and whether it may lead.",
    )


def _role_menu(upload: Upload, network: Network | None) -> None:
    if network is not None:
        st.caption("Which node column says what?")
        with st.container(horizontal=True, gap="xsmall"):
            roles.role_controls(network)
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


def drop_zone(label: str, name: str, take: Callable[[str, bytes], None], **options: Any) -> None:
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
    # One that the server had lost comes with the settings of its address, which need no guess.
    st.session_state["new_node_table"] = replaces or upload is None or upload.nodes is None
    change_upload(
        nodes=visitor_files().add(name, data), **({"node_columns": None} if replaces else {})
    )
