"""The report's table of nodes, with the sentences that say how to read it."""

import math
import re
from collections.abc import Callable
from typing import TypeAlias

import numpy as np

from engine.export.report.markup import (
    MOST_ROWS,
    NAME,
    WORD,
    Heading,
    heading,
    paragraph,
    table,
)
from engine.export.report.node_errors import NodeErrors
from engine.export.shown import figure
from engine.links import LinkResult
from engine.model.arrays import FloatArray, IntArray
from engine.model.headline import Headline
from engine.model.measure import AFTER_LOSS, NO_LOSS
from engine.model.results import Result
from engine.model.settings import MEASUREMENT
from engine.model.wording import capitalized, counted, rounded, titled

_Columns: TypeAlias = list[tuple[Heading, Callable[[int], str]]]

_NORMAL_95 = 1.96
_MOST_EXTRA_PLACES = 10
_SLOWEST_MODE = (
    "The slowest mode is the shape of the disturbance that dies out last: 1 at the node that it "
    "moves most, and near 0 where the leaders hold the network firmly."
)


def nodes_section(errors: NodeErrors) -> list[str]:
    """Every node, or of a large network the worst, with its errors and its mark."""
    result, mode = errors.result, slowest_mode(errors.result)
    network, leaders = result.network, set(result.leaders)
    order = errors.worst_first() if mode is None else np.argsort(-mode, kind="stable")
    is_whole = network.nodes <= MOST_ROWS
    nodes = _by_name(network.labels) if is_whole else order[:MOST_ROWS]
    columns: _Columns = [(Heading("Node", NAME), network.labels.__getitem__)]
    if leaders:
        roles = ["Leader" if label in leaders else "Follower" for label in network.labels]
        columns.append((Heading("Role", WORD), roles.__getitem__))
    if result.importance is not None:
        columns.append((Heading("Importance"), lambda at: rounded(errors.importance[at])))
    key = []
    if mode is not None:
        columns.append((Heading("Slowest mode"), lambda at: f"{mode[at]:.3f}"))
        key.append(_SLOWEST_MODE)
    if mode is None or result.model == MEASUREMENT:
        columns += _error_columns(errors, nodes)
        key += _key(errors)
    listed = (
        f"The table lists the {len(nodes)} worst of the {network.nodes:,} nodes, from the worst."
    )
    said = " ".join(filter(None, [_tally(errors), listed * (not is_whole)]))
    rows = ([cell(node) for _, cell in columns] for node in nodes.tolist())
    return [
        heading("Every node" if is_whole else "The worst nodes"),
        *[paragraph(said, "before-table")] * bool(said),
        paragraph(" ".join(key), "key"),
        table([head for head, _ in columns], rows),
    ]


def _by_name(labels: tuple[str, ...]) -> IntArray:
    """The nodes in the order in which a reader looks them up: BM2 before BM10."""
    keys = [
        re.sub(r"\d+", lambda digits: digits[0].zfill(20), label.casefold()) for label in labels
    ]
    return np.array(sorted(range(len(labels)), key=keys.__getitem__), dtype=np.intp)


def slowest_mode(result: Result | LinkResult) -> FloatArray | None:
    """The size of the slowest mode at each node, as a share of its largest, if there is one."""
    if (
        isinstance(result, LinkResult)
        or result.slowest_mode is None
        or not result.slowest_mode.any()
    ):
        return None
    return np.asarray(np.abs(result.slowest_mode) / np.abs(result.slowest_mode).max())


def _error_columns(errors: NodeErrors, nodes: IntArray) -> _Columns:
    """The columns of errors for these nodes, and those of their limits and marks."""
    result, limits, culprits = errors.result, errors.limits, errors.culprits
    finite = errors.judged[nodes][np.isfinite(errors.judged[nodes])]
    places = _places(float(np.median(finite)) if finite.size else 1, 3)
    shows_limits = limits is not None and Headline.of(result).measure.is_weighted
    extra = {node: _extra_places(errors, node, places, shows_limits) for node in nodes.tolist()}

    def column(title: str, values: FloatArray, group: str = "") -> _Columns:
        head = Heading(titled(title, result.unit), group=capitalized(group))
        return [(head, lambda at: _fixed(values[at], places, extra[at]))]

    def pair(values: FloatArray, group: str) -> _Columns:
        return column("σ", values, group) + column("95%", _NORMAL_95 * values, group)

    columns = pair(errors.intact, NO_LOSS)
    if errors.after_worst is not None:
        columns += pair(errors.after_worst, AFTER_LOSS)
    if errors.highest is not None and culprits is not None:
        group = "Highest after any one loss"
        columns += column("σ", errors.highest, group)
        head = Heading(f"{capitalized(errors.noun)} lost", NAME, group)
        columns += [(head, lambda at: "–" if culprits[at] < 0 else errors.names[culprits[at]])]
    if limits is None:
        return columns
    if shows_limits:
        head = Heading(titled("Limit", result.unit))
        columns += [(head, lambda at: _fixed(limits[at], places, extra[at]).replace("∞", "–"))]
    title = "Passes" if errors.binds_each_node else "Tolerance"
    return [*columns, (Heading(title, WORD), lambda at: _mark(errors, at))]


def _mark(errors: NodeErrors, node: int) -> str:
    if not errors.counts[node]:
        return "not counted"
    if errors.binds_each_node:
        return "✓ yes" if errors.is_within[node] else "✗ NO"
    return "within" if errors.is_within[node] else "▲ above"


def _places(value: float, digits: int) -> int:
    """The decimal places that give a value this many significant digits."""
    return max(digits - 1 - math.floor(math.log10(value or 1)), 0)


def _fixed(value: float, places: int, extra: int) -> str:
    """A value to `places` decimals or two digits, whichever is more, and then `extra` more."""
    if value and not 1e-5 <= value < 1e7:
        return figure(f"{value:.{3 + extra}g}")
    return f"{value:.{max(min(places, 7), _places(value, 2) if value else 0) + extra}f}"


def _extra_places(errors: NodeErrors, node: int, places: int, rounds_limit: bool) -> int:
    """How many more decimals a node's row needs, so that its figures agree with its mark."""
    if errors.limits is None or not errors.counts[node]:
        return 0

    def shown(value: float, extra: int) -> float:
        return float(_fixed(value, places, extra).replace("∞", "inf"))

    for extra in range(_MOST_EXTRA_PLACES):
        limit = shown(errors.limits[node], extra) if rounds_limit else errors.limits[node]
        if (shown(errors.judged[node], extra) <= limit) == errors.is_within[node]:
            return extra
    return 0


def _tally(errors: NodeErrors) -> str:
    """With a tolerance: what it applies to, and how many of all the nodes are within it."""
    result, headline = errors.result, Headline.of(errors.result)
    if result.tolerance is None:
        return ""
    total, tolerance = int(errors.counts.sum()), f"tolerance of {headline.limit_text}"
    nodes = counted(total, "node") + " with an importance" * (total < result.network.nodes)
    when = f", whichever one {errors.noun} is lost" * result.spare
    if not errors.binds_each_node:
        meets = "meets" if headline.meets_limit(result.objective) else "does not meet"
        said = (
            f"The {tolerance} applies to the root mean square of the standard errors, which "
            f"{meets} it, and not to each node."
        )
        if errors.limits is None:
            return said
        above = int((errors.counts & ~errors.is_within).sum())
        lie = f"{above:,} lie" if above > 1 else "1 lies" if above else "none lies"
        said += f" Of the {nodes}, {lie} above it{' after some loss' * result.spare}"
        return said + ", which is no failure in itself" * bool(above) + "."
    if errors.limits is not None:
        passing = int((errors.counts & errors.is_within).sum())
    elif headline.meets_limit(result.objective):
        passing = total  # The objective is the highest over all nodes and all losses.
    else:
        return f"Not every node passes the {tolerance}{when}."
    which = f"All {nodes}" if passing == total > 1 else f"{passing:,} of the {nodes}"
    return f"{which} {'passes' if passing == 1 else 'pass'} the {tolerance}{when}."


def _key(errors: NodeErrors) -> list[str]:
    """The sentences that explain the columns of errors."""
    result = errors.result
    said = [
        "σ is the standard error. The 95% error is 1.96σ, which holds in one dimension and for "
        "normally distributed errors."
    ]
    if result.objective_error:
        said.append("On so large a network, every figure in the table is an estimate.")
    if errors.worst_name is not None:
        said.append(f"The worst loss for the network as a whole is that of {errors.worst_name}.")
    if errors.highest is not None:
        said.append(
            f"A node can be hurt more by the loss of another {errors.noun}, such as its nearest."
        )
    elif result.spare:
        said.append(
            "Each node's highest error after any one loss is left out, since it takes too long to "
            f"work out for so many {errors.noun}s. Another loss can hurt a node more than is shown."
        )
    if result.tolerance is not None:
        which = "the highest σ" if result.spare else "σ"
        which = "standard errors" if errors.limits is None else which
        said.append(f"The tolerance is compared with {which}, not with the 95% error.")
    if errors.limits is not None and Headline.of(result).measure.is_weighted:
        said.append("A node's own limit is the tolerance divided by the root of its importance.")
    if np.isinf(errors.judged).any():
        said.append("∞ marks a node that is connected to no leader.")
    return said
