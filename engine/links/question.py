"""Checking which links may be added and how many, and stating the candidates in integers."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from engine.files import CandidateFile, is_frame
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
from engine.links.pair_lists import located, read_pairs
from engine.model.arrays import EPSILON, FloatArray, IntArray
from engine.model.checks import positive
from engine.model.errors import InputError
from engine.model.network import Network, largest_nodes
from engine.model.posing import per_node
from engine.model.problem import Problem
from engine.model.settings import MEASUREMENT
from engine.model.wording import Caution, counted, quoted, rounded, with_unit

_MOST_LINKS = 1_000
_MOST_ENTRIES = 5e7  # links × nodes; the updates of Σ hold about four such arrays
_MOST_LISTED = 5_000_000  # pairs within a distance


def check_count(count: int, candidates: Candidates, nodes: int) -> None:
    """Refuse more links than there are candidates, or than fit in memory."""
    if count > candidates.size:
        fewer = "Ask for fewer, or allow" if candidates.size else "Allow"
        raise InputError(
            f"{counted(count, 'link')} cannot be chosen from "
            f"{counted(candidates.size, 'candidate')}. {fewer} more pairs, such as with the "
            "candidates all or a larger distance."
        )
    if count > (most := int(min(_MOST_LINKS, _MOST_ENTRIES // nodes))):
        raise InputError(
            f"{count:,} links are too many to choose at once among {nodes:,} nodes. Choose at "
            f"most {most:,}, and then add more to the network that they give."
        )


def given_weight(weight: object, error: object) -> float | None:
    """The weight of a new link, from the link weight or error. None if neither is given."""
    if weight is not None and error is not None:
        raise InputError(
            "Both a link weight and a link error are given, but the error σ sets the weight "
            "1/σ². Leave one out."
        )
    if error is not None:
        return (1 / positive(error, "link error")) ** 2
    return None if weight is None else positive(weight, "link weight")


def candidates_of(
    problem: Problem,
    given: Any,
    within: object,
    weight: float | None,
    options: Mapping[str, Any] | None = None,
) -> tuple[Candidates, list[str]]:
    """The candidates that the user's keywords describe, and a notice for each assumption.

    `options` are those for reading a file of candidates.
    """
    network, kind = problem.network, given if isinstance(given, str) and given in KINDS else None
    usual = float(np.median(network.weights.data)) if weight is None else weight
    reach = None if within is None else positive(within, "distance")
    per_node.check_range(np.array([usual]), "weights of the new links")
    notices: list[str] = []
    if kind is None and (isinstance(given, str | os.PathLike) or is_frame(given)):
        given = read_pairs(given, problem.whole_network, options, has_default=weight is not None)
    elif options:
        raise InputError("The candidate options are for a file of candidates. Give one, or none.")
    if kind is None:
        links, notices = _own_list(problem, given)
        missing = np.isnan(links.weights)
        if weight is not None and not missing.any():
            notices.append(Caution("The link weight or error is not used: each pair has its own."))
        if weight is None and missing.any():
            notices += _median_notice(problem, usual)
        links = links._replace(weights=np.where(missing, usual, links.weights))
    elif kind == EXISTING:
        links = existing_links(network)
        if weight is not None:
            links = links._replace(weights=np.full(network.edges, weight))
    else:
        pairs = EveryPair(network, usual, kind == ALL_PAIRS, own_weights=weight is None)
        notices += _median_notice(problem, usual) if weight is None else []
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
    """The user's own pairs that lie in the solved network, and the notices on reading them."""
    if not np.iterable(given):
        raise InputError(
            f"The candidates are {quoted(given)}. Give a list of pairs, a file of them, or one "
            f"of {', '.join(KINDS)}."
        )
    whole = problem.whole_network
    if isinstance(given, CandidateFile):
        links, notices = Links(given.first, given.second, given.weights), given.notices
    else:
        links, notices = located(whole, given), ()
    if problem.network is whole:
        return links, list(notices)
    places = np.full(whole.nodes, -1)
    places[largest_nodes(whole)] = np.arange(problem.nodes)
    links = Links(places[links.first], places[links.second], links.weights)
    inside = np.flatnonzero((links.first >= 0) & (links.second >= 0))
    outside = len(links.first) - len(inside)
    said = Caution(f"Left out {counted(outside, 'candidate')} outside the largest component.")
    return links.at(inside), [*notices, *[said] * bool(outside)]


def _median_notice(problem: Problem, weight: float) -> list[str]:
    if not problem.network.weighted:
        return []
    error = f", a standard error of {with_unit(weight**-0.5, problem.unit)}"
    return [
        f"A new link has the median weight, {rounded(weight)}"
        f"{error * (problem.model == MEASUREMENT)}. To change that, set the link weight or error."
    ]


def _points(network: Network, reach: float) -> tuple[FloatArray, float]:
    """The nodes' coordinates, and the straight distance between two that are `reach` apart."""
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
