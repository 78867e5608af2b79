"""Reads a design's saved list of work as the links in it."""

from dataclasses import replace

from engine.files.formulas import unguarded
from engine.files.raw import RawNetwork
from engine.files.tables.table import Table
from engine.files.work_list import WORK_LIST
from engine.model.errors import InputError
from engine.model.wording import counted, quoted


def is_work_list(table: Table) -> bool:
    """Whether a table is a list of work, whose rows are links to measure and leaders to set up."""
    opening = tuple(table.names[: len(WORK_LIST.opening)])
    return opening == WORK_LIST.opening and "format_version" in table.names


def only_links(table: Table) -> Table:
    """A list of work without its rows for leaders."""
    is_leader = table.text("task") == WORK_LIST.leader
    if is_leader.all():
        raise InputError(f"{quoted(table.name)} lists only leaders. Choose a file with links.")
    if not is_leader.any():
        return table
    said = f"Skipped {counted(int(is_leader.sum()), 'row')} of leaders to set up."
    return replace(table.only(~is_leader), notices=[*table.notices, said])


def apply_figures(raw: RawNetwork, table: Table) -> None:
    """Take the rows as links of their own, with the labels, weights and unit as they were.

    The design's figures are no columns of the links. Its `error` would be taken for a link's own.
    """
    raw.parallel, raw.ids = True, list(map(unguarded, raw.ids))
    for name in ("task", "objective", *WORK_LIST.closing):
        raw.edge_columns.pop(name, None)
    names = [name for name in ("format_version", "model", "unit") if name in table.names]
    raw.apply_model({name: table.text(name, 1)[0] or None for name in names})
