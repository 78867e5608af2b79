"""Chooses the nodes of a network that the report draws, and places them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from engine.model.arrays import FloatArray, IntArray
from engine.model.geometry import layout
from engine.model.network import Network
from engine.model.wording import counted

MOST_NODES = 6_000
MOST_PLACED = 12_000  # nodes that are all drawn if they need no layout


def nodes_to_draw(network: Network, leaders: IntArray) -> tuple[IntArray, FloatArray, str]:
    """The nodes to draw, their positions, and a caption that says which nodes they are."""
    is_placed = network.positions is not None and not np.isnan(network.positions).any()
    if network.nodes <= (MOST_PLACED if is_placed else MOST_NODES):
        nodes, part, caption = np.arange(network.nodes), network, "Every node is drawn."
    else:
        if is_placed:
            others = np.random.default_rng(0).choice(network.nodes, MOST_NODES, replace=False)
            which = "a random sample"
        else:
            # Laying out a random sample would show scattered dots, and laying out all is slow.
            seeds = leaders if leaders.size else np.array([network.degrees.argmax()])
            others = _nearest(network, seeds)
            which = f"those fewest hops from {'them' if leaders.size else 'the best linked'}"
        nodes = np.union1d(leaders[: MOST_NODES // 2], others[:MOST_NODES])
        own = None if network.positions is None else network.positions[nodes]
        part = Network(tuple(map(str, nodes)), network.weights[nodes][:, nodes], positions=own)
        leading = f"{counted(int(np.isin(leaders, nodes).sum()), 'leader')} and "
        caption = f"Only {len(nodes):,} of the {network.nodes:,} nodes are drawn: "
        caption += f"{leading * bool(leaders.size)}{which}."
    if network.positions is None:
        caption += " The network has no positions, so it is laid out by its links."
    return nodes, layout.positions(part), caption


def _nearest(network: Network, leaders: IntArray) -> IntArray:
    """The nodes in order of hops from the leaders: breadth first from a node joined to them all."""
    n, links = network.nodes, network.weights
    indices = np.concatenate([links.indices, leaders])
    joined = sparse.csr_array(
        (np.ones(len(indices)), indices, np.append(links.indptr, len(indices))), (n + 1, n + 1)
    )
    return breadth_first_order(joined, n, return_predecessors=False)[1:].astype(np.intp)
