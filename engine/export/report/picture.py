"""Draws the network, coloured by standard error: with no loss, and after the worst one."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from engine.export.report.markup import captioned, paragraph, shortened, svg, svg_text
from engine.export.report.node_errors import NodeErrors
from engine.export.report.nodes import slowest_mode
from engine.export.report.sample import nodes_to_draw
from engine.export.report.tags import TagPlacer
from engine.export.shown import figure
from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.markup import escaped
from engine.model.measure import AFTER_LOSS, NO_LOSS
from engine.model.results import BaseResult
from engine.model.wording import capitalized, quoted, rounded, titled
from engine.plots.shading import SLOWEST, size_factors

MOST_EDGES = 20_000
_MOST_NAMED, _MOST_NAMED_LEADERS = 60, 24
_FEW = 12  # nodes, which have room for their names in half the page's width
_ROOM, _HALF_ROOM = (560, 290), (270, 270)  # pixels, for the nodes of one panel
_WIDEST_OF_PAIR = 400  # pixels; wider panels stand one above the other
_MOST_TIPS = 2_000  # nodes; among more, the pointer cannot pick out a follower
_STAR = 10  # the radius of a leader's mark
_INK, _LEADER, _NO_LEADER = "#1B2733", "#EE5A36", "white"
# Five stops of Viridis, from the part of it that shows on white. It lightens steadily in grey too.
_STOPS = np.array([[62, 73, 137], [43, 117, 142], [32, 159, 136], [96, 202, 96], [229, 228, 25]])


class _Panel(NamedTuple):
    """One colouring of the network. `lost` is the number of a leader that it is without."""

    title: str
    values: FloatArray
    lost: int = -1


class Drawing(NamedTuple):
    """What the panels share. Each array has an entry for each of the `nodes` that are drawn.

    Attributes:
        radii: Of the nodes' marks, in pixels.
        ends: The two ends of each link that is drawn, as x, y, x, y.
    """

    nodes: IntArray
    labels: list[str]
    points: FloatArray
    radii: FloatArray
    leading: BoolArray
    ends: FloatArray


def path_of(ends: FloatArray) -> str:
    """The SVG path of straight lines, each given as x, y, x, y."""
    return "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*edge) for edge in ends)


def _plain_links(drawing: Drawing) -> list[str]:
    pen = 'stroke="#8795A3" stroke-opacity=".7" stroke-width=".7"'
    return [f'<path d="{path_of(drawing.ends)}" {pen}/>']


class Overlay(NamedTuple):
    """What is drawn under and over the nodes, with its key and its words for the caption."""

    under: Callable[[Drawing], list[str]] = _plain_links
    over: Callable[[Drawing], list[str]] = lambda _: []
    key: str = ""
    caption: str = ""
    room: tuple[int, int] = _ROOM


def network_figure(errors: NodeErrors, overlay: Overlay = Overlay()) -> str:  # noqa: B008
    """One panel, or two on one colour scale, and a caption that says what is left out."""
    result, (quantity, panels) = errors.result, _panels(errors)
    leaders = np.array([result.network.index(label) for label in result.leaders], dtype=np.intp)
    drawing, sampled = _drawing(result, leaders, panels[-1].lost, overlay.room)
    tags, box, unnamed = _tags(drawing)
    links, marks = overlay.under(drawing), overlay.over(drawing)
    low, high = _colour_range(panels, leaders)
    drawn = ""
    for panel in panels:
        parts = [*links, *_marks(drawing, panel, low, high), *marks, *tags]
        picture = svg(parts, box, f"The network. {panel.title}")
        drawn += f"<div>{paragraph(panel.title)}{picture}</div>"

    has_loss = len(panels) > 1
    unled = any(np.isinf(panel.values[drawing.nodes]).any() for panel in panels)
    caption = (
        f"The {'followers' if result.leaders else 'nodes'} are coloured by "
        f"{quantity.lower()}{', on one scale' * has_loss}."
        + " The colours are estimates." * bool(result.objective_error)
        + " A white node is connected to no leader." * unled
        + " A node's size shows its importance." * (result.importance is not None)
        + f" {sampled}{overlay.caption}"
        + f" There is no room for {unnamed:,} of the names." * bool(unnamed)
    )
    title = titled(quantity, None if quantity == SLOWEST else result.unit)
    style = "panels pair" if has_loss and box[2] <= _WIDEST_OF_PAIR else "panels"
    legend = _legend(title, low, high, has_loss, bool(result.leaders)) + overlay.key
    return captioned(f'{legend}<div class="{style}">{drawn}</div>', caption)


def _drawing(
    result: BaseResult, leaders: IntArray, lost: int, room: tuple[int, int]
) -> tuple[Drawing, str]:
    """Where the nodes and links are drawn, and words that say which they are."""
    network = result.network
    nodes, points, said = nodes_to_draw(network, leaders[np.argsort(leaders != lost)])
    is_narrow = len(nodes) <= _FEW or (lost >= 0 and len(nodes) > _MOST_NAMED)
    points = _fitted(points, _HALF_ROOM if is_narrow else room)
    upper = sparse.triu(network.weights[nodes][:, nodes], format="coo")
    ends = np.hstack([points[upper.row], points[upper.col]])
    if len(ends) > MOST_EDGES:
        said += f" A random {MOST_EDGES:,} of the {len(ends):,} edges among them are drawn."
        ends = np.random.default_rng(0).choice(ends, MOST_EDGES, replace=False)

    spacing, leading = np.ptp(points, axis=0).max() / len(nodes) ** 0.5, np.isin(nodes, leaders)
    radii = np.full(len(nodes), np.clip(0.17 * spacing, np.clip(0.45 * spacing, 1.3, 3.5), 7))
    if result.importance is not None:
        radii *= size_factors(result.importance)[nodes]
    radii[leading] = _STAR if leading.sum() <= _MOST_NAMED_LEADERS else _STAR / 2
    radii[nodes == lost] = _STAR
    labels = [network.labels[node] for node in nodes]
    return Drawing(nodes, labels, points, radii, leading, ends), said


def _marks(drawing: Drawing, panel: _Panel, low: float, high: float) -> Iterator[str]:
    """The mark of each node, with the leaders on top. `low` and `high` end the colour scale."""
    nodes, labels, points, radii, leading, _ = drawing
    for at in np.lexsort((nodes == panel.lost, leading)):
        (x, y), value, tip = points[at], panel.values[nodes[at]], ""
        if leading[at] or len(nodes) <= _MOST_TIPS:
            tip = f"<title>{escaped(labels[at])}: {figure(rounded(value, 4))}</title>"
        fill = _colour((value - low) / (high - low)) if np.isfinite(value) else _NO_LEADER
        if nodes[at] == panel.lost:
            yield _cross(x, y, fill, tip)
        else:
            yield _star(x, y, radii[at], tip) if leading[at] else _disc(x, y, radii[at], fill, tip)


def _panels(errors: NodeErrors) -> tuple[str, list[_Panel]]:
    """What the colours stand for, and the panels."""
    mode = slowest_mode(errors.result)
    intact = _Panel(capitalized(NO_LOSS), errors.intact if mode is None else mode)
    if errors.lost is None or errors.after_worst is None:
        return "Standard error" if mode is None else SLOWEST, [intact]
    title = f"{capitalized(AFTER_LOSS)}, of {quoted(shortened(errors.lost))}"
    lost = errors.result.network.index(errors.lost)
    return "Standard error", [intact, _Panel(title, errors.after_worst, lost)]


def _fitted(points: FloatArray, room: tuple[int, int]) -> FloatArray:
    """The points with y downward, scaled to fill the `room` and keep their shape."""
    points = points * [1, -1]
    points -= points.min(axis=0)
    return points / (float((np.ptp(points, axis=0) / room).max()) or 1)


def _colour_range(panels: list[_Panel], leaders: IntArray) -> tuple[float, float]:
    """The lowest and the highest finite value of a follower in any panel."""
    values = np.concatenate([np.delete(p.values, leaders[leaders != p.lost]) for p in panels])
    values = values[np.isfinite(values)]
    low, high = values.min(initial=np.inf), values.max(initial=0) or 1
    return low if high - low > 1e-9 * high else 0, high


def _tags(drawing: Drawing) -> tuple[list[str], list[float], int]:
    """The SVG of the name tags, the box that holds them and the nodes, and how many had no room.

    A small network has every name that there is room for, and a large one those of its leaders.
    """
    _, labels, points, reach, leading, ends = drawing
    is_small = len(labels) <= _MOST_NAMED
    wanted = np.argsort(~leading, kind="stable")
    if not is_small:
        wanted = wanted[: leading.sum() * (leading.sum() <= _MOST_NAMED_LEADERS)]
    shares = np.linspace(0, 1, 25)[:, None, None]
    near = ends[: 4 * _MOST_NAMED * is_small]
    on_links = (near[:, :2] * shares + near[:, 2:] * (1 - shares)).reshape(-1, 2)
    placer, parts, unnamed = TagPlacer(points, reach, on_links), list[str](), 0
    corners = [(points - reach[:, None]).min(axis=0), (points + reach[:, None]).max(axis=0)]
    for at in wanted.tolist():
        text = shortened(labels[at])
        if (tag := placer.place(at, text, anywhere=bool(leading[at]))) is None:
            unnamed += 1
            continue
        if tag.line is not None:
            line = "M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*tag.line)
            parts.insert(0, f'<path d="{line}" stroke="{_INK}" stroke-width=".6"/>')
        style = "tag strong" if leading[at] else "tag"
        parts.append(svg_text(tag.centre[0], tag.centre[1] + 4, text, style=style))
        corners += [tag.centre - tag.half, tag.centre + tag.half]
    first, last = np.min(corners, axis=0) - 4, np.max(corners, axis=0) + 4
    return parts, [*first, *(last - first)], unnamed


def _legend(title: str, low: float, high: float, has_loss: bool, has_leaders: bool) -> str:
    digits = next((d for d in range(3, 12) if rounded(low, d) != rounded(high, d)), 3)
    stops = "".join(f'<stop offset="{at / 4}" stop-color="{_colour(at / 4)}"/>' for at in range(5))
    parts = [
        *[_star(12, 14, _STAR), svg_text(27, 18, "Leader", "start")] * has_leaders,
        *[_cross(12, 38, "white"), svg_text(27, 42, "Lost leader", "start")] * has_loss,
        svg_text(230, 14, title),
        f'<linearGradient id="scale">{stops}</linearGradient>',
        '<rect x="120" y="20" width="220" height="10" fill="url(#scale)"/>',
        svg_text(120, 44, rounded(low, digits), "start"),
        svg_text(340, 44, rounded(high, digits), "end"),
    ]
    return svg(parts, (0, -4, 344, 56), "The key to the picture")


def _colour(share: float) -> str:
    places = np.linspace(0, 1, len(_STOPS))
    return "#" + "".join(f"{round(np.interp(share, places, channel)):02x}" for channel in _STOPS.T)


def _disc(x: float, y: float, radius: float, fill: str, tip: str) -> str:
    """A follower. Its outline keeps a light one in sight on paper."""
    outline = f' stroke="{_INK}" stroke-width=".5"' * bool(radius > 3.6 or fill == _NO_LEADER)
    return (
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{radius:.1f}" fill="{fill}"{outline}>{tip}</circle>'
    )


def _star(x: float, y: float, radius: float, tip: str = "") -> str:
    corners = -1j * np.exp(1j * np.pi / 5 * np.arange(10)) * np.tile([radius, 0.45 * radius], 5)
    return _polygon(corners + complex(x, y), _LEADER, tip)


def _cross(x: float, y: float, fill: str, tip: str = "") -> str:
    """The lost leader, which has the colour of a follower."""
    arm = np.array([0.3 - 0.3j, 1 - 0.3j, 1 + 0.3j]) * _STAR * np.exp(1j * np.pi / 4)
    return _polygon(np.outer(1j ** np.arange(4), arm).reshape(-1) + complex(x, y), fill, tip)


def _polygon(corners: NDArray[np.complex128], fill: str, tip: str) -> str:
    """A mark with a dark outline in a white one, so that it shows among any colours."""
    outline = " ".join(f"{corner.real:.1f},{corner.imag:.1f}" for corner in corners)
    shape = f'<polygon points="{outline}"'
    return (
        f'{shape} stroke="white" stroke-width="3" stroke-linejoin="round"/>'
        f'{shape} fill="{fill}" stroke="{_INK}" stroke-width=".9">{tip}</polygon>'
    )
