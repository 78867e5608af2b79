"""The part of a network that is drawn when the whole is more than a browser can take."""

import numpy as np
from scipy import sparse

from engine.model.arrays import IntArray
from engine.model.network import Network

MOST_NODES = 30_000
MOST_EDGES = 100_000


def drawn_nodes(network: Network, kept: IntArray) -> IntArray:
    """The nodes to draw, sorted: all of them or, if too many, `kept` and a fixed random sample."""
    return np.union1d(_sample(network.nodes, MOST_NODES), kept)


def drawn_edges(network: Network, nodes: IntArray) -> tuple[IntArray, IntArray]:
    """The two ends of each edge to draw: all the edges between `nodes`, or a sample of them."""
    among = network.weights if len(nodes) == network.nodes else network.weights[nodes][:, nodes]
    upper = sparse.triu(among, format="coo")
    chosen = _sample(upper.nnz, MOST_EDGES)
    return nodes[upper.row[chosen]], nodes[upper.col[chosen]]


def sample_sentence(network: Network) -> str:
    """A sentence on what the picture leaves out, or "" if it is complete."""
    if network.nodes > MOST_NODES:
        return (
            f"Drawn: a fixed sample of {MOST_NODES:,} of the {network.nodes:,} nodes, with every "
            f"leader and marked node, and up to {MOST_EDGES:,} of the edges between them."
        )
    if network.edges > MOST_EDGES:
        return f"Drawn: a fixed sample of {MOST_EDGES:,} of the {network.edges:,} edges."
    return ""


def _sample(count: int, most: int) -> IntArray:
    # The sample is random, since taking every k-th node of a lattice would draw stripes.
    if count <= most:
        return np.arange(count)
    return np.random.default_rng(0).choice(count, most, replace=False)
