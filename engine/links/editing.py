"""A network with links added or cut."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from engine.links.candidates import Links, weights_at
from engine.links.pair_lists import located
from engine.model.arrays import FloatArray
from engine.model.errors import InputError
from engine.model.network import Network, followed_by
from engine.model.posing import per_node
from engine.model.wording import quoted

GAINS_COLUMN = "kappa"


def with_gains(network: Network, gains: FloatArray | Network) -> Network:
    """The network with `gains` as its column "kappa". Another column of that name is renamed.

    If `gains` is a network, its gains by degree are taken.
    """
    if isinstance(gains, Network):
        none_barred = np.zeros(gains.nodes, np.bool_)
        gains = per_node.gains(gains, np.arange(gains.nodes), "degree", none_barred)
    present = network.columns.get(GAINS_COLUMN)
    if present is not None and np.allclose(present, gains, rtol=1e-12, atol=0):
        return network
    return replace(
        network, columns=followed_by({GAINS_COLUMN: gains}, network.columns.items()), _built=True
    )


def edited(network: Network, added: Iterable[Any] = (), cut: Iterable[Any] = ()) -> Network:
    """Remove the links `cut`, then add those `added`, by default with the median weight."""
    new, lost = located(network, added), located(network, cut)
    usual = per_node.median_weight(network)
    ends = np.unique(np.sort([lost.first, lost.second], axis=0), axis=1)
    present = weights_at(network, *ends)
    if not present.all():
        first, second = (quoted(network.labels[end]) for end in ends[:, present.argmin()])
        raise InputError(f"There is no link from {first} to {second} to cut. Leave that one out.")
    network = Links(ends[0], ends[1], -present).added_to(network)
    return new._replace(weights=np.nan_to_num(new.weights, nan=usual)).added_to(network)
