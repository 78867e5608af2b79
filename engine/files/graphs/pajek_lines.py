"""Splits a Pajek file into sections, and its lines into words."""

from __future__ import annotations

import re
from dataclasses import dataclass, field

from engine.files.content import Content
from engine.files.graphs import common
from engine.model.columns import is_number

_WORD = re.compile(r'"(.*?)(?:"(?=\s|$)|$)|(\S+)')
_HEADING = re.compile(r"\*\s*([A-Za-z]*)(.*)")
# What may follow a vertex's label or an edge's ends, other than a number: styles and times.
_VERTEX_STYLE = re.compile(
    r"(?i)ellipse|box|diamond|triangle|cross|empty|house|(wo)?man|[xy]_fact|s_size|[ibl]c|bw"
    r"|l[ar]|l?phi|fos|font|url|\[.*"
)
EDGE_STYLE = re.compile(r"(?i)[wcpsal]|ap|l[prca]|lphi|fos|font|[hak][12]|\[.*")


@dataclass
class Section:
    """A heading such as '*Vertices 9 4', and the numbered lines under it."""

    kind: str
    arguments: list[str]
    line: int
    rows: list[tuple[int, str]] = field(default_factory=list)


def split_sections(content: Content) -> list[Section]:
    """The sections of a file, without its comments."""
    sections: list[Section] = []
    for line, text in enumerate(map(str.strip, content.text.split("\n")), 1):
        if heading := _HEADING.match(text):
            sections.append(Section(heading[1].lower(), heading[2].split(), line))
        elif sections and text and not text.startswith(("%", "#", "/*")):
            sections[-1].rows.append((line, text))
    return sections


def split_words(text: str) -> list[str]:
    """The words of a line, of which those in quotes may hold spaces."""
    return [inner or bare for inner, bare in _WORD.findall(text)] if '"' in text else text.split()


def label_and_place(text: str) -> tuple[str, list[str]]:
    """The label and coordinates on a vertex's line. An unquoted label may have several words."""
    words = split_words(text)[1:]
    end = 1
    while '"' not in text and end < len(words):
        if is_number(words[end]) or _VERTEX_STYLE.fullmatch(words[end]):
            break
        end += 1
    place = words[end : end + 2]
    placed = len(place) == 2 and all(map(is_number, place))
    return common.unescaped(" ".join(words[:end])), place if placed else ["", ""]
