"""Checks that a table is plausibly a list of edges, and not of nodes, points or neighbours."""

from __future__ import annotations

import re
from collections import Counter

import numpy as np

from engine.files import names
from engine.files.raw import Options
from engine.files.tables.cell_kinds import is_answer
from engine.files.tables.name_lists import heads_nodes, is_name, is_prose
from engine.files.tables.node_header import heads_values
from engine.files.tables.table import Table
from engine.model.columns import to_numbers
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_ENOUGH = 100_000  # rows
_OTHER_END = re.compile(r"(neighbou?r|partner|other|peer|(connected|linked) (to|with))( \w+)?")


def coordinate_columns(table: Table) -> list[str]:
    """The columns that could be coordinates: two or more of numbers, less a first one of ids."""
    numeric = [name for name in table.names if to_numbers(table.cells(name)).usable]
    first = table.names[0]
    if len(numeric) > 2 and numeric[0] == first and not has_fractions(table, first):
        numeric = numeric[1:] if table.frame[first].is_unique else []
    return numeric if len(numeric) >= 2 else []


def has_fractions(table: Table, name: str) -> bool:
    """Whether a column holds numbers with a fractional part, which no one would use as ids."""
    if table.frame[name].dtype.kind in "iu":
        return False
    numbers = to_numbers(table.cells(name, 1000))
    return numbers.usable and bool((np.modf(numbers.values)[0] ** 2 > 0).any())


def _is_unique(table: Table, name: str) -> bool:
    """Whether no value repeats in a column. Its top is tried first, where most repeats show."""
    return table.frame[name].iloc[:10_000].is_unique and table.frame[name].is_unique


def overlap(table: Table, one: str, other: str) -> float:
    """The fraction of two columns' distinct values that are in both (their Jaccard index)."""
    first, second = (
        set(table.frame[name].iloc[:_ENOUGH].dropna().unique()) for name in (one, other)
    )
    return len(first & second) / max(len(first | second), 1)


def refuse_nodes(table: Table) -> None:
    """Raise an InputError if a table seems to list points or lacks an end. Warn if in doubt."""
    first, second = table.names[:2]
    fractions = has_fractions(table, second)
    if fractions and coordinate_columns(table) and overlap(table, first, second) < 0.25:
        row = " ".join(table.sample().rows[0][:3])
        raise InputError(
            f"In {quoted(table.name)}, {quoted(row)} could be a point or an edge. Give a radius "
            "or the format 'points' (--format points), or the format 'edges' (--format edges)."
        )
    could_be_points = len(table.names) == 3 and len(table.frame) > 2 and not table.has_header
    if could_be_points and _is_unique(table, first) and coordinate_columns(table):
        table.notices.append(
            Caution(
                "The rows are read as weighted edges. If they are points (id, x, y), give a radius "
                "or the format 'points' (--format points)."
            )
        )
    is_measure = names.weight_candidates([second])
    if table.has_header and is_measure and len(table.names) == 2:
        raise InputError(
            f"{quoted(table.name)} has one column of nodes beside {quoted(second)}. Add the other "
            "end of each edge or, if that is it, choose the format 'edges' (--format edges)."
        )


def lists_nodes(table: Table) -> bool:
    """Whether a table's first column is headed as nodes, and the others describe those nodes.

    It is False where two columns of fractions could be coordinates with unknown names.
    """
    first, second, *rest = table.names
    if not (table.has_header and heads_nodes(first) and _is_unique(table, first)):
        return False
    if _OTHER_END.fullmatch(names.words(second)) or names.find("target", [second]):
        return False
    if rest and overlap(table, second, rest[0]) > 0.25 and not heads_values(second):
        return False
    if heads_values(second):
        return True
    if has_fractions(table, second):
        return len([name for name in coordinate_columns(table) if name != first]) < 2
    if all(map(is_answer, filter(None, table.text(second, 1000)))):
        return True
    about_nodes = names.find("id", [first]) or names.find("label", [first])
    return bool(
        about_nodes and (names.find("label", [second]) or not overlap(table, first, second))
    )


def refuse_other_than_names(table: Table, options: Options) -> None:
    """Raise an InputError unless a table of one column can be read as a list of nodes."""
    cells = table.text(table.names[0], _ENOUGH).tolist()
    is_headed = table.has_header and heads_nodes(table.names[0])
    odd = [cell for cell in cells if (is_prose(cell) if is_headed else not is_name(cell))]
    if options.format == "edges" or options.radius is not None:
        why = "so it has no edges or positions"
    elif 2 * len(odd) > len(cells) * is_headed:
        why = f"and {quoted(odd[0])} does not look like the name of a node"
    elif len(cells) < 2:
        why = "with just one name"
    elif len(set(cells)) < len(cells):
        why = f"in which {quoted(Counter(cells).most_common(1)[0][0])} comes more than once"
    else:
        return
    raise InputError(
        f"{quoted(table.name)} has only one column, {why}. Put the two ends of an edge on each "
        "line, separated by a comma, a semicolon, a tab or a space. For nodes with no links, list "
        "each once under the header 'name'."
    )


def note_third_column(table: Table) -> None:
    """Warn if the third column of a table with no header may hold part of a name with a space."""
    column = table.frame[third := table.names[2]]
    if (
        column.dtype.kind not in "if"
        and column.hasnans
        and not to_numbers(table.cells(third)).usable
    ):
        table.notices.append(
            Caution(
                f"The words after the first two on {table.where(int(column.notna().argmax()))} are "
                "not read as nodes. If a name has a space, put double quotes around it."
            )
        )


def refuse_ragged(table: Table) -> None:
    """Raise an InputError if the rows are lists of neighbours, or pairs in brackets."""
    rows = table.sample().rows
    if all(row[0].endswith(":") for row in rows) or all(
        row[0].startswith(("(", "[")) and not {")", "]"} & set(row[0]) for row in rows
    ):
        raise InputError(
            f"{quoted(table.name)} has punctuation around its nodes, as in {quoted(rows[0][0])}. "
            "Save it as plain pairs or, if that is part of the names, choose the format 'edges' "
            "(--format edges)."
        )
    if not table.has_header and any(row[1].startswith(("{'", "{}")) for row in rows):
        raise InputError(
            f"{quoted(table.name)} looks like a multiline adjacency list from NetworkX. Save it "
            "with write_edgelist or write_graphml."
        )
    if table.has_header or len(table.names) < 4:
        return
    lengths = table.frame.notna().sum(axis=1)
    if lengths.nunique() > 2:
        raise InputError(
            f"The lines of {quoted(table.name)} have from {lengths.min()} to {lengths.max()} "
            "cells, like lists of neighbours. Choose the format 'adjacency' if they are "
            "(--format adjacency), or 'edges' if each is one edge (--format edges)."
        )
