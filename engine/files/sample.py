"""Defines the roles that columns can have, and the `Sample` of a table that the app previews."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

from engine.model.errors import InputError
from engine.model.wording import quoted

EDGE_ROLES = ("source", "target")
NODE_ROLES = ("id", "label", "x", "y", "longitude", "latitude", "z")
ROLES = (*EDGE_ROLES, *NODE_ROLES)
_PAIRS = (EDGE_ROLES, ("x", "y"), ("latitude", "longitude"))


@dataclass
class Sample:
    """The first rows and columns of a table, as typed.

    Attributes:
        kind: "edges", "points" or "matrix", or None if the table was refused before that was known.
        roles: The column that has each of `ROLES`, and "weight".
    """

    names: list[str]
    rows: list[list[str]]
    has_header: bool
    kind: str | None = None
    roles: dict[str, str] = field(default_factory=dict)


class TableError(InputError):
    """The error for a table that cannot be read. Its `sample` lets the app offer other roles."""

    def __init__(self, message: str, sample: Sample | None = None) -> None:
        super().__init__(message)
        self.sample = sample


def checked_roles(columns: object) -> dict[str, str]:
    """Check the `columns` argument of `read`, and return it with every column as text."""
    if columns is None:
        return {}
    if not isinstance(columns, Mapping):
        raise InputError(
            f"The columns are {quoted(columns)}. Give them by role, as in "
            "{'source': 'From', 'target': 'To'}."
        )
    for role in columns:
        if role not in ROLES:
            weight = " The weight column has an option of its own." if role == "weight" else ""
            raise InputError(
                f"A column cannot have the role {quoted(role)}. Choose from {', '.join(ROLES)}."
                + weight
            )
    for first, second in _PAIRS:
        if (first in columns) != (second in columns):
            raise InputError(f"Only one of the {first} and {second} columns is given. Give both.")
    if "x" in columns and "latitude" in columns:
        raise InputError("There are two positions. Give x and y, or latitude and longitude.")
    return {role: str(column) for role, column in columns.items()}


def split_roles(
    columns: Mapping[str, str], format: str | None, *, has_node_table: bool
) -> tuple[dict[str, str], dict[str, str]]:
    """Split the given roles into those for the network's own table and those for the node table."""
    ends = {role: columns[role] for role in EDGE_ROLES if role in columns}
    of_nodes = {role: columns[role] for role in NODE_ROLES if role in columns}
    if ends and of_nodes and not has_node_table:
        raise InputError(
            f"A row is an edge or a point, so source and {next(iter(of_nodes))} cannot both be "
            "given. Leave one out, or give the nodes in a node table."
        )
    own = ends if has_node_table else ends | of_nodes
    if own and format in ("matrix", "points" if ends else "edges"):
        raise InputError(f"The format '{format}' has no {next(iter(own))} column. Leave one out.")
    return own, of_nodes if has_node_table else {}
