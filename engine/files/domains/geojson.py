"""Reads GeoJSON: lines that meet at their ends, points that name those ends, or points alone."""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple

import numpy as np

from engine.files import names
from engine.files.content import Content
from engine.files.graphs.common import invalid
from engine.files.graphs.json_entries import parsed, scalars
from engine.files.places import path_length
from engine.files.raw import Options, RawNetwork, Record, from_records
from engine.model.arrays import FloatArray
from engine.model.columns import to_numbers
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_DECIMALS = 7  # decimals to which two ends must agree: a centimetre, in degrees
# EPSG numbers its systems of degrees in four digits, from 4000 on. Projected systems have such
# numbers too, but their metres do not stay within the range of degrees.
_DEGREES = re.compile(r"(?i)crs:?(84|83|27)|(?<!\d)[4-9]\d{3}(?!\d)|longlat")


class _Shape(NamedTuple):
    """A point or a line as rows of x, y and height. The parts of a feature share one `about`."""

    kind: str
    path: FloatArray
    about: Record
    id: str | None = None


def read(content: Content, options: Options) -> RawNetwork:
    """Read points and the ends of lines as nodes, and lines as edges.

    Nodes with no id are numbered in the order met. A line's length is measured along it.
    """
    document = parsed(content)
    try:
        shapes = list(_shapes(document, {}))
    except (TypeError, ValueError, KeyError, AttributeError, OverflowError, RecursionError):
        raise invalid(content, "GeoJSON", None, "a feature has no sound coordinates") from None
    points, lines = ([s for s in shapes if s.kind == kind] for kind in ("Point", "LineString"))
    others = len(shapes) - len(points) - len(lines)
    polygons = ", such as polygons" * any("Polygon" in shape.kind for shape in shapes)
    unused = f"{counted(others, 'feature')} with no point or line{polygons}"
    if not points + lines:
        raise InputError(
            f"{quoted(content.name)} has only {unused}. Save points, such as centroids, or lines."
        )
    head = document if isinstance(document, dict) else {}
    everywhere = np.concatenate([shape.path for shape in points + lines])
    in_range = bool((np.abs(everywhere[:, :2]) <= (360, 90)).all())
    on_globe = in_range and bool(_DEGREES.search(str(head.get("crs") or "crs84")))
    axes = ("longitude", "latitude", "z") if on_globe else ("x", "y", "z")
    has_heights = len(np.unique(everywhere[:, 2])) > 1
    notices: list[str] = []
    id_name, ids = _ids(points, notices)
    taken = set(ids)
    numbers = (number for number in map(str, count(1)) if number not in taken)
    nodes: list[tuple[str, Record]] = []
    at: dict[tuple[float, ...], str] = {}

    def key(place: FloatArray) -> tuple[float, ...]:
        x, y = (round(value, _DECIMALS) for value in place[:2].tolist())
        return 180 if on_globe and x == -180 else x, y

    def add(place: FloatArray, about: Record, node: str | None = None) -> str:
        placed = {n for a in ("x", "y", "longitude", "latitude") for n in names.matching(a, about)}
        own = {name: v for name, v in about.items() if name not in placed and name != id_name}
        position = zip(axes[: 2 + has_heights], place.tolist(), strict=False)
        nodes.append((node or next(numbers), own | dict(position)))
        return at.setdefault(key(place), nodes[-1][0])

    for point, node in zip(points, ids, strict=True):
        add(point.path[0], point.about, node)
    edges = []
    for line in lines:
        first, last = (at.get(key(end)) or add(end, {}) for end in line.path[[0, -1]])
        length = path_length(line.path[:, :2], on_globe)
        edges.append((first, last, {**line.about, "line length": length}))
    raw = from_records("geojson", nodes, edges)
    raw.parallel, raw.notices = True, notices
    raw.apply_model(head)
    _share_lengths(raw, lines)
    if touched := sum(key(bend) in at for line in lines for bend in line.path[1:-1]):
        notices.append(
            Caution(
                f"At {counted(touched, 'place')} a line passes through a node, and is not joined "
                "to it. If it should be, split the lines there."
            )
        )
    if in_range and head.get("crs"):
        read_as = "degrees of longitude and latitude" if on_globe else "a plane, and not degrees"
        notices.append(f"By the crs, the coordinates are read as {read_as}.")
    if has_heights and lines:
        notices.append(
            Caution("Heights are left out of the lines' lengths, and of where they meet.")
        )
    if others:
        notices.append(Caution(f"Left out {unused}."))
    return raw


def _ids(points: list[_Shape], notices: list[str]) -> tuple[str | None, list[str | None]]:
    """The name of the property that identifies the points, and the id of each point.

    The name is None if the features' own ids are used, or no ids are.
    """
    named = names.matching("id", dict.fromkeys(name for point in points for name in point.about))
    plain = [name for name in named if names.words(name) == "id"]
    for name in dict.fromkeys([*plain, None, *named]):
        ids = [p.id if name is None else str(p.about.get(name, "")) or None for p in points]
        given = list(filter(None, ids))
        sure = name is None or name in plain
        if given and len(set(given)) == (len(given) if sure else len(points)):
            origin = "their features' ids" if name is None else quoted(name)
            rest = ", and the others are numbered" * (len(given) < len(points))
            notices.append(f"{counted(len(given), 'point goes', 'points go')} by {origin}{rest}.")
            return name, ids
        if given and sure:
            notices.append(Caution("Some points share an id, so those ids are not used."))
    return None, [None] * len(points)


def _share_lengths(raw: RawNetwork, lines: list[_Shape]) -> None:
    """Divide a length that is stated for a whole feature among its lines, in proportion."""
    features = np.unique([id(line.about) for line in lines], return_inverse=True)[1]
    if len(set(features.tolist())) == len(lines):
        return
    own = raw.edge_columns["line length"].astype(np.float64)
    whole = np.bincount(features, own)[features]
    for name, cells in raw.edge_columns.items():
        is_length = name != "line length" and names.read_weight_name(name) == ("length", True)
        if is_length and (numbers := to_numbers(cells)).usable:
            share = np.divide(own, whole, out=np.ones_like(own), where=whole > 0)
            raw.edge_columns[name] = numbers.values * share
            raw.notices.append(f"The parts of a line share its {quoted(name)}, by their lengths.")


def _shapes(thing: Any, about: Record, own_id: str | None = None) -> Iterator[_Shape]:
    """Yield each point and line with its feature's properties. Other shapes have an empty path."""
    if isinstance(thing, list):
        for each in thing:
            yield from _shapes(each, about, own_id)
        return
    kind = thing["type"] if thing else ""
    single = kind.removeprefix("Multi")
    if kind == "Feature":
        about = scalars(thing.get("properties") or {})
        yield from _shapes(thing["geometry"], about, scalars(thing).get("id"))
    elif kind in ("FeatureCollection", "GeometryCollection"):
        yield from _shapes(thing["features" if kind[0] == "F" else "geometries"], about, own_id)
    elif single in ("Point", "LineString") and thing["coordinates"] != []:
        for part in [thing["coordinates"]] if single == kind else thing["coordinates"]:
            places = [part] if single == "Point" else part
            rows = [[x, y, (rest and rest[0]) or 0] for x, y, *rest in places]
            path = np.array(rows, dtype=np.float64)
            if path.shape[1:] != (3,) or not (np.abs(path) < 1e100).all():
                raise ValueError
            yield _Shape(single, path, about, own_id)
    else:
        yield _Shape("empty" if single in ("Point", "LineString") else kind, np.empty((0, 3)), {})
