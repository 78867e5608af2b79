"""Which of a network's links stay, whatever the design."""

from dataclasses import replace

import numpy as np

from engine.links.candidates import Links
from engine.model.arrays import BoolArray
from engine.model.columns import named
from engine.model.errors import InputError
from engine.model.network import LinkTable, Network, as_typed, symmetric_weights
from engine.model.settings import ALL, NONE
from engine.model.wording import Caution, counted, first_of, quoted


def kept_links(source: Network, table: LinkTable, keep: object) -> tuple[str, BoolArray, list[str]]:
    """`keep` with a column's exact name, which rows of the source's `table` stay, and notices."""
    if isinstance(keep, str) and keep in (ALL, NONE):
        return keep, np.full(len(table.weights), keep == ALL), []
    name = named(keep, table.columns) if isinstance(keep, str) else None
    if name is None:
        raise InputError(
            f"The links to keep are {quoted(keep)}. Give all, none, or a link column of yes and "
            f"no ({column_names(table)})."
        )
    column = table.columns[name]
    read = column.answers
    if read.fault:
        row, what = read.fault
        raise InputError(
            f"In {quoted(name)}, the {link_name(source, table, row)} has {what}. Write yes to keep "
            "the link, or no."
        )
    firsts = table.first_rows()  # A link that has several rows stays if any of them says so.
    kept = np.isin(firsts, firsts[read.values > 0])
    links = np.unique(firsts)
    said = f"{quoted(name)} keeps {int(kept[links].sum()):,} of the {counted(len(links), 'link')}."
    if not np.isin(read.values[~np.isnan(read.values)], (0, 1)).all():
        said = Caution(f"{said} It holds other numbers than 0 and 1, and any above 0 is a yes.")
    return name, kept, [said]


def with_only(source: Network, table: LinkTable, kept: BoolArray) -> Network:
    """The source with only the `kept` rows of its `table` of links."""
    if kept.all():
        return source
    rows, typed = table.at(np.flatnonzero(kept)), as_typed(source)
    return replace(
        source,
        weights=symmetric_weights(source.nodes, *ends_and_weights(rows)),
        _typed=replace(typed, links=rows if typed.links else None),
        _built=True,
    )


def ends_and_weights(table: LinkTable) -> Links:
    """The rows of a table as `Links`."""
    return Links(table.sources.astype(np.intp), table.targets.astype(np.intp), table.weights)


def link_name(network: Network, table: LinkTable, row: int) -> str:
    """A row of a table of links for a message: "link from 'a' to 'b'"."""
    first, second = (quoted(network.labels[ends[row]]) for ends in (table.sources, table.targets))
    return f"link from {first} to {second}"


def column_names(table: LinkTable) -> str:
    """The columns of a table of links, for a message."""
    return first_of([quoted(name) for name in table.columns], 12) or "these links have none"
