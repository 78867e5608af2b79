"""The picture of a design: the links that are kept, added and left out, and the leaders."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.links import LinkResult, telling
from engine.model.arrays import FloatArray
from engine.model.geometry import layout
from engine.model.measure import measure_of
from engine.model.network import Network
from engine.model.phrases import error_text, error_title
from engine.model.wording import counted, quoted
from engine.plots.link_marks import BOUGHT, MOST_LEFT_OUT, MOST_MARKED, WORST_LOSS, link_width
from engine.plots.links import ADDED, Lines, lines_figure
from engine.plots.marks import marked_lines
from engine.plots.network import Mark, binding_mark
from engine.plots.sample import sample_sentence
from engine.plots.style import NEUTRAL

_MOST_NAMED_LINKS, _MANY, _DENSE = 10, 500, 5_000  # links
_SHORT = 0.015  # of the picture's width; a shorter link hides under its nodes


def design_positions(result: LinkResult) -> FloatArray:
    """Where to draw each node of a design."""
    return layout.positions(laid_out(result))


def laid_out(result: LinkResult) -> Network:
    """The network whose layout a design is drawn on.

    Without coordinates, a sparse network that was given keeps its own layout. A dense pool has
    no shape, so the design itself is laid out, as it is if it joins what was apart.
    """
    source = result.source
    has_shape = source.components == 1 and source.edges <= 2 * result.network.edges
    return source if has_shape else result.network


def design_figure(
    result: LinkResult,
    positions: FloatArray | None = None,
    *,
    left_out: Sequence[Sequence[Any]] = (),
    height: int | None = None,
    **options: Any,
) -> go.Figure:
    """Draw a design, its nodes coloured by their error. The legend counts each kind of link.

    Args:
        positions: Where the nodes go; by default `design_positions`.
        left_out: Further candidates, as pairs of labels. Those that were not chosen are drawn
            with the result's own `left_out`.
        options: Further keywords of `network_figure`, such as `node_scale`.
    """
    network, repeats = result.network, telling.repeats(result)
    places = design_positions(result) if positions is None else positions
    unused = unused_links(result, left_out)
    is_mesh = len(repeats) >= _DENSE and not telling.kept(result)  # Full lines would run together.
    width = 0.6 if is_mesh else link_width(result)
    faint = f"rgba(135, 149, 163, {np.clip(9 / math.sqrt(len(unused) or 1), 0.25, 0.7):.2f})"
    lost = [result.worst_loss] if result.worst_loss else []
    repeated = {pair: times for pair, times in repeats.items() if times > 1}
    lines = [
        Lines("Left out", unused if len(unused) <= MOST_LEFT_OUT else (), faint, "dot", 1),
        Lines("Worst loss", lost, WORST_LOSS, "solid", width + 7),
        Lines("New links", list(repeats), ADDED, "solid", width),
        Lines("Repeated", list(repeated), ADDED, "solid", 1.8 * width),
    ]
    has_errors = not measure_of(result).is_short_circuit_ratio
    marked = result.bought if len(result.bought) <= MOST_MARKED else ()  # More would hide it all.
    bought = Mark(f"Bought ({len(result.bought):,})", marked, "square-open", BOUGHT)
    few = list(repeats) if len(repeats) <= _MOST_NAMED_LINKS else []
    usual = {
        "leaders": result.leaders,
        "values": np.sqrt(result.variances) if has_errors else None,
        "title": error_title(result),
        "importance": result.importance,
        "marks": [bought, binding_mark(result)],
        "named_links": [*lost, *few],
        "node_scale": 0.8 if network.nodes < 300 else 1.1,
    }
    if len(repeats) >= _MANY:  # The links then lie under the nodes, which must leave them room.
        usual["least_size"] = 1.5
    earlier = marked_lines(result.original)
    figure = lines_figure(
        network, places, earlier + lines, height=height, edges_of=result.original, **usual | options
    )
    # Among crowded nodes the lines are on top. But they must not hide the leaders, nor, if they
    # are many, the colours.
    drawn = {"Edges", *(each.name for each in lines), *["Followers"] * (len(repeats) < _MANY)}
    figure.data = sorted(figure.data, key=lambda trace: trace.name not in drawn)
    if 0 < len(repeats) <= MOST_MARKED and telling.kept(result):
        figure.add_traces(_rings(network, places, list(repeats), type(figure.data[0])))
    if 0 < len(repeated) <= MOST_MARKED:
        figure.add_trace(_counts(network, places, repeated, type(figure.data[0])))
    for name in ("Followers", *(each.name for each in lines)):
        figure.update_traces(showlegend=False, selector={"name": name})
    figure.update_traces(showlegend=bool(result.leaders), selector={"name": "Leaders"})
    if len(result.leaders) > MOST_MARKED and is_mesh:
        figure.update_traces(marker_size=9, selector={"name": "Leaders"})
    figure.add_traces(_legend(result, len(unused), len(repeated)))
    return figure.update_layout(showlegend=True, legend={"itemsizing": "trace"})


def unused_links(result: LinkResult, further: Sequence[Sequence[Any]] = ()) -> list[telling.Pair]:
    """The result's `left_out`, and those of the `further` pairs that are not yet accounted for."""
    if not len(further):
        return list(result.left_out)
    known = set(map(frozenset, (*result.links, *result.left_out)))
    pairs = ((str(pair[0]), str(pair[1])) for pair in further)
    return [*result.left_out, *(pair for pair in pairs if frozenset(pair) not in known)]


def design_sentence(result: LinkResult, left_out: Sequence[Sequence[Any]] = ()) -> str:
    """A sentence on what the design does and on its worst node, and on anything not drawn."""
    kept, unused = telling.kept(result), len(unused_links(result, left_out))
    acts = [f"keeps {counted(kept, 'link')}"] * bool(kept)
    acts += [f"adds {len(result.links):,}" if kept else f"has {counted(len(result.links), 'link')}"]
    acts += [f"leaves out {unused:,}"] * bool(unused)
    acts += [f"buys {counted(len(result.bought), 'leader')}"] * bool(result.bought)
    said = f"The design {', '.join(acts[:-1])}{' and ' * (len(acts) > 1)}{acts[-1]}"
    if not (measure := measure_of(result)).is_short_circuit_ratio:
        counts = True if result.importance is None else result.importance > 0
        variances = np.where(counts, result.variances, -1)
        worst = int(np.argmax(variances >= variances.max() * (1 - 1e-9)))
        largest = error_text(math.sqrt(variances[worst]), result.unit)
        said += f"; the largest error{measure.intact.when} is {largest}, at node "
        said += quoted(result.network.labels[worst])
    hidden = "The links that are left out are too many to draw." * (unused > MOST_LEFT_OUT)
    return " ".join(filter(None, [f"{said}.", hidden, sample_sentence(result.network)]))


def _rings(
    network: Network, positions: FloatArray, pairs: list[telling.Pair], scatter: Any
) -> list[Any]:
    """A ring on each of these links that is too short to be seen, as a loop closure is."""
    ends = positions[[list(map(network.index, pair)) for pair in pairs]]
    lengths = np.linalg.norm(ends[:, 0] - ends[:, 1], axis=1)
    x, y = ends[lengths < _SHORT * np.ptp(positions, axis=0).max()].mean(axis=1).T
    ring = {"symbol": "circle-open", "size": 11, "color": ADDED, "line": {"width": 2}}
    quiet = {"hoverinfo": "skip", "showlegend": False, "unselected": {"marker": {"opacity": 1}}}
    return [scatter(name="Short links", x=x, y=y, mode="markers", marker=ring, **quiet)] * bool(
        x.size
    )


def _counts(
    network: Network, positions: FloatArray, repeated: dict[telling.Pair, int], scatter: Any
) -> Any:
    """A tag such as ×3 halfway along each link that is taken more than once."""
    x, y = positions[[list(map(network.index, pair)) for pair in repeated]].mean(axis=1).T
    return scatter(
        name="Times",
        x=x,
        y=y,
        mode="markers+text",
        text=[f"×{times}" for times in repeated.values()],
        textfont={"color": "white", "size": 10},
        marker={"symbol": "square", "size": 18, "color": ADDED, "opacity": 1},
        unselected={"marker": {"opacity": 1}, "textfont": {"color": "white"}},
        hoverinfo="skip",
        showlegend=False,
    )


def _legend(result: LinkResult, unused: int, repeated: int) -> list[go.Scatter]:
    """An entry for each kind of link. It stays legible where the lines themselves are thin."""
    hidden = ", not drawn" * (unused > MOST_LEFT_OUT)
    kept, added = telling.kept(result), len(result.links)
    kinds = [
        (kept, f"Kept ({kept:,})", NEUTRAL, "solid", 1),
        (added, f"Added ({added:,})", ADDED, "solid", 3),
        (repeated, f"More than once ({counted(repeated, 'pair')})", ADDED, "solid", 6),
        (unused, f"Left out ({unused:,}{hidden})", NEUTRAL, "dot", 1),
        (result.worst_loss, "Worst loss", WORST_LOSS, "solid", 9),
    ]
    key = {"x": [None], "y": [None], "mode": "lines", "hoverinfo": "skip", "legendrank": 1}
    return [
        go.Scatter(name=name, line={"color": colour, "dash": dash, "width": width}, **key)
        for is_shown, name, colour, dash, width in kinds
        if is_shown
    ]
