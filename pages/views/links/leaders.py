"""The leaders that stay fixed while links change, and the error that they give."""

import streamlit as st

from engine import Network
from engine.links import Assessment, assess
from engine.model.criteria import VARIANCE
from engine.model.headline import Headline
from engine.model.settings import NOISE_FREE
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.value import YOUR_PICK
from pages.components.progress import compute, solution

_CHOSEN, _NONE = "Chosen leaders", "No leaders"


def leaders_control(checked: CheckedChoices) -> tuple[str, ...] | None:
    """Ask whose leaders to use. Returns their labels, or None while they are being chosen."""
    options = [_CHOSEN, *[YOUR_PICK] * checked.has_pick, _NONE]
    whose = screen.segments("Leaders", "link-leaders", options, label_visibility="collapsed")
    if checked.criterion != VARIANCE or checked.spare:
        st.caption(
            f"Links are scored by the typical error{' with no leader lost' * checked.spare}, not "
            f"by the sidebar's {Headline(checked.problem.measure).name}."
        )
    if whose == _NONE:
        st.caption("Each node's error is then that of its difference from the mean of all.")
        return ()
    if whose == YOUR_PICK:
        return checked.picks
    job = solution(checked)
    if job.running or job.best is None:
        st.caption("The links follow once the leaders are chosen.")
        return None
    return job.best.leaders


def assessed(
    checked: CheckedChoices, network: Network, leaders: tuple[str, ...], most: int = 0
) -> Assessment | None:
    """Score the solved network, or an edit of it, with the original gains and importance.

    The `most` links whose loss hurts most are listed too. The result is None until it is known.
    """
    problem = checked.problem
    return compute(
        assess,
        network,
        leaders,
        most=most,
        mode=checked.mode,
        kappa=1.0 if checked.mode == NOISE_FREE else 1 / problem.softness,
        importance=checked.node_importance,
        forbid=[checked.solved_network.labels[node] for node in problem.forbidden],
        model=problem.model,
        seed=checked.seed,
    ).value
