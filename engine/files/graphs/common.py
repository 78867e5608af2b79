"""Helpers that the readers of graph formats share: errors, limits, positions and direction."""

from __future__ import annotations

import html
import re

import numpy as np

from engine.files.content import Content
from engine.files.raw import RawNetwork
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

MAX_DEPTH = 100
# Defaults and groups let a few bytes stand for many values, so the file's size does not bound them.
MAX_IMPLIED = 10_000_000

_ENTITY = re.compile(r"&#?\w{1,8};")
_PAIR = re.compile(r"\s*[\[(]?\s*([-+.\deE]+)[,\s]+([-+.\deE]+)")


def invalid(content: Content, kind: str, line: int | None, what: str) -> InputError:
    """The error for a file that breaks the rules of its format, which `kind` names."""
    place = f" at line {line:,}" if line else ""
    return InputError(
        f"{quoted(content.name)} is not valid {kind}{place}: {what}. Correct it, or export the "
        "file again."
    )


def incomplete(content: Content, missing: KeyError) -> InputError:
    """The error for a node with no id, or an edge with only one end."""
    return InputError(
        f"A node or edge in {quoted(content.name)} has no {missing}. Give each node an id, and "
        "each edge a source and a target."
    )


def check_implied(content: Content, count: int) -> None:
    """Raise an InputError if a file's defaults or groups expand to too many values or edges.

    Call it with their `count` before expanding them.
    """
    if count > MAX_IMPLIED:
        raise InputError(
            f"The defaults or groups of {quoted(content.name)} stand for more than "
            f"{MAX_IMPLIED:,} values or edges. Save the network as an edge list."
        )


def line_at(content: Content, offset: int) -> int:
    """The number of the line that holds the character at `offset`."""
    return content.text.count("\n", 0, offset) + 1


def is_whole(text: str) -> bool:
    """Whether a text is a whole number with no sign, short enough to fit in 64 bits."""
    return text.isascii() and text.isdigit() and len(text) < 19


def unescaped(text: str) -> str:
    """The text with entities such as &amp; and &#233; as their characters."""
    return _ENTITY.sub(lambda entity: html.unescape(entity[0]), text) if "&" in text else text


def with_position(record: dict[str, str]) -> dict[str, str]:
    """A node's attributes, with a `pos` such as '1,2!' or '[1, 2]' turned into x and y."""
    for key in ("pos", "position"):
        if key in record and (pair := _PAIR.match(record[key])):
            del record[key]
            return {"x": pair[1], "y": pair[2]} | record
    return record


def negated(number: str) -> str:
    """A y coordinate with its sign changed, since a screen's y runs down.

    Text that is not a number is returned unchanged, to be reported later.
    """
    try:
        return str(-float(number))
    except ValueError:
        return number


def note_first(raw: RawNetwork, graphs: int) -> None:
    """Warn that only the first graph was read, if the file holds several."""
    if graphs > 1:
        raw.notices.append(Caution(f"Read the first of {counted(graphs, 'graph')} in the file."))


def note_direction(raw: RawNetwork, directed: list[bool]) -> None:
    """Record which of the edges have a direction, in formats that can mix the two kinds."""
    raw.directed, raw.parallel = np.array(directed, dtype=np.bool_), not any(directed)
