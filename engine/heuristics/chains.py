"""Even spacing along chains: the runs of nodes that have at most two neighbours.

Exchanges cannot even out the leaders on a long chain. Moving one only passes a wide gap on to the
next, which leaves the objective as it was. So all the leaders of a chain are moved at once.
"""

from collections.abc import Callable, Iterator
from itertools import pairwise, product
from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components, depth_first_order

from engine.heuristics.local_search import LocalSearch
from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.choice import TIE
from engine.model.network import Network
from engine.model.work.progress import Monitor

Leaders = tuple[int, ...]
_LEAST_LEADERS = 3  # on a chain; exchanges can place two


class Chain(NamedTuple):
    """The free `nodes` of a chain in their order, each at its resistance from the first.

    The leaders are at `places` among the nodes. A ring ends with its first node again.
    """

    nodes: IntArray
    distances: FloatArray
    places: IntArray

    def spaced(self, first: int, last: int) -> "Chain":
        """The chain with its leaders at equal resistances from the place `first` to `last`."""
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
    """The best of the evenly spaced forms of `start` that `work` can score.

    All the chains are spaced at once. Then the outermost leaders of each move in or out, in steps
    that halve, and the others follow. A ring's leaders turn together, as the nodes that are nearest
    to even places are more even after some turns than after others.
    """
    chains = crowded_chains(network, allowance, start)
    others = set(start).difference(*(chain.nodes.tolist() for chain in chains))

    def leaders_of(chains: list[Chain]) -> Leaders:
        return tuple(sorted(others.union(*(each.nodes[each.places].tolist() for each in chains))))

    def moves(chain: Chain, step: int) -> Iterator[Chain]:
        if chain.nodes[0] == chain.nodes[-1]:
            return (chain.turned(steps) for steps in (-step, step))
        first, last, shifts = chain.places[0], chain.places[-1], product((0, -step, step), repeat=2)
        return (chain.spaced(first + one, last + other) for one, other in shifts)

    def with_chain(chains: list[Chain], at: int, moved: Chain) -> list[Chain]:
        leaders = leaders_of(tried := [*chains[:at], moved, *chains[at + 1 :]])
        return tried if len(leaders) == len(start) and allowance.has_room_for(leaders) else chains

    def steps(chains: list[Chain]) -> Iterator[Leaders]:
        lowest = objective(best := leaders_of(chains))
        for at in range(len(chains)):
            step = max(b - a for a, b in pairwise(chains[at].places.tolist())) // 2
            while step:
                for moved in moves(chains[at], step):
                    yield best  # The search can stop before each trial.
                    leaders = leaders_of(tried := with_chain(chains, at, moved))
                    if leaders != best and (value := objective(leaders)) < lowest * (1 - TIE):
                        chains, best, lowest = tried, leaders, value
                        break
                else:
                    step //= 2

    for at in range(len(chains)):
        chains = with_chain(chains, at, chains[at].spaced(*chains[at].places[[0, -1]]))
    search = LocalSearch(monitor, work, "Spacing the leaders evenly")
    return search.descend(leaders_of(chains), steps(chains))
