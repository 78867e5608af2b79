"""Generators of random networks. A network is drawn again until it is connected."""

from __future__ import annotations

import math
from collections.abc import Callable

import numpy as np
from scipy.sparse.csgraph import connected_components

from engine.generators.fixed import Graph, circle
from engine.generators.stream import Stream
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import InputError
from engine.model.geometry.points import connecting_radius, link_within
from engine.model.network import check_size, symmetric_weights

_MOST_DRAWS = 1000
_MOST_NODES_DRAWN = 1_000_000
_COMMUNITY_LINKS = 3


def disk(n: int, radius: float, seed: int) -> Graph:
    """Uniform points in the unit square, linked within the radius."""
    return _geometric(lambda stream: stream.uniform(2 * n).reshape(n, 2), n, radius, seed)


def c_shape(n: int, radius: float, seed: int) -> Graph:
    """Uniform points in a C-shaped region, linked within the radius.

    The region is the part of the unit square where x ≤ 0.2, y ≤ 0.2 or y ≥ 0.8.
    """

    def scatter(stream: Stream) -> FloatArray:
        points = np.empty((0, 2))
        while len(points) < n:
            more = stream.uniform(4 * n).reshape(-1, 2)
            x, y = more.T
            points = np.vstack([points, more[(x <= 0.2) | (y <= 0.2) | (y >= 0.8)]])
        return points[:n]

    return _geometric(scatter, n, radius, seed)


def erdos_renyi(n: int, p: float, seed: int) -> Graph:
    """The random graph G(n, p), in which each pair is linked with chance `p`.

    The draw skips from one link to the next, after Batagelj and Brandes (2005).
    """
    pairs = n * (n - 1) // 2
    check_size(n, int(p * pairs))

    def draw(stream: Stream) -> Graph:
        places = np.full(1, -1.0)
        while places[-1] < pairs:
            uniforms = stream.uniform(int(p * (pairs - places[-1])) + 100)
            skips = np.floor(np.log1p(-uniforms) / math.log1p(-p)) if p < 1 else 0 * uniforms
            places = np.append(places, places[-1] + np.cumsum(skips + 1))
        # The pairs of each node with those before it begin at i(i − 1)/2.
        taken, firsts = (
            places[1:][places[1:] < pairs].astype(np.intp),
            np.arange(n) * np.arange(-1, n - 1) // 2,
        )
        sources = np.searchsorted(firsts, taken, side="right") - 1
        return _unweighted(n, sources, taken - firsts[sources])

    enough = min(2 * math.log(n) / n, 1)
    return _until_connected(draw, n, seed, lambda: f"Raise p to about {enough:.2g}.")


def small_world(n: int, neighbours: int, rewire: float, seed: int) -> Graph:
    """After Watts and Strogatz: a ring whose edges each move one end with chance `rewire`."""
    if 2 * neighbours >= n:
        raise InputError(
            f"A ring of {n} nodes has no room for {neighbours} neighbours on each side. "
            f"Use at most {(n - 1) // 2}, or more nodes."
        )
    count = n * neighbours
    check_size(n, count)
    sources = np.repeat(np.arange(n), neighbours)
    steps = np.tile(np.arange(1, neighbours + 1), n)

    def draw(stream: Stream) -> Graph:
        moved = np.where(stream.uniform(count) < rewire, 1 + stream.below(n - 1, count), steps)
        return _unweighted(n, sources, (sources + moved) % n, circle(n))

    return _until_connected(draw, n, seed, lambda: "Use more neighbours, or rewire fewer edges.")


def scale_free(n: int, links: int, seed: int) -> Graph:
    """Barabási and Albert: from a star, each new node picks `links` others by their degree."""
    if links >= n:
        raise InputError(f"A node cannot make {links} links among {n} nodes. Use at most {n - 1}.")
    check_size(n, (n - links) * links)
    stream = Stream(seed)
    ends = [end for leaf in range(1, links + 1) for end in (leaf, 0)]
    spare: list[float] = []
    for node in range(links + 1, n):
        chosen: set[int] = set()
        while len(chosen) < links:
            spare = spare or stream.uniform(4096).tolist()
            chosen.add(ends[int(spare.pop() * len(ends))])
        for target in sorted(chosen):
            ends += (node, target)
    return _unweighted(n, np.array(ends[::2]), np.array(ends[1::2]))


def communities(n: int, groups: int, mixing: float, seed: int) -> Graph:
    """Equal groups. Each node makes three links, which leave its group with chance `mixing`."""
    if 2 * groups > n:
        raise InputError(f"{n} nodes cannot fill {groups} communities. Use at most {n // 2}.")
    sources = np.repeat(np.arange(n), _COMMUNITY_LINKS)
    group = sources * groups // n
    first = np.searchsorted(group, group) // _COMMUNITY_LINKS
    size = np.bincount(group)[group] // _COMMUNITY_LINKS

    def draw(stream: Stream) -> Graph:
        count = len(sources)
        inside = first + (sources - first + 1 + stream.below(size - 1, count)) % size
        outside = (first + size + stream.below(n - size, count)) % n
        return _unweighted(n, sources, np.where(stream.uniform(count) < mixing, outside, inside))

    return _until_connected(draw, n, seed, lambda: "Raise mixing, or use fewer communities.")


def _unweighted(
    n: int, sources: IntArray, targets: IntArray, positions: FloatArray | None = None
) -> Graph:
    weights = symmetric_weights(n, sources, targets)
    weights.data[:] = 1  # an edge drawn twice counts once
    return Graph(weights, positions)


def _geometric(scatter: Callable[[Stream], FloatArray], n: int, radius: float, seed: int) -> Graph:
    def draw(stream: Stream) -> Graph:
        points = scatter(stream)
        return Graph(link_within(points, radius), points)

    def remedy() -> str:
        needed = connecting_radius(scatter(Stream(seed)))
        digits = 1 - math.floor(math.log10(needed))
        return f"A radius of {math.ceil(needed * 10**digits) / 10**digits:g} would do."

    return _until_connected(draw, n, seed, remedy)


def _until_connected(
    draw: Callable[[Stream], Graph], n: int, seed: int, remedy: Callable[[], str]
) -> Graph:
    """The first connected network that `draw` gives. If none is, the error ends with `remedy()`."""
    stream = Stream(seed)
    draws = min(_MOST_DRAWS, max(3, _MOST_NODES_DRAWN // n))
    for _ in range(draws):
        graph = draw(stream)
        if connected_components(graph.weights, connection="strong")[0] == 1:
            return graph
    raise InputError(f"None of {draws:,} random networks was connected. {remedy()}")
