"""Lists the candidates that the user's keywords describe, before weights and prices are settled."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.files import CandidateFile
from engine.links.candidates import ALL_PAIRS, EXISTING, existing_links, weights_at
from engine.links.posing.distances import all_or_nearest_pairs, are_within, pairs_within
from engine.links.posing.kept import with_only
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.network import LinkTable, Network, largest_nodes
from engine.model.wording import Caution, counted


@dataclass(frozen=True, eq=False)
class Offers:
    """Listed candidates, with their columns.

    Attributes:
        table: A row for each candidate. Its weight is NaN if it has none of its own.
        source_rows: The row of each among the source's links, or −1.
    """

    table: LinkTable
    source_rows: IntArray
    notices: tuple[str, ...] = ()

    @staticmethod
    def of(table: LinkTable, *notices: str) -> Offers:
        """Candidates that are not rows of the source."""
        return Offers(table, np.full(len(table.weights), -1), notices)

    def only(self, wanted: BoolArray, *notices: str) -> Offers:
        rows = np.flatnonzero(wanted)
        return Offers(self.table.at(rows), self.source_rows[rows], (*self.notices, *notices))

    def within(self, network: Network, reach: float | None) -> Offers:
        """Those whose ends are at most `reach` apart, or all if it is None."""
        if reach is None:
            return self
        near, notices = are_within(network, self.table, reach)
        return self.only(near, *notices)


@dataclass(frozen=True, eq=False)
class GivenLinks:
    """The links that were given, which candidates are drawn from or stand beside.

    Attributes:
        table: The `link_table` of the `source`.
        kept: Which of its rows stay.
        has_weights: Whether a link that is not kept is offered with the weight that it has.
        repeats_own: Whether a second link beside a kept one has that link's weight.
    """

    source: Network
    table: LinkTable
    kept: BoolArray
    has_weights: bool
    repeats_own: bool

    def kept_network(self) -> Network:
        return with_only(self.source, self.table, self.kept)

    def not_kept(self) -> Offers:
        """The links that are not kept, each as it is."""
        links = self._links()
        return links.only(links.source_rows >= 0)

    def of_kind(self, kind: str, reach: float | None, *, by_row: bool) -> Offers:
        """The candidates "new", "existing" or "all".

        Parallel kept links are offered again as one, unless `by_row` asks for their columns.
        """
        if kind == EXISTING and (by_row or not self.kept.all()):
            return self._links()
        network = self.kept_network()
        if kind == EXISTING:
            first, second, present = existing_links(network)
            return Offers.of(LinkTable(first, second, self._repeated(present)))
        if reach is None:
            first, second, notices = all_or_nearest_pairs(network)
        else:
            (first, second), notices = pairs_within(network, reach), []
        present = weights_at(network, first, second)
        pairs = Offers.of(LinkTable(first, second, self._repeated(present)), *notices)
        if kind != ALL_PAIRS:
            return pairs.only(present == 0)
        own = self.not_kept()
        others = pairs.only(~np.isin(pairs.table.pairs(), own.table.pairs()))
        table = others.table
        return Offers(
            own.table.with_links(table.sources, table.targets, table.weights),
            np.append(own.source_rows, others.source_rows),
            others.notices,
        )

    def _links(self) -> Offers:
        """Every link: as it is if it is not kept, and otherwise as a second link beside it."""
        links, rows = self.table.separate(), np.unique(self.table.first_rows())
        own = links.weights if self.has_weights else np.full(len(rows), np.nan)
        weights = np.where(self.kept[rows], self._repeated(links.weights), own)
        return Offers(replace(links, weights=weights), np.where(self.kept[rows], -1, rows))

    def _repeated(self, present: FloatArray) -> FloatArray:
        """The own weights of candidates whose pairs have these weights now."""
        return np.where((present > 0) & self.repeats_own, present, np.nan)


def own_offers(given: CandidateFile, whole: Network, solved: Network) -> Offers:
    """The user's own pairs of nodes of the `whole` network that lie in the `solved` part of it."""
    table = LinkTable(given.first, given.second, given.weights, given.columns)
    if solved.nodes == whole.nodes:
        return Offers.of(table, *given.notices)
    places = np.full(whole.nodes, -1)
    places[largest_nodes(whole)] = np.arange(solved.nodes)
    table = replace(table, sources=places[table.sources], targets=places[table.targets])
    inside = (table.sources >= 0) & (table.targets >= 0)
    outside = int((~inside).sum())
    said = Caution(f"Left out {counted(outside, 'candidate')} outside the largest component.")
    return Offers.of(table, *given.notices).only(inside, *[said] * bool(outside))
