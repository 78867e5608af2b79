"""Checks that a table is plausibly a list of edges, and not of nodes, points or neighbours."""

from __future__ import annotations

import numpy as np

from engine.files import names
from engine.files.numbers import to_numbers
from engine.files.tables.table import Table
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted

_ENOUGH = 100_000  # rows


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
    """Raise an InputError if a table seems to list nodes or points. Warn if it only might."""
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
    about_nodes = names.find("id", [first]) or names.find("label", [first])
    if table.has_header and about_nodes and table.frame[first].is_unique:
        described = fractions or names.find("label", [second]) or not overlap(table, first, second)
        if described and not (table.names[2:] and overlap(table, second, table.names[2]) > 0.25):
            raise InputError(
                f"{quoted(table.name)} lists nodes but no edges or positions. Give it as the node "
                "table of a file of edges or, if its rows are edges, choose the format 'edges' "
                "(--format edges)."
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
