"""Reads Pajek networks (.net), and the first network of a Pajek project (.paj)."""

from __future__ import annotations

import re
from array import array
from collections.abc import Iterator

import numpy as np

from engine.files.content import Content
from engine.files.graphs import common
from engine.files.graphs.pajek_lines import (
    EDGE_STYLE,
    Section,
    label_and_place,
    split_sections,
    split_words,
)
from engine.files.raw import Options, RawNetwork, check_distinct
from engine.model.columns import to_numbers
from engine.model.errors import InputError
from engine.model.network import check_size
from engine.model.wording import Caution, counted, quoted

_LINKS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_OTHER_OBJECTS = ("partition", "vector", "permutation", "cluster", "hierarchy")


def read(content: Content, options: Options) -> RawNetwork:
    """Read a Pajek network, with the links of all its relations merged."""
    sections = split_sections(content)
    kinds = [section.kind for section in sections]
    # A partition or a vector has a *Vertices of its own.
    starts = [
        at
        for at, kind in enumerate(kinds)
        if kind == "vertices" and not (at and kinds[at - 1] in _OTHER_OBJECTS)
    ]
    if not starts:
        raise _fault(content, None, "it has no *Vertices")
    reader = _Reader(content, sections[starts[0]])
    linked = False
    for section in sections[starts[0] + 1 :]:
        if section.kind in ("network", "vertices", *_OTHER_OBJECTS):
            break
        if section.kind not in _LINKS:
            raise _fault(content, section.line, f"{quoted('*' + section.kind)} cannot be read")
        reader.add(section)
        linked = True
    if not linked:
        raise _fault(content, None, "it has no *Edges, *Arcs or *Matrix, and may be cut short")
    raw = reader.finish()
    common.note_first(raw, len(starts))
    if others := sum(kind in _OTHER_OBJECTS for kind in kinds):
        left_out = counted(others, "partition or vector", "partitions or vectors")
        raw.notices.append(Caution(f"Left out {left_out} of the Pajek project."))
    return raw


def _fault(content: Content, line: int | None, what: str) -> InputError:
    return common.invalid(content, "Pajek", line, what)


class _Reader:
    """Builds a network from its *Vertices section, and then one section of links at a time."""

    def __init__(self, content: Content, vertices: Section) -> None:
        self.content = content
        sizes = [int(word) for word in vertices.arguments[:2] if common.is_whole(word)]
        size = sizes[0] if sizes else len(vertices.rows)
        check_size(size)
        self.first_mode = sizes[1] if len(sizes) == 2 and 0 < sizes[1] < size else 0
        listed = [text.split(maxsplit=1)[0] for _, text in vertices.rows]
        check_distinct(listed)
        # Pajek counts from 1 and may skip vertices; other writers list them all, by any numbers.
        own = len(listed) == size and set(listed) != set(map(str, range(1, size + 1)))
        self.raw = RawNetwork("pajek", listed if own else list(map(str, range(1, size + 1))))
        self.index = {node: at for at, node in enumerate(self.raw.ids)}
        self.by_label: dict[str, int | None] = {}
        if vertices.rows:
            self._read_labels_and_positions(vertices, listed)
        self.ends, self.lines = array("q"), array("q")
        self.weights: list[str] = []
        self.directed: list[bool] = []
        self.in_matrix = 0
        self.relations: set[str] = set()

    def _read_labels_and_positions(self, vertices: Section, listed: list[str]) -> None:
        cells = np.full((3, len(self.index)), "", dtype=object)
        for node, (line, text) in zip(listed, vertices.rows, strict=True):
            label, place = label_and_place(text)
            at = self._node(node, line)
            cells[:, at] = label, *place
            self.by_label[label] = None if label in self.by_label else at
        self.raw.node_columns["label"] = cells[0]
        x, y = to_numbers(cells[1]), to_numbers(cells[2])
        given = np.column_stack([x.values, y.values])[cells[1] != ""]
        if x.fault or y.fault:
            self.raw.node_columns |= {"x": cells[1], "y": cells[2]}
        elif (given != given[:1]).any():  # NetworkX puts every vertex at 0, 0 if it has no place.
            on_screen = ((given >= 0) & (given <= 1)).all()  # On Pajek's screen, y runs down.
            self.raw.node_columns |= {"x": x.values, "y": 1 - y.values if on_screen else y.values}

    def _node(self, word: str, line: int) -> int:
        at = self.index.get(word)
        if at is None:
            number = word.removeprefix("-")  # In a list, a minus only changes how a line is drawn.
            numbered = common.is_whole(number)
            at = self.index.get(str(int(number))) if numbered else self.by_label.get(word)
        if at is None:
            what = f"{quoted(word)} is not one of its {len(self.index):,} vertices"
            raise _fault(self.content, line, what)
        return at

    def add(self, section: Section) -> None:
        """Take in the links of a section."""
        before = len(self.weights)
        links = (
            self._matrix_links(section) if section.kind == "matrix" else self._listed_links(section)
        )
        for source, target, weight, line in links:
            self.ends.extend((source, target))
            self.weights.append(weight)
            self.lines.append(line)
        check_size(0, len(self.weights))
        if added := len(self.weights) - before:
            self.relations.update(re.findall(r"^: ?(\d+)", " ".join(section.arguments)))
            self.directed += [section.kind.startswith("arcs")] * added
            self.in_matrix += added * (section.kind == "matrix" and not self.first_mode)

    def _listed_links(self, section: Section) -> Iterator[tuple[int, int, str, int]]:
        is_list = section.kind.endswith("list")
        for line, text in section.rows:
            words = split_words(text)
            if words[0].endswith(":") and words[1:]:
                self.relations.add(words.pop(0)[:-1])
            source = self._node(words[0], line)
            if is_list:
                yield from ((source, self._node(word, line), "", line) for word in words[1:])
            elif len(words) < 2:
                raise _fault(self.content, line, "an edge has one end, and may be cut short")
            else:
                weight = words[2] if words[2:] and not EDGE_STYLE.fullmatch(words[2]) else ""
                yield source, self._node(words[1], line), weight, line

    def _matrix_links(self, section: Section) -> Iterator[tuple[int, int, str, int]]:
        """The links of a *Matrix section, as (source, target, weight, line).

        A two-mode matrix has a row for each vertex of one mode, and a column for each of the other.
        """
        size, offset = len(self.index), self.first_mode
        height, width = offset or size, size - offset
        found = sum(len(text.split()) for _, text in section.rows)
        if found != height * width:
            what = f"a {height:,} × {width:,} matrix has {counted(found, 'entry', 'entries')}"
            raise _fault(self.content, section.line, f"{what}, and may be cut short")
        cells = ((line, word) for line, text in section.rows for word in text.split())
        for at, (line, word) in enumerate(cells):
            if word.strip("0.,"):
                yield at // width, offset + at % width, word, line

    def finish(self) -> RawNetwork:
        """The network, once every section is in."""
        raw, ends, lines = self.raw, np.array(self.ends, dtype=np.intp), self.lines
        raw.sources, raw.targets = ends[::2], ends[1::2]
        raw.line_of = lambda edge: f"line {lines[edge]:,}"
        if any(self.weights):
            raw.edge_columns["weight"] = np.array(self.weights, dtype=object)
        raw.mirrored = self.in_matrix == len(lines)
        common.note_direction(raw, self.directed)
        raw.parallel &= not self.in_matrix
        if self.first_mode:
            raw.notices.append(
                f"The network has two modes, of {self.first_mode:,} and "
                f"{len(raw.ids) - self.first_mode:,} nodes. Both are kept, and treated alike."
            )
        if len(self.relations) > 1:
            raw.notices.append(f"Merged {len(self.relations):,} relations into one network.")
        return raw
