"""What a form offers for a design: the columns that suit a keyword, and a number of links."""

from typing import NamedTuple

import numpy as np

from engine.files import CandidateFile
from engine.links.posing.kept import kept_links
from engine.links.posing.start import starting_network
from engine.links.posing.weights import has_own_weights
from engine.model.columns import Column
from engine.model.network import Network, as_typed, link_table
from engine.model.settings import ALL, NONE

_FEW = 3  # links
_LINKS_PER_NODE = 1.5  # leaves room for every node to be on a loop


class Start(NamedTuple):
    """Where a design starts from, once it is known which links stay.

    Attributes:
        network: The network that its candidates are read for.
        kept, not_kept: How many of its links stay, and how many do not.
        has_weights: Whether the network says how strong a link is, or keeps any.
    """

    network: Network
    kept: int
    not_kept: int
    has_weights: bool

    def usual_count(self, listed: CandidateFile | None) -> int:
        """A number of links to begin with, for the candidates `listed` or else the usual ones.

        To a network that is kept whole, it adds a few. Otherwise it takes as many as would join the
        nodes, and up to half of the other candidates.
        """
        n = self.network.nodes
        size = len(listed.first) if listed is not None else self.not_kept or n * (n - 1) // 2
        if self.kept and not self.not_kept:
            return max(min(_FEW, size), 1)
        joining = min(max(n - 1 - self.kept, 0), size)
        return max(min((joining + size + 1) // 2, round(_LINKS_PER_NODE * n)), joining, 1)


def start_of(given: Network, keep: str) -> Start:
    """The start of a design that keeps these links. An unusable `keep` raises an InputError."""
    if keep == ALL:
        return Start(given, given.edges, 0, bool(given.edges))
    network = starting_network(given, keep)
    kept = kept_links(network, link_table(network), keep)[1]
    has_weights = has_own_weights(network) or keep != NONE
    return Start(network, int(kept.sum()), int((~kept).sum()), has_weights)


def is_flag(column: Column) -> bool:
    """Whether a column has only yes and no, or 1 and 0."""
    read = column.numbers
    values = read.values[~np.isnan(read.values)]
    return not read.faults and bool(values.size) and bool(np.isin(values, (0, 1)).all())


def link_columns(links: Network | CandidateFile, *, flags: bool) -> list[str]:
    """The names of the columns of yes and no, which can say what to keep, or else of the others."""
    table = as_typed(links).links if isinstance(links, Network) else links
    columns = {} if table is None else table.columns
    return [name for name, column in columns.items() if is_flag(column) == flags]
