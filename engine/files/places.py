"""Finds the nodes' coordinates, projects them for drawing, and links points that are close."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from engine.files import names
from engine.files.columns import of_nodes
from engine.files.raw import RawNetwork, flags
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import InputError
from engine.model.geometry.points import connecting_radius, link_within
from engine.model.wording import Caution, counted, quoted

EARTH_RADIUS = 6_371_008.8  # metres, the mean
_FEW_POINTS = 3
_LARGEST_COORDINATE = 1e150  # Beyond it, squared distances overflow.


@dataclass(frozen=True)
class Places:
    """The coordinates of the nodes, NaN where missing.

    Attributes:
        columns: The two node columns that the coordinates came from.
        points: For each node, its x and y or, for latitude and longitude, a unit vector from the
            centre of the Earth.
    """

    columns: tuple[str, str]
    points: FloatArray

    @property
    def on_globe(self) -> bool:
        """Whether the coordinates were latitude and longitude."""
        return bool(self.points.shape[1] == 3)

    def positions(self) -> FloatArray:
        """The x and y of each node, for drawing.

        Latitude and longitude are projected to metres, azimuthal equidistant about the centre of
        the nodes.
        """
        if not self.on_globe:
            return self.points
        x, y, z = np.nanmean(self.points, axis=0)
        longitude, latitude = math.atan2(y, x), math.atan2(z, math.hypot(x, y))
        up = _unit_vectors(np.array([[longitude, latitude]]))[0]
        east = np.array([-math.sin(longitude), math.cos(longitude), 0])
        flat = self.points @ np.column_stack([east, np.cross(up, east)])
        angle = np.arctan2(np.hypot(flat[:, 0], flat[:, 1]), self.points @ up)
        bearing = np.arctan2(flat[:, 1], flat[:, 0])
        metres = EARTH_RADIUS * angle
        return np.column_stack([metres * np.cos(bearing), metres * np.sin(bearing)])


def find_places(raw: RawNetwork) -> Places | None:
    """The coordinates among the node columns, if there are any."""
    pair = names.coordinates(raw.node_columns)
    if pair is None:
        return None
    columns = of_nodes(raw)
    if any(columns[name].is_yes_or_no for name in pair):
        return None
    parsed = [columns[name].numbers for name in pair]
    for name, numbers in zip(pair, parsed, strict=True):
        if numbers.fault:
            row, what = numbers.fault
            fault = f"Node {quoted(raw.ids[row])} has {quoted(name)} = {what}."
            if not raw.sources.size:
                raise InputError(f"{fault} Write it as a plain number, such as 1234.5.")
            raw.notices.append(Caution(f"{fault} The positions are not used."))
            return None
    raw.notices += [said for name in pair for said in columns.notices(name)]
    points = np.column_stack([numbers.values for numbers in parsed])
    missing = ~(np.abs(points) < _LARGEST_COORDINATE).all(axis=1)
    if missing.all():
        return None
    points[missing] = np.nan
    if missing.any():
        raw.notices.append(
            Caution(f"No position is given for {counted(int(missing.sum()), 'node')}.")
        )
    if names.find("latitude", pair):
        if (np.abs(points[~missing]) <= (360, 90)).all():
            return Places(pair, _unit_vectors(np.radians(points)))
        raw.notices.append(
            Caution(
                f"{quoted(pair[0])} and {quoted(pair[1])} are out of range for degrees of "
                "longitude "
                "and latitude, so they are read as x and y."
            )
        )
    return Places(pair, points)


def link_places(
    raw: RawNetwork, places: Places, radius: float | None, z: str | None
) -> sparse.csr_array[np.float64]:
    """The adjacency matrix that links every two nodes within `radius` of each other.

    For latitude and longitude, distance is in metres along the ground. With no radius, the smallest
    that connects the points is used, and a radius of 0 links nothing.
    `z` names a column of heights to include.
    """
    shape = (len(raw.ids), len(raw.ids))
    if radius == 0:
        return sparse.csr_array(shape)
    placed = np.flatnonzero(~np.isnan(places.points[:, 0]))
    points = places.points[placed]
    if z is not None:
        height = _heights(raw, placed, z)
        raised = points * (1 + height / EARTH_RADIUS)
        points = raised if places.on_globe else np.hstack([points, height])
    why = ""
    if radius is None:
        reach = connecting_radius(points)
        radius = 2 * EARTH_RADIUS * math.asin(min(reach / 2, 1)) if places.on_globe else reach
        why = ", the smallest radius that connects them"
        shown = _rounded_up(radius)
    else:
        half_angle = min(radius / (2 * EARTH_RADIUS), math.pi / 2)
        reach = 2 * math.sin(half_angle) if places.on_globe else radius
        shown = radius
    links = link_within(points, reach).tocoo()
    unit = " m" if places.on_globe else ""
    if not links.nnz and len(points) > 1:
        raw.notices.append(
            Caution(
                f"No two points are within {shown:.10g}{unit} of each other. To link them, use a "
                "larger radius, or leave it out to get the smallest that connects them."
            )
        )
        return sparse.csr_array(shape)
    raw.notices.append(
        f"Linked {counted(len(points), 'point')} wherever two are within {shown:.10g}{unit}{why}."
    )
    if len(points) > _FEW_POINTS and links.nnz == len(points) * (len(points) - 1):
        raw.notices.append(
            Caution("That links every pair. A smaller radius gives a sparser network.")
        )
    if z is None and (z := names.find("z", raw.node_columns)):
        said = f"Distances leave {quoted(z)} out. To count it, make it the height"
        raw.notices.append(Caution(f"{said} {flags(columns={'z': z})}."))
    return sparse.csr_array((links.data, (placed[links.row], placed[links.col])), shape=shape)


def path_length(path: FloatArray, on_globe: bool) -> float:
    """The length of a line through some points: in metres, if they are longitudes and latitudes."""
    steps = np.linalg.norm(
        np.diff(_unit_vectors(np.radians(path)) if on_globe else path, axis=0), axis=1
    )
    return float(
        (2 * EARTH_RADIUS * np.arcsin(np.minimum(steps / 2, 1)) if on_globe else steps).sum()
    )


def _heights(raw: RawNetwork, placed: IntArray, z: str) -> FloatArray:
    # A table has already renamed the column after its role.
    name = "z" if "z" in raw.node_columns else names.pick(z, raw.node_columns)
    if name is None:
        raise InputError(f"The nodes have no column {quoted(z)} of heights. Leave z out.")
    heights = of_nodes(raw)[name].numbers.values[placed]
    if (bad := ~(np.abs(heights) < _LARGEST_COORDINATE)).any():
        node = quoted(raw.ids[placed[bad.argmax()]])
        raise InputError(f"Node {node} has no number for its height. Fill it in, or leave z out.")
    return heights[:, None]


def _rounded_up(radius: float) -> float:
    """The radius rounded up to six digits, so that it still connects the points if typed in."""
    step = 10.0 ** (math.floor(math.log10(radius)) - 5) if radius > 1e-300 else 1.0
    return math.ceil(radius / step - 1e-9) * step


def _unit_vectors(radians: FloatArray) -> FloatArray:
    longitude, latitude = radians.T
    ring = np.cos(latitude)
    return np.column_stack([ring * np.cos(longitude), ring * np.sin(longitude), np.sin(latitude)])
