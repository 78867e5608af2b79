"""Reads the Trivial Graph Format: labelled nodes, a line with #, then labelled edges."""

from __future__ import annotations

import re

from engine.files.content import Content
from engine.files.graphs.common import invalid
from engine.files.raw import Options, RawNetwork, Record, from_records
from engine.model.columns import is_number

_PROBE = 16_384  # characters of the edges
_DIVIDER = re.compile(r"\n#[ \t]*\n")


def matches(content: Content) -> bool:
    """Whether a file is TGF, and not a list of edges with an empty comment in it."""
    if "#" not in content.text or not (divider := _DIVIDER.search(content.text)):
        return False
    nodes, edges = _halves(content.text[: divider.end() + _PROBE])
    ids = {row[0] for row in nodes}
    known = sum(ids.issuperset(row[:2]) for row in edges)
    return len(ids) == len(nodes) > 1 and 2 * known > len(edges) and not any("#" in i for i in ids)


def read(content: Content, options: Options) -> RawNetwork:
    """Read a TGF graph. The edges' labels are strengths if all of them are numbers."""
    nodes, edges = _halves(content.text)
    if not edges or min(map(len, edges)) < 2:
        raise invalid(content, "TGF", None, "a line with # must be followed by pairs of nodes")
    labels = [" ".join(row[2:]) for row in edges]
    weighted = all(map(is_number, labels))
    described: list[tuple[str, Record]] = [(row[0], {"label": " ".join(row[1:])}) for row in nodes]
    raw = from_records(
        "tgf", described, [(row[0], row[1], {"label": row[2]} if weighted else {}) for row in edges]
    )
    raw.unnamed_weight = "label" if weighted else None
    return raw


def _halves(text: str) -> list[list[list[str]]]:
    """The rows of words above the line with #, and those below it."""
    halves = [*_DIVIDER.split(text, maxsplit=1), ""][:2]
    return [[row.split() for row in half.split("\n") if row.strip()] for half in halves]
