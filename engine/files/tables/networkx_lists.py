"""Reads the edge lists that NetworkX writes, whose tuples and dictionaries hold the separator."""

from __future__ import annotations

import ast
import re
import warnings
from functools import lru_cache

from engine.files.content import Content, data_lines
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_NODE = r"\((?:[^()\n]|\([^()\n]*+\))*+\)|[^\s,;(){}\"]++"
_EDGE = re.compile(rf"\s*({_NODE})[\s,;]++({_NODE})(?:[\s,;]++(.*))?")
_SIGNATURE = re.compile(
    r"(?m)^[^\n\"#{]*[ \t,;]\{('.*)?\}[ \t]*$|^\([^\n\"]*,[^\n\"]*\)[ \t,;]+[^\s,;]"
)
_NUMPY = re.compile(r"\bnp\.\w+(?=\()")
_PROBE = 2_000


def as_rows(content: Content) -> list[list[str]] | None:
    """A NetworkX edge list as a header and one row for each line, or None for any other file."""
    top = data_lines(content.text[:_PROBE])
    start = next((at for at, line in enumerate(top[:4]) if _SIGNATURE.match(line)), None)
    # Only a title may stand above the first such line, and no edge or header.
    if start is None or any(
        _EDGE.fullmatch(line) and len(line.split()) < 3 for line in top[:start]
    ):
        return None
    title, top = top[:start], top[start:]
    if "{" not in top[0] and not _EDGE.fullmatch(top[0]):
        return None
    edges: list[tuple[str, str, dict[str, str]] | None] = []
    started = False
    for number, line in enumerate(content.text.split("\n"), 1):
        if not data_lines(line) or (not started and line != top[0]):
            edges.append(None)
            continue
        found, started = _EDGE.fullmatch(line.rstrip()), True
        if found is None or (about := _attributes(found[3] or "", "{" in top[0])) is None:
            if len(edges) == edges.count(None) and len(line.split()) == 2:
                return None  # a multiline adjacency list, which has its own error
            raise InputError(
                f"In {quoted(content.name)}, line {number:,} is not two nodes and their "
                "attributes. It may be cut short. If a name has a space, use write_graphml."
            )
        edges.append((found[1], found[2], about))
    if title:
        said = f"Skipped {counted(len(title), 'line')} above the list, from {quoted(title[0])}."
        content.notices.append(Caution(said))
    names = list(dict.fromkeys(name for edge in edges if edge for name in edge[2]))[:100]
    rows = [
        [*edge[:2], *(edge[2].get(name, "") for name in names)] if edge else [] for edge in edges
    ]
    return [["source", "target", *names], *rows]


@lru_cache(1024)
def _attributes(text: str, braced: bool) -> dict[str, str] | None:
    """The attributes after an edge's ends: a dictionary if `braced`, and else bare values.

    None if the dictionary cannot be parsed.
    """
    if not braced:
        cells = re.split(r"[\s,;]+", text) if text else []
        return {f"column {at}" if at > 3 else "weight": cell for at, cell in enumerate(cells, 3)}
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(_NUMPY.sub("", text), mode="eval").body  # parsed, and never run
    except (SyntaxError, ValueError, RecursionError, MemoryError):
        return None
    if not isinstance(tree, ast.Dict):
        return None
    return {
        _literal_text(k): _literal_text(v) for k, v in zip(tree.keys, tree.values, strict=True) if k
    }


def _literal_text(node: ast.expr) -> str:
    if isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        return f"-{getattr(node.operand, 'value', '')}"
    return str(node.value) if isinstance(node, ast.Constant) else getattr(node, "id", "")
