"""The sidebar's controls for where the network comes from, and for going back to an earlier one."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import streamlit as st

from engine import Network
from pages.components.choices import state, uploads
from pages.components.choices.state import choices, choose
from pages.components.choices.value import GENERATE, UPLOAD, Choices, Upload
from pages.components.choices.widgets import control
from pages.components.one_press import one_press_button
from pages.components.sidebar.generator import generator_controls
from pages.components.sidebar.loading import earlier_readable, refusal
from pages.components.sidebar.upload import upload_controls
from pages.components.text import markdown


def network_controls(network: Network) -> None:
    """Draw a generator with its parameters, or an uploader with the options for reading."""
    st.segmented_control(
        "Network",
        (GENERATE, UPLOAD),
        format_func=str.capitalize,
        required=True,
        width="stretch",
        **control("source", choices().source, _use_source, default="default"),
    )
    if choices().source == GENERATE:
        generator_controls()
    else:
        upload_controls(network)


def go_back_buttons(shown: str | Upload | None) -> None:
    """Draw buttons to keep the network `shown` for a refused one, and to restore earlier files."""
    widget_args: dict[str, Any] = {"icon": ":material/undo:"}
    if shown is not None and refusal():
        keep = partial(_keep, shown)
        one_press_button("Keep the last network", "discard", keep, shown, **widget_args)
    if choices().source != UPLOAD:
        return
    for at, (label, each) in enumerate(_earlier_files(shown)):
        name, restore = f"earlier-{at}", partial(_restore, each)
        one_press_button(
            markdown(label), name, restore, each.origin, type="tertiary", **widget_args
        )


def _earlier_files(shown: str | Upload | None) -> Iterator[tuple[str, Choices]]:
    """A button's label and the choices to restore, for each earlier file and node table.

    Only the node tables of the file in use are listed.
    """
    in_use = [each for each in (shown, choices().upload) if isinstance(each, Upload)]
    offered = {token for each in in_use for token in each.tokens}
    for each in earlier_readable():
        if not isinstance(upload := each.origin, Upload):
            continue
        is_this_file = any(upload.file == other.file for other in in_use)
        file = uploads.find(upload.nodes if is_this_file else upload.file)
        if file and file.token not in offered:
            offered.add(file.token)
            yield f"Back to {'the node table ' * is_this_file}{file.name}", each


def _use_source(source: str) -> None:
    now = choices()
    choose(source=source, has_stale_nodes=now.upload is not None and not refusal())


def _keep(shown: str | Upload) -> None:
    if isinstance(shown, Upload):
        choose(source=UPLOAD, upload=shown, has_stale_nodes=False)
    else:
        refused = {"upload": None} if choices().source == UPLOAD else {}
        choose(source=GENERATE, spec=shown, has_stale_nodes=False, **refused)


def _restore(earlier: Choices) -> None:
    """Restore a file as it was left: how it was read, its node table, and what was asked of it."""
    state.change_to(replace(earlier.with_views_of(choices()), spec=choices().spec))
    state.dismiss()
