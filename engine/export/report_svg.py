"""Draws the report's pictures, as inline SVG."""

import math
from collections.abc import Sequence

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import breadth_first_order

from engine.export.shown import figure
from engine.model.arrays import FloatArray, IntArray
from engine.model.geometry import layout
from engine.model.markup import escaped
from engine.model.network import Network
from engine.model.results import Result
from engine.model.settings import symbol
from engine.model.wording import counted, rounded
from engine.plots.shading import colouring, follower_values, node_values, size_factors

MOST_NODES, MOST_EDGES = 6_000, 20_000
_MOST_NAMED = 12
_WIDTH, _HEIGHT, _MARGIN = 800, 520, 36
_LEADER, _LINE, _BOUND = "#EE5A36", "#0072B2", "#D55E00"
# Five stops of Viridis, from the part of it that shows on white.
_STOPS = np.array([[62, 73, 137], [43, 117, 142], [32, 159, 136], [96, 202, 96], [229, 228, 25]])


def network_picture(result: Result) -> tuple[str, str]:
    """The SVG of the network in colour, and a caption that says what is left out of it."""
    network = result.network
    leaders = np.array([network.index(label) for label in result.leaders])
    nodes, points, caption = _nodes_to_draw(network, leaders)
    points = (points - points.min(axis=0)) * [1, -1]
    room = np.array([_WIDTH, _HEIGHT]) - 2 * _MARGIN
    points /= float((np.ptp(points, axis=0) / room).max()) or 1
    width, height = np.ptp(points, axis=0)
    points += [(_WIDTH - width) / 2, height + _MARGIN]

    upper = sparse.triu(network.weights[nodes][:, nodes], format="coo")
    ends = np.hstack([points[upper.row], points[upper.col]])
    if len(ends) > MOST_EDGES:
        caption += f" A random {MOST_EDGES:,} of the {len(ends):,} edges among them are drawn."
        ends = np.random.default_rng(0).choice(ends, MOST_EDGES, replace=False)
    path = "".join("M{:.1f} {:.1f}L{:.1f} {:.1f}".format(*edge) for edge in ends)
    parts = [f'<path d="{path}" stroke="#8795A3" stroke-opacity=".5" stroke-width=".8"/>']

    leading, title = np.isin(nodes, leaders), colouring([result])
    values, followers = node_values(result)[title][nodes], follower_values(result, title)
    low, high = followers.min(initial=np.inf), followers.max(initial=0) or 1
    low = low if high - low > 1e-9 * high else 0
    radii = np.full(len(nodes), np.clip(70 / np.sqrt(len(nodes)), 1.8, 9))
    if result.importance is not None:
        radii *= size_factors(result.importance)[nodes]
        caption += " A node's size shows its importance."
    named = leading.sum() <= _MOST_NAMED
    for at in np.argsort(leading, kind="stable"):
        (x, y), label = points[at], network.labels[nodes[at]]
        tip = f"<title>{escaped(label)}: {title.lower()} {figure(rounded(values[at], 4))}</title>"
        if leading[at]:
            parts.append(_star(x, y, tip))
            short = label if len(label) <= 18 else label[:17] + "…"
            parts += [_text(x, y - 15, short, style="tag")] if named else []
        else:
            fill = _colour((values[at] - low) / (high - low))
            circle = f'cx="{x:.1f}" cy="{y:.1f}" r="{radii[at]:.1f}" fill="{fill}"'
            parts.append(f"<circle {circle}>{tip}</circle>")
    foot = height + 2 * _MARGIN
    return _svg([*parts, *_legend(foot, title, low, high)], foot + 24, "The network"), caption


def sweep_picture(results: list[Result]) -> str:
    """The SVG chart of a sweep: the objective and its lower bound against the count or the cost."""
    if results[0].budget is None:
        across, counts = "Number of leaders", [len(result.leaders) for result in results]
        low, high = min(counts), max(counts)
        amounts: Sequence[float] = counts
        limits, joins = amounts, ("L{x} {y}",) * 2
        marks: Sequence[float] = range(low, high + 1, (high - low) // 16 + 1)
        first, last = low - 0.5, high + 0.5
    else:
        across, amounts = "Money spent", [result.cost or 0.0 for result in results]
        # Leaders can be bought with any larger sum, and a bound holds for any smaller budget.
        limits, joins = [result.budget or 0.0 for result in results], ("H{x}V{y}", "V{y}H{x}")
        marks = _ticks(max(limits) or 1)
        first, last = -0.02 * marks[-1], 1.02 * marks[-1]
    left, right, top, foot = 80, _WIDTH - 20, 36, 320
    ticks = _ticks(max(result.objective for result in results) or 1)
    called = symbol(results[0].criterion)

    def place(amount: float, value: float) -> tuple[float, float]:
        x = left + (right - left) * (amount - first) / (last - first)
        return x, foot - (foot - top) * max(value, 0) / ticks[-1]

    parts = [_text((left + right) / 2, foot + 44, across)]
    upright = _text(-(top + foot) / 2, 14, f"Objective ({called})")
    parts.append(f'<g transform="rotate(-90)">{upright}</g>')
    for tick in ticks:
        y = place(first, tick)[1]
        parts.append(f'<path d="M{left} {y:.1f}H{right}" stroke="#DAE1E7"/>')
        parts.append(_text(left - 8, y + 4, f"{tick:g}", "end"))
    parts += [_text(place(mark, 0)[0], foot + 20, f"{mark:.10g}") for mark in marks]
    proved = all(result.certified for result in results if result.lower_bound is not None)
    bounds = [result.lower_bound for result in results]
    series: list[tuple[str, str, str, list[float | None]]] = [
        (called, _LINE, "none", [result.objective for result in results]),
        ("Lower bound" if proved else "Estimated lower bound", _BOUND, "6 5", bounds),
    ]
    for at, (name, colour, dashes, values) in enumerate(series):
        pairs = zip(limits if at else amounts, values, strict=True)
        if dots := sorted(place(x, v) for x, v in pairs if v is not None):
            line = "".join(
                (joins[at] if done else "{x} {y}").format(x=f"{x:.1f}", y=f"{y:.1f}")
                for done, (x, y) in enumerate(dots)
            )
            x = left + 80 * at
            pen = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
            parts += [f'<path d="M{line}M{x} 12h28" {pen}/>', _text(x + 34, 16, name, "start")]
            dot = f'r="{4.5 - 2 * at}" fill="{colour}"'
            parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" {dot}/>' for x, y in dots]
    return _svg(parts, foot + 54, f"{called} against the {across.lower()}")


def _nodes_to_draw(network: Network, leaders: IntArray) -> tuple[IntArray, FloatArray, str]:
    """The nodes to draw, their positions, and a caption that says which nodes they are."""
    if network.nodes <= MOST_NODES:
        nodes, part, caption = np.arange(network.nodes), network, "Every node is drawn."
    else:
        if network.positions is not None and not np.isnan(network.positions).any():
            others = np.random.default_rng(0).choice(network.nodes, MOST_NODES, replace=False)
            which = "a random sample"
        else:
            # Laying out a random sample would show scattered dots, and laying out all is slow.
            others, which = _nearest(network, leaders), "those fewest hops from them"
        nodes = np.union1d(leaders[: MOST_NODES // 2], others[:MOST_NODES])
        own = None if network.positions is None else network.positions[nodes]
        part = Network(tuple(map(str, nodes)), network.weights[nodes][:, nodes], positions=own)
        caption = (
            f"Only {len(nodes):,} of the {network.nodes:,} nodes are drawn: "
            f"{counted(int(np.isin(leaders, nodes).sum()), 'leader')} and {which}."
        )
    if network.positions is None:
        caption += " The network has no positions, so it is laid out by its links."
    return nodes, layout.positions(part), caption


def _nearest(network: Network, leaders: IntArray) -> IntArray:
    """The nodes in order of hops from the leaders: breadth first from a node joined to them all."""
    n, links = network.nodes, network.weights
    indices = np.concatenate([links.indices, leaders])
    joined = sparse.csr_array(
        (np.ones(len(indices)), indices, np.append(links.indptr, len(indices))), (n + 1, n + 1)
    )
    return breadth_first_order(joined, n, return_predecessors=False)[1:].astype(np.intp)


def _legend(y: float, title: str, low: float, high: float) -> list[str]:
    stops = "".join(f'<stop offset="{at / 4}" stop-color="{_colour(at / 4)}"/>' for at in range(5))
    return [
        _star(110, y + 5),
        _text(126, y + 10, "Leader", "start"),
        _text(230, y + 10, f"Followers' {title.lower()}", "start"),
        _text(432, y + 10, rounded(low), "end"),
        f'<linearGradient id="scale">{stops}</linearGradient>',
        f'<rect x="440" y="{y:.1f}" width="200" height="10" fill="url(#scale)"/>',
        _text(648, y + 10, rounded(high), "start"),
    ]


def _ticks(highest: float) -> list[float]:
    """Round numbers from 0 to just past `highest`."""
    unit = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(unit * times for times in (1, 2, 5, 10) if highest <= 6 * unit * times)
    return [step * at for at in range(math.ceil(highest / step) + 1)]


def _colour(share: float) -> str:
    places = np.linspace(0, 1, len(_STOPS))
    return "#" + "".join(f"{round(np.interp(share, places, channel)):02x}" for channel in _STOPS.T)


def _star(x: float, y: float, tip: str = "") -> str:
    corners = -1j * np.exp(1j * np.pi / 5 * np.arange(10)) * np.tile([12, 5], 5) + complex(x, y)
    outline = " ".join(f"{corner.real:.1f},{corner.imag:.1f}" for corner in corners)
    return f'<polygon points="{outline}" fill="{_LEADER}" stroke="white">{tip}</polygon>'


def _text(x: float, y: float, text: str, anchor: str = "middle", style: str = "") -> str:
    place = f'x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}"'
    return f'<text {place} class="{style}">{escaped(text)}</text>'


def _svg(parts: list[str], height: float, name: str) -> str:
    body = "\n".join(parts)
    return f'<svg viewBox="0 0 {_WIDTH} {height:.0f}" role="img" aria-label="{name}">{body}</svg>'
