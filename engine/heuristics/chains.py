"""Even spacing along chains: the runs of nodes that have at most two neighbours.

Exchanges cannot even out the leaders on a long chain. Moving one only passes a wide gap on to the
next, which leaves the objective as it was. So all the leaders of a chain are moved at once.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components, depth_first_order

from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.network import Network
from engine.model.work.progress import Monitor

Leaders = tuple[int, ...]
_LEAST_LEADERS = 3  # on a chain; exchanges can place two


class Chain(NamedTuple):
    """The free `nodes` of a chain in their order, each at its resistance from the first.

    Attributes:
        places: Where the leaders are among the nodes. A ring ends with its first node again.
    """

    nodes: IntArray
    distances: FloatArray
    places: IntArray

    def spaced(self, first: int, last: int) -> "Chain":
        """With its leaders at equal resistances from the place `first` to the place `last`."""
        first, last = np.clip([first, last], 0, len(self.nodes) - 1)
        start, end = self.distances[first], self.distances[last]
        return self._nearest_to(np.linspace(start, end, len(self.places)))

    def turned(self, steps: int) -> "Chain":
        """A ring with its leaders at equal resistances, the first of them `steps` places on."""
        whole = self.distances[-1]
        start = self.distances[(self.places[0] + steps) % len(self.nodes)]
        return self._nearest_to((start + np.linspace(0, whole, len(self.places))) % whole)

    def _nearest_to(self, marks: FloatArray) -> "Chain":
        halfway = (self.distances[1:] + self.distances[:-1]) / 2
        return self._replace(places=np.searchsorted(halfway, marks))

    @property
    def is_ring(self) -> bool:
        return bool(self.nodes[0] == self.nodes[-1])


def crowded_chains(network: Network, allowance: Allowance, leaders: Leaders) -> list[Chain]:
    """The chains that hold three or more of these leaders. A required node ends a chain."""
    weights = network.weights
    thin = np.diff(weights.indptr) <= 2
    thin[list(allowance.required)] = False
    if np.count_nonzero(thin[list(leaders)]) < _LEAST_LEADERS:
        return []
    nodes = np.flatnonzero(thin)
    links, leading = weights[nodes][:, nodes], np.isin(nodes, leaders)
    numbers, chains = connected_components(links)[1], []
    for number in np.flatnonzero(np.bincount(numbers[leading]) >= _LEAST_LEADERS):
        own = np.flatnonzero(numbers == number)
        part = links[own][:, own]
        ends = np.flatnonzero(np.diff(part.indptr) < 2)
        walk = depth_first_order(part, int(ends[0] if ends.size else leading[own].argmax()))[0]
        order = own[walk if ends.size else np.append(walk, walk[0])]
        distances = np.append(0, np.cumsum(1 / links[order[:-1], order[1:]]))
        free = allowance.free[nodes[order]]
        places = np.flatnonzero(leading[order][free])
        if len(places) >= _LEAST_LEADERS:
            chains.append(Chain(nodes[order][free], distances[free], places))
    return chains


def evenly_along_chains(
    network: Network,
    allowance: Allowance,
    start: Leaders,
    objective: Callable[[Leaders], float],
    work: float,
    monitor: Monitor,
) -> Leaders:
    """The best of the evenly spaced forms of `start` that so much work can score.

    All the chains are spaced at once. Then the outermost leaders of each move in or out, in steps
    that halve, and the others follow. A ring's leaders turn together, as the nodes that are nearest
    to even places are more even after some turns than after others.
    """
    chains, quota = crowded_chains(network, allowance, start), monitor.meter.allow(work)
    others = set(start).difference(*(chain.nodes.tolist() for chain in chains))

    def leaders_of(chains: list[Chain]) -> Leaders:
        return tuple(sorted(others.union(*(each.nodes[each.places].tolist() for each in chains))))

    def is_allowed(chains: list[Chain]) -> bool:
        return len(leaders := leaders_of(chains)) == len(start) and allowance.has_room_for(leaders)

    def moves(chain: Chain, step: int) -> Iterator[Chain]:
        if chain.is_ring:
            return (chain.turned(steps) for steps in (-step, step))
        first, last, shifts = chain.places[0], chain.places[-1], product((0, -step, step), repeat=2)
        return (chain.spaced(first + one, last + other) for one, other in shifts)

    def with_chain(at: int, moved: Chain) -> list[Chain]:
        tried = [*chains[:at], moved, *chains[at + 1 :]]
        return tried if is_allowed(tried) else chains

    for at in range(len(chains)):
        chains = with_chain(at, chains[at].spaced(*chains[at].places[[0, -1]]))
    lowest = objective(leaders_of(chains))
    for at in range(len(chains)):
        step = max(b - a for a, b in pairwise(chains[at].places.tolist())) // 2
        while step and not (quota.exceeded or monitor.should_stop("Spacing the leaders evenly", 0)):
            for moved in moves(chains[at], step):
                tried = with_chain(at, moved)
                if leaders_of(tried) == leaders_of(chains) or quota.exceeded or monitor.expired:
                    continue
                if (value := objective(leaders_of(tried))) < lowest * (1 - TIE):
                    chains, lowest = tried, value
                    break
            else:
                step //= 2
    return leaders_of(chains)
