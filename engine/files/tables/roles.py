"""Guesses the role of each column of a table: source, target, weight, id or coordinate."""

from __future__ import annotations

from dataclasses import dataclass, field

from engine.files import names
from engine.files.raw import Options
from engine.files.tables import comments
from engine.files.tables.ends import EndsChooser
from engine.files.tables.matrices.grid import is_labelled_matrix, is_matrix
from engine.files.tables.plausibility import (
    coordinate_columns,
    lists_nodes,
    note_third_column,
    refuse_nodes,
    refuse_other_than_names,
    refuse_ragged,
)
from engine.files.tables.table import Table
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_DATES = 6e8, 2.2e9  # seconds since 1970: the years 1989 to 2039


@dataclass(frozen=True)
class EdgeRoles:
    """The roles in a table with a row for each edge.

    Where one column holds both ends, it is the source and the target. `weight` is set when a column
    is taken for a strength by its position alone.
    """

    source: str
    target: str
    weight: str | None = None


@dataclass(frozen=True)
class NodeRoles:
    """The roles in a table with a row for each node. With no `id` column, rows are numbered.

    `named` maps a role to its column, where the column's name does not show that role.
    """

    id: str | None
    named: dict[str, str] = field(default_factory=dict)


def guess_roles(table: Table, options: Options) -> EdgeRoles | NodeRoles | None:
    """The roles that the header gives or the cells suggest, or None for a matrix."""
    if options.format == "matrix" or (options.format is None and is_labelled_matrix(table)):
        return None
    header = table.names if table.has_header else []
    ends = names.usual_ends(header) or names.find_pair("source", "target", header)
    if options.format != "edges" and names.coordinates(header) and (options.format or not ends):
        return node_roles(table)
    if options.format == "points":
        return point_roles(table)
    if ends and len(ends[0]) > 1:
        return EdgeRoles(*ends)
    chooser = EndsChooser(table)
    if beside := chooser.beside_arrows():
        return _edge_roles(table, beside, sure=True)
    if pairs := chooser.column_of_pairs():
        return _edge_roles(table, (pairs, pairs))
    if len(table.names) < 2:
        refuse_other_than_names(table, options)
        return _unlinked_roles(table)
    if comments.konect_kind(table):
        return _edge_roles(table, (table.names[0], table.names[1]))
    if options.format is None:
        links = chooser.best.varied and (chooser.best.plausible or bool(chooser.named))
        if options.radius is None and not (links and chooser.named) and is_matrix(table, links):
            return None
        refuse_ragged(table)
        if not chooser.named and options.radius is not None and coordinate_columns(table):
            return point_roles(table)
        if not chooser.named and (
            chooser.best is chooser.usual and not (links and table.has_header)
        ):
            if lists_nodes(table):
                return point_roles(table) if options.radius else _unlinked_roles(table)
            refuse_nodes(table)
    return _edge_roles(table, chooser.choose())


def node_roles(table: Table) -> NodeRoles:
    """The roles in a table that is known to list nodes."""
    if not table.has_header:
        return NodeRoles(table.names[0], _xy_roles(coordinate_columns(table), table.names[0]))
    axes = names.coordinates(table.names) or ()
    others = [name for name in table.names if name not in axes]
    named = names.matching("id", others) + names.matching("label", others)
    distinct = [name for name in named if table.frame[name].is_unique]
    if table.names[0] in others and table.frame[table.names[0]].is_unique:
        distinct.append(table.names[0])
    # A column called "id" is the id even when it repeats, so that the repeat is reported.
    certain = [name for name in named if names.words(name) == "id"]
    return NodeRoles(next(iter(certain + distinct), None))


def _unlinked_roles(table: Table) -> NodeRoles:
    """The roles in a table that lists nodes with no positions, and a warning that says so."""
    first = quoted(table.text(table.names[0], 1)[0])
    said = f"Read each row as a node with no links, from {first} on."
    if table.names[1:]:
        remedy = "If each is a link, choose the format 'edges' (--format edges)."
    else:
        remedy = "If links were meant, put the two ends of each in two columns."
    if not table.has_header:
        remedy += " If the first is a heading, say that there is a header (--header)."
    table.notices.append(Caution(f"{said} {remedy}"))
    return node_roles(table)


def _edge_roles(table: Table, ends: tuple[str, str], *, sure: bool = False) -> EdgeRoles:
    source, target = ends
    by_place = not table.has_header and list(ends) == table.names[:2]
    if by_place and table.names[2:] and not comments.konect_kind(table):
        note_third_column(table)
    if source == target:
        said = f"Read each cell of {quoted(source)} as a pair: the two ends of an edge."
        table.notices.append(Caution(said) if table.names[1:] else said)
    elif not by_place or len(table.names) > 3 or table.frame[source].dtype.kind != "i":
        said = f"Read {quoted(source)} and {quoted(target)} as the ends of each edge."
        said += " To use others, give the source and target columns (--column)." * (
            len(table.names) > 2
        )
        sure |= by_place or len(table.names) == 2 or ends in names.numbered_pairs(table.names)
        table.notices.append(said if sure else Caution(said))
    after = table.names[max(map(table.names.index, ends)) + 1 :]
    return EdgeRoles(source, target, unnamed_weight(table, after))


def _holds_dates(table: Table, name: str) -> bool:
    column = table.frame[name]
    return column.dtype.kind == "i" and _DATES[0] < column.min() and column.max() < _DATES[1]


def unnamed_weight(table: Table, after: list[str]) -> str | None:
    """The column that is the weight by its position: the first of those `after` the ends.

    None if that column has a real name or holds dates, or a comment says "unweighted".
    """
    if not after or (table.has_header and not names.find("made up", after[:1])):
        return None
    if comments.says_unweighted(table):
        table.notices.append(f"The file says that it is unweighted, despite {quoted(after[0])}.")
        return None
    if _holds_dates(table, after[0]):
        table.notices.append(
            Caution(f"{quoted(after[0])} looks like dates, in seconds since 1970.")
        )
        return None
    return after[0]


def point_roles(table: Table) -> NodeRoles:
    """The roles in a table of points whose coordinates have no known names."""
    columns = coordinate_columns(table)
    if not columns:
        raise InputError(
            f"{quoted(table.name)} has no coordinates. Give columns of numbers called x and y, "
            "or latitude and longitude."
        )
    node = table.names[0] if table.names[0] not in columns else None
    table.notices.append(
        Caution(
            f"Read {quoted(columns[0])} and {quoted(columns[1])} as x and y. To use others, or "
            "degrees, give the x and y columns, or the latitude and longitude columns (--column)."
        )
    )
    return NodeRoles(node, {"x": columns[0], "y": columns[1]})


def _xy_roles(columns: list[str], node: str) -> dict[str, str]:
    """The roles x and y, if there are exactly two `columns` besides that of the `node` ids."""
    columns = [name for name in columns if name != node]
    return {"x": columns[0], "y": columns[1]} if len(columns) == 2 else {}
