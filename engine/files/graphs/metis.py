"""Reads METIS and Chaco graphs: a header 'nodes edges [fmt [ncon]]', then each node's neighbours.

The format has no signature. It is told from an edge list by its body, which must list every
edge from both ends, and agree with the header.
"""

from __future__ import annotations

import re
from array import array
from dataclasses import dataclass

import numpy as np

from engine.files.content import Content
from engine.files.graphs.common import invalid, line_at
from engine.files.raw import Options, RawNetwork
from engine.model.arrays import FloatArray, IntArray
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, counted, quoted

_HEADER = re.compile(
    r"(?a)(?:\s*+%[^\n]*+)*+\s*+(\d{1,18})[ \t]+(\d{1,18})"
    r"(?:[ \t]+([01]{1,3})(?:[ \t]+(\d{1,3}))?)?[ \t]*\n"
)
_ENDINGS = (".graph", ".metis", ".mgraph", ".chaco")
_PROBE = 4096


@dataclass(frozen=True)
class _Header:
    """The counts, the columns that come before a node's neighbours, and where the body starts."""

    nodes: int
    edges: int
    columns: list[str]
    weighted: bool
    end: int


@dataclass(frozen=True)
class _Body:
    """The rows below the header.

    `lines` and `columns` have each node's line number and own values. `sources`, `targets` and
    `weights` have an arc for each neighbour that is listed.
    """

    lines: list[int]
    columns: FloatArray
    sources: IntArray
    targets: IntArray
    weights: FloatArray

    @property
    def loops(self) -> int:
        """The number of self-loops. METIS forbids them, but other programs write them."""
        return int((self.sources == self.targets).sum())

    def arc_without_reverse(self, rows: int) -> int | None:
        """An arc among the first `rows` nodes with no reverse arc of the same weight, or None."""
        arcs = np.flatnonzero((self.sources < rows) & (self.targets < rows))
        sources, targets, weights = self.sources[arcs], self.targets[arcs], self.weights[arcs]
        out, back = sources * rows + targets, targets * rows + sources
        one, other = np.lexsort((weights, out)), np.lexsort((weights, back))
        wrong = np.flatnonzero((out[one] != back[other]) | (weights[one] != weights[other]))
        if not wrong.size:
            return None
        first, second = one[wrong[0]], other[wrong[0]]
        return int(arcs[first if out[first] <= back[second] else second])


def matches(content: Content) -> bool:
    """Whether the file is METIS, complete or cut short. A long edge list is ruled out quickly."""
    header = _header(content)
    if header is None or header.nodes < 2 or not header.edges:
        return False
    text = content.text
    breaks = text.count("\n", header.end - 1)
    rows = breaks - (text.count("%", header.end) if "%" in text else 0)
    if rows - text.count("\n", len(text.rstrip())) > header.nodes:
        return False
    doubtful = _could_be_edges(text[header.end : header.end + _PROBE].rpartition("\n")[0])
    if doubtful and not _has_metis_ending(content) and breaks < header.nodes:
        return False
    doubtful = doubtful and _could_be_edges(text[header.end :])
    if not doubtful and _has_metis_ending(content):
        return True
    try:
        if doubtful and not _has_metis_ending(content):
            body = _body(content, header, text)
            _check(content, header, body)
            return not body.loops
        # The last line may be cut anywhere, so the lines before it decide.
        body = _body(content, header, text.rstrip().rpartition("\n")[0])
    except InputError:
        return False
    whole = len(body.lines)
    if (body.targets < whole).sum() > body.loops:
        return body.arc_without_reverse(whole) is None
    return not doubtful and whole + 1 <= header.nodes <= breaks


def read(content: Content, options: Options) -> RawNetwork:
    """Read a METIS graph, with its nodes numbered from 1."""
    header = _header(content)
    if header is None:
        raise _fault(content, None, "it does not open with the numbers of nodes and edges")
    check_size(header.nodes, header.edges)
    body = _body(content, header, content.text)
    _check(content, header, body)
    once = body.sources <= body.targets
    ids = list(map(str, range(1, header.nodes + 1)))
    raw = RawNetwork("metis", ids, body.sources[once], body.targets[once])
    raw.node_columns = dict(zip(header.columns, body.columns.T, strict=True))
    raw.line_of = lambda edge: f"line {body.lines[raw.sources[edge]]:,}"
    if header.weighted:
        raw.edge_columns["weight"] = body.weights[once]
    if absent := header.nodes - len(body.lines):
        raw.notices.append(
            Caution(f"The file ends with no line for {counted(absent, 'isolated node')}.")
        )
    if options.format is None and _could_be_edges(content.text[header.end :]):
        both = (
            f"{quoted(content.name)} could be a METIS graph, with a node's neighbours on each "
            "line, or an edge list."
        )
        edges = "edges (--format edges)"
        if not _has_metis_ending(content):
            raise InputError(f"{both} Set the format to metis (--format metis) or to {edges}.")
        raw.notices.append(
            Caution(f"{both} Its name says METIS; if not, set the format to {edges}.")
        )
    return raw


def _fault(content: Content, line: int | None, what: str) -> InputError:
    return invalid(content, "METIS", line, what)


def _has_metis_ending(content: Content) -> bool:
    return any(ending + "." in content.name.lower() + "." for ending in _ENDINGS)


def _could_be_edges(body: str) -> bool:
    """Whether the rows are as wide as edges: two ends, then perhaps a weight and a time."""
    widths = {len(row.split()) for row in body.split("\n") if "%" not in row} - {0}
    return widths <= {2, 3} or widths == {4}


def _header(content: Content) -> _Header | None:
    match = _HEADER.match(content.text)
    if match is None:
        return None
    sized, loaded, weighted = (digit == "1" for digit in (match[3] or "").zfill(3))
    count = max(int(match[4] or 1), 1) * loaded
    loads = ["weight"] if count == 1 else [f"weight {at + 1}" for at in range(count)]
    return _Header(int(match[1]), int(match[2]), ["size"] * sized + loads, weighted, match.end())


def _body(content: Content, header: _Header, text: str) -> _Body:
    lead, step = len(header.columns), 1 + header.weighted
    lines: list[int] = []
    degrees, columns, listed = array("q"), array("d"), array("d")
    rows = text[header.end :].split("\n")
    for line, row in enumerate(rows, line_at(content, header.end)):
        words = row.split()
        if row.lstrip().startswith("%") or (not words and (lead or len(lines) == header.nodes)):
            continue
        if len(lines) == header.nodes:
            raise _fault(content, line, f"it has more rows than its {header.nodes:,} nodes")
        if len(words) < lead or (len(words) - lead) % step:
            raise _fault(content, line, "a weight is missing, and the file may be cut short")
        try:
            columns.extend(map(float, words[:lead]))
            listed.extend(map(float, words[lead:]))
        except ValueError:
            raise _fault(content, line, f"{quoted(row)} is not a row of numbers") from None
        lines.append(line)
        degrees.append((len(words) - lead) // step)
    sources = np.repeat(np.arange(len(lines)), np.array(degrees, dtype=np.intp))
    ends = np.array(listed[::step])
    wrong = ~((ends >= 1) & (ends <= header.nodes) & (ends == ends.round()))
    if wrong.any():
        at = int(wrong.argmax())
        what = f"{ends[at]:.15g} is not one of the nodes 1 to {header.nodes:,}"
        raise _fault(content, lines[sources[at]], what)
    weights = np.array(listed[1::2]) if header.weighted else np.ones(len(ends))
    table = np.array(columns).reshape(len(lines), lead)
    return _Body(lines, table, sources, ends.astype(np.intp) - 1, weights)


def _check(content: Content, header: _Header, body: _Body) -> None:
    """Raise an InputError unless the body agrees with the header, and lists each edge both ways."""
    arcs, rows = len(body.sources), len(body.lines)
    # Writers count a self-loop as no edge, as half of one, or as one.
    if abs(arcs - 2 * header.edges) not in (0, body.loops) or (
        header.columns and rows < header.nodes
    ):
        what = (
            f"its header gives {counted(header.nodes, 'node')} and {counted(header.edges, 'edge')}"
            f", each to be listed twice, but it lists {counted(arcs, 'neighbour')}"
        )
        short = ", and may be cut short" if arcs <= 2 * header.edges else ""
        raise _fault(content, None, what + short)
    if (arc := body.arc_without_reverse(header.nodes)) is not None:
        source, target = body.sources[arc], body.targets[arc]
        what = f"node {source + 1} lists {target + 1}, which does not list it in the same way"
        raise _fault(content, body.lines[source], what)
