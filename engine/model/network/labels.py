"""Turns the labels that a user gives into node numbers."""

from collections.abc import Iterable

import numpy as np

from engine.model.errors import InputError
from engine.model.network.network import Network
from engine.model.wording import quoted


def locate(network: Network, solved: Network, labels: Iterable[object]) -> tuple[int, ...]:
    """The sorted numbers of these labels in `solved`, the part of `network` that is solved."""
    nodes = set()
    for label in listed(labels):
        network.index(label)
        try:
            nodes.add(solved.index(label))
        except InputError:
            raise InputError(
                f"The node {quoted(label)} lies outside the largest component, which is the one "
                "solved. Leave it out, link it to the rest, or set the components to all."
            ) from None
    return tuple(sorted(nodes))


def listed(labels: Iterable[object]) -> list[object]:
    """The labels as a list. A single label becomes a list of one, and not of its characters."""
    return [labels] if isinstance(labels, str) or not np.iterable(labels) else [*labels]
