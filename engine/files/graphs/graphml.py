"""Reads GraphML, as NetworkX, igraph, Gephi, OSMnx and yEd write it.

Values are kept as text whatever type their key declares, since real files often break it.
"""

from __future__ import annotations

from contextlib import suppress
from xml.etree.ElementTree import Element

from engine.files.content import Content
from engine.files.graphs import common, markup
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.errors import InputError
from engine.model.wording import counted, quoted

_UNREADABLE = {
    "hyperedge": "has hyperedges. Replace them with edges between two nodes",
    "locator": "points to another file, which is not opened. Save the whole graph in one file",
}


def read(content: Content, options: Options) -> RawNetwork:
    """The first graph of a GraphML file, with the graphs nested in it."""
    root = markup.parse(content, "GraphML")
    graphs = root.findall("graph")
    graph = graphs[0]
    for tag, why in _UNREADABLE.items():
        if next(graph.iter(tag), None) is not None:
            raise InputError(f"{quoted(content.name)} {why}.")
    keys = {key.get("id"): _key_name(key) for key in root.findall("key")}
    nodes, edges = list(graph.iter("node")), list(graph.iter("edge"))
    for_nodes, for_edges = _defaults(root, "node"), _defaults(root, "edge")
    common.check_implied(content, len(for_nodes) * len(nodes) + len(for_edges) * len(edges))
    try:
        raw = from_records(
            "graphml",
            [(n.attrib["id"], common.with_position(for_nodes | _data(n, keys))) for n in nodes],
            [(e.attrib["source"], e.attrib["target"], for_edges | _data(e, keys)) for e in edges],
        )
    except KeyError as missing:
        raise common.incomplete(content, missing) from None
    usual = "true" if graph.get("edgedefault") == "directed" else "false"
    common.note_direction(raw, [edge.get("directed", usual) == "true" for edge in edges])
    common.note_first(raw, len(graphs))
    raw.apply_crs((about := _data(graph, keys)).get("crs"))
    raw.apply_model(about)
    if groups := len(graph.findall(".//graph")):
        raw.notices.append(f"Flattened {counted(groups, 'nested graph')} into the main one.")
    return raw


def graph_attributes(content: Content) -> dict[str, str]:
    """The attributes of a GraphML file's first graph itself."""
    root = markup.parse(content, "GraphML")
    keys = {key.get("id"): _key_name(key) for key in root.findall("key")}
    return _data(root.findall("graph")[0], keys)


def _key_name(key: Element) -> str:
    return key.get("attr.name") or key.get("id", "")


def _defaults(root: Element, kind: str) -> dict[str, str]:
    return {
        _key_name(key): default
        for key in root.findall("key")
        if key.get("for", "all") in (kind, "all")
        and (default := key.findtext("default", "").strip())
    }


def _data(element: Element, keys: dict[str | None, str]) -> dict[str, str]:
    record: dict[str, str] = {}
    for data in element.findall("data"):
        if len(data):
            for name, value in _drawing(data).items():
                record.setdefault(name, value)
        elif text := (data.text or "").strip():
            record[keys.get(data.get("key"), data.get("key", ""))] = text
    return record


def _drawing(data: Element) -> dict[str, str]:
    """The label and the centre of a shape from yEd or yEd Live, whose y runs down the screen."""
    record: dict[str, str] = {}
    for part in data.iter():
        if part.tag in ("NodeLabel", "EdgeLabel", "Label", "Label.Text"):
            if label := part.get("Text", part.text or "").strip():
                record.setdefault("label", label)
        elif part.tag in ("Geometry", "RectD") and "x" not in record:
            box = {name.lower(): value for name, value in part.items()}
            with suppress(ValueError):
                x, y, width, height = (float(box.get(k, 0)) for k in ("x", "y", "width", "height"))
                record |= {"x": str(x + width / 2), "y": str(-y - height / 2)}
    return record
