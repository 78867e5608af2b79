"""Reads a table as edges, as points or as a matrix."""

from __future__ import annotations

from dataclasses import replace
from itertools import islice

import numpy as np
import pandas as pd

from engine.files import names
from engine.files.content import Content
from engine.files.objects import from_matrix
from engine.files.raw import Options, RawNetwork, check_distinct
from engine.files.sample import NODE_ROLES, TableError
from engine.files.tables import comments, delimited, networkx_lists, work_list
from engine.files.tables.dialect import SPACES
from engine.files.tables.given_roles import chosen_roles
from engine.files.tables.matrices import triangle
from engine.files.tables.matrices.grid import read_matrix
from engine.files.tables.roles import EdgeRoles, NodeRoles, guess_roles
from engine.files.tables.table import Table, frame_table
from engine.model.columns import is_number, to_numbers
from engine.model.errors import InputError
from engine.model.wording import Caution, quoted


def read(content: Content, options: Options) -> RawNetwork:
    """The edges, points or matrix in a text table."""
    if options.format != "points" and (rows := networkx_lists.as_rows(content)):
        table = delimited.parse_rows(rows, content.name, replace(options, header=True))
        table.unit, table.added_above = "line", 1
        return _network(table, replace(options, format="edges"))
    if _may_be_matrix(options) and (raw := triangle.in_text(content.text, content.name)):
        return raw
    return _network(delimited.parse(content, options), options)


def from_rows(rows: list[list[str]], name: str, options: Options) -> RawNetwork:
    """The network in the cells of a sheet, given as text."""
    if _may_be_matrix(options) and (raw := triangle.in_cells(rows, name)):
        return raw
    return _network(delimited.parse_rows(rows, name, options), options)


def from_frame(frame: pd.DataFrame, options: Options) -> RawNetwork:
    """Read a DataFrame as edges or points or, with the same labels on both axes, as a matrix."""
    small = len(frame) == frame.shape[1] or frame.columns.name is not None
    down, across = list(map(str, frame.index if small else ())), list(map(str, frame.columns))
    labelled = not isinstance(frame.columns, pd.RangeIndex) or len(frame) > 3
    square = labelled and len(down) == len(across) and set(down) == set(across)
    pivoted = frame.index.name is not None and frame.columns.name is not None
    if len(frame) and (square or pivoted) and _may_be_matrix(options):
        for labels in (down, across):
            check_distinct(labels)
        ids = list(dict.fromkeys([*down, *across]))
        whole = frame.set_axis(down).set_axis(across, axis=1)
        whole = whole.reindex(index=ids, columns=ids, fill_value=0)
        return from_matrix((whole.fillna(0) if pivoted else whole).to_numpy(), ids)
    return _network(frame_table(frame, options), options)


def _may_be_matrix(options: Options) -> bool:
    return options.format in (None, "matrix") and not options.columns and not options.header


def from_table(table: Table, roles: EdgeRoles | NodeRoles | None) -> RawNetwork:
    """The raw network in a table whose columns have these roles. No roles means a matrix."""
    if roles is None:
        raw = read_matrix(table)
    else:
        raw = _edges(table, roles) if isinstance(roles, EdgeRoles) else _nodes(table, roles)
    raw.name, raw.notices = table.name, [*table.notices, *raw.notices]
    return raw


def _network(table: Table, options: Options) -> RawNetwork:
    if is_saved := work_list.is_work_list(table):
        table = work_list.only_links(table)
    sample = table.sample()
    try:
        given = options.columns
        roles = chosen_roles(table, given) if given else guess_roles(table, options)
        sample.kind, sample.roles = kind_and_roles(table, roles)
        if options.skip_invalid and isinstance(roles, EdgeRoles):
            table = table.without_empty(roles.source, roles.target)
        raw = from_table(table, roles)
    except InputError as error:
        raise TableError(str(error), sample) from None
    raw.sample = sample
    if is_saved:
        work_list.apply_figures(raw, table)
    return raw


def kind_and_roles(table: Table, roles: EdgeRoles | NodeRoles | None) -> tuple[str, dict[str, str]]:
    """The `kind` and `roles` of a table's `Sample`: what its rows are, and each role's column."""
    if roles is None:
        return "matrix", {}
    if isinstance(roles, EdgeRoles):
        return "edges", {"source": roles.source, "target": roles.target}
    found = {"id": roles.id, "label": names.find("label", table.names)}
    if not {"x", "latitude"} & roles.named.keys() and (pair := names.coordinates(table.names)):
        axes = ("longitude", "latitude") if names.find("latitude", pair) else ("x", "y")
        found |= zip(axes, pair, strict=True)
    return "points", {role: name for role, name in found.items() if name} | roles.named


def _edges(table: Table, roles: EdgeRoles) -> RawNetwork:
    ends = (roles.source, roles.target)
    ids, codes = table.nodes(*ends)
    raw = RawNetwork("edges", ids, codes[0], codes[1], line_of=table.where)
    raw.edge_columns, raw.edge_notations = table.columns(n for n in table.names if n not in ends)
    raw.unnamed_weight, raw.notices = roles.weight, comments.missing_rows_notice(table)
    if names.says_distances(table.name):
        raw.distance_reason = f"of {quoted(table.name)}"
    if any(table.frame[end].dtype.kind == "f" for end in ends):
        _reconcile_spellings(raw)
    if comments.konect_kind(table) == "bip":
        _tell_sides_apart(raw)
    elif table.frame[roles.source].dtype.kind not in "iuf":
        _note_stray_text(raw, table)
        _note_spaced_names(raw, table)
    return raw


def _note_spaced_names(raw: RawNetwork, table: Table) -> None:
    """Warn if the rows may be names such as 'Lig 1' and 'Lig 2', and not the edges of a star."""
    is_bare = table.separator == SPACES and not (table.has_header or raw.edge_columns)
    if is_bare and len(raw.ids) > len(raw.sources) > 2 and (raw.sources == raw.sources[0]).all():
        first, second = raw.ids[raw.sources[0]], raw.ids[raw.targets[0]]
        raw.notices.append(
            Caution(
                f"Every row is read as an edge from {quoted(first)}. If the rows are names such as "
                f"{quoted(f'{first} {second}')}, put the heading 'name' above them."
            )
        )


def _tell_sides_apart(raw: RawNetwork) -> None:
    """Prefix the ids of a bipartite network with L and R, since KONECT numbers each side from 1."""
    left, raw.sources = np.unique(raw.sources, return_inverse=True)
    right, targets = np.unique(raw.targets, return_inverse=True)
    raw.targets = targets + len(left)
    raw.ids = [f"L{raw.ids[at]}" for at in left] + [f"R{raw.ids[at]}" for at in right]
    raw.notices.append(
        f"The file is bipartite, so its two columns are different nodes: {len(left):,} named with "
        f"L, and {len(right):,} with R."
    )


def _reconcile_spellings(raw: RawNetwork) -> None:
    """Merge ids such as 7 and 7.0 if a whole column was saved as floats, and else warn of them."""
    ids = np.array(raw.ids, dtype=object)
    values = to_numbers(ids)
    twins = pd.Series(values.values).duplicated(keep=False).to_numpy()
    if not values.usable or not twins.any():
        return
    one, other = map(quoted, ids[twins][np.argsort(values.values[twins], kind="stable")[:2]])
    is_float = np.array([node.endswith(".0") for node in raw.ids])
    if is_float[raw.sources].all() or is_float[raw.targets].all():
        codes, whole = pd.factorize(np.array([node.removesuffix(".0") for node in raw.ids]))
        raw.ids, raw.sources, raw.targets = whole.tolist(), codes[raw.sources], codes[raw.targets]
        raw.notices.append(
            Caution("One column ends every id in .0, so 7.0 and 7 are read as one node.")
        )
    else:
        raw.notices.append(
            Caution(
                f"{one} and {other} are read as different nodes. If they are one, spell them alike."
            )
        )


def _note_stray_text(raw: RawNetwork, table: Table) -> None:
    """Warn of a single edge between words among numbered nodes, which is more likely a remark."""
    words = list(islice((at for at, node in enumerate(raw.ids) if not is_number(node)), 3))
    if len(words) == 2 < len(raw.ids) - 2:
        stray = np.flatnonzero(np.isin(raw.sources, words) & np.isin(raw.targets, words))
        if stray.size:
            raw.notices.append(
                Caution(
                    f"{raw.edge_name(int(stray[0]))} is the only one between words. If it is a "
                    "remark, "
                    f"remove the {table.unit}."
                )
            )


def _nodes(table: Table, roles: NodeRoles) -> RawNetwork:
    if roles.id is None:
        ids = list(map(str, range(1, len(table.frame) + 1)))
        table.notices.append("No column holds distinct ids, so the rows are numbered from 1.")
    else:
        distinct, codes = table.nodes(roles.id)
        ids = [distinct[code] for code in codes[0]]
        check_distinct(ids)
    labels = names.matching("label", table.names)
    # A column is renamed after its role. Any other column whose name suggests that role is dropped.
    taken = {*roles.named.values(), *(labels if "label" in roles.named else ())}
    if {"x", "latitude"} & roles.named.keys():
        taken.update(*(names.matching(axis, table.names) for axis in NODE_ROLES[2:-1]))
    kept = {n: n for n in table.names if n not in taken and (n != roles.id or n in labels)}
    kept |= roles.named
    cells, notations = table.columns(dict.fromkeys(kept.values()))
    columns = {
        new: table.text(name) if new in (*labels, "label") else cells[name]
        for new, name in kept.items()
    }
    written = {new: notations[name] for new, name in kept.items()}
    return RawNetwork("points", ids, node_columns=columns, node_notations=written)
