"""Reads GEXF 1.1 to 1.3, the format of Gephi.

A network that changes with time is read as the union of all its states.
"""

from __future__ import annotations

from contextlib import suppress
from xml.etree.ElementTree import Element

from engine.files.content import Content
from engine.files.graphs import common, markup
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.wording import counted

_TIMES = frozenset(("start", "end", "startopen", "endopen", "timestamp", "timestamps", "intervals"))


def read(content: Content, options: Options) -> RawNetwork:
    """The graph of a GEXF file, with the nodes nested in others."""
    graphs = markup.parse(content, "GEXF").findall("graph")
    graph = graphs[0]
    nodes, edges = list(graph.iter("node")), list(graph.iter("edge"))
    of_nodes, of_edges = _Attributes(graph, "node"), _Attributes(graph, "edge")
    implied = len(of_nodes.defaults) * len(nodes) + len(of_edges.defaults) * len(edges)
    common.check_implied(content, implied)
    try:
        raw = from_records(
            "gexf",
            [(node.attrib["id"], _node(node, of_nodes)) for node in nodes],
            [(e.attrib["source"], e.attrib["target"], of_edges.record(e)) for e in edges],
        )
    except KeyError as missing:
        raise common.incomplete(content, missing) from None
    usual = graph.get("defaultedgetype")
    common.note_direction(raw, [edge.get("type", usual) == "directed" for edge in edges])
    common.note_first(raw, len(graphs))
    if any(not _TIMES.isdisjoint(element.attrib) for element in graph.iter()):
        raw.notices.append(
            "The network changes with time. Every node and edge that ever exists is kept, and an "
            "attribute other than the weight has the last value listed."
        )
    if of_edges.summed:
        raw.notices.append(f"Added up the weights of {counted(of_edges.summed, 'edge')} over time.")
    if groups := len(graph.findall(".//node/nodes")):
        raw.notices.append(f"Flattened {counted(groups, 'nested graph')} into the main one.")
    return raw


class _Attributes:
    """The attributes that a file declares for its nodes, or for its edges.

    The two sets are kept apart, since they may use the same ids.
    """

    def __init__(self, graph: Element, kind: str) -> None:
        self.titles: dict[str, str] = {}
        self.defaults: dict[str, str] = {}
        self.summed = 0
        for attribute in graph.findall(f"attributes[@class='{kind}']/attribute"):
            key = attribute.get("id", "")
            title = attribute.get("title") or key
            self.titles[key] = title = "weight" if title == "Weight" else title
            if default := attribute.findtext("default", "").strip():
                self.defaults[title] = default

    def record(self, element: Element) -> dict[str, str]:
        """The attributes of one node or edge."""
        record = dict(self.defaults)
        if weight := element.get("weight"):
            record["weight"] = weight
        weights = []
        for entry in element.findall("attvalues/attvalue"):
            key = entry.get("for", entry.get("id", ""))
            if value := entry.get("value", "").strip():
                title = self.titles.get(key, key)
                record[title] = value
                if title == "weight" and element.tag == "edge":
                    weights.append(value)
        if len(weights) > 1:
            record["weight"] = _total(weights)
            self.summed += 1
        return record


def _total(weights: list[str]) -> str:
    """The sum of an edge's weights over time, as text.

    If a weight is invalid, that one is returned instead, to be reported like any other.
    """
    total = 0.0
    for weight in weights:
        with suppress(ValueError):
            if float(weight) >= 0:
                total += float(weight)
                continue
        return weight
    return str(total)


def _node(node: Element, attributes: _Attributes) -> dict[str, str]:
    record = attributes.record(node)
    # Writers repeat the id where a node has no label, which must not hide a "name".
    if (label := node.get("label")) and label != node.get("id"):
        record["label"] = label
    if (position := node.find("position")) is not None:
        record = {axis: position.get(axis, "") for axis in "xy"} | record
    return common.with_position(record)
