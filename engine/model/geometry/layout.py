"""Positions for drawing: the network's own where it has them, and a stress layout otherwise."""

from __future__ import annotations

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components, dijkstra

from engine.model.arrays import FloatArray, IntArray
from engine.model.network import Network

_ALL_PAIRS = 300  # up to this many nodes, every node is a pivot
_PAIRS = 300_000  # beyond that, nodes × pivots stays near this
_FEWEST_PIVOTS = 12
_GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def positions(network: Network) -> FloatArray:
    """Finite n×2 coordinates, the same on every call. Weights play no part."""
    own = network.positions
    if own is not None and not np.isnan(own).any():
        return own
    links = network.weights.copy()
    links.data[:] = 1
    return _packed(links) if own is None else _completed(links, own)


def _completed(links: sparse.csr_array[np.float64], own: FloatArray) -> FloatArray:
    """The network's `own` positions, with the missing ones filled in.

    A node with no position goes near its neighbours, and a component with none goes to one side.
    """
    placed, known = own.copy(), ~np.isnan(own[:, 0])
    extent = float(np.ptp(own[known], axis=0).max()) or 1.0
    found = dijkstra(links, indices=np.flatnonzero(known), min_only=True, return_predecessors=True)
    nearest = np.asarray(found[2])
    near, apart = np.flatnonzero(~known & (nearest >= 0)), np.flatnonzero(nearest < 0)
    placed[near], placed[apart] = own[nearest[near]], 0
    # Without an offset of its own, a leaf would hide under its neighbour.
    offsets = _directions(len(near)) * 0.2 * extent / np.sqrt(len(own))
    rows = links[near]
    degrees = np.diff(rows.indptr)[:, None]
    for _ in range(30):
        placed[near] = (placed[near] + rows @ placed / degrees + offsets) / 2
    if apart.size:
        rest = _packed(links[apart][:, apart])
        rest *= extent * np.sqrt(len(apart) / len(own)) / max(float(np.ptp(rest)), 1.0)
        placed[apart] = rest + np.array([own[known, 0].max() + extent / 10, own[known, 1].min()])
    return placed


def _packed(links: sparse.csr_array[np.float64]) -> FloatArray:
    """Positions with each component laid out alone, and then packed in rows, tallest first."""
    part_of = connected_components(links, connection="strong")[1]
    order = np.argsort(part_of, kind="stable")
    ends = np.cumsum(np.bincount(part_of)).tolist()
    spans = list(zip([0, *ends[:-1]], ends, strict=True))
    grouped = links[order][:, order]
    parts = [
        _stress(grouped[a:b, a:b]) if b - a > 2 else np.eye(2)[: b - a] * [1, 0] for a, b in spans
    ]
    boxes = np.array([np.ptp(part, axis=0) + 1 for part in parts])
    width = max(boxes[:, 0].max(), 1.3 * np.sqrt(boxes.prod(axis=1).sum()))
    placed = np.empty((len(order), 2))
    x = y = shelf = 0.0
    for at in np.argsort(-boxes[:, 1], kind="stable"):
        if x + boxes[at, 0] > width:
            x, y, shelf = 0.0, y + shelf, 0.0
        placed[order[slice(*spans[at])]] = parts[at] - parts[at].min(axis=0) + [x, y]
        x, shelf = x + boxes[at, 0], max(shelf, boxes[at, 1])
    return placed


def _stress(links: sparse.csr_array[np.float64]) -> FloatArray:
    """Positions z of a connected network that lower the stress Σ wᵢⱼ(|zᵢ − zⱼ| − dᵢⱼ)².

    d counts hops, and the sum is over the edges and the pairs of a node and a pivot. A pivot stands
    for the nodes nearest to it, so w = (their number)/d². The positions z are complex numbers.
    """
    n = links.shape[0]
    pivots, hops = _pivots(links)
    start = _pivot_mds(hops) + 0.1 * _directions(n)  # twins must not start on one spot
    z = (start[:, 0] + 1j * start[:, 1]).astype(np.complex64)
    region = np.bincount(hops.argmin(axis=0), minlength=len(pivots))[:, None]
    share = np.minimum(region, np.maximum(hops, 1) ** 2) / np.maximum(hops, 1) ** 2
    weight = np.where(hops > 1, share, 0).astype(np.float32)
    pull = (weight * hops).astype(np.float32)
    degrees = np.diff(links.indptr)
    total = (weight.sum(axis=0) + degrees).astype(np.float32)
    for _ in range(150 if 20 < n <= 20_000 else 30):
        away = z - z[pivots, None]
        away *= pull / (np.abs(away) + 1e-6)
        others = z[links.indices]
        along = np.repeat(z, degrees) - others
        edges = np.add.reduceat(others + along / (np.abs(along) + 1e-6), links.indptr[:-1])
        anchors = z[pivots].real @ weight + 1j * (z[pivots].imag @ weight)
        z += 0.9 * ((anchors + away.sum(axis=0) + edges) / total - z)
    centred = np.column_stack([z.real, z.imag]).astype(np.float64)
    centred -= centred.mean(axis=0)
    return np.asarray(centred @ np.linalg.eigh(centred.T @ centred)[1][:, ::-1])


def _pivots(links: sparse.csr_array[np.float64]) -> tuple[IntArray, FloatArray]:
    """The pivots, which are nodes that lie far apart, and the hops from each to every node."""
    n = links.shape[0]
    if n <= _ALL_PAIRS:
        return np.arange(n), dijkstra(links)
    pivots = np.empty(min(_ALL_PAIRS, max(_FEWEST_PIVOTS, _PAIRS // n)), dtype=np.intp)
    hops, nearest = np.empty((len(pivots), n)), np.full(n, np.inf)
    for at in range(len(pivots)):
        pivots[at] = nearest.argmax()
        hops[at] = dijkstra(links, indices=pivots[at : at + 1])[0]
        nearest = np.minimum(nearest, hops[at])
    return pivots, hops


def _pivot_mds(hops: FloatArray) -> FloatArray:
    """Positions by multidimensional scaling on the pivots' distances, in units of about a hop."""
    centred = hops**2
    centred -= centred.mean(axis=0)
    centred -= centred.mean(axis=1, keepdims=True)
    values, vectors = np.linalg.eigh(centred @ centred.T)
    points = centred.T @ vectors[:, -2:] / np.maximum(values[-2:], 1e-9 * values[-1]) ** 0.25
    return np.asarray(points * hops.max() / np.ptp(points, axis=0).max())


def _directions(count: int) -> FloatArray:
    """`count` unit vectors that are spread evenly around the circle."""
    angles = _GOLDEN_ANGLE * np.arange(count)
    return np.column_stack([np.cos(angles), np.sin(angles)])
