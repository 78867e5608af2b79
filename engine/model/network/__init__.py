"""`Network`, with its checks, its components, its labels and its tables of nodes and links."""

from engine.model.network.checks import MAX_EDGES, MAX_NODES, check_size, is_unit
from engine.model.network.components import component_of, largest_nodes, part_of
from engine.model.network.labels import listed, locate
from engine.model.network.network import Network, symmetric_weights
from engine.model.network.tables import (
    all_node_columns,
    as_typed,
    followed_by,
    link_table,
    node_columns,
    node_frame,
)
from engine.model.network.typed import AsTyped, LinkTable, WeightColumn

__all__ = [
    "MAX_EDGES",
    "MAX_NODES",
    "AsTyped",
    "LinkTable",
    "Network",
    "WeightColumn",
    "all_node_columns",
    "as_typed",
    "check_size",
    "component_of",
    "followed_by",
    "is_unit",
    "largest_nodes",
    "link_table",
    "listed",
    "locate",
    "node_columns",
    "node_frame",
    "part_of",
    "symmetric_weights",
]
