"""The formats in which a design is saved, and the two that hold its network: GraphML, GeoJSON."""

import math
from collections import Counter
from typing import Any

import numpy as np

from engine.export.edges import edge_ends
from engine.export.geojson import geojson_of, is_geographic
from engine.export.graphml import graphml_of
from engine.export.link_columns import error_column, link_columns, price_heading
from engine.export.link_documents import figures, format_version, links_json
from engine.export.report.design import design_html
from engine.export.work_list import work_list
from engine.export.writer import Writer
from engine.files import STUDY_ENDING, study_bytes
from engine.links import LinkResult
from engine.links.tables import DesignLinks, with_own_rows
from engine.model.network import LinkTable, node_columns

KEPT, ADDED, LEFT_OUT = "kept", "added", "left out"


def _graphml(result: LinkResult) -> bytes:
    """The designed network, with one edge for each pair and none that is left out."""
    network = with_own_rows(result)
    edges = [frozenset(network.labels[end] for end in ends) for ends in edge_ends(network)]
    times = Counter(map(frozenset, result.links))
    marks: dict[str, list[Any]] = {"added": [edge in times for edge in edges]}
    if format_version(result) > 1:
        marks["times"] = [times[edge] for edge in edges]
    if result.prices is not None:
        paid = dict.fromkeys(edges, 0.0)
        for link, price in zip(result.links, result.prices, strict=True):
            paid[frozenset(link)] += price
        marks["paid"] = list(paid.values())
    if result.worst_loss is not None:
        marks["worst_loss"] = [edge == frozenset(result.worst_loss) for edge in edges]
    places = {} if network.positions is None else dict(zip("xy", network.positions.T, strict=True))
    return graphml_of(network, figures(result), _nodes(result, places), marks)


def _geojson(result: LinkResult) -> bytes:
    """A point for each node, and a line with its status for each link.

    A link that is left out has the weight 0, so the file reads back as the designed network.
    """
    kept, added, left_out = DesignLinks.of(result)
    paid = {} if result.prices is None else {price_heading(result): np.array(result.prices)}
    lines = [
        *_lines(result, kept, KEPT, {}),
        *_lines(result, added, ADDED, paid),
        *_lines(result, left_out, LEFT_OUT, {"weight": np.zeros(len(left_out.weights))}),
    ]
    nodes = _nodes(result, {"error": np.sqrt(result.variances)})
    return geojson_of(result.network, figures(result), nodes, lines)


def _lines(
    result: LinkResult, table: LinkTable, status: str, more: dict[str, Any]
) -> list[tuple[int, int, dict[str, Any]]]:
    """The ends and the properties of each link of a table."""
    first = {"status": [status] * len(table.weights), "weight": table.weights}
    ends = list(zip(table.sources.tolist(), table.targets.tolist(), strict=True))
    first |= error_column(result, table) | more
    if result.worst_loss is not None:
        lost = {*map(result.network.index, result.worst_loss)}
        first["worst_loss"] = [status != LEFT_OUT and {*pair} == lost for pair in ends]
    columns = link_columns(result, table, first, added=status == ADDED)
    columns = {name: _listed(cells) for name, cells in columns.items()}
    rows = (dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True))
    return [(i, j, row) for (i, j), row in zip(ends, rows, strict=True)]


def _nodes(result: LinkResult, first: dict[str, Any]) -> dict[str, list[Any]]:
    """The columns in `first`, then each node's variance and role, and its own columns."""
    network, leaders = result.network, set(result.leaders)
    own = first | {"variance": result.variances}
    roles: dict[str, Any] = {"label": network.labels}
    roles["leader"] = [label in leaders for label in network.labels]
    if network.ids is not None:
        roles["id"] = network.ids
    if format_version(result) > 1:
        paid = dict(zip(result.bought, result.bought_prices, strict=True))
        roles["bought"] = [label in paid for label in network.labels]
        own |= {"paid": [paid.get(label, math.nan) for label in network.labels]} if paid else {}
    return {name: _listed(cells) for name, cells in (node_columns(network, own) | roles).items()}


def _listed(cells: Any) -> list[Any]:
    return cells.tolist() if isinstance(cells, np.ndarray) else list(cells)


LINK_WRITERS: dict[str, Writer[LinkResult]] = {
    ".csv": Writer("Links (CSV)", work_list),
    ".json": Writer("Result (JSON)", lambda result: f"{links_json(result)}\n".encode()),
    ".graphml": Writer("Network with the links (GraphML)", _graphml),
    ".geojson": Writer("Map (GeoJSON)", _geojson, is_geographic),
    ".html": Writer("Report (HTML)", design_html),
    STUDY_ENDING: Writer("The network as a study", lambda result: study_bytes(result.study)),
}
