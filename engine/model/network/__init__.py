"""`Network`, with its checks, its components, its labels and its tables of nodes."""

from engine.model.network.checks import MAX_EDGES, MAX_NODES, check_size, is_unit
from engine.model.network.components import component_of, largest_nodes, part_of
from engine.model.network.labels import listed, locate
from engine.model.network.network import Network, symmetric_weights
from engine.model.network.tables import node_columns, node_frame

__all__ = [
    "MAX_EDGES",
    "MAX_NODES",
    "Network",
    "check_size",
    "component_of",
    "is_unit",
    "largest_nodes",
    "listed",
    "locate",
    "node_columns",
    "node_frame",
    "part_of",
    "symmetric_weights",
]
