"""Reads the leaders, and what kind they were, from a result that was saved in any version."""

from __future__ import annotations

import csv
import io
import json
import os
import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

from engine.files.content import Content, load
from engine.files.formulas import unguarded
from engine.files.raw import Options
from engine.files.study import is_study, read_study
from engine.files.work_list import WORK_LIST
from engine.model.errors import InputError
from engine.model.settings import list_of
from engine.model.wording import quoted

# The settings that say what a leader is, and what the leaders were chosen for.
_SETTINGS = "mode", "kappa", "leader_error", "criterion"
_REMEDY = "Give a result that was saved as JSON, CSV, GraphML or GeoJSON (--output)."


class SavedLeaders(NamedTuple):
    """The leaders of an earlier result.

    Attributes:
        name: What to call the result in a message.
        settings: Those of mode, kappa, leader_error and criterion that the result states.
        unit: The unit of its errors.
        only_bought: Whether it is a list of work, which leaves out the leaders that were given.
        path: Its file, if it came from one by name.
    """

    name: str
    labels: tuple[str, ...]
    settings: dict[str, Any]
    unit: str | None
    only_bought: bool = False
    path: str | None = None

    @staticmethod
    def among(name: str, labels: object, facts: Mapping[str, Any]) -> SavedLeaders:
        """The leaders `labels`, with what is known of them among a result's `facts`."""
        if not list_of(labels, str):
            raise InputError(f"{name} has no list of leaders. {_REMEDY}")
        assert isinstance(labels, list)
        settings = {
            key: facts[key]
            for key in _SETTINGS
            if isinstance(facts.get(key), str | float | int | dict) and facts[key] != ""
        }
        unit = unit if isinstance(unit := facts.get("unit"), str) else None
        return SavedLeaders(name, tuple(labels), settings, unit, facts.get("only_bought") is True)


def read_leaders(source: object) -> SavedLeaders:
    """The leaders in the file of a result of `select`, `evaluate` or `add_links`.

    Raises:
        InputError: It is no such file, or holds several results.
    """
    path = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
    if path is not None and not os.path.exists(os.path.expanduser(path)):  # noqa: PTH110, PTH111
        raise InputError(f"There is no file {quoted(path)} to take the leaders from. {_REMEDY}")
    return _of_content(load(source))._replace(path=path)


def _of_content(content: Content) -> SavedLeaders:
    name = quoted(content.name)
    if is_study(content.data):
        return _of_study(content, name)
    start = content.text.lstrip()[0]
    reader = _of_json if start in "[{" else _of_graphml if start == "<" else _of_csv
    try:
        return SavedLeaders.among(name, *reader(content, name))
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, RecursionError, csv.Error):
        raise InputError(f"{name} is no saved result, or is damaged. {_REMEDY}") from None


def _of_study(content: Content, name: str) -> SavedLeaders:
    study = read_study(content.data, content.name)
    required = list(study.settings.get("require", ()))
    if len(required) != study.settings.get("count"):
        raise InputError(
            f"{name} is a study, which holds a question and not the leaders that answer it. "
            f"{_REMEDY}"
        )
    network, facts = study.network, study.settings | {"unit": study.network.unit}
    if (gains := network.columns.get(str(facts.get("kappa")))) is not None:  # its own column
        facts["kappa"] = {label: float(gains[network.index(label)]) for label in required}
    return SavedLeaders.among(name, required, facts)


def _of_json(content: Content, name: str) -> tuple[object, dict[str, Any]]:
    document = json.loads(content.text)
    if isinstance(document, list):
        if not all("leaders" in each for each in document):
            raise ValueError
        _check_single(len(document), name)
        document = document[0]
    if "features" not in document:
        return document["leaders"], document | document.get("settings", {})
    results = document.get("results", [document])
    _check_single(len(results), name)
    nodes = [feature["properties"] for feature in document["features"]]
    marks = _leader_key({key for node in nodes[:1] for key in node}, name)
    leaders = {node["label"]: node for node in nodes if node.get(marks) is True}
    facts = document | results[0] | results[0].get("settings", {})
    return list(leaders), facts | _gains_by_node(facts, leaders)


def _of_graphml(content: Content, name: str) -> tuple[object, dict[str, Any]]:
    from engine.files.graphs import graphml  # loads the XML parser

    raw = graphml.read(content, Options())
    marks = raw.node_columns[_leader_key(set(raw.node_columns), name)]
    leaders = {
        raw.ids[at]: {key: cells[at] for key, cells in raw.node_columns.items()}
        for at, mark in enumerate(marks)
        if str(mark).lower() == "true"
    }
    facts = graphml.graph_attributes(content)
    return list(leaders), facts | _gains_by_node(facts, leaders)


def _gains_by_node(facts: Mapping[str, Any], leaders: Mapping[str, Any]) -> dict[str, Any]:
    """The leaders' errors or gains from their attributes, unless the `facts` state them.

    A setting by node is saved as an attribute, and so are the gains of a network with new links.
    """
    if facts.get("leader_error") is not None or facts.get("kappa", "degree") != "degree":
        return {}
    for key in ("leader_error", *(() if "kappa" in facts else ("kappa",))):
        with suppress(KeyError, TypeError, ValueError):
            own = {label: float(node[key]) for label, node in leaders.items()}
            is_shared = len(own) > 1 and len(set(own.values())) == 1
            return {key: next(iter(own.values())) if is_shared else own}
    return {}


def _of_csv(content: Content, name: str) -> tuple[object, dict[str, Any]]:
    text = re.sub(r"\A\s*(sep=.\n)?", "", content.text)  # Excel's note of its separator
    separator = max(",;\t", key=text.partition("\n")[0].count)
    rows = list(csv.DictReader(io.StringIO(text), delimiter=separator, skipinitialspace=True))
    has_tasks = "task" in rows[0]  # Its links may have a column "leader" of the user's own.
    is_of_links = (has_tasks or "leader" not in rows[0]) and {"source", "target"} <= rows[0].keys()
    if is_of_links:
        rows = [r | {"leader": r["source"]} for r in rows if r.get("task") == WORK_LIST.leader]
    if not rows:
        raise InputError(
            f"{name} lists links, and not their leaders. Give the same result as JSON or GraphML."
        )
    rows = [row for row in rows if row["leader"]]
    _check_single(len({(row.get("count"), row.get("budget")) for row in rows}), name)
    labels = [unguarded(row["leader"]) for row in rows]
    facts: dict[str, Any] = rows[0] | {"only_bought": is_of_links}
    for key in ("kappa", "leader_error"):
        cells = [row.get(key) or "" for row in rows]
        if separator != ",":  # A spreadsheet saved it again, perhaps with decimal commas.
            cells = [re.sub(r"^(\d+),(?=\d)", r"\1.", cell) for cell in cells]
        # A setting by node has each leader's own value.
        is_by_node = len(set(cells)) > 1
        facts[key] = dict(zip(labels, map(float, cells), strict=True)) if is_by_node else cells[0]
    return labels, facts


def _leader_key(keys: set[str], name: str) -> str:
    """The node attribute that marks the leaders. In a sweep each ends in a count or a budget."""
    if "leader" in keys:
        return "leader"
    marks = [key for key in keys if re.fullmatch(r"leader_\d.*", key)]
    _check_single(len(marks), name)
    return marks[0]


def _check_single(results: int, name: str) -> None:
    if results > 1:
        raise InputError(
            f"{name} holds {results:,} results, each with its own leaders. Save the one that you "
            "want by itself, or name its leaders (--leader)."
        )
