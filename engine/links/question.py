"""Checking what is asked about links, and stating it in integers."""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from engine.files.places import EARTH_RADIUS
from engine.links.candidates import (
    ALL_PAIRS,
    EXISTING,
    KINDS,
    Candidates,
    EveryPair,
    Links,
    Listed,
    existing_links,
    weights_at,
)
from engine.links.pair_lists import PairList, located, read_pairs
from engine.model.arrays import EPSILON, BoolArray, FloatArray, IntArray
from engine.model.checks import positive
from engine.model.errors import InputError
from engine.model.network import Network, component_of, largest_nodes, listed
from engine.model.posing import per_node
from engine.model.posing.pose import pose
from engine.model.problem import Problem
from engine.model.settings import ALL, MEASUREMENT, NOISE_FREE, Settings
from engine.model.wording import Caution, counted, quoted, rounded, with_unit

_MOST_LISTED = 5_000_000


@dataclass(frozen=True, eq=False)
class Setting:
    """A problem with its leaders, of which there may be none."""

    problem: Problem
    leaders: tuple[int, ...]
    notices: tuple[str, ...]

    @cached_property
    def groups(self) -> IntArray:
        """A number for each node's piece. Pieces that have a leader are one, through the truth."""
        pieces = component_of(self.problem.network)
        led = np.isin(pieces, pieces[list(self.leaders)])
        return np.unique(np.where(led, -1, pieces), return_inverse=True)[1]

    @cached_property
    def joins(self) -> int:
        """How many links it takes to leave no piece adrift."""
        return int(self.groups.max())

    @property
    def adrift(self) -> BoolArray:
        """Which nodes have an infinite variance before any link is added."""
        if not self.leaders:
            return np.full(self.problem.nodes, self.joins > 0)
        return np.asarray(self.groups != self.groups[self.leaders[0]])

    @property
    def gains(self) -> FloatArray:
        """κ at each node, as it is before any link is added."""
        problem = self.problem
        if problem.mode != NOISE_FREE:
            return 1 / problem.softness
        whole = problem.whole_network
        nodes = np.arange(whole.nodes) if problem.network is whole else largest_nodes(whole)
        return per_node.gains(whole, nodes, problem.settings.kappa)


def setting_of(network: Network, leaders: Iterable[object], settings: Settings) -> Setting:
    leaders = listed(() if leaders is None else leaders)
    problem = pose(network, settings, leaders)
    nodes = problem.locate(leaders)
    # Those on sharing out leaders do not apply, nor those on κ if nothing leads.
    unwanted = ("The leaders are shared", "A node with no links") + ("Each leader",) * (not nodes)
    return Setting(problem, nodes, tuple(n for n in problem.notices if not n.startswith(unwanted)))


def given_weight(weight: object, error: object) -> float | None:
    """The weight of a new link, if it was given in either way."""
    if weight is not None and error is not None:
        raise InputError(
            "Both a link weight and a link error are given, but the error σ sets the weight "
            "1/σ². Leave one out."
        )
    if error is not None:
        return (1 / positive(error, "link error")) ** 2
    return None if weight is None else positive(weight, "link weight")


def candidates_of(
    problem: Problem, given: Any, within: object, weight: float | None
) -> tuple[Candidates, list[str]]:
    """What may be added, and what was assumed."""
    network, kind = problem.network, given if isinstance(given, str) and given in KINDS else None
    usual = float(np.median(network.weights.data)) if weight is None else weight
    reach = None if within is None else positive(within, "distance")
    per_node.check_range(np.array([usual]), "weights of the new links")
    notices: list[str] = []
    if kind is None:
        links, notices = _own_list(problem, given)
        missing = np.isnan(links.weights)
        if weight is not None and not missing.any():
            notices.append(Caution("The link weight or error is not used: each pair has its own."))
        if weight is None and missing.any():
            notices += _said_median(problem, usual)
        links = links._replace(weights=np.where(missing, usual, links.weights))
    elif kind == EXISTING:
        links = existing_links(network)
        if weight is not None:
            links = links._replace(weights=np.full(network.edges, weight))
    else:
        pairs = EveryPair(network, usual, kind == ALL_PAIRS, own_weights=weight is None)
        notices += _said_median(problem, usual) if weight is None else []
        if reach is None:
            return pairs, notices
        first, second = _pairs_within(network, reach)
        links = Links(first, second, pairs.weights_beside(weights_at(network, first, second)))
        links = links.at(np.flatnonzero(links.weights))
    if reach is not None:
        points, limit = _points(network, reach)
        near = np.linalg.norm(links.across(points.T), axis=0) <= limit
        links = links.at(np.flatnonzero(near))
        if unplaced := int(np.isnan(points[:, 0]).sum()):
            notices.append(Caution(f"{counted(unplaced, 'node')} with no position get no link."))
    if links.weights.size:
        per_node.check_range(links.weights, "weights of the new links")
    return Listed(links), notices


def _own_list(problem: Problem, given: Any) -> tuple[Links, list[str]]:
    if isinstance(given, str | os.PathLike):
        given = read_pairs(given)
    elif not np.iterable(given):
        raise InputError(
            f"The candidates are {quoted(given)}. Give a list of pairs, a file of them, or one "
            f"of {', '.join(KINDS)}."
        )
    pairs, notices = given if isinstance(given, PairList) else (given, ())
    links, whole = located(problem.whole_network, pairs), problem.whole_network
    if problem.network is whole:
        return links, list(notices)
    places = np.full(whole.nodes, -1)
    places[largest_nodes(whole)] = np.arange(problem.nodes)
    links = Links(places[links.first], places[links.second], links.weights)
    inside = np.flatnonzero((links.first >= 0) & (links.second >= 0))
    outside = len(links.first) - len(inside)
    said = Caution(f"Left out {counted(outside, 'candidate')} outside the largest component.")
    return links.at(inside), [*notices, *[said] * bool(outside)]


def _said_median(problem: Problem, weight: float) -> list[str]:
    if not problem.network.weighted:
        return []
    error = f", a standard error of {with_unit(weight**-0.5, problem.unit)}"
    return [
        f"A new link has the median weight, {rounded(weight)}"
        f"{error * (problem.model == MEASUREMENT)}. To change that, set the link weight or error."
    ]


def _points(network: Network, reach: float) -> tuple[FloatArray, float]:
    """Where the nodes are, and the straight distance between two that are `reach` apart."""
    if network.positions is None:
        raise InputError(
            "A distance is given, but the nodes have no positions. Give a table of nodes with x "
            "and y, or leave the distance out."
        )
    points = network.positions
    if {"longitude", "latitude"} <= network.columns.keys():
        east, north = (np.radians(network.columns[name]) for name in ("longitude", "latitude"))
        ring = np.cos(north)
        points = np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])
        reach = 2 * float(np.sin(min(reach / EARTH_RADIUS, np.pi) / 2))
    return points, reach + 4 * EPSILON * (reach + float(np.nanmax(np.abs(points))))


def _pairs_within(network: Network, reach: float) -> tuple[IntArray, IntArray]:
    from scipy.spatial import KDTree  # slow to import

    points, limit = _points(network, reach)
    placed = np.flatnonzero(~np.isnan(points).any(axis=1))
    tree = KDTree(points[placed])
    if (size := (int(tree.count_neighbors(tree, limit)) - len(placed)) // 2) > _MOST_LISTED:
        raise InputError(
            f"{size:,} pairs lie within that distance, and the limit is {_MOST_LISTED:,}. Give a "
            "smaller distance, or none."
        )
    first, second = placed[tree.query_pairs(limit, output_type="ndarray")].T
    order = np.lexsort((second, first))
    return first[order], second[order]


def link_settings(values: dict[str, Any]) -> Settings:
    """The settings among a function's `locals()`. A link's error makes it a measurement."""
    settings = replace(Settings.among(values), components=values.get("components", ALL))
    measured = values.get("link_error") is not None and settings.model == Settings.model
    return replace(settings, model=MEASUREMENT) if measured else settings
