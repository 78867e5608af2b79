"""Recognises a list of names in one column, which is a network with no links yet."""

from __future__ import annotations

import re

from engine.files import names
from engine.model.columns import is_number

_LISTED = re.compile(
    r"(\w+ (?=name|id))?(name|id|label|node|vertex|vertice|station|site|point|sensor|benchmark|"
    r"ligand|compound|molecule|bus|buse|pose|location|place|city|citie|town|person|people)s?"
)
_CODE = re.compile(r".{1,2}|.*\d.*")
_NO_NAME = re.compile(r'[\W_]*|.*[={}<>;|\\"].*|[-+]?\d*[.,]\d+|\d\d?(:\d\d)+|[\d.]+( +[\d.]+)+')
_SENTENCE = re.compile(r".* \S*[^\W\d]{3}[.!?:]")
_MOST_WORDS = 5


def heads_nodes(cell: str) -> bool:
    """Whether a cell is a heading for a column of nodes, such as name, id, station or ligand."""
    known = names.find("id", [cell]) or names.find("label", [cell])
    return bool(known or _LISTED.fullmatch(names.words(cell)))


def is_headed_list(lines: list[str]) -> bool:
    """Whether lines with no separator are one name each under a heading, though they have spaces.

    The heading could also be two, as "node name" above "1 Ann", or a title, as "Stations" above
    the pairs "a b" and "b c".
    """
    if len(lines) < 2 or not heads_nodes(lines[0]):
        return False
    heading, *rows = (line.split() or [""] for line in lines)
    if heading[1:]:
        return not all(row[1:] and _CODE.fullmatch(row[0]) for row in rows)
    if not all(row[1:] for row in rows):
        return True
    first, second = ({row[at] for row in rows} for at in (0, 1))
    if all(is_number(cell) for cell in first) or names.usual_ends(rows[0]):
        return False
    is_plural = heading[0].casefold().endswith(("s", "people"))
    return first.isdisjoint(second) or not (is_plural or 2 * len(first & second) >= len(rows))


def is_prose(text: str) -> bool:
    """Whether a text ends like a sentence, or has too many words for a name."""
    return len(text.split()) > _MOST_WORDS or _SENTENCE.fullmatch(text[:200]) is not None


def is_name(cell: str) -> bool:
    """Whether a cell could name a node, and is no sentence, code, time or row of figures."""
    return not (is_prose(cell) or _NO_NAME.fullmatch(cell[:200]))
