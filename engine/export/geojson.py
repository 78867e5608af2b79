"""Writes a result as a GeoJSON map: a point for each node and a line for each edge."""

import json
import math
from collections.abc import Iterable
from typing import Any

from engine.export.documents import (
    ERRORS,
    FIGURES,
    Answer,
    context,
    format_version,
    listed,
    node_attributes,
    optional_figures,
)
from engine.export.edges import edge_attributes, edge_ends
from engine.model.errors import InputError
from engine.model.network import Network, followed_by

NOT_GEOGRAPHIC = "GeoJSON needs latitudes and longitudes. Save as GraphML or CSV instead."


def is_geographic(network: Network) -> bool:
    """Whether the nodes came with longitudes and latitudes."""
    return {"longitude", "latitude"} <= network.columns.keys()


def to_geojson(answer: Answer) -> bytes:
    """The network and its result as GeoJSON."""
    network = listed(answer)[0].network
    nodes = {"label": list(network.labels), **node_attributes(answer, {})}
    edges = {"weight": [1.0] * network.edges} | edge_attributes(network)
    lines = (
        (i, j, {name: values[at] for name, values in edges.items()})
        for at, (i, j) in enumerate(edge_ends(network))
    )
    documents = ((result.to_dict(), optional_figures(result)) for result in listed(answer))
    results = [
        {name: each[name] for name in (*FIGURES, *ERRORS, *later, "outage", "settings")}
        for each, later in documents
    ]
    head = {"format_version": format_version(answer), **context(listed(answer)[0])}
    return geojson_of(network, head | {"results": results}, nodes, lines)


def geojson_of(
    network: Network,
    head: dict[str, Any],
    nodes: dict[str, list[Any]],
    lines: Iterable[tuple[int, int, dict[str, Any]]],
) -> bytes:
    """A map with the members `head`, the columns `nodes`, and `lines` by their ends and properties.

    A node with no position has no geometry, and nor have its lines.
    """
    if not is_geographic(network):
        raise InputError(NOT_GEOGRAPHIC)
    nodes = dict(nodes)
    places = list(zip(nodes.pop("longitude"), nodes.pop("latitude"), strict=True))

    def feature(ends: list[int], about: dict[str, Any]) -> str:
        kind, at = (
            ("LineString", [places[n] for n in ends]) if ends[1:] else ("Point", places[ends[0]])
        )
        placed = all(math.isfinite(value) for node in ends for value in places[node])
        known = {k: v for k, v in about.items() if not isinstance(v, float) or math.isfinite(v)}
        shape = {"type": kind, "coordinates": at} if placed else None
        return json.dumps({"type": "Feature", "properties": known, "geometry": shape})

    features = [feature([at], {k: v[at] for k, v in nodes.items()}) for at in range(network.nodes)]
    for i, j, about in lines:
        ends = {"source": network.labels[i], "target": network.labels[j]}
        features.append(feature([i, j], followed_by(ends, about.items())))
    opening = json.dumps({"type": "FeatureCollection", **head})[:-1]
    return (opening + ', "features": [\n' + ",\n".join(features) + "\n]}\n").encode()
