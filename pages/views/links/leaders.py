"""The leaders that stay fixed while links change, and the error that they give."""

from dataclasses import replace
from functools import partial
from io import BytesIO

import streamlit as st

from engine import InputError, Network
from engine.links import Assessment, assess, earlier_leaders, leader_kind, pose_links
from engine.model.arrays import FloatArray
from engine.model.headline import Headline
from engine.model.settings import NOISE_FREE
from engine.model.wording import counted, first_of, quoted
from pages.components.choices import design, screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.design import CHOSEN_LEADERS, NO_LEADERS
from pages.components.choices.state import amend, choices, choose
from pages.components.choices.value import YOUR_PICK
from pages.components.progress import compute, solution
from pages.components.sidebar.settings import node_list
from pages.components.sidebar.upload import drop_zone
from pages.components.text import markdown

_NAMED = "Named"


def leaders_control(checked: CheckedChoices) -> tuple[str, ...] | None:
    """Ask whose leaders to use. Returns their labels, or None while they are being chosen."""
    options = [CHOSEN_LEADERS, *[YOUR_PICK] * checked.has_pick, NO_LEADERS, _NAMED]
    if not checked.network.edges:
        options = [_NAMED, NO_LEADERS] if checked.require else [NO_LEADERS, _NAMED]
    titles = {NO_LEADERS: "None given"} if screen.one_of(design.BUY, (True, False), False) else {}
    whose = screen.segments(
        "Leaders",
        design.WHOSE,
        options,
        format_func=lambda each: titles.get(each, each),
        label_visibility="collapsed",
    )
    if whose == NO_LEADERS:
        return ()
    if whose == _NAMED:
        return _named_control(checked)
    if whose == YOUR_PICK:
        return checked.picks
    job = solution(checked)
    if job.running or job.best is None:
        st.caption("The links follow once the leaders are chosen.")
        return None
    return job.best.leaders


def _named_control(checked: CheckedChoices) -> tuple[str, ...]:
    """Ask for leaders by name, or from a saved result. Until then they are the required nodes."""
    network, given = checked.solved_network, screen.texts(design.NAMED) or checked.require
    known = set(network.labels if given else ())
    named = [label for label in dict.fromkeys(given) if label in known]
    title = counted(len(named), "leader") if named else "Name them"
    with st.popover(title, key="named-leaders"), st.container(width=320):
        node_list("Leaders", design.NAMED, network, named, partial(screen.store, design.NAMED))
        drop_zone(
            "Or take those of a saved result",
            "leaders-from",
            partial(_take_saved, network),
            help="A result that Explore or leaders select has saved. The sidebar then gets its "
            "kind of leader too.",
        )
    if unknown := [quoted(label) for label in given if label not in known]:
        st.warning(markdown(f"Left out, as no node that is solved for: {first_of(unknown, 5)}."))
    return tuple(named)


def _take_saved(network: Network, name: str, data: bytes) -> None:
    """Name the leaders of a saved result, and give them their mode and their gain again."""
    source = BytesIO(data)
    source.name = name
    try:
        saved = earlier_leaders(source, network)
    except InputError as error:
        amend(choices(), [str(error)])
        return
    stated = leader_kind(saved)  # The sidebar holds a number that could also be a column as text.
    kind = {key: f"{v:.15g}" if isinstance(v, float) else v for key, v in stated.items()}
    choose(screen=screen.with_values({design.NAMED: saved.labels}), **kind)
    gains = "and their gains" if "kappa" in kind else "but not their gains, which are the sidebar's"
    said = f"Took {counted(len(saved.labels), 'leader')} from {name}, with their kind {gains}."
    st.toast(markdown(said))


def headline_for(checked: CheckedChoices, leaders: tuple[str, ...] | None) -> Headline:
    """The figure in which a network as it stands is told: the sidebar's, with nothing lost."""
    measure = checked.problem.measure.intact
    has_spare = measure.spare or screen.one_of(design.SPARE, (True, False), False)
    return Headline(replace(measure if leaders else measure.with_no_leaders, spare=has_spare))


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
        kappa=1.0 if checked.mode == NOISE_FREE else _gains(checked, leaders),
        criterion=checked.criterion,
        importance=checked.node_importance,
        forbid=[checked.solved_network.labels[node] for node in problem.forbidden],
        model=problem.model,
        seed=checked.seed,
    ).value


def _gains(checked: CheckedChoices, leaders: tuple[str, ...]) -> FloatArray:
    """κ at each node. A leader that the sidebar's problem does not allow for has its own too."""
    if checked.network.edges and checked.barred.isdisjoint(leaders):
        return 1 / checked.problem.softness
    return pose_links(checked.network, leaders, checked.keywords).gains
