"""The first links of a network in pieces: those that leave no piece adrift."""

import numpy as np
from scipy import sparse
from scipy.cluster.hierarchy import DisjointSet
from scipy.sparse.csgraph import connected_components

from engine.links.candidates import Candidates, EveryPair, Links
from engine.links.question import Setting
from engine.model.arrays import IntArray
from engine.model.errors import InputError
from engine.model.wording import counted, quoted


def joining_links(setting: Setting, candidates: Candidates, count: int) -> IntArray:
    """The fewest candidates that make J finite. The exchanges move them to better places."""
    network, groups, needed = setting.problem.network, setting.groups, setting.joins
    if not needed:
        return np.empty(0, dtype=np.intp)
    goal = "to reach a leader from each" if setting.leaders else "to join them"
    if count < needed:
        raise InputError(
            f"The network is in {network.components:,} pieces, and it takes "
            f"{counted(needed, 'link')} {goal}. Ask for {needed:,} or more, or take the largest "
            "piece alone (--components largest)."
        )
    main = groups[setting.leaders[0]] if setting.leaders else np.bincount(groups).argmax()
    if isinstance(candidates, EveryPair):
        by_degree = np.argsort(-network.degrees, kind="stable")
        hubs = by_degree[np.unique(groups[by_degree], return_index=True)[1]]
        centre = setting.leaders[0] if setting.leaders else hubs[main]
        return candidates.numbers(np.full(needed, centre), np.delete(hubs, main))

    # Kruskal's tree over the pieces, from the strongest candidate down.
    order = np.argsort(-candidates.links.weights, kind="stable")
    chosen = order[spanning(setting, candidates.take(order))]
    if len(chosen) < needed:
        pieces = _pieces(setting, candidates.take(chosen))
        adrift = int((pieces[groups] != pieces[main]).argmax())
        raise InputError(
            f"The network is in {network.components:,} pieces, and no candidates join that of "
            f"{quoted(network.labels[adrift])} to the rest. Allow more pairs, or take the largest "
            "piece alone (--components largest)."
        )
    return chosen


def spanning(setting: Setting, links: Links) -> IntArray:
    """The places of the links that join pieces which those before them leave apart."""
    first, second = setting.groups[links.first], setting.groups[links.second]
    joined, places = DisjointSet(range(setting.joins + 1)), list[int]()
    for at in np.flatnonzero(first != second).tolist():
        if joined.merge(int(first[at]), int(second[at])):
            places.append(at)
            if len(places) == setting.joins:
                break
    return np.array(places, dtype=np.intp)


def joins_all(setting: Setting, links: Links) -> bool:
    """Whether these links leave no piece adrift."""
    return not (setting.joins and _pieces(setting, links).any())


def _pieces(setting: Setting, links: Links) -> IntArray:
    """A number for each of the setting's groups, the same for those that the links join."""
    ends, size = (setting.groups[links.first], setting.groups[links.second]), setting.joins + 1
    graph = sparse.csr_array((links.weights, ends), shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1])
