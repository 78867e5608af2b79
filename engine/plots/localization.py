"""Figures of localization: true positions, estimates, error circles and the errors' spread."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.model.arrays import BoolArray, FloatArray
from engine.model.wording import titled, with_unit
from engine.plots.network import network_figure
from engine.plots.panels import with_title
from engine.plots.style import colour, new_figure, plain
from engine.simulation.localization import CONFIDENCE, Localization

MOST_CIRCLES = 250  # nodes drawn with a circle and an estimate; more would hide the network
_CIRCLE_ANGLES = np.append(np.linspace(0, 2 * np.pi, 33), np.nan)


class ErrorScale(NamedTuple):
    """How the errors of surveys are told.

    Attributes:
        total_importance: The number of nodes, or the sum of their importance.
        enlarged: How many units of the picture stand for one `unit` of error.
        when: Words for a figure with no anchor lost, if the problem has a spare.
    """

    total_importance: float
    enlarged: float = 1.0
    unit: str | None = None
    when: str = ""

    def typical(self, squared_distances: Any) -> Any:
        """The typical error of one coordinate, from the squared distances summed over the nodes."""
        return np.sqrt(squared_distances / (2 * self.total_importance)) / self.enlarged

    def text(self, squared_distances: float) -> str:
        """That error with its unit."""
        return with_unit(float(self.typical(squared_distances)), self.unit)


def survey_figure(
    survey: Localization,
    method: str,
    beside: Sequence[Localization],
    title: str = "One survey",
    scale: ErrorScale | None = None,
) -> go.Figure:
    """Draw the first survey in its method's colour, on axes that also fit the surveys `beside`."""
    truth, hue = survey.positions, colour(method)
    enlarged, unit = (scale.enlarged, scale.unit) if scale else (1.0, None)
    hover = {
        titled("Distance from the truth", unit): _errors(survey) / enlarged,
        titled(f"{CONFIDENCE:.0%} radius", unit): survey.radii / enlarged,
    }
    figure = network_figure(survey.network, truth, leaders=survey.leaders, hover=hover, height=420)
    edges, followers, anchors = figure.data
    size = max(followers.marker.size / 2.6, 2.5)
    edges.opacity = 0.4
    followers.update(name="True", marker={"size": size})
    anchors.update(name="Anchors", marker={"size": 23})
    figure.layout.annotations = ()  # Name tags would cover the estimates.

    nodes = np.linspace(0, len(truth) - 1, min(len(truth), MOST_CIRCLES)).round().astype(np.intp)
    ring = np.column_stack([np.cos(_CIRCLE_ANGLES), np.sin(_CIRCLE_ANGLES)])
    truth, estimates = truth[nodes], survey.estimates[nodes]
    circles = truth[:, None] + survey.radii[nodes, None, None] * ring
    offsets = np.stack([truth, estimates, np.full_like(truth, np.nan)], axis=1)
    missed, dot = outside(survey)[nodes], {"color": hue, "size": size + 1}
    cross = {"symbol": "x", "color": hue, "size": size + 3}
    faint = {"line": {"color": hue, "width": 1}, "opacity": 0.7}
    added = [
        _trace(f"{CONFIDENCE:.0%} circle", circles, "lines", **faint),
        _trace("Error", offsets, "lines", line={"color": hue, "width": 1.2}, showlegend=False),
        _trace("Estimate", estimates[~missed], "markers", marker=dot),
        _trace("Outside", estimates[missed], "markers", marker=cross),
    ]
    figure.add_traces([trace | {"type": edges.type} for trace in added])
    figure.data = (edges, *figure.data[3:5], followers, anchors, *figure.data[5:])

    corners = np.vstack([corner for each in beside for corner in _extremes(each)])
    margin = 0.04 * np.ptp(corners, axis=0).max()
    low, high = corners.min(axis=0) - margin, corners.max(axis=0) + margin
    figure.update_layout(
        xaxis_range=[low[0], high[0]],
        yaxis_range=[low[1], high[1]],
        legend={"font": {"size": 11}},
        uirevision=f"{survey.network.fingerprint} {survey.noise}",
    )
    # An anchor at the edge is wider than the margin. WebGL traces have no such setting.
    figure.update_traces(cliponaxis=False, selector={"type": "scatter", "name": "Anchors"})
    return with_title(figure, title)


def trials_figure(
    surveys: Sequence[Localization],
    names: Sequence[str],
    methods: Sequence[str],
    scale: ErrorScale,
) -> go.Figure:
    """Draw histograms of each survey's typical error, with the value from theory dashed."""
    figure, errors = new_figure(), [scale.typical(survey.squared_errors) for survey in surveys]
    edges = np.histogram_bin_edges(np.concatenate(errors), 40)
    for survey, each, name, method in zip(surveys, errors, names, methods, strict=True):
        style = {"marker_color": colour(method), "opacity": 0.6, "width": edges[1] - edges[0]}
        figure.add_bar(
            name=name, x=(edges[1:] + edges[:-1]) / 2, y=np.histogram(each, edges)[0], **style
        )
        expected = scale.typical(survey.predicted)
        figure.add_vline(expected, line={"color": colour(method), "dash": "dash"})
    title = plain(titled(f"Typical error of one survey{scale.when}", scale.unit))
    return figure.update_layout(
        height=320, barmode="overlay", xaxis_title=title, yaxis_title="Surveys"
    )


def trials_sentence(surveys: Sequence[Localization], names: Sequence[str]) -> str:
    """A sentence on how often the first anchors beat the second, on the same measurements."""
    first, second = (survey.squared_errors for survey in surveys)
    count = min(len(first), len(second))
    tied = np.isclose(first[:count], second[:count], rtol=1e-9, atol=0)
    wins, ties = int((first[:count] < second[:count])[~tied].sum()), int(tied.sum())
    if ties == count:
        return f"Dashes mark what theory expects. Both did equally well in all {count:,} surveys."
    return (
        f"Dashes mark what theory expects. The {names[0].lower()} did better in {wins:,} of the "
        f"{count:,} surveys" + f", and as well in {ties:,}" * bool(ties) + "."
    )


def survey_table(survey: Localization) -> pd.DataFrame:
    """Each node's true position, its estimate and the radius of its circle."""
    numbers = np.column_stack([survey.positions, survey.estimates, survey.radii])
    names = ["x", "y", "Estimated x", "Estimated y", f"{CONFIDENCE:.0%} radius"]
    table = pd.DataFrame(numbers, columns=names)
    table.insert(0, "Node", survey.network.labels)
    return table.assign(Anchor=table["Node"].isin(survey.leaders))


def outside(survey: Localization) -> BoolArray:
    """For each node, whether the first survey's estimate lies outside its circle."""
    return _errors(survey) > survey.radii


def _errors(survey: Localization) -> FloatArray:
    return np.asarray(np.linalg.norm(survey.estimates - survey.positions, axis=1))


def _extremes(survey: Localization) -> tuple[FloatArray, ...]:
    radii = survey.radii[:, None]
    return survey.positions - radii, survey.positions + radii, survey.estimates


def _trace(name: str, points: FloatArray, mode: str, **style: Any) -> dict[str, Any]:
    x, y = points[..., 0].ravel(), points[..., 1].ravel()
    return {"name": name, "x": x, "y": y, "mode": mode, "hoverinfo": "skip", **style}
