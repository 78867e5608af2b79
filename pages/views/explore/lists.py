"""Lists of nodes as text, to edit or to paste in bulk."""

import re
from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from engine import InputError, Network
from pages.components.messages import message


def list_editor(
    network: Network, lists: Mapping[str, Sequence[str]], apply: Callable[..., None]
) -> None:
    """Draw a box for each titled list. `apply` is given the new lists, in that order."""
    held = tuple(map(tuple, lists.values()))
    # A box in a closed menu misses any value that is written to it. So other lists get other
    # boxes, which have them as their defaults.
    keys = [f"list-{title}-{hash(held)}" for title in lists]
    if st.session_state.get("lists") != held:
        st.session_state["lists"] = held
        st.session_state.pop("list-error", None)

    def submit() -> None:
        try:
            apply(*(_labels(network, st.session_state[key]) for key in keys))
            st.session_state.pop("list-error", None)
        except InputError as error:
            st.session_state["list-error"] = str(error)

    with st.form("lists-form", border=False):
        columns = st.columns(len(lists), gap="xsmall", wrap=False)
        for column, title, labels, key in zip(columns, lists, held, keys, strict=True):
            hint = "A label on each line, or between commas"
            column.text_area(title, "\n".join(labels), 110, key=key, placeholder=hint)
        if error := st.session_state.get("list-error"):
            st.error(message(error))
        st.form_submit_button("Apply", key="apply-lists", type="primary", on_click=submit)


def _labels(network: Network, text: str) -> tuple[str, ...]:
    """The labels in a text. A line is one label if there is such a node, and otherwise a list."""
    known = set(network.labels)
    found: list[str] = []
    for line in text.splitlines():
        parts = re.findall(r" *\([^()]*\)|[^,;\t]+", line)
        for part in [line] if line in known else [line.strip()] if line.strip() in known else parts:
            whole = part if part in known else part.strip()
            spaced = whole not in known and known.issuperset(whole.split())
            found += whole.split() if spaced else [whole]  # A blank gives nothing.
    return tuple(dict.fromkeys(network.labels[network.index(label)] for label in found))
