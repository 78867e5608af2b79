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

USUAL_COUNT = 3
_LINKS_PER_NODE = 1.5  # leaves room for every node to be on a loop


class Start(NamedTuple):
    """Where a design starts from, once it is known which links stay.

    Attributes:
        network: The network that its candidates are read for.
        not_kept: How many of its links do not stay.
        has_weights: Whether the network says how strong a link is, or keeps any.
        count: A number of links to begin with. It joins the nodes if the candidates can.
    """

    network: Network
    not_kept: int
    has_weights: bool
    count: int


def start_of(given: Network, keep: str) -> Start:
    """The start of a design that keeps these links. An unusable `keep` raises an InputError."""
    if keep == ALL and given.edges:
        return Start(given, 0, True, USUAL_COUNT)
    network = starting_network(given, keep)
    n, kept = network.nodes, kept_links(network, link_table(network), keep)[1]
    not_kept, enough = int((~kept).sum()), round(_LINKS_PER_NODE * n)
    count = min(enough, n * (n - 1) // 2) if not network.edges else USUAL_COUNT
    if not_kept:  # Those that join the nodes, and up to half of the others.
        joining = min(max(n - 1 - int(kept.sum()), 0), not_kept)
        count = max(min((joining + not_kept + 1) // 2, enough), joining)
    has_weights = has_own_weights(network) or (keep != NONE and bool(network.edges))
    return Start(network, not_kept, has_weights, count)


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
