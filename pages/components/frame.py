"""What surrounds every page: menu, sidebar, heading, warnings, the menu for saving, and progress.

with page("Explore") as checked:
    job = compute(engine.select, checked.network, checked.count, **checked.keywords)
    if job.best is not None:
        ...
"""

from base64 import b64encode
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache

import streamlit as st

from engine import InputError
from pages.components.choices import state, uploads, visitor
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import Choices
from pages.components.heading import heading
from pages.components.insides import Container
from pages.components.messages import message
from pages.components.navigation import ROOT, ensure_navigation, links_button
from pages.components.notices import mending_controls, show_notes, show_warnings, take_notices
from pages.components.progress import begin_page, job_board, show_status
from pages.components.save_menu import fill_menu, save_button
from pages.components.saving.collection import take_collection
from pages.components.saving.offers import offers
from pages.components.saving.pdf import pdf_service
from pages.components.sidebar import columns
from pages.components.sidebar.controls import SidebarOutput, sidebar
from pages.components.sidebar.generator import use_generated
from pages.components.sidebar.loading import refusal
from pages.components.sidebar.source import go_back_buttons
from pages.components.sidebar.upload import upload_controls

_ASSETS = ROOT / "assets"


@contextmanager
def page(title: str, *, needs_count: bool = True) -> Iterator[CheckedChoices]:
    """Draw what surrounds a page, and give the page the visitor's checked choices.

    An InputError, from the page or from one of its jobs, is shown as a message above it. Jobs
    that the page no longer asks for are cancelled when it ends, so do not leave by `st.stop`.

    Args:
        needs_count: Whether the page must wait until the number of leaders for a goal is found.
    """
    st.set_page_config(
        page_title=f"{title} · Leader Selection Explorer",
        page_icon=_ASSETS / "icon.svg",
        layout="wide",
    )
    ensure_navigation()
    st.logo(_ASSETS / "logo.svg", icon_image=_ASSETS / "icon.svg", size="large")
    st.html(_ASSETS / "style.css")
    with st.container(key="script"):
        st.html(_scripts() + visitor.cookie_script(), unsafe_allow_javascript=True)
        pdf_service()
    st.session_state["page"] = title
    # These keep their place when empty, so that the charts below are not mounted again.
    top, messages = st.container(), st.container(gap="xsmall", key="messages")
    status = st.container(key="status")
    begin_page()
    take_collection()  # A run that was cut short may have left some of these two.
    take_notices()
    with st.sidebar:
        output = sidebar(asks_for_network=title != "Network")
    if (checked := output.checked) is None:
        _ask_for_the_file(top)
        _finish(output, messages, status)
        st.stop()
    with top:
        buttons = heading(title, checked)
        more_warnings = buttons.container(width="content")
        with buttons:
            menu = save_button()

    def finish() -> None:
        said = take_notices(checked.problem.notices)
        fill_menu(menu, checked, take_collection())
        _finish(output, messages, status)
        show_warnings(said, checked, messages, more_warnings)
        show_notes(said)

    if not checked.network.edges and title not in ("Links", "Network"):
        _point_to_links()
        finish()
        st.stop()
    if output.count_job and needs_count:
        st.caption("This page follows once the number of leaders is found.")
        finish()
        st.stop()
    try:
        yield checked
    except InputError as error:
        output.errors.append(str(error))
    finish()


def _finish(output: SidebarOutput, messages: Container, status: Container) -> None:
    """End the run: drop unused jobs and downloads, and show the errors and the progress."""
    offers().end_run()
    wanted, errors = job_board().end_run(), output.errors
    failures = [job.error for job in wanted if job.error]
    errors = errors + [each for each in failures if not any(each in said for said in errors)]
    if notes := state.notes():
        with messages.container(horizontal=True, vertical_alignment="center", wrap=False):
            with st.container(gap="xsmall"):
                for note in dict.fromkeys(notes):
                    st.error(message(note), icon=":material/error:")
            st.button("Dismiss", type="tertiary", on_click=state.dismiss)
    for number, said in enumerate(dict.fromkeys(errors)):
        with messages.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.error(message(said), icon=":material/error:")
            if output.checked is not None:
                mending_controls(said, output.checked, f"error-{number}-")
    with status:
        show_status(wanted)


def _point_to_links() -> None:
    """Stand in for a page that needs links, while the network has only nodes."""
    st.info(
        "These nodes have no links yet, so none can follow a leader. Design their links first, "
        "and press Use this network there. Or upload a file that has the links."
    )
    links_button()


def _ask_for_the_file(top: Container) -> None:
    """Ask for a file or a node table that the address names, but that is gone or refused."""
    upload = state.choices().upload
    has_file = upload is not None and uploads.find(upload.file) is not None
    if refusal():
        top.title("Your file cannot be read", anchor=False)
    else:
        noun = "node table" if has_file else "file"
        top.title(f"Your {noun} is needed", anchor=False)
        st.warning(
            f"This address is for an uploaded network, whose {noun} the server no longer holds. "
            "Upload it again: the settings in the address, and how to read it, are kept."
        )
    upload_controls(None)
    columns.table_controls()
    columns.node_table_roles()
    go_back_buttons(None)
    st.button("Use an example instead", on_click=use_generated, args=(Choices.spec,))


@cache
def _scripts() -> str:
    """HTML that loads the scripts in `assets/` as modules, which a browser runs only once.

    They are in base 64, because Streamlit drops a script that seems to hold a tag.
    """
    encoded = (b64encode(file.read_bytes()).decode() for file in sorted(_ASSETS.glob("*.js")))
    imports = "".join(f'import("data:text/javascript;base64,{code}");' for code in encoded)
    return f"<script>{imports}</script>"
