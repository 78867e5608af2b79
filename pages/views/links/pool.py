"""From what a design is made: the links that stay, the candidates, and how good a new link is."""

import re
from dataclasses import dataclass, field
from typing import Any

import streamlit as st

from engine import InputError, Network
from engine.files import CandidateFile
from engine.links import KINDS, Start, has_guessed_links, link_columns, marked_links, start_of
from engine.model.settings import ALL, AUTO, MEASUREMENT, NONE
from engine.model.wording import counted, titled
from pages.components.choices import design, screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.design import FILE
from pages.components.choices.state import choose
from pages.components.choices.widgets import control
from pages.components.text import markdown
from pages.views.links import candidate_file
from pages.views.links.candidate_file import Listed
from pages.views.links.fields import HALF, amount_control, positive_control

_NOT_KEPT = "not-kept"
_NEW, _EXISTING, _ALL_PAIRS = KINDS
_AMONG = {
    _NOT_KEPT: "Its other links",
    _NEW: "New pairs",
    _EXISTING: "Existing links",
    _ALL_PAIRS: "All pairs",
    FILE: "A file",
}
_MOST_TIMES = 10_000
_WITH_UNIT = re.compile(r"[\d.]+(?:[eE][-+]?\d+)?\s*([^\W\d].*)")
_IN_WORDS = {
    "link_error_per_km": "{} more error per km",
    "link_error_per_root_km": "{} more error per √km",
    "within": "no longer than {}",
    "times": "each up to {} times",
}


@dataclass
class Pool:
    """What there is to choose from.

    Attributes:
        keywords: Those of `add_links`, but for a file of candidates.
        columns: The candidates' own columns of numbers.
        listed, pairs: The file of candidates, and what it holds once it is read.
        refusal: Why no design can be made from this, if so.
    """

    start: Start
    keywords: dict[str, Any]
    columns: list[str] = field(default_factory=list)
    listed: Listed | None = None
    pairs: CandidateFile | None = None
    refusal: str = ""

    @property
    def unit(self) -> str | None:
        """The unit of the errors: the network's or, if it has no weights, the new links'."""
        if self.start.network.unit or self.start.has_weights:
            return self.start.network.unit
        error = self.keywords.get("link_error")
        typed = _WITH_UNIT.fullmatch(error) if isinstance(error, str) else None
        return (self.pairs and self.pairs.unit) or (typed[1] if typed else None)


def pool_controls(checked: CheckedChoices) -> Pool:
    """Ask which links stay, and which pairs may be linked."""
    network = checked.solved_network
    with st.container(horizontal=True, gap="xsmall", wrap=False):
        keep = _keep_control(checked) if network.edges else ALL
        try:
            pool = Pool(start_of(network, keep), {"keep": keep})
        except InputError as error:
            pool = Pool(start_of(network, ALL), {"keep": keep}, refusal=str(error))
        among = _among_control(pool.start)
    if has_guessed_links(checked.network):
        _note_guessed_links(network, keep)
    if among == FILE:
        pool.listed = candidate_file.file_controls()
    pool.keywords |= _new_link_controls(checked, pool.start)
    if among in (_NOT_KEPT, _EXISTING):
        pool.columns = link_columns(network, flags=False)
    if among in KINDS and (among != _NEW or pool.start.not_kept):
        pool.keywords["candidates"] = among
    if among == FILE and not pool.refusal:
        _read_file(pool)
    return pool


def _note_guessed_links(network: Network, keep: str) -> None:
    """Say what rests on the links of points that were linked with no radius given."""
    if keep == ALL and not marked_links(network):
        st.caption(
            f"The file has only points, and its {counted(network.edges, 'link is', 'links are')} a "
            "guess. To design from the points alone, keep **No link**."
        )
    elif keep == NONE and screen.text(design.WHOSE) in ("", design.CHOSEN_LEADERS):
        st.caption(
            "The leaders were chosen on guessed links, which this design does not use. If you "
            "know your leaders, take **Named**."
        )


def _keep_control(checked: CheckedChoices) -> str:
    keep = screen.text(design.KEEP) or ALL
    columns = link_columns(checked.solved_network, flags=True)
    options = list(dict.fromkeys([ALL, NONE, *columns, keep]))
    st.selectbox(
        "Keep",
        options,
        format_func=lambda each: {ALL: "All links", NONE: "No link"}.get(each, each),
        help="The links that stay, whatever the design. With no link, it starts from nothing, and "
        "takes the best of the network's links. A link column of yes and no, such as a pose "
        "graph's odometry, keeps some.",
        **control(design.KEEP, keep, _set_keep, options=options),
    )
    return keep


def _set_keep(keep: str) -> None:
    """Keep other links. The number and the kind of candidates then start at what suits those."""
    among = FILE if screen.text(design.AMONG) == FILE else None
    choose(screen=screen.with_values({design.KEEP: keep, design.AMONG: among, design.COUNT: None}))


def _among_control(start: Start) -> str:
    options, titles = [_NOT_KEPT] * bool(start.not_kept) + [*KINDS, FILE], _AMONG
    if not start.kept:
        titles = _AMONG | {_NOT_KEPT: "Its links"}
    if not start.network.edges:
        options, titles = [_NEW, FILE], _AMONG | {_NEW: _AMONG[_ALL_PAIRS]}
    return screen.select(
        "Choose among",
        design.AMONG,
        options,
        options[0],
        format_func=titles.__getitem__,
        help="The candidates. The network's links that are not kept come with their own errors and "
        "prices. New pairs have no link that is kept, and an existing link is measured once more. "
        "A file lists the pairs that are possible.",
    )


def _new_link_controls(checked: CheckedChoices, start: Start) -> dict[str, Any]:
    """Ask for a new link's error or weight, with the rarer limits in a menu beside it."""
    network, unit = checked.solved_network, markdown(checked.problem.unit or "")
    is_open = checked.model == AUTO and not (start.has_weights or screen.text(design.WEIGHT))
    by_length = screen.text(design.PER_KM) or screen.text(design.PER_ROOT_KM)
    is_measured = checked.problem.model == MEASUREMENT or is_open or by_length
    empty, own = "median" if start.has_weights else "1", dict[str, Any]()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="xsmall"):
        if is_measured:
            own["link_error"] = amount_control(
                f"Link error ({unit or 'σ'})",
                design.ERROR,
                empty if unit else "as in 2 mm",
                help="The standard error of a candidate that has none of its own.",
                width="stretch",
            )
        else:
            own["link_weight"] = positive_control(
                "Link weight", design.WEIGHT, empty, width="stretch"
            )
        menu = st.popover("More", width=HALF, key="new-links").container(width=300)
    with menu:
        is_listed = screen.text(design.AMONG) == FILE
        if by_length or is_listed or network.edges or network.positions is not None:
            own |= _length_controls(unit)
        if network.positions is not None:
            title = titled("No longer than", "m" if "latitude" in network.columns else None)
            own["within"] = positive_control(title, design.WITHIN, "any length", width="stretch")
        times = screen.number(design.TIMES, int, _MOST_TIMES) or 1
        st.number_input(
            "Times that a pair may be taken",
            1,
            _MOST_TIMES,
            help="A pair that is measured again has a smaller error, and is paid for again.",
            **screen.tie(design.TIMES, times, default="value"),
        )
    own = {name: value for name, value in own.items() if value is not None}
    own |= {"times": times} if times > 1 else {}
    if said := [
        words.format(own[name] if isinstance(own[name], str) else f"{own[name]:g}")
        for name, words in _IN_WORDS.items()
        if name in own
    ]:
        st.caption(markdown(f"New links: {' · '.join(said)}"))
    return own


def _length_controls(unit: str) -> dict[str, Any]:
    return {
        "link_error_per_km": amount_control(
            titled("Error per km", unit or None),
            design.PER_KM,
            "none",
            help="A part of the error that grows with the length, as a GNSS baseline's does. "
            "It can be given as in 1 ppm. The parts add as squares.",
            width="stretch",
        ),
        "link_error_per_root_km": amount_control(
            titled("Error per √km", unit or None),
            design.PER_ROOT_KM,
            "none",
            help="A part that grows with the root of the length, as in levelling.",
            width="stretch",
        ),
    }


def _read_file(pool: Pool) -> None:
    if pool.listed is None:
        pool.refusal = candidate_file.missing_sentence()
        return
    has_default = any(name.startswith("link_") for name in pool.keywords)
    found = candidate_file.pairs_in(pool.listed, pool.start.network, has_default=has_default)
    if isinstance(found, str):
        pool.refusal = found
    elif found is not None:
        pool.pairs, pool.columns = found, link_columns(found, flags=False)
