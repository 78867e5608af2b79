"""Places name tags in a picture of a network, so that none covers a node or another tag."""

import unicodedata
from typing import NamedTuple

import numpy as np

from engine.model.arrays import BoolArray, FloatArray

FONT_SIZE = 11  # pixels, as the style sheet has it
_HEIGHT, _CLEARANCE = 13.0, 1.5
_NEAR = (2.0, 9.0, 18.0)  # gaps between a node and its tag; past the first, a line joins the two
_FAR = tuple(np.arange(28.0, 400, 14))
_ANGLES = np.radians([-90, 90, 0, 180, -45, -135, 45, 135, -68, -112, 68, 112, -22, -158, 22, 158])
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_STEP_COST = 6  # A wider gap costs as much as covering this many points of the links.
_CROSSING_COST = 20 * _STEP_COST  # of a line through another node's mark


class Tag(NamedTuple):
    """Where a name stands: the centre and half the size of its box, and any line to its node."""

    centre: FloatArray
    half: FloatArray
    line: FloatArray | None


class TagPlacer:
    """Finds room for one tag after another, among discs at `points` with these `radii`.

    `on_links` are points along the links, which a tag avoids where it can.
    """

    def __init__(self, points: FloatArray, radii: FloatArray, on_links: FloatArray) -> None:
        self._points, self._radii, self._on_links = points, radii, on_links
        self._centres, self._halves = points, np.column_stack([radii, radii])

    def place(self, node: int, text: str, *, anywhere: bool) -> Tag | None:
        """A tag beside the node, or None if there is no room. It may go far out if `anywhere`."""
        half, best, least = np.array([_width(text), _HEIGHT]) / 2, None, np.inf
        for step, gap in enumerate(_NEAR + _FAR * anywhere):
            if step * _STEP_COST >= least:
                break
            ends = self._points[node] + (self._radii[node] + gap) * _DIRECTIONS
            centres = ends + half * np.clip(2 * _DIRECTIONS, -1, 1)
            taken = _overlaps(centres, half, self._centres, self._halves + _CLEARANCE)
            costs = step * _STEP_COST + _overlaps(centres, half, self._on_links, 0).sum(axis=1)
            if not step:  # With no line, a tag must not seem to name another node.
                taken |= self._is_near_another(node, centres, half)
            else:
                costs += _CROSSING_COST * self._crosses_a_peer(node, gap)
            costs = np.where(taken.any(axis=1), np.inf, costs)
            if costs.min() < least:
                at, least = int(costs.argmin()), costs.min()
                start = self._points[node] + self._radii[node] * _DIRECTIONS[at]
                best = Tag(centres[at], half, np.append(start, ends[at]) if step else None)
        if best is not None:
            self._centres = np.vstack([self._centres, best.centre])
            self._halves = np.vstack([self._halves, best.half])
        return best

    def _crosses_a_peer(self, node: int, gap: float) -> BoolArray:
        """For each direction: whether a line across `gap` meets a mark as large as the node's."""
        peers = np.setdiff1d(np.flatnonzero(self._radii >= self._radii[node]), [node])
        offsets = self._points[peers] - self._points[node]
        along = np.clip(_DIRECTIONS @ offsets.T, 0, self._radii[node] + gap)
        apart = np.linalg.norm(offsets - along[:, :, None] * _DIRECTIONS[:, None], axis=2)
        return np.asarray((apart < self._radii[peers]).any(axis=1))

    def _is_near_another(self, node: int, centres: FloatArray, half: FloatArray) -> BoolArray:
        near = _overlaps(centres, half, self._points, self._radii[:, None] + 3 * _NEAR[0])
        near[:, node] = False
        return np.asarray(near.any(axis=1, keepdims=True))


def _overlaps(
    centres: FloatArray, half: FloatArray, others: FloatArray, halves: FloatArray | float
) -> BoolArray:
    """Whether each box of `centres` overlaps each of the `others`, as a matrix."""
    return np.asarray((np.abs(centres[:, None] - others) < half + halves).all(axis=2))


def _width(text: str) -> float:
    """A little more than the width of the text in bold Arial."""
    return FONT_SIZE * sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or unicodedata.category(letter) == "So":
        return 1.3
    if letter in "mwMW@%…" or ord(letter) > 0x24F:
        return 1.0
    if letter in " .,:;!|'()[]-/Ifijlrt":
        return 0.39
    return 0.78 if letter.isupper() or letter == "&" else 0.61
