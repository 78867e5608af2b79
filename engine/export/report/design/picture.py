"""Draws a design for its report: the links by their fate, under nodes coloured by error."""

from collections.abc import Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from engine.export.report.markup import svg, svg_text
from engine.export.report.node_errors import NodeErrors
from engine.export.report.picture import MOST_EDGES, Drawing, Overlay, network_figure, path_of
from engine.links import LinkResult, telling
from engine.links.tables import DesignLinks
from engine.model.arrays import FloatArray, IntArray
from engine.plots.link_marks import (
    BOUGHT,
    LEFT_OUT,
    LINK,
    MOST_LEFT_OUT,
    MOST_MARKED,
    WORST_LOSS,
    link_width,
)

_ROOM = 600, 360  # pixels, for the nodes
_SHORTEST = 8  # pixels; a shorter link hides under its nodes, so it gets a ring
_KEY_COLUMNS, _KEY_WIDTH = 3, 150
_SQUARE = f'fill="none" stroke="{BOUGHT}" stroke-width="2"'


class _Layer(NamedTuple):
    """Links of one kind: their name in the key, their ends as rows, and their SVG attributes."""

    name: str
    ends: IntArray
    pen: str


def design_picture(result: LinkResult, errors: NodeErrors) -> str:
    """The picture with its key and its caption."""
    kept, _, left_out = (np.column_stack([t.sources, t.targets]) for t in DesignLinks.of(result))
    repeats, is_crowded = telling.repeats(result), len(left_out) > MOST_LEFT_OUT
    width = 0.75 * link_width(result)
    layers = [
        _Layer(
            f"Left out ({len(left_out):,})",
            left_out[:0] if is_crowded else left_out,
            f'stroke="{LEFT_OUT}" stroke-opacity=".8" stroke-width=".7" stroke-dasharray="1.5 3"',
        ),
        _Layer(
            "Worst loss",
            _indices(result, [result.worst_loss] if result.worst_loss else []),
            f'stroke="{WORST_LOSS}" stroke-width="{width + 7:.1f}" stroke-linecap="round"',
        ),
        _Layer(f"Kept ({len(kept):,})", kept, 'stroke="#5F6D7B" stroke-width=".8"'),
        _Layer(
            f"Added ({len(result.links):,})",
            _indices(result, list(repeats)),
            f'stroke="{LINK}" stroke-width="{width:.1f}"',
        ),
    ]
    layers = [layer for layer in layers if layer.ends.size]
    caption = f" The {len(left_out):,} links that are left out are not drawn." * is_crowded
    if any(len(layer.ends) > MOST_EDGES for layer in layers):
        caption += f" Of each kind of link, at most {MOST_EDGES:,} are drawn."
    under, over = partial(_lines, layers), partial(_marks, result)
    return network_figure(errors, Overlay(under, over, _key(result, layers), caption, _ROOM))


def _indices(result: LinkResult, pairs: Sequence[telling.Pair]) -> IntArray:
    ends = [result.network.index(end) for pair in pairs for end in pair]
    return np.array(ends, dtype=np.intp).reshape(-1, 2)


def _placed(drawing: Drawing, nodes: IntArray) -> tuple[FloatArray, IntArray]:
    """The points of each row of `nodes` that is drawn whole, and which rows those are."""
    rows = np.flatnonzero(np.isin(nodes, drawing.nodes).all(axis=1))
    if len(rows) > MOST_EDGES:
        rows = np.random.default_rng(0).choice(rows, MOST_EDGES, replace=False)
    return drawing.points[np.searchsorted(drawing.nodes, nodes[rows])], rows


def _lines(layers: list[_Layer], drawing: Drawing) -> list[str]:
    return [
        f'<path d="{path_of(_placed(drawing, ends)[0].reshape(-1, 4))}" {pen}/>'
        for _, ends, pen in layers
    ]


def _marks(result: LinkResult, drawing: Drawing) -> list[str]:
    """A square around each bought leader, a ring on each short new link, and tags such as ×3."""
    marked = result.bought if len(result.bought) <= MOST_MARKED else ()
    bought = np.array(list(map(result.network.index, marked)), dtype=np.intp)
    side = 24 if len(result.leaders) <= 24 else 13
    parts = [_square(x, y, side) for x, y in _placed(drawing, bought[:, None])[0][:, 0]]
    repeats = telling.repeats(result)
    ends, rows = _placed(drawing, _indices(result, list(repeats)))
    middles, times = ends.mean(axis=1), np.array(list(repeats.values()))[rows]
    if len(repeats) <= MOST_MARKED and telling.kept(result):
        ring = f'r="4.5" fill="none" stroke="{LINK}" stroke-width="1.5"'
        is_short = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1) < _SHORTEST
        parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" {ring}/>' for x, y in middles[is_short]]
    if (times > 1).sum() <= MOST_MARKED:
        each = zip(middles[times > 1], times[times > 1], strict=True)
        parts += [svg_text(x, y + 4, f"×{count}", style="tag strong") for (x, y), count in each]
    return parts


def _square(x: float, y: float, side: float) -> str:
    corner = f'x="{x - side / 2:.1f}" y="{y - side / 2:.1f}"'
    return f'<rect {corner} width="{side}" height="{side}" {_SQUARE}/>'


def _key(result: LinkResult, layers: list[_Layer]) -> str:
    entries = [(name, f'<path d="M4 0h24" {pen}/>') for name, _, pen in reversed(layers)]
    entries += [(f"Bought ({len(result.bought):,})", _square(16, 0, 14))] * (
        0 < len(result.bought) <= MOST_MARKED
    )
    parts = []
    for at, (name, mark) in enumerate(entries):
        row, column = divmod(at, _KEY_COLUMNS)
        place = f'transform="translate({column * _KEY_WIDTH} {20 * row + 10})"'
        parts.append(f"<g {place}>{mark}{svg_text(38, 4, name, 'start')}</g>")
    rows, columns = -(-len(entries) // _KEY_COLUMNS), min(len(entries), _KEY_COLUMNS)
    return svg(parts, (-2, 0, columns * _KEY_WIDTH, 20 * rows + 2), "The key to the links")
