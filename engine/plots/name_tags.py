"""Name tags for the picture of a network, each placed where it hides no node and no other tag.

A tag stands a fixed number of pixels from its node, but only the browser knows how many pixels the
network gets. So every place is judged on a small, a usual and a large picture.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from engine.model.arrays import FloatArray, IntArray
from engine.plots.style import plain

_LONGEST = 18  # characters
_FONT, _HEIGHT, _LETTER, _PADDING = 11, 17, 6.4, 6  # pixels
_MARGIN = 0.07  # of the picture around the network, as a share of the network's size
_DOT = 5  # pixels; nodes no wider than this are a backdrop, which a tag may have to stand on

# None is level, because a saved picture knows a tag by its vertical shift.
_ANGLES = np.radians([90, 270, 50, 130, 310, 230, 10, 170, 350, 190, 70, 110, 290, 250])
_LINES = np.array([0.0, 14, 28, 44, 62])  # pixels between the node's rim and the tag
# The places to try, with the nearest first: the direction, and the length of the line.
_WAYS = np.tile(np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)]), (len(_LINES), 1))
_LENGTHS = _LINES.repeat(len(_ANGLES))
_SIDES = np.where(np.abs(_WAYS) > 0.4, np.sign(_WAYS), 0).astype(int)

# What a place costs. Hiding a plain node on the usual picture costs 1.
_PER_PIXEL, _PER_RANK = 0.006, 1e-4
_ON_A_LINK, _OFF_THE_PICTURE, _LINE_OVER_A_NODE = 0.2, 1.5, 0.3
_MISTAKABLE = 0.06  # for each other node that a tag all but touches
_ON_A_MARK = 10
_IN_A_CROWD = 0.4  # the most that standing on a backdrop of dots costs


class Tag(NamedTuple):
    """A node to name.

    Attributes:
        kind: Why the node is named, such as "Leader". It is the name of the annotation.
        colour: That of the line to a tag that stands far off, which must not pass for an edge.
        may_drop: Whether to leave the tag out if no place is free.
    """

    node: int
    label: str
    kind: str
    colour: str
    may_drop: bool = False


class Occupied(NamedTuple):
    """What is in the picture already.

    Attributes:
        nodes: The nodes that are drawn, each `size` pixels wide.
        marked: The leaders and the nodes with a mark, each `marked_size` pixels wide.
        links: The two ends of each link that is singled out, a row for each.
    """

    nodes: IntArray
    size: float
    marked: IntArray
    marked_size: float
    links: IntArray


def name_tags(
    tags: Sequence[Tag], positions: FloatArray, occupied: Occupied, height: int | None
) -> list[dict[str, Any]]:
    """Plotly annotations for the tags, of which the earlier have the first choice of place.

    `height` is that of the figure in pixels, or None if the figure fills the window.
    """
    if not tags:
        return []
    usual = (600, 450) if height is None else (440, height - 115)
    small, large = (350, min(usual[1], 330)), (1.4 * usual[0], 1.3 * usual[1])
    pictures = [_Picture(positions, occupied, frame) for frame in (usual, small, large)]
    notes = []
    for tag in tags:
        text = tag.label if len(tag.label) <= _LONGEST else tag.label[: _LONGEST - 1] + "…"
        half = np.array([_width(text), _HEIGHT]) / 2
        rim = (occupied.marked_size if tag.node in occupied.marked else occupied.size) / 2 + 1
        ends = _WAYS * (rim + _LENGTHS[:, None])
        centres = ends + _SIDES * half
        hidden, awkward = np.transpose(
            [picture.costs(tag.node, ends, centres, half) for picture in pictures], (1, 0, 2)
        )
        cost = np.array([1, 0.35, 0.35]) @ (hidden + awkward)
        cost += _PER_PIXEL * _LENGTHS + _PER_RANK * np.arange(len(cost))
        is_free = hidden[0] < 1
        if tag.may_drop and not is_free.any():
            continue
        at = int(np.argmin(np.where(is_free, cost, np.inf) if is_free.any() else cost))
        for picture in pictures:
            picture.take(tag.node, ends[at], centres[at], half)
        note = _annotation(
            text, tag.colour, positions[tag.node], rim, at, is_solid=hidden[0, at] > 0
        )
        notes.append(note | {"name": tag.kind})
    return notes


class _Picture:
    """The network in pixels, as it is drawn in a frame of one size, with the tags so far."""

    def __init__(self, positions: FloatArray, occupied: Occupied, frame: tuple[float, float]):
        low, span = positions.min(axis=0), np.ptp(positions, axis=0)
        span = span / (reach := span.max() or 1)
        scale = float(np.min(frame / (span + 2 * _MARGIN)))
        self._occupied, self._half_frame = occupied, np.array(frame) / 2
        self._places = ((positions - low) / reach - span / 2) * scale
        self._nodes = self._places[occupied.nodes]
        self._is_crowd = occupied.size <= _DOT
        if self._is_crowd:  # One dot in each cell stands for all, so the work stays small.
            cells = np.round(self._nodes / (2 * _DOT)) @ np.array([1, 4096])
            self._nodes = self._nodes[np.unique(cells, return_index=True)[1]]
        along = np.linspace(0.1, 0.9, 9)[:, None, None]
        first, second = self._places[occupied.links.T]
        self._on_links = (first + along * (second - first)).reshape(-1, 2)
        self._tags = np.empty((0, 4))  # centre, and half the width and height

    def costs(
        self, node: int, ends: FloatArray, centres: FloatArray, half: FloatArray
    ) -> tuple[FloatArray, FloatArray]:
        """For each place of a node's tag: the cost of what it hides, and of its lesser faults."""
        here, occupied = self._places[node], self._occupied
        nodes = _near(self._nodes - here, centres, half)
        marked = _near(self._places[occupied.marked] - here, centres, half)
        hidden = _touching(centres, half + occupied.size / 2, nodes)
        if self._is_crowd:
            hidden = _IN_A_CROWD * hidden / (hidden + 3)
        others = _touching(centres, half + self._tags[:, 2:], self._tags[:, :2] - here)
        others += _touching(centres, half + 0.4 * occupied.marked_size, marked)
        awkward = _OFF_THE_PICTURE * (np.abs(here + centres) + half > self._half_frame).any(axis=1)
        awkward += _ON_A_LINK * (_touching(centres, half + 2, self._on_links - here) > 0)
        apart = marked if self._is_crowd else nodes
        awkward += _MISTAKABLE * _touching(centres, half + occupied.size / 2 + 7, apart)
        awkward += _LINE_OVER_A_NODE * _crossed(ends, apart, occupied.size / 2 + 2)
        for part in np.linspace(0.3, 1, 5):  # A line that runs under another tag would point at it.
            under = _touching(part * ends, self._tags[:, 2:], self._tags[:, :2] - here)
            awkward += _LINE_OVER_A_NODE * under
        return hidden + _ON_A_MARK * others, awkward

    def take(self, node: int, end: FloatArray, centre: FloatArray, half: FloatArray) -> None:
        """Keep later tags off this one, and off its line."""
        here = self._places[node]
        self._tags = np.vstack([self._tags, [*(here + centre), *(half + 1)]])
        self._on_links = np.vstack([self._on_links, here + np.linspace(0.4, 1, 4)[:, None] * end])


def _near(points: FloatArray, centres: FloatArray, half: FloatArray) -> FloatArray:
    """The points that a tag could touch, without the tag's own node, which is at the origin."""
    reach = np.abs(centres).max(axis=0) + half + 20
    return np.asarray(points[(np.abs(points) < reach).all(axis=1) & points.any(axis=1)])


def _touching(centres: FloatArray, half: FloatArray, points: FloatArray) -> FloatArray:
    """How many of the points lie in the box about each centre."""
    across, up = (np.abs(centres[:, at, None] - points[:, at]) < half[..., at] for at in (0, 1))
    return np.asarray((across & up).sum(axis=1), dtype=np.float64)


def _crossed(ends: FloatArray, points: FloatArray, radius: float) -> FloatArray:
    """How many points lie within `radius` of the line from the origin to each of the ends."""
    along, aside = _WAYS @ points.T, _WAYS[:, ::-1] * [1, -1] @ points.T
    is_between = (along > 0) & (along < np.linalg.norm(ends, axis=1)[:, None])
    return np.asarray((is_between & (np.abs(aside) < radius)).sum(axis=1), dtype=np.float64)


def _width(text: str) -> float:
    """About how many pixels wide a tag is. Capitals are wider, and ideographs wider still."""
    letters = sum(1.8 if char >= "\u2e80" else 1.25 if char.isupper() else 1 for char in text)
    return _LETTER * letters + _PADDING


def _annotation(
    text: str, colour: str, position: FloatArray, rim: float, at: int, *, is_solid: bool
) -> dict[str, Any]:
    """The tag in place number `at`. Its text has the theme's colour, unless it stands on nodes."""
    (across, up), length = _WAYS[at].tolist(), float(_LENGTHS[at])
    note = {
        "text": plain(text),
        "x": position[0],
        "y": position[1],
        "xanchor": ("center", "left", "right")[_SIDES[at, 0]],
        "yanchor": ("middle", "bottom", "top")[_SIDES[at, 1]],
        "xshift": round(rim * across, 1),
        "yshift": round(rim * up, 1),
        "showarrow": length > 0,
        "font": {"size": _FONT, "weight": 600} | ({"color": "#1B2733"} if is_solid else {}),
        "bgcolor": "rgba(244, 247, 249, 0.9)" if is_solid else "rgba(135, 149, 163, 0.2)",
        "borderpad": 0,
    }
    line = {"arrowhead": 0, "arrowwidth": 1, "arrowcolor": colour}
    line |= {"ax": round(length * across, 1), "ay": round(-length * up, 1)}  # Its y runs down.
    return note | line if length else note
