"""Reads and writes studies: a network with its settings and constraints, as versioned JSON."""

from __future__ import annotations

import json
import re
from itertools import count
from pathlib import Path
from typing import Any

import numpy as np

from engine.files.content import Content, is_file, load
from engine.files.objects import from_network
from engine.files.raw import Options, RawNetwork
from engine.files.study_checks import checked
from engine.files.study_network import network_from, network_parts
from engine.model.columns.numbers import plain_numbers
from engine.model.errors import InputError
from engine.model.network import Network, as_typed
from engine.model.settings import (
    DYNAMICS,
    LABELS,
    NUMBER,
    PAIRS,
    TEXT,
    WHOLE,
    Kind,
    Settings,
    Study,
    as_json,
    resolved_model,
)
from engine.model.version import __version__
from engine.model.wording import quoted

FORMAT, VERSION, STUDY_ENDING = "leader-selection-study", 4, ".study.json"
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
    raw.notices = list(map(_as_earlier, raw.notices))
    raw.assumed_links = tuple(map(_as_earlier, raw.assumed_links))
    return raw


def _as_earlier(notice: str) -> str:
    return _EARLIER + notice.removeprefix(_EARLIER)


def _has_newer_values(settings: dict[str, Any]) -> bool:
    """Whether a setting has a value that readers of version 2 refuse, though they know its key."""
    criterion, weighted = settings.get("criterion"), {"importance", "important"} & set(settings)
    known = criterion is None or (criterion == "convergence" and not weighted)
    return not known or settings.get("bound") == "cover"


def _has_own_unit(network: Network, error: object) -> bool:
    """Whether a leader error is text such as "2 mm", which readers of version 3 refuse."""
    if not isinstance(error, str) or error in network.columns:
        return False
    return plain_numbers(np.array([error], dtype=object)) is None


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
        version = max(version, 3)
    if not as_typed(network).is_plain or _has_own_unit(network, settings.get("leader_error")):
        version = 4
    columns = dict(network.columns)
    for name, value in settings.items():
        if isinstance(value, dict):  # A value for each node is kept as a column.
            settings[name] = next(n for at in count() if (n := name + "_" * at) not in columns)
            columns[settings[name]] = np.array([value.get(n, np.nan) for n in network.labels])
        elif isinstance(value, float) and _SETTINGS[name] is TEXT:
            settings[name] = repr(value)
    parts = network_parts(network, columns)
    # Older readers refuse a key that they do not know, so "version" is only in format 3 and later.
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
        parts = checked(document, _PARTS, "it", required=_ALWAYS)
        # Null stands for a setting that is not set.
        given = {
            key: value
            for key, value in parts["settings"].items()
            if value is not None or getattr(Settings, key, 0) is not None
        }
        goal = "budget" if "budget" in given else "count"
        given = checked(given, _SETTINGS, "'settings'", required=[goal])
        given = {key: tuple(v) if isinstance(v, list) else v for key, v in given.items()}
        settings = {goal: given[goal], **Settings.among(given).keywords}
        screen = {name: tuple(texts) for name, texts in parts.get("screen", {}).items()}
        network = network_from(parts["network"])
        if "model" not in given and resolved_model(network, Settings.among(given)) != DYNAMICS:
            settings["model"] = DYNAMICS
        return Study(network, settings, screen, parts.get("tolerance"))
    except InputError as error:
        raise InputError(f"The study {name} cannot be opened. {error}") from None


def _block(parts: dict[str, Any]) -> str:
    """A JSON object with one line for each key."""
    lines = (f'    "{key}": {json.dumps(v, separators=(",", ":"))}' for key, v in parts.items())
    return "{\n" + ",\n".join(lines) + "\n  }"


_ALWAYS = "format", "format_version", "settings", "network"
_PARTS = {
    "format": TEXT,
    "format_version": Kind("1, 2, 3 or 4", lambda value: value in (1, 2, 3, 4)),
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
