"""Figures of added links, drawn over the network."""

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np
import plotly.graph_objects as go

from engine.links import LinkResult
from engine.model.arrays import FloatArray
from engine.model.measure import Measure
from engine.model.network import Network
from engine.model.wording import counted, quoted, titled, with_unit
from engine.plots.link_marks import LINK
from engine.plots.network import network_figure, value_range

ADDED, LOST, BRIDGE = LINK, "#D55E00", "#9A6FE0"


class Lines(NamedTuple):
    """A group of links to draw in one style, with its name in the legend."""

    name: str
    pairs: Sequence[Sequence[Any]]
    colour: str
    dash: str = "solid"
    width: float = 3


def lines_figure(
    network: Network, positions: FloatArray, lines: Iterable[Lines], **options: Any
) -> go.Figure:
    """Draw the network by `network_figure`, with these lines over its edges."""
    figure = network_figure(network, positions, **options)
    own = len(figure.data)
    for name, pairs, colour, dash, width in (each for each in lines if each.pairs):
        ends = np.full((len(pairs), 3, 2), np.nan)
        ends[:, :2] = positions[[[network.index(end) for end in pair[:2]] for pair in pairs]]
        figure.add_trace(
            type(figure.data[0])(
                name=name,
                x=ends[:, :, 0].ravel(),
                y=ends[:, :, 1].ravel(),
                mode="lines",
                line={"color": colour, "dash": dash, "width": width},
                hoverinfo="skip",
            )
        )
    if isinstance(figure.data[0], go.Scatter):  # Lines go under the nodes, unless those crowd.
        figure.data = (figure.data[0], *figure.data[own:], *figure.data[1:own])
    return figure


def error_title(measure: Measure) -> str:
    """The heading of the nodes' errors."""
    return titled(f"Error{measure.when}", measure.unit)


def links_figure(
    result: LinkResult, positions: FloatArray, measure: Measure, *, after: bool = True
) -> go.Figure:
    """Draw the errors `after` adding the links, or before, on one scale. Both name the ends."""
    leading = list(map(result.network.index, result.leaders))
    errors = np.sqrt([result.variances_before, result.variances])
    return lines_figure(
        result.original,
        positions,
        [Lines("New links", result.links * after, ADDED)],
        leaders=result.leaders,
        values=errors[int(after)],
        title=error_title(measure),
        colour_range=value_range(np.delete(errors, leading, axis=1)),
        named_links=result.links,
        height=370,
        node_scale=0.72,
    )


def links_sentence(result: LinkResult, measure: Measure, *, after: bool = True) -> str:
    """A sentence on the node with the largest error, `after` adding the links or before."""
    if not after and result.before == math.inf:
        return "Before: a component drifts away from the rest, so its error is infinite."
    variances = result.variances if after else result.variances_before
    worst = int(np.argmax(variances >= variances.max() * (1 - 1e-9)))
    return (
        f"{'With ' + counted(len(result.links), 'new link') if after else 'Before'}, the largest "
        f"error{measure.when} is {with_unit(math.sqrt(variances[worst]), result.unit)}, at node "
        f"{quoted(result.network.labels[worst])}."
    )
