"""Finds the sheet, the header and the two ends in a file of candidates."""

from __future__ import annotations

import re
from dataclasses import replace

from engine.files import names, parts
from engine.files.columns import state_mark
from engine.files.content import Content
from engine.files.formats import binary_format, read_content
from engine.files.matching import NodeFinder
from engine.files.raw import Options, RawNetwork
from engine.files.sample import Sample, TableError
from engine.model.columns import is_number
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.wording import Caution, quoted

# The JSON that `leaders link` saves is no network, but its links can be candidates.
_RESULT_OF_LINKS = re.compile(rb'(?s)\s*\{\s*"nodes": ?\d+,.*?"links": ?\[\s*\[')


def node_finder(network: Network) -> NodeFinder:
    """What finds a node of the network by its label, or by its file's own id."""
    places = {name: at for at, name in enumerate(network.ids or ())}
    return NodeFinder(places | {label: at for at, label in enumerate(network.labels)})


def raw_candidates(content: Content, network: Network, own: Options, shared: Options) -> RawNetwork:
    """The edges in a file, with the columns that name nodes of `network` as their ends."""
    options = replace(
        own,
        format=own.format or ("json" if _RESULT_OF_LINKS.match(content.data) else None),
        sheet=own.sheet or _sheet(content, shared.sheet),
        decimal=shared.decimal if own.decimal == "auto" else own.decimal,
        skip_invalid=own.skip_invalid or shared.skip_invalid,
    )
    raw, refusal = None, None
    try:
        raw = read_content(content, options)
    except TableError as error:
        refusal = error
    sample = raw.sample if raw else refusal.sample if refusal else None
    is_matrix = raw and raw.mirrored and (len(raw.ids) == network.nodes or _is_labelled(sample))
    is_open = not (is_matrix or own.columns) and own.format in (None, "edges")
    if sample and is_open and (better := _by_labels(sample, node_finder(network), options)):
        raw = read_content(Content(content.data, content.name), better)  # Reading edits the text.
        raw.notices.append(_layout_notice(raw, sample))
    if raw is None:
        raise InputError(str(refusal))
    if not raw.sources.size:
        raise InputError(f"{quoted(content.name)} has no pairs. Put two nodes on each row.")
    state_mark(raw, options.stated_mark)
    if raw.sheets[1:]:
        usual = parts.notice(str(raw.sheet), raw.sheets, "sheet")
        said = usual.replace("the network is", "the candidates are")
        said = f"Read the sheet {quoted(raw.sheet)}." if options.sheet else Caution(said)
        raw.notices = [said if notice == usual else notice for notice in raw.notices]
    return raw


def _sheet(content: Content, shared: str | None) -> str | None:
    """The sheet whose name says candidates, or else one named like the network's sheet."""
    if binary_format(content) != "workbook":
        return None
    from engine.files.workbooks.cells import sheets

    book = sheets(content)
    return next(filter(parts.says_candidates, book), shared and parts.named(shared, book))


def _is_labelled(sample: Sample | None) -> bool:
    return sample is None or sample.has_header


def _by_labels(sample: Sample, finder: NodeFinder, options: Options) -> Options | None:
    """The options that read a table as the network's labels suggest, if it was read otherwise."""
    rows = sample.rows if sample.has_header else sample.rows[1:] or sample.rows
    found = [
        sum(finder.find(cell.strip()) is not None for cell in column)
        for column in zip(*rows, strict=True)
    ]
    read = [sample.roles.get(role) for role in ("source", "target")]
    ends = [sample.names.index(name) for name in read if name in sample.names]
    best = sorted(range(len(found)), key=lambda at: (-found[at], at not in ends))
    if best[2:] and found[best[2]] == len(rows) and _is_row_counter(sample, best[0], best[2]):
        best = best[1:]
    if len(best) < 2 or 2 * found[best[1]] < len(rows):
        return None
    chosen = sorted(best[:2])
    first = [(sample.names if sample.has_header else sample.rows[0])[at].strip() for at in chosen]
    known = [finder.find(cell) is not None for cell in first]
    header = sample.has_header
    if options.header is None and not header:
        header = len(sample.rows) > 1 and not any(known) and not any(map(is_number, first))
    elif options.header is None:
        header = not all(known) or bool(names.find_pair("source", "target", first))
    if chosen == sorted(ends) and header == sample.has_header:
        return None
    columns = {"source": str(chosen[0] + 1), "target": str(chosen[1] + 1)}
    return replace(options, header=header, columns=columns)


def _is_row_counter(sample: Sample, column: int, instead: int) -> bool:
    """Whether a column only numbers the rows, where the column `instead` could be an end too."""
    cells, header = [row[column] for row in sample.rows], sample.names
    counts = cells in ([str(at + start) for at in range(len(cells))] for start in (0, 1))
    is_named = header[column] in (names.find_pair("source", "target", header) or ())
    is_weight = bool(names.weight_candidates([header[instead]]))
    return sample.has_header and len(cells) > 1 and counts and not (is_named or is_weight)


def _layout_notice(raw: RawNetwork, first_reading: Sample) -> str:
    assert raw.sample is not None
    one, other = (quoted(raw.sample.roles[role]) for role in ("source", "target"))
    said = f"Read {one} and {other} as the ends, since they hold nodes of the network."
    if raw.sample.has_header and not first_reading.has_header:
        return Caution(f"{said} If those are nodes too, say that there is no header (--no-header).")
    return said
