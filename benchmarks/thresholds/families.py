"""Connected networks with an exact number of nodes, alone or beside small components."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse

import engine
from benchmarks.thresholds.table import COMPONENT, sizes_of
from engine.model.network import symmetric_weights


def _lattice(nodes: int) -> sparse.csr_array:
    """Its last row may be short."""
    side = math.isqrt(nodes - 1) + 1
    return engine.generate(f"lattice:{side}").weights[:nodes, :nodes]


def _geometric(nodes: int) -> sparse.csr_array:
    radius = math.sqrt((math.log(nodes) + 3) / (math.pi * nodes))
    return engine.generate(f"disk:n={nodes},radius={radius:.5f}").weights


def _tree(nodes: int) -> sparse.csr_array:
    """Each node hangs on an earlier one, by a weight between 0.1 and 10."""
    rng, later = np.random.default_rng(nodes), np.arange(1, nodes)
    return symmetric_weights(nodes, later, rng.integers(later), 10 ** rng.uniform(-1, 1, nodes - 1))


FAMILIES: dict[str, Callable[[int], sparse.csr_array]] = {
    "lattice": _lattice,
    "scale-free": lambda nodes: engine.generate(f"scale-free:{nodes}").weights,
    "ring": lambda nodes: engine.generate(f"ring:{nodes}").weights,
    "geometric": _geometric,
    "tree": _tree,
    "path": lambda nodes: engine.generate(f"path:{nodes}").weights,
}


def member(family: str, nodes: int) -> engine.Network:
    return _named(FAMILIES[family](nodes), f"{family} of {nodes:,}")


def with_small_components(network: engine.Network) -> engine.Network:
    """As it is if it has components; or else with one on each side of their thresholds."""
    if network.components > 1:
        return network
    blocks = [network.weights, *map(_tree, sizes_of(COMPONENT))]
    return _named(sparse.csr_array(sparse.block_diag(blocks)), network.name)


def _named(weights: sparse.csr_array, name: str) -> engine.Network:
    return engine.Network(tuple(map(str, range(weights.shape[0]))), weights, name=name)
