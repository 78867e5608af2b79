"""What it takes to join a circuit's nodes: few items that do, and what that costs at least."""

import numpy as np

from engine.links.bridges import bridges, cutting_links
from engine.links.design.circuit import Circuit
from engine.links.design.covering import covered, long_paths
from engine.links.design.dropping import droppable
from engine.model.arrays import BoolArray, IntArray


def splitting(circuit: Circuit, design: IntArray) -> IntArray:
    """The places in `circuit.links(design)` of the links whose loss cuts off a node that counts."""
    if not circuit.losses:
        return design[:0]
    links, ground = circuit.links(design), [circuit.nodes - 1] * circuit.grounded
    safe = np.flatnonzero(~circuit.at_risk(design))
    twice = links.at(np.append(np.arange(len(links.weights)), safe))
    return np.flatnonzero(
        cutting_links(twice.first, twice.second, ground, circuit.importance > 0)[1]
    )


def skeleton(circuit: Circuit, order: IntArray) -> IntArray:
    """Few items, the first in `order` that serve, which give a finite objective if the pool does.

    They are a spanning tree and, if a link may be lost, a second one among the other items.
    """
    tree = _forest(circuit, circuit.groups(circuit.kept), order)
    if not circuit.losses:
        return np.sort(tree)
    weak = _weak(circuit)
    others = order[~(np.isin(order, tree) & circuit.may_fail[order])]
    return np.union1d(tree, _forest(circuit, circuit.groups(circuit.kept.at(~weak)), others))


def cheapest(circuit: Circuit) -> IntArray:
    """A finite design of low cost: the cheapest of all, unless a link may be lost."""
    order = by_price(circuit)
    tree = np.sort(_forest(circuit, circuit.groups(circuit.kept), order))
    if not circuit.losses:
        return tree
    found = [completed(circuit, each, order) for each in (tree, np.sort(long_paths(circuit)))]
    return min(
        (_minimal(circuit, each) for each in (*found, skeleton(circuit, order))), key=circuit.cost
    )


def completed(circuit: Circuit, design: IntArray, order: IntArray) -> IntArray:
    """The design with the first items of `order` that join it, and few that close its bridges."""
    if (groups := circuit.groups(circuit.links(design))).any():
        design = np.union1d(design, _forest(circuit, groups, order))
    bridging = splitting(circuit, design)
    return covered(circuit, design, bridging) if bridging.size else design


def _minimal(circuit: Circuit, design: IntArray) -> IntArray:
    """The design without the items that it can do without, from the dearest down."""
    dear, needed = np.argsort(-circuit.prices[design], kind="stable"), np.zeros(circuit.size, bool)
    return np.setdiff1d(design, droppable(circuit, design, dear, np.inf, 1, needed))


def _weak(circuit: Circuit) -> BoolArray:
    """Which kept links are bridges that can fail."""
    return bridges(circuit.nodes, *circuit.kept[:2]) & circuit.kept_may_fail


def by_price(circuit: Circuit) -> IntArray:
    """The items from the cheapest up; of equal prices, the strongest first."""
    return np.lexsort((-circuit.items.weights, circuit.prices))


def _forest(circuit: Circuit, groups: IntArray, order: IntArray) -> IntArray:
    """The items of `order` that join groups of nodes which the items before them leave apart."""
    return order[circuit.items.at(order).spanning(groups)]


def least_cost(circuit: Circuit) -> float:
    """A lower bound on the cost of every design with a finite objective.

    It is that of the cheapest tree, which is exact unless a link may be lost. Then each part
    between the kept bridges that counts also needs two ways out, and an item serves two at most.
    """
    tree = circuit.cost(_forest(circuit, circuit.groups(circuit.kept), by_price(circuit)))
    if not circuit.losses:
        return tree
    weak, items = _weak(circuit), circuit.items
    groups = circuit.groups(circuit.kept.at(~weak))
    counts = np.bincount(groups, circuit.importance) > 0
    counts[groups[-1]] |= circuit.grounded
    if counts.sum() < 2:
        return tree
    # A leader cannot be lost, so it is two ways out, each at half its price.
    between = np.flatnonzero(groups[items.first] != groups[items.second])
    ways = np.append(between, between[~circuit.may_fail[between]])
    prices = np.tile(circuit.prices[ways] / np.where(circuit.may_fail[ways], 1, 2), 2)
    parts = groups[np.append(items.first[ways], items.second[ways])]
    order = np.lexsort((prices, parts))
    ranks = np.arange(len(order)) - np.searchsorted(parts[order], parts[order])
    ends = groups[np.append(circuit.kept.first[weak], circuit.kept.second[weak])]
    wanted = 1 + counts - np.bincount(ends, minlength=len(counts))
    return max(tree, float(prices[order][ranks < wanted[parts[order]]].sum()) / 2)
