"""Joins a node table, which gives the nodes names, positions and numbers, to a network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from engine.files import names
from engine.files.content import Content
from engine.files.raw import Column, Options, RawNetwork, check_distinct, flags
from engine.files.sample import Sample, TableError
from engine.files.tables import delimited
from engine.files.tables.ends import counts_up
from engine.files.tables.given_roles import chosen_node_roles
from engine.files.tables.reader import from_table, kind_and_roles
from engine.files.tables.table import Table, frame_table
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_KEYS_TRIED = 20


def add_node_table(raw: RawNetwork, source: Content | pd.DataFrame, options: Options) -> Sample:
    """Join a table to the nodes of `raw`, and return its first rows with their columns' roles.

    Rows that match no node become isolated nodes.
    """
    table, columns = _table(source, options), options.columns or {}
    sample = table.sample()
    sample.roles = dict(columns)
    try:
        _join(raw, table, columns, sample)
    except InputError as error:
        raise TableError(str(error), sample) from None
    return sample


def _join(raw: RawNetwork, table: Table, columns: Mapping[str, str], sample: Sample) -> None:
    if not columns and table.has_header and names.find_pair("source", "target", table.names):
        raise InputError(
            f"The node table {quoted(table.name)} lists edges. Give it as the network, and a "
            "table with one row for each node as the node table."
        )
    roles = chosen_node_roles(table, columns, points=False)
    if not table.has_header and "x" in roles.named and "x" not in columns:
        x, y = (quoted(roles.named[axis]) for axis in "xy")
        table.notices.append(Caution(f"Read {x} and {y} of the node table as x and y."))
    keys = [roles.id] if roles.id else []
    if "id" not in columns:
        keys += names.matching("id", table.names) + names.matching("label", table.names)
        keys += table.names[:2]
        keys += table.names[2:4] if _is_row_number_column(table, table.names[0]) else []
    key, index = _best_match(raw, table, keys)
    roles = replace(roles, id=key)
    sample.kind, sample.roles = kind_and_roles(table, roles)
    listed = from_table(table, roles)
    before = len(raw.ids)
    if respelled := [n for n in listed.ids if n not in index and n.removesuffix(".0") in index]:
        index |= {node: index[node.removesuffix(".0")] for node in respelled}
    added = [node for node in listed.ids if node not in index]
    index |= {node: before + at for at, node in enumerate(added)}
    rows = np.array([index[node] for node in listed.ids])
    raw.ids = [*raw.ids, *added]
    check_distinct([raw.ids[row] for row in rows.tolist()])
    own = raw.node_columns
    replaced = (
        {*(names.coordinates(own) or ())} if names.coordinates(listed.node_columns) else set()
    )
    if names.find("label", listed.node_columns):
        raw.named = True
        replaced.update(names.matching("label", own))
    raw.node_columns = {
        **{n: _spread(c, np.arange(before), raw) for n, c in own.items() if n not in replaced},
        **{name: _spread(column, rows, raw) for name, column in listed.node_columns.items()},
    }
    raw.node_notations |= listed.node_notations
    matched = len(rows) - len(added)
    raw.notices += listed.notices
    raw.notices.append(
        f"The node table describes {matched:,} of the {counted(before, 'node')}, by {quoted(key)}"
        + (f", and adds {len(added):,}." if added else ".")
    )


def _table(source: Content | pd.DataFrame, options: Options) -> Table:
    if isinstance(source, pd.DataFrame):
        has_ids = names.find("id", map(str, source.columns)) or any(source.index.names)
        return frame_table(source if has_ids else source.rename_axis("index"), "node table")
    table = delimited.parse(source, options)
    table.notices[:0] = source.notices
    return table


def _best_match(raw: RawNetwork, table: Table, keys: list[str]) -> tuple[str, dict[str, int]]:
    """The column among `keys` that matches the most nodes, by id or by display name.

    Returns that column, and a map from the nodes' ids or names to their positions in `raw`.
    """
    indexes = [{node: at for at, node in enumerate(raw.ids)}]
    indexes.append({node: at for at, node in enumerate(raw.file_ids or ())})
    # A column with a gap or a fraction in it is often saved with .0 after each whole number.
    indexes[0] = {n[:-2]: at for n, at in indexes[0].items() if n[-2:] == ".0"} | indexes[0]
    if label := names.find("label", raw.node_columns):
        indexes.append({str(name): at for at, name in enumerate(raw.node_columns[label]) if name})
    cells = {
        key: {cell.strip() for cell in table.text(key)}
        for key in list(dict.fromkeys(keys))[:_KEYS_TRIED]
    }
    found = {
        (key, way): sum(cell in index or cell.removesuffix(".0") in index for cell in cells[key])
        for key in cells
        for way, index in enumerate(indexes)
    }
    key, way = max(found, key=found.__getitem__)
    # Row numbers match whole-number ids by accident, so another column of ids comes first.
    rows = len(table.frame)
    if rows > 2 and counts_up(table.frame[key]):
        passed = {key, *names.matching("of a node", cells), *names.weight_candidates(cells)}
        for other in (name for name in cells if name not in passed):
            is_ids = len(cells[other]) == rows and 5 * found[other, way] >= 4 * rows
            if is_ids and (table.text(other) != table.text(key)).any():
                if _is_row_number_column(table, key):
                    key, other = other, key
                said = f"The node table is matched by {quoted(key)}. If its ids are under"
                how = flags(columns={"id": other})
                table.notices.append(Caution(f"{said} {quoted(other)}, give that column {how}."))
                break
    if not found[key, way]:
        raise InputError(
            f"No row of the node table {quoted(table.name)} matches a node: it has ids like "
            f"{quoted(table.text(key)[0])}, and the network has "
            f"{quoted(raw.ids[0]) if raw.ids else 'none'}. Use the same ids in both."
        )
    return key, indexes[way]


def _is_row_number_column(table: Table, name: str) -> bool:
    """Whether a column's name is blank or is one for row numbers, such as "index"."""
    blank = table.has_header and not table.header[table.names.index(name)]
    return blank or bool(names.find("row number", [name]) and names.words(name) != "id")


def _spread(column: Column, rows: Column, raw: RawNetwork) -> Column:
    """A column with an entry for every node of `raw`: these values at `rows`, and else None."""
    spread = np.full(len(raw.ids), None, dtype=object)
    spread[rows] = column
    return spread
