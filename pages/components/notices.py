"""A page's notices: the warnings at its top, each with the control that mends it, and its notes."""

from collections.abc import Iterable, Sequence

import streamlit as st

from engine.model.settings import ALL, Settings
from engine.model.wording import cautions, counted
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.state import choices, choose
from pages.components.choices.value import Upload
from pages.components.insides import Container
from pages.components.messages import message, named_options
from pages.components.navigation import ROOT
from pages.components.sidebar.reading import has_control, reading_control
from pages.components.sidebar.settings import setting_control

_MOST_SHOWN = 2  # warnings; more would push the answer off the screen
_CONTROL_WIDTH = 190  # pixels


def notices(sentences: Iterable[str]) -> None:
    """Add notices to those that the frame shows: warnings above the page, and notes below it."""
    st.session_state["notices"] = [*st.session_state.get("notices", ()), *sentences]


def withhold_warnings_on(setting: str) -> None:
    """Leave out the sidebar's notices whose remedy is a setting that the page does not use."""
    st.session_state["unused_setting"] = setting


def take_notices(of_sidebar: Iterable[str] = ()) -> list[str]:
    """Hand over the notices that were added, then those of the sidebar, and start afresh."""
    unused = st.session_state.pop("unused_setting", None)
    relevant = [each for each in of_sidebar if unused not in named_options(each)]
    return [*st.session_state.pop("notices", ()), *relevant]


def show_warnings(
    sentences: Sequence[str], checked: CheckedChoices, top: Container, buttons: Container
) -> None:
    """Draw the first warnings in `top`. The rest, and those put away, go in a menu by `buttons`."""
    warnings, seen = cautions(sentences), st.session_state.get("seen_warnings", ())
    # A warning on a setting bears on every figure, and so goes before one on a file's rows.
    unseen = sorted(
        (each for each in warnings if each not in seen), key=checked.network.notices.__contains__
    )
    shown = unseen[:_MOST_SHOWN]
    for warning in shown:
        with top:
            _warning(warning, warnings.index(warning), checked, may_close=True)
    if rest := [each for each in warnings if each not in shown]:
        title = counted(len(rest), "more warning" if shown else "warning")
        with buttons.popover(f":orange[{title}]", icon=":material/warning:", key="more-warnings"):
            for warning in rest:
                with st.container(width=640):
                    _warning(warning, warnings.index(warning), checked, may_close=False)


def show_notes(sentences: Sequence[str]) -> None:
    """Draw the notices that need no action, folded away."""
    warnings = cautions(sentences)
    if notes := [line for line in dict.fromkeys(sentences) if line not in warnings]:
        bullets = "\n".join("- " * (len(notes) > 1) + message(line) for line in notes)
        st.expander(counted(len(notes), "note")).info(bullets)


def _warning(warning: str, number: int, checked: CheckedChoices, *, may_close: bool) -> None:
    row = {"horizontal": True, "vertical_alignment": "center", "gap": "xsmall"}
    with st.container(key=f"warning-{number}", **row):  # type: ignore[arg-type]
        st.warning(message(warning))
        # While a file is refused, the controls are its own, and not those of the network on screen.
        if not checked.is_fallback and not mending_controls(warning, checked, f"warning-{number}-"):
            _link_to_the_file(warning, checked)
        if may_close:
            st.button(
                ":material/close:",
                f"close-warning-{number}",
                type="tertiary",
                help="I have checked this. Put it away.",
                on_click=_put_away,
                args=(warning,),
            )


def mending_controls(text: str, checked: CheckedChoices, place: str) -> bool:
    """Draw the control of each option that a message names as its remedy, and say if there was one.

    `place` keeps these apart from the same controls elsewhere on the screen.
    """
    drawn = False
    for name in named_options(text):
        if name == "components" and checked.solved_network is not checked.network:
            everything = {"components": ALL}
            st.button("Solve all", f"{place}solve-all", on_click=choose, kwargs=everything)
        elif name in Settings.about():
            with st.container(width=_CONTROL_WIDTH):
                setting_control(name, checked.network, place)
        elif has_control(name) and isinstance(upload := choices().origin, Upload):
            with st.container(width=_CONTROL_WIDTH):
                reading_control(name, upload, place)
        else:
            continue
        drawn = True
    return drawn


def _link_to_the_file(warning: str, checked: CheckedChoices) -> None:
    """For a warning on how a file was read, draw a link to the page that shows its rows."""
    is_of_file = isinstance(checked.origin, Upload) and warning in checked.network.notices
    if is_of_file and st.session_state["page"] != "Network":
        st.page_link(ROOT / "pages" / "network.py", label=":primary[Check the file]")


def _put_away(warning: str) -> None:
    st.session_state["seen_warnings"] = {*st.session_state.get("seen_warnings", ()), str(warning)}
