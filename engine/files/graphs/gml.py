"""Reads GML.

NetworkX's reader is not used: it refuses real files with repeated edges, shared labels or accents.
"""

from __future__ import annotations

import re
from typing import TypeAlias

from engine.files.content import Content
from engine.files.graphs import common
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.errors import InputError
from engine.model.wording import quoted

_Block: TypeAlias = "list[tuple[str, str | _Block]]"

# GML has no escapes, but some writers use \". At a line's end, that quote still closes the text.
_TOKEN = re.compile(r'"(?:[^"\\]++|\\"(?![ \t]*[\n\]])|\\)*+"|#[^\n]*|[\[\]"]|[^\s\[\]"]+')
_Y_RUNS_DOWN = re.compile(r"yFiles|Cytoscape")


def read(content: Content, options: Options) -> RawNetwork:
    """The first graph of a GML file."""
    document = _parse(content)
    graphs = _blocks(document, "graph")
    if not graphs:
        raise InputError(
            f"{quoted(content.name)} has no 'graph [ … ]', so it is not GML. Choose another format."
        )
    flip = _Y_RUNS_DOWN.search(_values(document).get("Creator", "")) is not None
    nodes = [_node(block, flip) for block in _blocks(graphs[0], "node")]
    edges = [_values(block) for block in _blocks(graphs[0], "edge")]
    try:
        raw = from_records(
            "gml",
            [(node.pop("id"), node) for node in nodes],
            [(edge.pop("source"), edge.pop("target"), edge) for edge in edges],
        )
    except KeyError as missing:
        raise common.incomplete(content, missing) from None
    raw.directed = ("directed", "1") in graphs[0]
    raw.parallel = not raw.directed
    raw.apply_crs(_values(graphs[0]).get("crs"))
    common.note_first(raw, len(graphs))
    return raw


def _parse(content: Content) -> _Block:
    def fault(at: int, what: str) -> InputError:
        return common.invalid(content, "GML", common.line_at(content, at), what)

    stack: list[_Block] = [[]]
    key = None
    for match in _TOKEN.finditer(content.text):
        token = match[0]
        if token[0] == "#":
            continue
        if token == '"':
            raise fault(match.start(), "a quotation mark is never closed")
        if key is None:
            if token == "]" and len(stack) > 1:
                stack.pop()
            elif token[0] in '[]"':
                raise fault(match.start(), f"{quoted(token)} stands where a key should")
            else:
                key = token
            continue
        if token == "]":
            raise fault(match.start(), f"{quoted(key)} has no value")
        if token == "[":
            if len(stack) > common.MAX_DEPTH:
                raise fault(match.start(), f"lists are nested more than {common.MAX_DEPTH} deep")
            block: _Block = []
            stack[-1].append((key, block))
            stack.append(block)
        else:
            text = token[1:-1].replace('\\"', '"') if token[0] == '"' else token
            stack[-1].append((key, common.unescaped(text)))
        key = None
    if len(stack) > 1:
        raise fault(len(content.text), "it ends before every '[' is closed, and may be cut short")
    return stack[0]


def _blocks(block: _Block, wanted: str) -> list[_Block]:
    return [value for key, value in block if isinstance(value, list) and key.lower() == wanted]


def _values(block: _Block) -> dict[str, str]:
    return {key: value for key, value in block if isinstance(value, str) and value}


def _node(block: _Block, flip: bool) -> dict[str, str]:
    record = _values(block)
    # NetworkX writes a position as the key "pos" twice; Gephi and yEd put it under "graphics".
    position = [value for key, value in block if key == "pos" and isinstance(value, str)]
    if len(position) >= 2:
        record["pos"] = " ".join(position)
    for graphics in _blocks(block, "graphics"):
        centre = _values(next(iter(_blocks(graphics, "center")), graphics))
        if "x" in centre and "y" in centre:
            y = common.negated(centre["y"]) if flip else centre["y"]
            record = {"x": centre["x"], "y": y} | record
    for label in _blocks(block, "labelgraphics"):
        if text := _values(label).get("text"):
            record.setdefault("label", text)
    return common.with_position(record)
