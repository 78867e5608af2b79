"""Network: take an example, generate, upload or paste a network, and see what was read."""

import streamlit as st

from engine import generators
from pages.components.choices.state import choices
from pages.components.choices.value import UPLOAD
from pages.components.frame import page
from pages.components.navigation import ROOT, links_button
from pages.components.reproduce import reproduce
from pages.components.sidebar import columns, source, upload
from pages.components.sidebar.generator import generator_controls, use_generated
from pages.views.network import examples, preview

TABS = "Examples", "Generate", "Upload", "Paste"

with page("Network", needs_count=False) as checked:
    network, calls = checked.network, []
    ways, shown = st.columns([5, 6], gap="medium")

    with shown.container(gap="xsmall"):
        with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
            preview.counts(network)
            st.space("stretch")
            arrow = ":material/arrow_forward:"
            if not network.edges:
                links_button()
            elif st.button("Choose its leaders", "next-step", icon=arrow, type="primary"):
                st.switch_page(ROOT / "pages" / "explore.py")
        preview.facts(network)
        preview.picture(network)

    with ways:
        if upload.has_new_file() and st.session_state.get("way") != "Paste":
            st.session_state["way"] = "Upload"
        st.session_state.setdefault("way", "Upload" if choices().source == UPLOAD else TABS[0])
        ready, generate, file, paste = st.tabs(TABS, key="way", on_change="rerun")
        with ready.container(gap="xsmall"):
            example = examples.example_buttons(checked)
            if example is not None and ready.open:
                calls = examples.comparison(example, network)
        with generate:
            spec = choices().spec
            generator_controls(width=150)
            st.caption(generators.GENERATORS[generators.parse(spec)[0]].summary)
            if choices().source == UPLOAD:
                st.button("Use this generator", on_click=use_generated, args=(spec,))
        with file.container(gap="xsmall"):
            upload.upload_controls(network)
        with paste:
            upload.paste_controls()
        columns.table_controls()
        columns.node_table_roles()
        source.go_back_buttons(checked.origin)

    preview.tables(network)
    reproduce(examples.as_published(checked) if calls else checked, calls, "print(network)")
