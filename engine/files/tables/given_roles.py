"""Applies the roles that a user gives to the columns of a table, in place of a guess."""

from __future__ import annotations

from collections.abc import Mapping

from engine.files import names
from engine.files.tables.node_header import heads_values
from engine.files.tables.plausibility import coordinate_columns
from engine.files.tables.roles import EdgeRoles, NodeRoles, node_roles, point_roles, unnamed_weight
from engine.files.tables.table import Table
from engine.model.errors import InputError
from engine.model.wording import quoted

_LISTED = 12


def chosen_roles(table: Table, columns: Mapping[str, str]) -> EdgeRoles | NodeRoles:
    """The roles that the user gave in `columns`, with the remaining roles guessed."""
    if "source" in columns:
        found = _columns(table, columns)
        ends = found["source"], found["target"]
        after = table.names[max(map(table.names.index, ends)) + 1 :]
        return EdgeRoles(*ends, unnamed_weight(table, after))
    return chosen_node_roles(table, columns, points=_could_be_points(table))


def chosen_node_roles(table: Table, columns: Mapping[str, str], *, points: bool) -> NodeRoles:
    """The roles in a table of nodes: those that the user gave in `columns`, and the rest guessed.

    With `points`, the table must have coordinates.
    """
    found = _columns(table, columns)
    placed = "x" in found or "latitude" in found or names.coordinates(table.names)
    usual = point_roles(table) if points and not placed else node_roles(table)
    named = {role: name for role, name in found.items() if role != "id"}
    if not placed:
        named = {r: name for r, name in usual.named.items() if name not in found.values()} | named
    return NodeRoles(found.get("id", None if usual.id in named.values() else usual.id), named)


def _could_be_points(table: Table) -> bool:
    """Whether a table has two columns of numbers that are not named as values, such as prices."""
    return sum(not heads_values(name) for name in coordinate_columns(table)) > 1


def _columns(table: Table, columns: Mapping[str, str]) -> dict[str, str]:
    found = {role: _column(table, given) for role, given in columns.items()}
    for role, name in found.items():
        other = next(r for r in found if found[r] == name)
        pairs = {role, other} == {"source", "target"} and table.pair_mark(name)
        if other != role and {role, other} != {"id", "label"} and not pairs:
            raise InputError(
                f"{quoted(name)} is given as both {other} and {role}. Choose a column for each."
            )
    return found


def _column(table: Table, given: str) -> str:
    """A column by its name, in any case, or by its number from 1."""
    if found := names.pick(given, table.names):
        return found
    if given in map(str, range(1, len(table.names) + 1)):
        return table.names[int(given) - 1]
    listed = ", ".join(map(quoted, table.names[:_LISTED]))
    raise InputError(
        f"{quoted(table.name)} has no column {quoted(given)}. Choose from {listed}, or give a "
        f"number from 1 to {len(table.names):,}."
    )
