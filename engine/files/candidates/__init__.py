"""Reads a file of candidate links in the light of their network.

The network's labels show which columns are the ends (`layout`). Its own weights show which column
is the weight, what that means, and in what unit (`weights`).
"""

from __future__ import annotations

import re
from collections.abc import Mapping
from types import MappingProxyType
from typing import NamedTuple

import numpy as np

from engine.files.candidates.layout import node_finder, raw_candidates
from engine.files.candidates.weights import candidate_weights
from engine.files.columns import of_edges
from engine.files.content import load
from engine.files.raw import Options, RawNetwork, flags
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.columns import Column
from engine.model.errors import InputError
from engine.model.network import Network, WeightColumn
from engine.model.wording import Caution, cautions, counted, quoted

# The reading options that a file of candidates can have for itself.
CANDIDATE_OPTIONS = (
    "weights",
    "weight_column",
    "format",
    "sheet",
    "header",
    "decimal",
    "columns",
    "skip_invalid",
)
_QUOTE_OR_FLAG = re.compile(r"(?<!\w)'.*?'(?!\w)|(?<=[( ])--(no-)?(?=[a-z])")


class CandidateFile(NamedTuple):
    """The candidates in a file: the numbers of their ends, and their weights, or NaN for none.

    Attributes:
        columns: The file's columns, with a cell for each candidate.
        measured, unit: Whether the weights come from errors, and the unit of those.
        weight_column: The column that gave the weights.
        price_column: The column that holds prices whatever the link cost is, as a list's does.
    """

    first: IntArray
    second: IntArray
    weights: FloatArray
    notices: tuple[str, ...]
    columns: Mapping[str, Column] = MappingProxyType({})
    measured: bool = False
    unit: str | None = None
    weight_column: WeightColumn | None = None
    price_column: str | None = None


def read_candidates(
    source: object, network: Network, own: Options, shared: Options, *, has_default: bool
) -> CandidateFile:
    """Read a file of candidates for `network`.

    Args:
        own: The options that were given for this file.
        shared: The options that were given for the network. They count where they fit this file.
        has_default: Whether the user stated a weight for the candidates that have none.
    """
    raw = RawNetwork("edges", [])
    try:
        content = load(source)
        raw = raw_candidates(content, network, own, shared)
        kept = _each_pair_once(raw)
        first, second = _ends(raw, network, kept, skip=own.skip_invalid or shared.skip_invalid)
        weights = candidate_weights(raw, network, own, shared, kept, has_default=has_default)
    except InputError as error:
        refusal = InputError(f"The candidates cannot be read. {_with_own_flags(str(error))}")
        for warning in cautions(raw.notices):
            refusal.add_note(_notice(warning))
        raise refusal from None
    notices = tuple(map(_notice, dict.fromkeys(raw.notices)))
    rows = np.flatnonzero(kept)
    columns = {name: column.at(rows) for name, column in of_edges(raw).items()}
    return CandidateFile(
        first[kept],
        second[kept],
        weights[kept],
        notices,
        columns,
        raw.measured,
        raw.unit,
        raw.weight_column,
    )


def _each_pair_once(raw: RawNetwork) -> BoolArray:
    """Which edges are candidates. A matrix or a list of neighbours gives each pair both ways."""
    kept = np.ones(len(raw.sources), dtype=np.bool_)
    if not (raw.mirrored or raw.format == "adjacency"):
        return kept
    pairs = np.sort([raw.sources, raw.targets], axis=0).T
    _, firsts, pair = np.unique(pairs, axis=0, return_index=True, return_inverse=True)
    kept &= np.isin(np.arange(len(kept)), firsts) & (raw.sources != raw.targets)
    for values in raw.edge_columns.values() if raw.mirrored else ():
        if uneven := int((~np.isclose(values, values[firsts[pair.ravel()]], 1e-6, 0)).sum()):
            said = f"The matrix is not symmetric at {counted(uneven, 'pair')} of nodes."
            raw.notices.append(Caution(f"{said} The entry above the diagonal is used."))
    return kept


def _ends(
    raw: RawNetwork, network: Network, kept: BoolArray, *, skip: bool
) -> tuple[IntArray, IntArray]:
    """Each edge's ends as nodes of the network. With `skip`, bad edges are cleared in `kept`."""
    finder = node_finder(network)
    places = np.array([-1 if (at := finder.find(node)) is None else at for node in raw.ids])
    for node, place in zip(raw.ids, places.tolist(), strict=True):
        if place >= 0 and node not in finder.places:
            raw.notices.append(f"{quoted(node)} is taken for {quoted(network.labels[place])}.")
            break
    first, second = places[raw.sources], places[raw.targets]
    bad = kept & ((first < 0) | (second < 0) | (first == second))
    if not bad.any():
        return first, second
    edge, can_skip = int(bad.argmax()), bool((kept & ~bad).any())
    if skip and can_skip:
        said = f"Left out {counted(int(bad.sum()), 'edge')} without two nodes of the network."
        raw.notices.append(Caution(f"{said} {raw.edge_name(edge)} is the first."))
        kept &= ~bad
        return first, second
    leave = f" To leave such rows out, skip invalid rows {flags(skip_invalid=True)}." * can_skip
    try:
        for end in (raw.sources[edge], raw.targets[edge]):
            if places[end] < 0:
                network.index(raw.ids[end])
    except InputError as error:
        raise InputError(f"{raw.edge_name(edge)} has an unknown end. {error}{leave}") from None
    raise InputError(
        f"{raw.edge_name(edge)} has one node at both ends. Give two different nodes.{leave}"
    )


def _notice(said: str) -> str:
    """A notice of the readers, worded for the candidates."""
    text = said.replace("Every edge has weight 1", "No weight is read")
    return type(said)(f"Candidates: {_with_own_flags(text)}")


def _with_own_flags(text: str) -> str:
    """A message in which each remedy's flags are the candidates' own, such as --candidate-sheet."""
    return _QUOTE_OR_FLAG.sub(
        lambda found: f"{found[0]}candidate-" if found[0].startswith("--") else found[0], text
    )
