"""Proposed links as CSV and JSON, and the network that has them as GraphML or a study."""

import csv
import io
import json
from collections.abc import Callable

from engine.export.documents import ERRORS, inert
from engine.export.graphml import graphml_of
from engine.files import STUDY_ENDING, study_bytes
from engine.links import LinkResult
from engine.model.network import node_columns

FORMAT_VERSION = 1
_CONTEXT = (
    "before",
    "lower_bound",
    "certified",
    "gap",
    "optimal",
    "mode",
    "model",
    "unit",
    "version",
)


def links_json(result: LinkResult) -> str:
    """The result's JSON document, in ASCII so that any console can print it."""
    return json.dumps(result.to_dict() | {"format_version": FORMAT_VERSION}, indent=2)


def _csv(result: LinkResult) -> bytes:
    """A row for each link, after the byte order mark that tells Excel it is UTF-8.

    It has no column `error`, which would be taken for the link's own when the file is read.
    """
    document = result.to_dict()
    shared = {name: document[name] for name in _CONTEXT} | {"format_version": FORMAT_VERSION}
    rows = [
        row | {"objective": objective} | shared
        for row, objective in zip(result.rows(), document["curve"][1:], strict=True)
    ]
    text = io.StringIO()
    writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerows([rows[0], *(map(inert, row.values()) for row in rows)])
    return text.getvalue().encode("utf-8-sig", errors="backslashreplace")


def _graphml(result: LinkResult) -> bytes:
    network, document, leaders = result.network, result.to_dict(), set(result.leaders)
    graph = {"format_version": FORMAT_VERSION, "name": network.name}
    figures = ("objective", *_CONTEXT, *ERRORS)
    graph |= {name: document[name] for name in figures if document[name] is not None}
    own = {} if network.positions is None else dict(zip("xy", network.positions.T, strict=True))
    own |= {"variance": result.variances}
    nodes = {name: values.tolist() for name, values in node_columns(network, own).items()}
    nodes |= {
        "label": list(network.labels),
        "leader": [label in leaders for label in network.labels],
    }
    if network.ids is not None:
        nodes["id"] = list(network.ids)
    added = {frozenset(map(network.index, link)) for link in result.links}
    return graphml_of(network, graph, nodes, added)


LINK_WRITERS: dict[str, tuple[str, Callable[[LinkResult], bytes]]] = {
    ".csv": ("Links (CSV)", _csv),
    ".json": ("Result (JSON)", lambda result: f"{links_json(result)}\n".encode()),
    ".graphml": ("Network with the links (GraphML)", _graphml),
    STUDY_ENDING: ("The same as a study", lambda result: study_bytes(result.study)),
}
