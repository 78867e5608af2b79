"""Writes a result as a GeoJSON map: a point for each node and a line for each edge."""

import json
import math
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
    """The network and its result as GeoJSON.

    A node with no position has no geometry, and nor have its edges.
    """
    network = listed(answer)[0].network
    if not is_geographic(network):
        raise InputError(NOT_GEOGRAPHIC)
    nodes = {"label": list(network.labels), **node_attributes(answer, {})}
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
    edges = {"weight": [1.0] * network.edges} | edge_attributes(network)
    for at, (i, j) in enumerate(edge_ends(network)):
        ends = {"source": network.labels[i], "target": network.labels[j]}
        features.append(feature([i, j], followed_by(ends, ((k, v[at]) for k, v in edges.items()))))
    documents = ((result.to_dict(), optional_figures(result)) for result in listed(answer))
    results = [
        {name: each[name] for name in (*FIGURES, *ERRORS, *later, "outage", "settings")}
        for each, later in documents
    ]
    head = {"type": "FeatureCollection", "format_version": format_version(answer)}
    head |= context(listed(answer)[0]) | {"results": results}
    return (json.dumps(head)[:-1] + ', "features": [\n' + ",\n".join(features) + "\n]}\n").encode()
