"""Network: take an example, generate, upload or paste a network, and see what was read."""

import streamlit as st

from engine import generators
from pages.components import summary
from pages.components.choices.state import choices
from pages.components.choices.value import UPLOAD
from pages.components.frame import page
from pages.components.navigation import ROOT
from pages.components.reproduce import reproduce
from pages.components.sidebar import columns, source, upload
from pages.components.sidebar.generator import generator_controls, use_generated
from pages.views.network import examples, preview

TABS = "Paper's examples", "Generate", "Upload", "Paste"

with page("Network", needs_count=False) as checked:
    network, calls = checked.network, []
    summary.heading(checked)
    ways, shown = st.columns([5, 6], gap="medium")

    with shown.container(gap="xsmall"):
        preview.counts(network)
        preview.picture(network)
        summary.notices(network.largest_component.notices)

    with ways:
        if upload.has_new_file() and st.session_state.get("way") != "Paste":
            st.session_state["way"] = "Upload"
        st.session_state.setdefault("way", "Upload" if choices().source == UPLOAD else TABS[0])
        paper, generate, file, paste = st.tabs(TABS, key="way", on_change="rerun")
        with paper.container(gap="xsmall"):
            example = examples.current_example(checked)
            examples.example_buttons(example)
            if example is not None and paper.open:
                calls = examples.comparison(example, network)
        with generate:
            spec = choices().spec
            generator_controls("page-", width=150)
            st.caption(generators.GENERATORS[generators.parse(spec)[0]].summary)
            if choices().source == UPLOAD:
                st.button("Use this generator", on_click=use_generated, args=(spec,))
        with file:
            below_file = upload.upload_controls("page-")
            upload.node_table_controls()
            columns.node_table_roles()
        with paste:
            upload.paste_controls()
        with below_file if file.open else st.container():
            columns.table_controls()
        source.go_back_buttons(checked.origin, "page-")
        if st.button("Choose its leaders", icon=":material/arrow_forward:", type="tertiary"):
            st.switch_page(ROOT / "pages" / "explore.py")

    preview.tables(network)
    reproduce(examples.as_published(checked) if calls else checked, calls, "print(network)")
