"""The lengths of links, and the pairs of nodes that are close to each other."""

import numpy as np

from engine.files import names
from engine.files.places import EARTH_RADIUS
from engine.links.posing.kept import link_name
from engine.model.arrays import EPSILON, BoolArray, FloatArray, IntArray
from engine.model.columns.units import conversion
from engine.model.errors import InputError
from engine.model.network import LinkTable, Network, as_typed
from engine.model.wording import Caution, counted, quoted

_MOST_WITHIN = 5_000_000  # pairs within a distance
MOST_PAIRS = 500_000  # Beyond this, a list of all pairs gives way to one of near neighbours.
_NEIGHBOUR_ENTRIES = 250_000  # nodes × neighbours, which gives a little over half as many pairs
_FEWEST_NEIGHBOURS = 4


def is_on_globe(network: Network) -> bool:
    """Whether the nodes' positions are latitudes and longitudes."""
    return network.positions is not None and {"longitude", "latitude"} <= network.columns.keys()


def lengths_of(
    network: Network, table: LinkTable, needed: BoolArray, *, in_metres: bool
) -> tuple[FloatArray, str | None, list[str]]:
    """The length of each `needed` row, the lengths' unit if it is known, and notices.

    A link's own length, in a column that states its unit, comes before the distance between its
    ends. The lengths are in metres if `in_metres` is set, or if there is such a column.
    """
    lengths, notices = np.full(len(needed), np.nan), []
    for name in names.matching("length", table.columns):
        read = table.columns[name].numbers
        if read.unit and (factor := conversion(read.unit, "m")):
            bad = (read.values < 0) | np.isinf(read.values)
            bad[list(read.faults)] = True
            if (rows := np.flatnonzero(bad & needed)).size:
                raise InputError(
                    f"In {quoted(name)}, the {link_name(network, table, rows[0])} has "
                    f"{table.columns[name].described(rows[0], read)}. Give a length, 0 or more."
                )
            lengths, in_metres = read.values * factor, True
            notices = [f"The links' lengths come from {quoted(name)}.", *read.notices]
            break
    if not (rows := np.flatnonzero(needed & np.isnan(lengths))).size:
        return lengths, "m", notices
    unit = as_typed(network).position_unit
    metres = conversion(unit, "m") if unit else None
    if network.positions is not None:
        scale = metres if metres and in_metres else 1.0
        lengths[rows] = scale * _distances(network, table.sources[rows], table.targets[rows])
    if (unknown := rows[np.isnan(lengths[rows])]).size:
        raise InputError(
            f"The length of the {link_name(network, table, unknown[0])} is not known. Give both "
            "nodes a position, as x and y or as latitude and longitude (--nodes), or give the "
            "candidates a column with its unit, such as 'length (km)'."
        )
    if is_on_globe(network):
        return lengths, "m", [*notices, "Distances are in metres, along the ground."]
    if metres:
        said = f"Distances are straight lines between x and y, which are in {unit}."
        return lengths, "m" if in_metres else unit, [*notices, said]
    if in_metres:
        said = Caution(
            "For the links' lengths, x and y are taken to be in metres. If they are not, put "
            "their unit in their headings, as in 'x (km)'."
        )
        return lengths, "m", [*notices, said]
    return lengths, None, ["Distances are straight lines, in the unit of x and y."]


def are_within(network: Network, table: LinkTable, reach: float) -> tuple[BoolArray, list[str]]:
    """Which rows join nodes at most `reach` apart, and a notice if some nodes have no position."""
    points, limit = _points_and_limit(network, reach)
    near = np.linalg.norm(points[table.sources] - points[table.targets], axis=1) <= limit
    unplaced = int(np.isnan(points[:, 0]).sum())
    said = Caution(f"{counted(unplaced, 'node')} with no position get no link.")
    return near, [said] * bool(unplaced)


def pairs_within(network: Network, reach: float) -> tuple[IntArray, IntArray]:
    """The pairs of nodes that are at most `reach` apart."""
    from scipy.spatial import KDTree  # slow to import

    points, limit = _points_and_limit(network, reach)
    placed = np.flatnonzero(~np.isnan(points).any(axis=1))
    tree = KDTree(points[placed])
    if (size := (int(tree.count_neighbors(tree, limit)) - len(placed)) // 2) > _MOST_WITHIN:
        raise InputError(
            f"{size:,} pairs lie within that distance, and the limit is {_MOST_WITHIN:,}. Give a "
            "smaller distance, or none."
        )
    return _each_once(network.nodes, *placed[tree.query_pairs(limit, output_type="ndarray")].T)


def all_or_nearest_pairs(network: Network) -> tuple[IntArray, IntArray, list[str]]:
    """All pairs of nodes or, if they are too many to list, those of near neighbours and a notice.

    The sides of the Delaunay triangles are among the latter, so they join all nodes with no bridge.
    """
    n = network.nodes
    if (size := n * (n - 1) // 2) <= MOST_PAIRS:
        first, second = np.triu_indices(n, 1)
        return first, second, []
    if network.positions is None or np.isnan(network.positions).any():
        raise InputError(
            f"The {size:,} pairs are too many to list, each with its own weight or price. Give "
            "every node a position (--nodes), so that near ones can be taken, or give a file of "
            "candidates (--candidates)."
        )
    from scipy.spatial import Delaunay, KDTree  # slow to import

    points, each = _points(network), min(max(_NEIGHBOUR_ENTRIES // n, _FEWEST_NEIGHBOURS), n - 1)
    nearest = np.asarray(KDTree(points).query(points, each + 1)[1])
    flat = network.positions - network.positions.mean(axis=0)
    # QJ shakes the points a little, so that those in one line or at one place are corners too.
    corners = Delaunay(flat / (np.abs(flat).max() or 1.0), qhull_options="QJ").simplices
    first, second = _each_once(
        n,
        np.append(np.repeat(np.arange(n), each + 1), corners),
        np.append(nearest, np.roll(corners, 1, axis=1)),
    )
    said = Caution(
        f"The {size:,} pairs are too many to list. The candidates are {len(first):,} of them: each "
        f"node with its {each:,} nearest, and enough others to join all nodes. The answer and its "
        "bound are for those. To choose others, give a distance (--within) or a file of candidates."
    )
    return first, second, [said]


def _each_once(nodes: int, first: IntArray, second: IntArray) -> tuple[IntArray, IntArray]:
    """The distinct pairs of two different nodes among these, in order."""
    numbers = np.minimum(first, second).astype(np.intp) * nodes + np.maximum(first, second)
    return np.divmod(np.unique(numbers[first != second]), nodes)


def _points(network: Network) -> FloatArray:
    """The nodes' x and y or, for latitude and longitude, unit vectors from the Earth's centre."""
    assert network.positions is not None
    if not is_on_globe(network):
        return network.positions
    east, north = (np.radians(network.columns[name]) for name in ("longitude", "latitude"))
    ring = np.cos(north)
    return np.column_stack([ring * np.cos(east), ring * np.sin(east), np.sin(north)])


def _distances(network: Network, first: IntArray, second: IntArray) -> FloatArray:
    points = _points(network)
    straight: FloatArray = np.linalg.norm(points[first] - points[second], axis=1)
    if is_on_globe(network):
        return 2 * EARTH_RADIUS * np.arcsin(np.minimum(straight / 2, 1))
    return straight


def _points_and_limit(network: Network, reach: float) -> tuple[FloatArray, float]:
    """The nodes' `_points`, and the straight distance between two that are `reach` apart."""
    if network.positions is None:
        raise InputError(
            "A distance is given, but the nodes have no positions. Give a table of nodes with x "
            "and y, or leave the distance out."
        )
    points = _points(network)
    if is_on_globe(network):
        reach = 2 * float(np.sin(min(reach / EARTH_RADIUS, np.pi) / 2))
    return points, reach + 4 * EPSILON * (reach + float(np.nanmax(np.abs(points))))
