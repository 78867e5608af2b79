"""Reads a design's saved list of work as the links in it."""

import re
from dataclasses import replace

from engine.files.raw import RawNetwork
from engine.files.tables.table import Table
from engine.files.work_list import WORK_LIST
from engine.model.errors import InputError
from engine.model.wording import counted, quoted

_INERT = re.compile(r"\A'(?=\s*[=+\-@])")  # what keeps a label from running as a formula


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
    """Take the rows as links of their own, with the labels, weights and unit as they were."""
    raw.parallel, raw.ids = True, [_INERT.sub("", label) for label in raw.ids]
    names = [name for name in ("format_version", "model", "unit") if name in table.names]
    raw.apply_model({name: table.text(name, 1)[0] or None for name in names})
