"""Writes a result as GraphML: the network with its leaders, variances and positions."""

import math
from collections.abc import Iterator
from typing import Any

from engine.export.documents import (
    ERRORS,
    FIGURES,
    Answer,
    context,
    flat_settings,
    format_version,
    listed,
    node_attributes,
    optional_figures,
    outage_figures,
    sweep_suffix,
)
from engine.export.edges import EdgeColumns, edge_attributes, edge_ends
from engine.model.geometry import layout
from engine.model.markup import escaped
from engine.model.network import Network

MOST_LAID_OUT = 100_000  # nodes; a larger network gets only the positions that it came with
_TYPES = {bool: "boolean", int: "int", float: "double", str: "string"}


def to_graphml(answer: Answer) -> bytes:
    """The network and its result as GraphML.

    A node's label is its id, and also an attribute, since igraph reads names from attributes.
    """
    return graphml_of(listed(answer)[0].network, *_attributes(answer))


def _attributes(answer: Answer) -> tuple[dict[str, Any], dict[str, list[Any]]]:
    """The attributes of the graph, and the attributes of the nodes as a column each."""
    network = listed(answer)[0].network
    graph: dict[str, Any] = {"format_version": format_version(answer), "name": network.name}
    nodes: dict[str, list[Any]] = {"label": list(network.labels)}
    positions = network.positions
    if positions is None and network.nodes <= MOST_LAID_OUT:
        positions = layout.positions(network)
    if positions is not None:
        graph["positions"] = "layout" if network.positions is None else "given"
        nodes |= {"x": positions[:, 0].tolist(), "y": positions[:, 1].tolist()}
    for result in listed(answer):
        suffix, document = sweep_suffix(result, answer), result.to_dict()
        graph |= {
            name + suffix: document[name]
            for name in (*FIGURES, *ERRORS, *optional_figures(result))
            if document[name] is not None
        }
        graph |= {name + suffix: v for name, v in outage_figures(result).items() if v is not None}
    asked = (flat_settings(listed(answer)[0]) | context(listed(answer)[0])).items()
    graph |= {name: v for name, v in asked if v is not None and not isinstance(v, dict)}
    return graph, node_attributes(answer, nodes)


def graphml_of(
    network: Network,
    graph: dict[str, Any],
    nodes: dict[str, list[Any]],
    marks: EdgeColumns | None = None,
) -> bytes:
    """A network as GraphML, with these `graph` and `nodes` attributes, and `marks` on edges."""
    return "\n".join(_lines(network, graph, nodes, marks)).encode()


def _lines(
    network: Network, graph: dict[str, Any], nodes: dict[str, list[Any]], marks: EdgeColumns | None
) -> Iterator[str]:
    yield '<?xml version="1.0" encoding="UTF-8"?>'
    yield '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    for at, (name, value) in enumerate(graph.items()):
        yield _key(f"g{at}", "graph", name, value)
    for at, (name, values) in enumerate(nodes.items()):
        yield _key(f"n{at}", "node", name, values[0])
    edges = edge_attributes(network, marks)
    # The weight and the mark of an added link keep their own names as keys.
    keys = [name if name in ("weight", "added") else f"e{at}" for at, name in enumerate(edges)]
    for key, (name, values) in zip(keys, edges.items(), strict=True):
        yield _key(key, "edge", name, values[0] if values else 0.0)
    yield '<graph edgedefault="undirected">'
    for at, value in enumerate(graph.values()):
        yield _data(f"g{at}", value)
    ids = [escaped(label) for label in network.labels]
    for label, *row in zip(ids, *nodes.values(), strict=True):
        data = "".join(_data(f"n{at}", value) for at, value in enumerate(row))
        yield f'<node id="{label}">{data}</node>'
    for (i, j), *row in zip(edge_ends(network), *edges.values(), strict=True):
        data = "".join(map(_data, keys, row))
        yield f'<edge source="{ids[i]}" target="{ids[j]}">{data}</edge>'
    yield "</graph>\n</graphml>\n"


def _key(key: str, owner: str, name: str, example: object) -> str:
    kind = next(kind for python, kind in _TYPES.items() if isinstance(example, python))
    kind = "long" if name == "seed" and owner == "graph" else kind
    return f'<key id="{key}" for="{owner}" attr.name="{escaped(name)}" attr.type="{kind}"/>'


def _data(key: str, value: object) -> str:
    if value == "" or (isinstance(value, float) and not math.isfinite(value)):
        return ""
    text = escaped(value) if isinstance(value, str) else str(value).lower()
    return f'<data key="{key}">{text}</data>'
