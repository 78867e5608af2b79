"""The picture of a network, with its leaders marked and its other nodes coloured by any value."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine.model.arrays import FloatArray, IntArray, frozen
from engine.model.geometry import layout
from engine.model.network import Network
from engine.model.phrases import connections
from engine.model.problem import Problem
from engine.model.told import Told
from engine.plots.link_marks import LINK
from engine.plots.name_tags import Occupied, Tag, name_tags
from engine.plots.sample import drawn_edges, drawn_nodes, sample_sentence
from engine.plots.shading import size_factors
from engine.plots.style import LEADER, NEUTRAL, SCALE, new_figure, plain

# Browsers allow few WebGL contexts, so only networks that need one get one.
_WEBGL_FROM = 1_000, 5_000  # nodes, edges
_MOST_NAMED = 12  # leaders
_MOST_NAMED_LINKS = 10
_IMPORTANT = "#9A6FE0"

# Blue to orange through a grey that, unlike white, shows on both backgrounds.
DIVERGING = ["#0B5FA5", "#6FAFDB", "#C3C9CF", "#EDAE49", "#B85C00"]


class Mark(NamedTuple):
    """A shape drawn over some nodes, with its name in the legend. `named` shows their labels."""

    name: str
    labels: tuple[str, ...]
    symbol: str
    colour: str
    named: bool = False


def network_figure(
    network: Network,
    positions: FloatArray,
    *,
    leaders: Iterable[str] = (),
    values: FloatArray | None = None,
    title: str = "Variance",
    colour_range: tuple[float, float] | None = None,
    scale: Any = SCALE,
    hover: Mapping[str, FloatArray] | None = None,
    importance: FloatArray | None = None,
    diverging: bool = False,
    height: int | None = None,
    node_scale: float = 1.0,
    least_size: float = 3.5,
    marks: Iterable[Mark] = (),
    named_links: Sequence[Sequence[Any]] = (),
    edges_of: Network | None = None,
) -> go.Figure:
    """Draw a network, with stars for its leaders.

    The traces are "Edges", "Followers" and "Leaders", then one for each mark that has nodes.

    A node's index is its `customdata[0]`. Of a very large network only a sample is drawn: add
    `sample.sample_sentence` to the sentence under the chart.

    Args:
        values: One number for each node, called `title`. It colours the followers.
        colour_range: The ends of the colour scale; by default the followers' least and greatest
            values. Give the same range to panels that are shown side by side.
        hover: More numbers for each node, by name, to show after its label, degree and value.
        importance: One number for each node, which sizes the followers. A last trace explains it.
        diverging: Whether the values have a sign. If so, the scale has two hues and is by default
            centred on 0.
        height: The figure's height in pixels.
        node_scale: The nodes' size as a share of the usual, for a small picture.
        least_size: The width in pixels below which nodes do not shrink, however many they are.
        named_links: Pairs of labels. The ends of the first few get name tags, as leaders do.
        edges_of: A network on the same nodes, whose edges are drawn in place of this one's.
    """
    leading = _indices(network, leaders)
    marked = [(mark, _indices(network, mark.labels)) for mark in marks if mark.labels]
    ends = _indices(network, (end for pair in named_links[:_MOST_NAMED_LINKS] for end in pair[:2]))
    ringed = np.concatenate([leading, *(nodes for _, nodes in marked)])
    drawn = drawn_nodes(network, np.concatenate([ringed, ends]))
    following = np.setdiff1d(drawn, leading)
    large = network.nodes >= _WEBGL_FROM[0] or network.edges >= _WEBGL_FROM[1]
    scatter = go.Scattergl if large else go.Scatter
    size = float(np.clip(node_scale * 150 / np.sqrt(network.nodes), least_size, node_scale * 18))
    shown = dict([connections(network)])
    shown |= ({} if values is None else {title: values}) | dict(hover or {})

    marker: dict[str, Any] = {"size": size, "color": NEUTRAL, "opacity": 1}
    if importance is not None:
        shown["Importance"] = importance
        marker |= {"size": size * size_factors(importance)[following], "line": {"width": 0}}
    if values is not None:
        low, high = colour_range or value_range(np.delete(values, leading), centred=diverging)
        scale = DIVERGING if diverging else scale
        marker |= {"color": np.nan_to_num(values[following], nan=np.nan, posinf=high)}
        marker |= {"colorscale": scale, "cmin": low, "cmax": high}
        marker["colorbar"] = colour_bar(title)
    followers = scatter(
        name="Followers", marker=marker, **_nodes(network, positions, following, shown)
    )
    least = float(np.clip(170 / np.sqrt(len(leading) or 1), 9, 17))  # Many stars must leave room.
    star = {"symbol": "star", "size": max(1.6 * size, least), "color": LEADER, "opacity": 1}
    stars = scatter(
        name="Leaders",
        marker=star | {"line": {"color": "white", "width": 1}},
        **_nodes(network, positions, leading, shown),
    )

    figure = new_figure()
    figure.add_traces([scatter(**_edges(edges_of or network, positions, drawn)), followers, stars])
    figure.add_traces([scatter(**_mark(mark, positions[nodes], size)) for mark, nodes in marked])
    if importance is not None:
        figure.add_trace(scatter(**_importance_key(importance, positions, drawn, size)))
    occupied = Occupied(drawn, size, ringed, _ring_size(size), ends.reshape(-1, 2))
    notes = name_tags(_tags(network, marked, ends, leading), positions, occupied, height)
    if sample_sentence(network):  # The figure may be saved without its sentence, so it says so too.
        corner = {"xref": "paper", "yref": "paper", "x": 0, "y": 0, "showarrow": False}
        notes.append({"text": "A sample is drawn", **corner})
    figure.update_layout(
        annotations=notes,
        height=height,
        xaxis={"visible": False},
        yaxis={"visible": False, "scaleanchor": "x"},
        hovermode="closest",
        dragmode="pan",
        legend={"itemclick": False, "itemdoubleclick": False, "itemsizing": "constant"},
        uirevision=network.fingerprint,
    )
    return figure


def layout_of(network: Network) -> FloatArray:
    """Where to draw each node."""
    return frozen(layout.positions(network))


def degree_figure(network: Network, positions: FloatArray, height: int | None = None) -> go.Figure:
    """Draw a network with no leaders, its nodes coloured by how many neighbours they have."""
    title, links = connections(network)
    figure = network_figure(network, positions, values=links, title=title, height=height)
    return figure.update_layout(showlegend=False)


def constraint_marks(problem: Problem) -> list[Mark]:
    """Marks for the required and forbidden nodes, and for the eligible or ineligible, if fewer."""
    labels, settings = problem.network.labels, problem.settings
    barred, listed = [labels[node] for node in problem.forbidden], set(settings.forbid)
    ineligible = tuple(label for label in barred if label not in listed)
    eligibility = Mark("Not eligible", ineligible, "line-ne-open", NEUTRAL)
    if 2 * len(ineligible) > len(labels):
        allowed = np.delete(np.arange(len(labels)), problem.forbidden)
        eligibility = Mark(
            "Eligible", tuple(labels[at] for at in allowed), "circle-open", "#009E73"
        )
    return [
        Mark("Required", settings.require, "square-open", "#2E8FD0"),
        Mark("Forbidden", tuple(filter(listed.__contains__, barred)), "x", "#D6336C"),
        eligibility,
    ]


def binding_mark(result: Told | None) -> Mark:
    """A mark for the node whose variance is the objective, if the criterion has such a node."""
    node = result and result.binding_node
    name = "Worst node" + " after the worst loss" * bool(result and result.spare)
    return Mark(name, (node,) if node else (), "triangle-up-open", "#D55E00", True)


def value_range(values: FloatArray, *, centred: bool = False) -> tuple[float, float]:
    """The ends of a colour scale. Values equal but for rounding get a scale that starts at 0."""
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 0.0)
    if centred:
        limit = max(-low, high) or 1
        return -limit, limit
    if high - low > 1e-9 * abs(high):
        return low, high
    return (min(low, 0), max(high, 0)) if high else (0, 1)


def _indices(network: Network, labels: Iterable[str]) -> IntArray:
    return np.array([network.index(label) for label in labels], dtype=np.intp)


def _edges(network: Network, positions: FloatArray, nodes: IntArray) -> dict[str, Any]:
    """All the edges as one line, broken after each."""
    sources, targets = drawn_edges(network, nodes)
    # Single precision halves what is sent, but cannot hold a small map far from its origin.
    precise = np.abs(positions).max() > 100 * np.ptp(positions, axis=0).max()
    ends = np.full((len(sources), 3, 2), np.nan, dtype=np.float64 if precise else np.float32)
    ends[:, 0], ends[:, 1] = positions[sources], positions[targets]
    opacity = float(np.clip(11 / np.sqrt(network.edges or 1), 0.42, 0.65))
    return {
        "name": "Edges",
        "x": ends[:, :, 0].ravel(),
        "y": ends[:, :, 1].ravel(),
        "mode": "lines",
        "line": {"color": f"rgba(135, 149, 163, {opacity:.2f})", "width": 1},
        "hoverinfo": "skip",
        "showlegend": False,
    }


def _nodes(
    network: Network, positions: FloatArray, nodes: IntArray, shown: Mapping[str, FloatArray]
) -> dict[str, Any]:
    """The keywords of a trace of these nodes, whose hover lists the numbers in `shown`."""
    lines = [f"{plain(name)}: %{{customdata[{at}]:,.4~r}}" for at, name in enumerate(shown, 1)]
    return {
        "x": positions[nodes, 0],
        "y": positions[nodes, 1],
        "mode": "markers",
        "text": [plain(network.labels[node]) for node in nodes],
        "customdata": np.column_stack([nodes, *(column[nodes] for column in shown.values())]),
        "hovertemplate": "<br>".join(["<b>%{text}</b>", *lines]) + "<extra></extra>",
        "unselected": {"marker": {"opacity": 1}},  # A click must not dim the other nodes.
    }


def _mark(mark: Mark, places: FloatArray, size: float) -> dict[str, Any]:
    across = _ring_size(size) if mark.symbol.endswith("open") else max(size, 9) + 2
    outline = {"color": mark.colour, "width": 2.5 if mark.symbol.endswith("open") else 0}
    return {
        "name": plain(mark.name),
        "x": places[:, 0],
        "y": places[:, 1],
        "mode": "markers",
        "text": [plain(label) for label in mark.labels],
        "marker": {"symbol": mark.symbol, "size": across, "color": mark.colour, "line": outline},
        "hoverinfo": "skip",  # Hovers and clicks go to the node beneath.
        "unselected": {"marker": {"opacity": 1}},
    }


def _importance_key(
    importance: FloatArray, positions: FloatArray, drawn: IntArray, size: float
) -> dict[str, Any]:
    """The trace that explains node sizes.

    If the importance takes two values, it is a diamond around each important node. Otherwise it is
    only an entry in the legend.
    """
    key = {"mode": "markers", "hoverinfo": "skip", "unselected": {"marker": {"opacity": 1}}}
    if len(np.unique(importance)) != 2:
        dot = {"color": NEUTRAL, "size": 14}
        return {"name": "Larger: more important", "x": [None], "y": [None], "marker": dot, **key}
    x, y = positions[drawn[importance[drawn] == importance.max()]].T
    outline = {"color": _IMPORTANT, "size": 1.8 * size + 3, "line": {"width": 1.5}}
    marker = {"symbol": "diamond-open", **outline}
    return {"name": "Important", "x": x, "y": y, "marker": marker, **key}


def _ring_size(size: float) -> float:
    """The width of an open mark, which goes around a star too, among nodes of this size."""
    return max(1.6 * size, 17) + 3


def _tags(
    network: Network, marked: Iterable[tuple[Mark, IntArray]], ends: IntArray, leading: IntArray
) -> list[Tag]:
    """One tag for each node to name: those of named marks, the ends of links, and few leaders."""
    groups = [(nodes, mark.name, mark.colour, False) for mark, nodes in marked if mark.named]
    groups += [(ends, "Link", LINK, False)]
    groups += [(leading, "Leader", LEADER, True)] * (len(leading) <= _MOST_NAMED)
    tags: dict[int, Tag] = {}
    for nodes, kind, colour, may_drop in groups:
        for node in nodes.tolist():
            tags.setdefault(node, Tag(node, network.labels[node], kind, colour, may_drop))
    return list(tags.values())


def colour_bar(title: str) -> dict[str, Any]:
    return {
        "title": {"text": plain(title), "side": "top"},
        "orientation": "h",
        "y": 0,
        "yanchor": "top",
        "ypad": 0,
        "len": 0.6,
        "thickness": 9,
        "outlinewidth": 0,
        "nticks": 6,
        "exponentformat": "power",
    }
