"""Reads JSON networks: node-link (d3, NetworkX, vis.js, Sigma, JGF), adjacency and Cytoscape."""

from __future__ import annotations

import re
from dataclasses import replace
from typing import Any, TypeAlias

from engine.files import names
from engine.files.content import Content
from engine.files.graphs import common
from engine.files.graphs.json_entries import as_node, as_text, flattened, parsed, scalars
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, quoted

_NodesAndEdges: TypeAlias = tuple[list[Any], list[Any]]

_EDGE_LISTS = ("links", "edges")
_WRAPPERS = ("elements", "graph", "data", "network")
_IDS = ("id", "key", "name", "label")


def read(content: Content, options: Options) -> RawNetwork:
    """The nodes and edges of a JSON document."""
    document = parsed(content)
    if rows := _as_table(document) or _as_rows(content, document):
        from engine.files.tables.reader import from_rows  # loads pandas

        return replace(from_rows(rows, content.name, options), format="json")
    try:
        return _network(content, document)
    except RecursionError:
        raise common.invalid(content, "JSON", None, "it is nested too deep") from None
    except KeyError as missing:
        raise common.incomplete(content, missing) from None


def _as_table(document: Any) -> list[list[str]] | None:
    """A list of records as a header and rows, or None if it is no table.

    Records that name their ends as a graph format would are edges, and not a table.
    """
    if not (isinstance(document, list) and document and all(isinstance(e, dict) for e in document)):
        return None
    if any(map(_is_edge, document)):
        return None
    records = [scalars(flattened(entry)) for entry in document]
    keys = list(dict.fromkeys(key for record in records for key in record))[:100]
    return (
        [keys, *([record.get(key, "") for key in keys] for record in records)] if keys[1:] else None
    )


def _as_rows(content: Content, document: Any) -> list[list[str]] | None:
    """The rows of a JSON Lines file with an array on each line, or None for any other file."""
    if not isinstance(document, list) or re.match(r"\s*\[\s*[\[{]", content.text):
        return None
    rows = (row if isinstance(row, list) else [] for row in document)
    cells = [["" if cell is None else as_text(cell) for cell in row] for row in rows]
    return cells if all(cells) else None


def _network(content: Content, document: Any) -> RawNetwork:
    graphs = document.get("graphs") if isinstance(document, dict) else None
    graphs = graphs if isinstance(graphs, list) and graphs else [document]
    parts = _nodes_and_edges(graphs[0])
    if parts is None:
        raise InputError(
            f"{quoted(content.name)} is JSON, but holds no network. Give it a list 'nodes', and a "
            "list 'links' or 'edges' whose entries have a 'source' and a 'target'."
        )
    check_size(*map(len, parts))
    nodes, edges = [as_node(node) for node in parts[0]], [flattened(edge) for edge in parts[1]]
    keys = edges[0] if edges else ()
    pair = names.usual_ends(keys) or names.find_pair("source", "target", keys)
    ends = [edge.pop(key) for edge in edges for key in pair or ("source", "target")]
    records = [common.with_position(scalars(node)) for node in nodes]
    ids, ends, notice = _resolve_ids(content, nodes, ends)
    for record in records:
        record.pop("id", None)
    raw = from_records(
        "json",
        list(zip(ids, records, strict=True)),
        list(zip(ends[::2], ends[1::2], map(scalars, edges), strict=True)),
    )
    if not nodes:
        raw.notices.clear()  # A bare list of edges is not expected to declare its nodes.
    raw.notices += [notice] if notice else []
    if isinstance(graphs[0], dict):
        about = flattened(graphs[0].get("graph")) | graphs[0]
        raw.directed, raw.parallel = (about.get("directed") is said for said in (True, False))
        raw.apply_crs(about.get("crs"))
    common.note_first(raw, len(graphs))
    return raw


def _nodes_and_edges(document: Any) -> _NodesAndEdges | None:
    """The entries for nodes and for edges, wherever this dialect keeps them."""
    if isinstance(document, list):
        if not all(isinstance(element, dict) for element in document):
            return None
        nodes = [element for element in document if not _is_edge(element)]
        edges = [element for element in document if _is_edge(element)]
        return (nodes, edges) if edges else None
    if not isinstance(document, dict):
        return None
    nodes = _entries(document.get("nodes"))
    if isinstance(rows := document.get("adjacency"), list):
        return _adjacency(nodes, rows, document.get("directed") is True)
    edges = [edge for key in _EDGE_LISTS for edge in _entries(document.get(key))]
    if nodes or edges:
        return nodes, edges
    return next(filter(None, (_nodes_and_edges(document.get(key)) for key in _WRAPPERS)), None)


def _entries(collection: Any) -> list[Any]:
    if isinstance(collection, dict):
        return [{"id": key} | flattened(entry) for key, entry in collection.items()]
    return collection if isinstance(collection, list) else []


def _is_edge(element: dict[str, Any]) -> bool:
    if element.get("group") in ("nodes", "edges"):
        return bool(element["group"] == "edges")
    keys = flattened(element).keys()
    return keys >= {"source", "target"} or keys >= {"from", "to"} or keys >= {"Source", "Target"}


def _adjacency(nodes: list[Any], rows: list[Any], directed: bool) -> _NodesAndEdges | None:
    """The nodes and edges of NetworkX's adjacency format, or None if its rows do not fit.

    An undirected edge is listed from both of its ends, and is kept once.
    """
    if len(rows) != len(nodes) or not all(isinstance(row, list) for row in rows):
        return None
    edges, seen = [], set()
    for node, row in zip(nodes, rows, strict=True):
        source = as_text(as_node(node)["id"])
        for entry in map(as_node, row):
            target = as_text(entry.pop("id"))
            if directed or source == target or (target, source) not in seen:
                edges.append({"source": source, "target": target, "data": entry})
                seen.add((source, target))
    return nodes, edges


def _resolve_ids(
    content: Content, nodes: list[dict[str, Any]], ends: list[Any]
) -> tuple[list[str], list[str], str | None]:
    """The ids of the nodes, the ids at the edges' ends, and a notice if those were ambiguous.

    d3 may give an end as a position in the list of nodes, in place of an id.
    """
    key = next((k for k in _IDS if all(node.get(k) is not None for node in nodes)), None)
    # Once d3 has run, an end is a copy of its node.
    ends = [as_node(end)[key or "index"] if isinstance(end, dict) else end for end in ends]
    for at, end in enumerate(ends):
        if end in (None, ""):
            raise KeyError(("source", "target")[at % 2])
    places = list(map(str, range(len(nodes))))
    ids = [as_text(node[key]) for node in nodes] if key else places
    named = list(map(as_text, ends))
    numbered = bool(ends) and all(type(end) is int for end in ends)
    by_place = numbered and all(0 <= end < len(nodes) for end in ends)
    if key and set(named) <= set(ids):
        doubt = by_place and any(ids[end] != str(end) for end in ends)
        notice: str = Caution(
            f"Edges are taken to name nodes by {quoted(key)}, not by their place in the list."
        )
        return ids, named, notice if doubt else None
    if by_place:
        ids = ids if key in ("id", "key") else places
        notice = "Edges are taken to name nodes by their place in the list, counted from 0."
        return ids, [ids[end] for end in ends], notice
    if key is None and (not numbered or any("id" in node for node in nodes)):
        raise KeyError("id")
    if numbered and nodes and (key is None or set(named).isdisjoint(ids)):
        stray = next(end for end in ends if not 0 <= end < len(nodes))
        raise InputError(
            f"An edge in {quoted(content.name)} ends at {quoted(stray)}, which is neither the id "
            f"of a node nor a place in their list (0 to {len(nodes) - 1:,}). Give each node an id."
        )
    return ids, named, None
