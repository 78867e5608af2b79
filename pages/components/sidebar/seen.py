"""What the reader has found out about the current upload, such as its sheets and first rows."""

import streamlit as st

from engine.files import Seen
from pages.components.choices.value import Upload


def reading_record(upload: Upload) -> Seen:
    """The record in which the reader notes what it sees of this upload.

    It is kept while the file is the same, so that a refused reading takes no control away.
    """
    last, seen = st.session_state.get("seen", (None, Seen()))
    if last is None or last.file != upload.file:
        seen = Seen()
    elif last.nodes != upload.nodes:
        seen.node_sample = None
    st.session_state["seen"] = upload, seen
    assert isinstance(seen, Seen)
    return seen
