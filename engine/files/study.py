"""Reads and writes studies: a network with its settings and constraints, as versioned JSON."""

from __future__ import annotations

import json
import math
import re
from collections.abc import Collection
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np
from scipy import sparse

from engine.files.content import Content, is_file, load
from engine.files.objects import from_network
from engine.files.raw import Options, RawNetwork
from engine.model.arrays import FloatArray
from engine.model.errors import InputError
from engine.model.network import Network, check_size, symmetric_weights
from engine.model.settings import (
    DYNAMICS,
    LABELS,
    NUMBER,
    PAIRS,
    SWITCH,
    TEXT,
    WHOLE,
    Kind,
    Settings,
    Study,
    as_json,
    list_of,
    resolved_model,
)
from engine.model.version import __version__
from engine.model.wording import quoted

FORMAT, VERSION, STUDY_ENDING = "leader-selection-study", 3, ".study.json"
SIGNATURE = rf'(?s)\A\s*\{{.*"format"\s*:\s*"{FORMAT}"'
_HEAD = 65_536  # bytes that are enough to recognise a study
_EARLIER = "Before the study was saved: "


def is_study(source: bytes | Path) -> bool:
    """Whether a file declares itself a study. The rest of the file is not checked."""
    if isinstance(source, Path):
        try:
            if not source.is_file():  # a pipe could not be read a second time
                return False
            with source.open("rb") as file:
                source = file.read(_HEAD)
        except (OSError, ValueError):  # reading it as a network will say what is wrong
            return False
    return re.search(SIGNATURE, source[:_HEAD].decode("utf-8-sig", errors="replace")) is not None


def read_study(source: object, name: str | None) -> Study:
    """Read the study in a file. The solver checks later whether its settings are feasible."""
    if not is_file(source):
        raise InputError("A study is a file. Give its path, its bytes or the open file.")
    return _from_content(load(source, None if name is None else str(name)))


def read(content: Content, options: Options) -> RawNetwork:
    """A study's network alone, with the assumptions that were made when it was first read."""
    raw = from_network(_from_content(content).network)
    raw.named = False
    raw.notices = [_EARLIER + notice.removeprefix(_EARLIER) for notice in raw.notices]
    return raw


def _has_newer_values(settings: dict[str, Any]) -> bool:
    """Whether a setting has a value that readers of version 2 refuse, though they know its key."""
    criterion, weighted = settings.get("criterion"), {"importance", "important"} & set(settings)
    known = criterion is None or (criterion == "convergence" and not weighted)
    return not known or settings.get("bound") == "cover"


def study_bytes(study: Study) -> bytes:
    """The study as a JSON file, in the oldest format version that can hold it.

    Numbers keep every digit.
    """
    network, about = study.network, Settings.about()
    defaults = as_json(Settings().keywords)
    settings = {
        name: value
        for name, value in as_json(study.settings).items()
        if name not in about or about[name].since == 1 or value != defaults[name]
    }
    # A study with no model is read as dynamics, so "auto" is written as the model that it chose.
    settings["model"] = resolved_model(network, Settings.among(study.settings))
    if settings["model"] == DYNAMICS and not (network.measured or "leader_error" in settings):
        del settings["model"]
    screen = {name: texts for name, texts in study.screen.items() if texts}
    oldest = 2 if screen or network.ids is not None else 1
    version = max([oldest, *(about[name].since for name in settings if name in about)])
    if study.tolerance is not None or network.unit is not None or _has_newer_values(settings):
        version = 3
    columns = dict(network.columns)
    for name, value in settings.items():
        if isinstance(value, dict):  # A value for each node is kept as a column.
            settings[name] = next(n for at in count() if (n := name + "_" * at) not in columns)
            columns[settings[name]] = np.array([value.get(n, np.nan) for n in network.labels])
        elif isinstance(value, float) and _SETTINGS[name] is TEXT:
            settings[name] = repr(value)
    upper = sparse.triu(network.weights, format="coo")
    placed = network.positions
    parts: dict[str, Any] = {
        "name": network.name,
        "labels": network.labels,
        "sources": upper.row.tolist(),
        "targets": upper.col.tolist(),
        "weights": upper.data.tolist() if network.weighted else None,
        "x": None if placed is None else _with_nulls(placed[:, 0]),
        "y": None if placed is None else _with_nulls(placed[:, 1]),
        "columns": {name: _with_nulls(values) for name, values in columns.items()},
        "notices": list(dict.fromkeys(network.notices)),
    }
    if network.ids is not None:
        parts["ids"] = network.ids
    if network.measured or network.unit is not None:
        parts |= {"measured": network.measured, "unit": network.unit}
    # Older readers refuse a key that they do not know, so "version" is only in format 3.
    head = {"version": version > 2 and __version__, "tolerance": study.tolerance, "screen": screen}
    shown = "".join(f'  "{key}": {json.dumps(value)},\n' for key, value in head.items() if value)
    # A line for each part: readable at the top, and small however large the network.
    text = (
        f'{{\n  "format": "{FORMAT}",\n  "format_version": {version},\n{shown}'
        f'  "settings": {_block(settings)},\n  "network": {_block(parts)}\n}}\n'
    )
    return text.encode()


def _from_content(content: Content) -> Study:
    name = quoted(content.name)
    try:
        document = json.loads(content.text)
    except (ValueError, RecursionError) as error:
        place = f" at line {error.lineno:,}" if isinstance(error, json.JSONDecodeError) else ""
        raise InputError(
            f"{name} is not valid JSON{place}. It may be cut short: save the study again."
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError(f"{name} is not a study. Choose a file that was saved as one.")
    version = document.get("format_version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"{name} was made by a newer version of Leader Selection Explorer: its format is "
            f"{version}, and this one reads up to {VERSION}. Upgrade leader-selection to open it."
        )
    try:
        parts = _checked(document, _PARTS, "it", required=_ALWAYS)
        # Null stands for a setting that is not set.
        given = {
            key: value
            for key, value in parts["settings"].items()
            if value is not None or getattr(Settings, key, 0) is not None
        }
        goal = "budget" if "budget" in given else "count"
        given = _checked(given, _SETTINGS, "'settings'", required=[goal])
        given = {key: tuple(v) if isinstance(v, list) else v for key, v in given.items()}
        settings = {goal: given[goal], **Settings.among(given).keywords}
        screen = {name: tuple(texts) for name, texts in parts.get("screen", {}).items()}
        network = _network(parts["network"])
        if "model" not in given and resolved_model(network, Settings.among(given)) != DYNAMICS:
            settings["model"] = DYNAMICS
        return Study(network, settings, screen, parts.get("tolerance"))
    except InputError as error:
        raise InputError(f"The study {name} cannot be opened. {error}") from None


def _block(parts: dict[str, Any]) -> str:
    """A JSON object with one line for each key."""
    lines = (f'    "{key}": {json.dumps(v, separators=(",", ":"))}' for key, v in parts.items())
    return "{\n" + ",\n".join(lines) + "\n  }"


def _with_nulls(values: FloatArray) -> list[float | None]:
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _network(given: dict[str, Any]) -> Network:
    parts = _checked(given, _NETWORK, "'network'", required=["labels", "sources", "targets"])
    nodes, edges = len(parts["labels"]), len(parts["sources"])
    check_size(nodes, edges)
    if len(parts.get("ids", parts["labels"])) != nodes:
        raise _damaged("'ids' does not have an entry for each label")

    def numbers(name: str, values: list[Any], length: int) -> FloatArray:
        if len(values) != length:
            raise _damaged(f"{quoted(name)} has {len(values):,} entries in place of {length:,}")
        try:
            return np.array(values, dtype=np.float64)
        except OverflowError:
            raise _damaged(f"{quoted(name)} has a number that is too large") from None

    ends = np.array([numbers(name, parts[name], edges) for name in ("sources", "targets")])
    if ((ends < 0) | (ends >= nodes)).any():
        raise _damaged(f"An edge ends at a node that is not numbered from 0 to {nodes - 1:,}")
    weights = None if parts.get("weights") is None else numbers("weights", parts["weights"], edges)
    sources, targets = ends.astype(np.intp)
    matrix = symmetric_weights(nodes, sources, targets, weights)
    if matrix.nnz != 2 * edges:
        raise _damaged("An edge is listed twice, links a node to itself or has weight zero")
    positions = None
    if parts.get("x") is not None or parts.get("y") is not None:
        positions = np.column_stack([numbers(axis, parts.get(axis) or [], nodes) for axis in "xy"])
    return Network(
        tuple(parts["labels"]),
        matrix,
        positions=positions,
        columns={name: numbers(name, v, nodes) for name, v in parts.get("columns", {}).items()},
        name=parts.get("name", "network"),
        format="study",
        ids=parts.get("ids"),
        measured=parts.get("measured", False),
        unit=parts.get("unit"),
        notices=tuple(parts.get("notices", ())),
    )


def _checked(
    given: dict[str, Any], rules: dict[str, Kind], where: str, required: Collection[str]
) -> dict[str, Any]:
    """A copy of a JSON object, once it has the `required` keys and each value fits its rule."""
    if missing := [key for key in required if key not in given]:
        raise _damaged(f"There is no {quoted(missing[0])} in {where}")
    for key, value in given.items():
        if key not in rules:
            raise _damaged(f"The key {quoted(key)} in {where} is not one of {', '.join(rules)}")
        wanted, holds, _ = rules[key]
        if not holds(value):
            raise _damaged(f"{quoted(key)} must be {wanted}, and is {quoted(json.dumps(value))}")
    return dict(given)


def _damaged(fault: str) -> InputError:
    return InputError(f"{fault}. Correct that, or save the study again.")


def _is_number_list(value: object) -> bool:
    return list_of(value, int, float, type(None))


_WHOLES = Kind("a list of whole numbers", lambda value: list_of(value, int))
_NUMBERS = Kind("a list of numbers or null", lambda value: value is None or _is_number_list(value))

_ALWAYS = "format", "format_version", "settings", "network"
_PARTS = {
    "format": TEXT,
    "format_version": Kind("1, 2 or 3", lambda value: value in (1, 2, 3)),
    "version": TEXT,
    "tolerance": NUMBER,
    "screen": Kind(
        "an object of lists of texts",
        lambda value: isinstance(value, dict) and all(map(LABELS.holds, value.values())),
    ),
    "settings": PAIRS,
    "network": PAIRS,
}
_SETTINGS = {"count": WHOLE, "budget": NUMBER} | {
    name: about.kind for name, about in Settings.about().items()
}
_NETWORK = {
    "name": TEXT,
    "labels": LABELS,
    "ids": LABELS,
    "sources": _WHOLES,
    "targets": _WHOLES,
    "weights": _NUMBERS,
    "x": _NUMBERS,
    "y": _NUMBERS,
    "columns": Kind(
        "an object of lists of numbers",
        lambda value: isinstance(value, dict) and all(map(_is_number_list, value.values())),
    ),
    "notices": LABELS,
    "measured": SWITCH,
    "unit": Kind("text or null", lambda value: value is None or isinstance(value, str)),
}
