"""Solve CR2 for the Spectrum page, and offer alternatives when the problem does not suit it."""

from collections.abc import Iterable
from dataclasses import replace

import streamlit as st

import engine
from engine import CR2Certificate, Result
from engine.generators.examples import EXAMPLES
from engine.model.headline import Headline
from engine.model.settings import NOISE_FREE, Settings
from engine.plots.spectrum import MOST_SPECTRA
from engine.solver import BOUNDS
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import BUDGET
from pages.components.choices.state import choices, choose
from pages.components.navigation import ROOT
from pages.components.progress import compute
from pages.components.smaller import offer_smaller

MOST_NODES = BOUNDS["cr2"].max_nodes


def for_cr2(checked: CheckedChoices) -> CheckedChoices:
    """The choices as CR2 needs them: noise-free, and with no required or forbidden nodes."""
    free = replace(checked, mode=NOISE_FREE, kappa="degree", require=(), forbid=())
    return replace(free, eligible=None, cost=None, method="swap", bound="cr2")


def solve(
    cr2_choices: CheckedChoices, counts: Iterable[int]
) -> dict[int, tuple[Result, CR2Certificate]]:
    """The result and CR2 certificate for each count solved so far, one count after another.

    Each is its own `select`. A sweep would warm-start each count from the last, and Y* would then
    depend on what else is shown.
    """
    solved = {}
    for count in counts:
        job = compute(engine.select, cr2_choices.network, count, **cr2_choices.keywords)
        if (result := job.value) is None or not isinstance(result.certificate, CR2Certificate):
            break
        solved[count] = result, result.certificate
        if job.stopped:
            break
    return solved


def overlay_control(cr2_choices: CheckedChoices) -> list[int]:
    """Other numbers of leaders whose spectra to draw with the sidebar's."""
    chosen = screen.counts(
        "Overlay other numbers of leaders",
        "overlay",
        range(1, cr2_choices.solved_network.nodes),
        MOST_SPECTRA - 1,
        placeholder="Such as 2, 10, 20",
    )
    return [count for count in chosen if count != cr2_choices.count]


def explain_changes(checked: CheckedChoices) -> None:
    """Say where the problem shown is not the one in the sidebar."""
    if checked.mode != NOISE_FREE:
        with st.container(horizontal=True, vertical_alignment="center", gap="xsmall"):
            st.markdown(
                ":blue[:material/info:] CR2 is for noise-free leaders, so this page shows the "
                "**noise-free** problem on your network.",
                width="content",
            )
            st.button(
                ":primary[Switch every page to it]",
                key="to-noise-free",
                type="tertiary",
                on_click=choose,
                kwargs={"mode": NOISE_FREE},
            )
    if checked.require or checked.forbid:
        st.caption("CR2 ignores required and forbidden nodes, so this page leaves them out.")
    if checked.eligible is not None:
        st.caption("CR2 lets every node lead, so this page leaves out which are eligible.")


def unsupported_features(checked: CheckedChoices) -> str:
    """Words for the features of the problem that CR2 cannot handle, or "" if there are none."""
    found = [f"the {Headline(checked.problem.measure).noun}"] * ("criterion" in checked.changed)
    found += ["an importance"] * (checked.node_importance is not None)
    found += ["a spare"] * checked.spare + ["a budget"] * checked.has_budget
    return " or ".join(found + ["several components"] * checked.problem.is_disconnected)


def explain_unsupported(unsupported: str) -> None:
    """Say that the page does not apply, and offer the paper's problem or the Bounds page."""
    st.info(f"CR2 has no form for {unsupported}. The Bounds page has bounds that do.")
    plain = {n: getattr(Settings, n) for n, about in Settings.about().items() if about.since > 1}
    plain["goals"] = {name: v for name, v in choices().goals.items() if name != BUDGET}
    with st.container(horizontal=True, vertical_alignment="center"):
        st.button("Use the paper's problem", type="primary", on_click=choose, kwargs=plain)
        st.page_link(ROOT / "pages" / "bounds.py", label=":primary[Go to Bounds]")


def explain_limit(checked: CheckedChoices) -> None:
    """Say why the network is too large, and offer one that fits."""
    offer_smaller(
        checked,
        f"This network has {checked.solved_network.nodes:,} nodes, and CR2 takes at "
        f"most {MOST_NODES:,}: its solution Y\\* has an entry for every pair of nodes.",
        next(example.spec for example in EXAMPLES if example.mode == NOISE_FREE),
    )
