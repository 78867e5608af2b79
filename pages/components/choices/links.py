"""The browser's address: written after each change, and read on arrival and after Back."""

from dataclasses import replace

import streamlit as st

from pages.components import insides
from pages.components.choices import state
from pages.components.choices.address import Query, from_query, to_query
from pages.components.choices.packing import packed, unpacked


def follow_address() -> None:
    """Take the choices from the address, for a new visitor or one who pressed Back or Forward."""
    query, is_new = _query(), "choices" not in st.session_state
    if (went_back := insides.is_history_navigation()) is None:
        went_back = query != st.session_state.get("address")
    if not (is_new or (went_back and "network" in query)):
        return
    whole, lost = unpacked(query)
    found, errors = from_query(whole)
    if not is_new:  # An address names a generator or a file. The other is kept as it was.
        now = state.choices()
        found = replace(found, spec=now.spec) if found.upload else replace(found, upload=now.upload)
    state.arrive(found, lost + errors)
    st.session_state["returned_to"] = None if is_new else (query, found.question, found.screen)


def write_address() -> None:
    """Show the choices in the address, which adds an entry to the browser's history."""
    now = state.choices()
    # Rewriting an address that Back led to would add an entry, and the next Back would go there.
    if st.session_state.get("returned_to") != (_query(), now.question, now.screen):
        st.session_state["returned_to"] = None
        if (wanted := packed(to_query(now))) != _query():
            st.query_params.from_dict(wanted)
    st.session_state["address"] = _query()


def _query() -> Query:
    return {name: st.query_params.get_all(name) for name in st.query_params}
