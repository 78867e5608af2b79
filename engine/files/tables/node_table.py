"""Joins a node table, which gives the nodes names, positions and numbers, to a network."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from engine.files import names
from engine.files.content import Content
from engine.files.matching import NodeFinder
from engine.files.raw import Options, RawNetwork, check_distinct, flags
from engine.files.sample import Sample, TableError
from engine.files.tables import delimited
from engine.files.tables.ends import counts_up
from engine.files.tables.given_roles import chosen_node_roles
from engine.files.tables.labels import tidy_label
from engine.files.tables.node_header import KEYS_TRIED, heads_values
from engine.files.tables.plausibility import has_fractions
from engine.files.tables.reader import from_table, kind_and_roles
from engine.files.tables.table import Table, frame_table
from engine.model.columns import Cells
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted


class _Match(NamedTuple):
    """How many distinct cells of a column name a node, how many do so exactly, and by what."""

    found: int
    exact: int
    finder: NodeFinder


def add_node_table(raw: RawNetwork, source: Content | pd.DataFrame, options: Options) -> Sample:
    """Join a table to the nodes of `raw`, and return its first rows with their columns' roles.

    Rows that match no node become isolated nodes.
    """
    finders = _finders(raw)
    table, columns = _table(source, options, finders), options.columns or {}
    sample = table.sample()
    sample.roles = dict(columns)
    try:
        _join(raw, table, columns, sample, finders)
    except InputError as error:
        raise TableError(str(error), sample) from None
    return sample


def _join(
    raw: RawNetwork,
    table: Table,
    columns: Mapping[str, str],
    sample: Sample,
    finders: list[NodeFinder],
) -> None:
    if not columns and table.has_header and names.find_pair("source", "target", table.names):
        raise InputError(
            f"The node table {quoted(table.name)} lists edges. Give it as the network, and a "
            "table with one row for each node as the node table."
        )
    roles = chosen_node_roles(table, columns, points=False)
    keys = [roles.id] if roles.id else []
    if "id" not in columns:
        keys += _possible_keys(table)
    key, finder = _best_match(raw, table, keys, finders)
    roles = replace(roles, id=key)
    if not table.has_header and "x" in roles.named and "x" not in columns:
        x, y = roles.named["x"], roles.named["y"]
        if key in (x, y):
            roles = replace(roles, named={r: n for r, n in roles.named.items() if r in columns})
        else:
            said = f"Read {quoted(x)} and {quoted(y)} of the node table as x and y."
            table.notices.append(Caution(said))
    sample.kind, sample.roles = kind_and_roles(table, roles)
    listed = from_table(table, roles)
    before = len(raw.ids)
    places = _places(listed.ids, finder, listed.notices)
    added = [node for node in listed.ids if node not in places]
    places |= {node: before + at for at, node in enumerate(added)}
    rows = np.array([places[node] for node in listed.ids])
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


def _finders(raw: RawNetwork) -> list[NodeFinder]:
    """The ways to find a node: by its id, by its id in the file it came from, and by its name."""
    label = names.find("label", raw.node_columns)
    spellings = [raw.ids, raw.file_ids or (), raw.node_columns[label] if label else ()]
    return [
        NodeFinder({str(node): at for at, node in enumerate(nodes) if node}) for nodes in spellings
    ]


def _table(source: Content | pd.DataFrame, options: Options, finders: list[NodeFinder]) -> Table:
    if isinstance(source, pd.DataFrame):
        has_ids = names.find("id", map(str, source.columns)) or any(source.index.names)
        frame = source if has_ids else source.rename_axis("index")
        return frame_table(frame, options, "node table")

    def is_node(cell: str) -> bool:
        return any(finder.find(tidy_label(cell)) is not None for finder in finders)

    table = delimited.parse(source, options, is_node=is_node)
    table.notices[:0] = source.notices
    return table


def _possible_keys(table: Table) -> list[str]:
    """The columns that could hold the nodes' ids: those named so, and any with distinct labels."""
    named = names.matching("id", table.names) + names.matching("label", table.names)
    axes = names.coordinates(table.names) or ()
    others = [
        name
        for at, name in enumerate(table.names[:KEYS_TRIED])
        if not (name in axes or heads_values(name) or has_fractions(table, name))
        and (at < 2 or 5 * table.frame[name].nunique() >= 4 * len(table.frame))
    ]
    return [*named, table.names[0], *others]


def _best_match(
    raw: RawNetwork, table: Table, keys: list[str], finders: list[NodeFinder]
) -> tuple[str, NodeFinder]:
    """The column among `keys` that matches the most nodes, and the finder that matches them."""
    cells = {
        key: set(map(tidy_label, table.text(key))) for key in list(dict.fromkeys(keys))[:KEYS_TRIED]
    }
    matches = {
        key: max((_match(typed, finder) for finder in finders), key=lambda match: match[:2])
        for key, typed in cells.items()
    }
    counters = {key for key in cells if _is_row_number_column(table, key)}
    key = max(matches, key=lambda key: (*matches[key][:2], key not in counters))
    rows = len(table.frame)
    rivals = [
        name
        for name in cells
        if name != key and matches[name].found and (table.text(name) != table.text(key)).any()
    ]
    full = [n for n in rivals if len(cells[n]) == rows and 5 * matches[n].found >= 4 * rows]
    other = next((name for name in full if name in counters), None) if rows > 2 else None
    if rows > 2 and counts_up(table.frame[key]) and full:
        other = full[0]
        # Row numbers match whole-number ids by accident, so another column of ids comes first.
        if key in counters:
            key, other = other, key
    elif not names.find("id", [key]):  # Values can match whole-number ids by accident too.
        other = other or names.find("id", rivals)
    if other:
        said = f"The node table is matched by {quoted(key)}. If its ids are under"
        how = flags(columns={"id": other})
        table.notices.append(Caution(f"{said} {quoted(other)}, give that column {how}."))
    if not matches[key].found:
        example = next(filter(None, table.text(key)), None)
        has = f"ids like {quoted(example)}" if example else f"nothing under {quoted(key)}"
        raise InputError(
            f"No row of the node table {quoted(table.name)} matches a node: it has {has}, and the "
            "network has "
            f"{quoted(raw.ids[0]) if raw.ids else 'none'}. Use the same ids in both."
        )
    return key, matches[key].finder


def _match(cells: set[str], finder: NodeFinder) -> _Match:
    if not finder.places:
        return _Match(0, 0, finder)
    others = cells.difference(finder.places)
    exact = len(cells) - len(others)
    return _Match(exact + sum(bool(finder.alike(cell)) for cell in others), exact, finder)


def _places(ids: list[str], finder: NodeFinder, notices: list[str]) -> dict[str, int]:
    """The place of each id that names a node. Notices tell of those respelled and those unknown."""
    places = {node: finder.places[node] for node in ids if node in finder.places}
    taken, respelled, unknown = set(places.values()), [], []
    for node in ids:
        if node not in places:
            place = finder.find(node)
            # A table that lists both 7 and 07 means two nodes.
            if place is None or (place in taken and "." not in node):
                unknown.append(node)
            else:
                places[node] = place
                respelled.append(node)
    if respelled:
        node = respelled[0]
        own = next(name for name in finder.alike(node) if finder.places[name] == places[node])
        notices.append(
            f"Matched {counted(len(respelled), 'id')} of the node table by number, such as "
            f"{quoted(node)} to the node {quoted(own)}."
        )
    if doubtful := next((node for node in unknown if finder.alike(node)[1:]), None):
        one, other = map(quoted, finder.alike(doubtful)[:2])
        notices.append(
            Caution(
                f"{quoted(doubtful)} in the node table could be the node {one} or {other}, and is "
                "matched to neither. Spell it as the network does."
            )
        )
    if unknown:
        notices.append(
            Caution(
                f"The node table adds {counted(len(unknown), 'node')} with no links, such as "
                f"{quoted(unknown[0])}. If that is a node of the network, spell the two alike."
            )
        )
    return places


def _is_row_number_column(table: Table, name: str) -> bool:
    """Whether a column's name is blank or is one for row numbers, such as "index"."""
    blank = table.has_header and not table.header[table.names.index(name)]
    return blank or bool(names.find("row number", [name]) and names.words(name) != "id")


def _spread(column: Cells, rows: Cells, raw: RawNetwork) -> Cells:
    """A column with an entry for every node of `raw`: these values at `rows`, and else None."""
    spread = np.full(len(raw.ids), None, dtype=object)
    spread[rows] = column
    return spread
