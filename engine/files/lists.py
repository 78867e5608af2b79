"""Reads nodes with no links yet from Python's own collections: names, or names with positions."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral
from typing import Any

import numpy as np

from engine.files.raw import RawNetwork, check_distinct, from_records
from engine.model.checks import as_float
from engine.model.errors import InputError
from engine.model.wording import quoted


def is_list(source: object) -> bool:
    """Whether `source` is a collection that `from_list` is for."""
    if getattr(source, "ndim", None) == 1:  # an array, a Series or an Index
        return np.asarray(source).dtype.kind in "OUT"
    return isinstance(source, list | tuple | range | dict)


def from_list(source: Any) -> RawNetwork:
    """The nodes in a list of names, of (name, x, y) or of records, or in a dict of (x, y).

    A record is a dict with a "name", and other keys such as "lat" and "lon".
    """
    if isinstance(source, Mapping):
        nodes = [(name, _position(name, place)) for name, place in source.items()]
        if nodes and all(end in source for place in source.values() for end in place):
            raise _refusal("The dictionary may list each node's neighbours, and not its x and y")
    else:
        nodes = [_node(item) for item in source]
    if not nodes:
        raise _refusal("The list is empty")
    check_distinct([str(name) for name, _ in nodes])
    raw = from_records("points", [(str(name), record) for name, record in nodes], [])
    return replace(raw, named=False, originals=[name for name, _ in nodes])


def _node(item: Any) -> tuple[Any, dict[str, Any]]:
    if isinstance(item, str | Integral):
        return item, {}
    if isinstance(item, Mapping) and "name" in item:
        return item["name"], {str(key): value for key, value in item.items() if key != "name"}
    # With a number for its name, a point could not be told from an edge with a weight.
    if isinstance(item, list | tuple) and len(item) == 3 and isinstance(item[0], str):
        return item[0], _position(item[0], item[1:])
    raise _refusal(f"The list holds {quoted(item)}")


def _position(name: object, place: Any) -> dict[str, Any]:
    numbers = [as_float(value) for value in place] if np.iterable(place) else []
    if len(numbers) != 2 or None in numbers:
        raise _refusal(f"{quoted(name)} has {quoted(place)}, which is no x and y")
    return dict(zip("xy", numbers, strict=True))


def _refusal(cause: str) -> InputError:
    return InputError(
        f"{cause}. Give a list of names, or of points such as ('a', 0, 5) or "
        "{'name': 'a', 'lat': 50.1, 'lon': 8.7}. For links, give a file, a NetworkX graph, a SciPy "
        "or NumPy matrix, or a pandas DataFrame."
    )
