"""Reads DIMACS graphs: shortest paths (.gr), colouring and cliques (.col, .clq), flows, PACE."""

from __future__ import annotations

from array import array
from collections.abc import Iterator

import numpy as np

from engine.files.content import Content
from engine.files.graphs import common
from engine.files.raw import Options, RawNetwork
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, counted, quoted

# What the numbers after the ends of an arc mean in each problem. In any other, a weight may follow.
_ARC_VALUES = {
    "sp": ("length",),
    "max": ("capacity",),
    "min": ("least flow", "capacity", "cost"),
    "asn": ("cost",),
}
_NODE_VALUES = {"n": ("value",), "v": ("x", "y")}
_PARAMETERS = ("d", "x")


def read(content: Content, options: Options) -> RawNetwork:
    """Read a DIMACS graph, with its nodes numbered from 1."""
    rows = _rows(content)
    problem, size, promised = _problem(content, rows)
    check_size(size, promised)
    raw = RawNetwork("dimacs", list(map(str, range(1, size + 1))))
    values: dict[str, list[str]] = {name: [] for name in _ARC_VALUES.get(problem, ("weight",))}
    ends, lines = array("q"), array("q")
    arcs: list[bool] = []

    def node(word: str, line: int) -> int:
        if common.is_whole(word) and 1 <= int(word) <= size:
            return int(word) - 1
        raise _fault(content, line, f"{quoted(word)} is not one of the nodes 1 to {size:,}")

    for line, words in rows:
        kind = "e" if words[0].isdigit() else words.pop(0)  # PACE leaves the letter out.
        if kind in ("a", "e") and len(words) >= 2:
            ends.extend((node(words[0], line), node(words[1], line)))
            lines.append(line)
            arcs.append(kind == "a")
            for at, column in enumerate(values.values(), 2):
                column.append(words[at] if at < len(words) else "")
        elif kind in _NODE_VALUES and words:
            at = node(words[0], line)
            for name, word in zip(_NODE_VALUES[kind], words[1:], strict=False):
                if name not in raw.node_columns:
                    raw.node_columns[name] = np.full(size, None, dtype=object)
                raw.node_columns[name][at] = word
        elif kind not in _PARAMETERS:
            raise _fault(content, line, "this is no whole edge or node, and may be cut short")
    if len(lines) != promised:
        counts = f"its 'p' line gives {counted(promised, 'edge')}, but it lists {len(lines):,}"
        # Some colouring files count each edge from both ends.
        if len(lines) < promised and (problem in _ARC_VALUES or 2 * len(lines) != promised):
            raise _fault(content, None, f"{counts}, and may be cut short")
        raw.notices.append(Caution(f"Check that {quoted(content.name)} is whole: {counts}."))
    raw.sources, raw.targets = np.array(ends, dtype=np.intp).reshape(-1, 2).T
    raw.edge_columns = {
        n: np.array(cells, dtype=object) for n, cells in values.items() if any(cells)
    }
    raw.line_of = lambda edge: f"line {lines[edge]:,}"
    common.note_direction(raw, arcs)
    raw.parallel = False  # Many files list each edge from both ends.
    return raw


def _fault(content: Content, line: int | None, what: str) -> InputError:
    return common.invalid(content, "DIMACS", line, what)


def _rows(content: Content) -> Iterator[tuple[int, list[str]]]:
    for line, text in enumerate(content.text.split("\n"), 1):
        if (words := text.split()) and words[0][0] not in "c%#":
            yield line, words


def _problem(content: Content, rows: Iterator[tuple[int, list[str]]]) -> tuple[str, int, int]:
    """The kind of problem, the number of nodes and the number of edges, from the 'p' line."""
    line, words = next(rows, (None, []))
    if words[:2] in (["p", "aux"], ["p", "cnf"]):
        raise InputError(
            f"{quoted(content.name)} is a DIMACS file of coordinates, queries or clauses, with no "
            "edges. Give the file of the graph, such as a .gr or .col."
        )
    if len(words) < 4 or words[0] != "p" or not all(map(common.is_whole, words[2:4])):
        raise _fault(content, line, "it does not open with a line such as 'p edge 5 8'")
    return words[1], int(words[2]), int(words[3])
