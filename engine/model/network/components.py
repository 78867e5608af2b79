"""A network's connected components, and the part of a network on some of its nodes."""

from dataclasses import replace
from typing import TypeVar

import numpy as np

from engine.model.arrays import IntArray
from engine.model.network.data import NetworkData

_Network = TypeVar("_Network", bound=NetworkData)


def component_of(network: NetworkData) -> IntArray:
    """For each node, the number of its component, counted from 0."""
    return network._component_of


def largest_nodes(network: NetworkData) -> IntArray:
    """The numbers of the nodes in the largest component."""
    numbers = component_of(network)
    return np.flatnonzero(numbers == numbers[np.bincount(numbers)[numbers].argmax()])


def part_of(network: _Network, kept: IntArray, notices: tuple[str, ...] = ()) -> _Network:
    """The network of the `kept` nodes and the edges among them, with these notices only."""
    originals, ids = network.originals, network.ids
    return replace(
        network,
        labels=tuple(network.labels[node] for node in kept),
        weights=network.weights[kept][:, kept],
        positions=None if network.positions is None else network.positions[kept],
        columns={name: values[kept] for name, values in network.columns.items()},
        notices=notices,
        originals=None if originals is None else [originals[at] for at in kept.tolist()],
        ids=None if ids is None else [ids[at] for at in kept.tolist()],
        _typed=network._typed.on(kept, len(network.labels)),
        _built=True,
    )
