"""Two simulations side by side: the network in motion, the error so far and the decay."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.model.arrays import FloatArray
from engine.model.headline import Headline
from engine.model.measure import Measure
from engine.model.wording import rounded, titled
from engine.plots.network import DIVERGING, network_figure
from engine.plots.style import GRID, NEUTRAL, colour, new_figure, plain
from engine.simulation.dynamics import Simulation

NAMES = "Chosen leaders", "Degree leaders"
_LEVELS = 127  # a colour is sent as one signed byte
_MOST_COLOURS = 600_000  # node colours, in all the frames together
_FRAME_MS = 140
_HEIGHT = 380
_MOST_POINTS = 400  # on a line
_FAINTEST = 1e-4  # The decay is drawn down to this share of the first disturbance.


def animation_figure(
    runs: Sequence[Simulation],
    positions: FloatArray,
    names: Sequence[str] = NAMES,
    strength: float = 1.0,
    unit: str | None = None,
) -> go.Figure:
    """Animate the runs' deviations on one colour scale, with Play, Pause and a time slider.

    The figure opens on the last frame, since in the first nothing has moved. The deviations are
    shown in `unit`, for noise of this `strength`.
    """
    figure, network = new_figure(), runs[0].network
    count = min(*(len(run.deviations) for run in runs), _MOST_COLOURS // (2 * network.nodes))
    moved = strength * np.abs([run.deviations[:count] for run in runs])
    limit = float(f"{np.quantile(moved[moved > 0], 0.98):.2g}")
    animated, colours = [], []
    for panel, (name, run) in enumerate(zip(names, runs, strict=False)):
        edges, followers, leaders = network_figure(network, positions, leaders=run.leaders).data
        nodes = np.asarray(followers.customdata)[:, 0].astype(np.intp)
        levels = (strength * run.deviations[:count, nodes] / limit).clip(-1, 1) * _LEVELS
        colours.append(levels.round().astype(np.int8))
        followers.update(showlegend=False, marker={"coloraxis": "coloraxis"})
        followers.marker.update(color=colours[-1][-1], size=max(0.8 * followers.marker.size, 3.5))
        leaders.update(showlegend=False, marker_size=max(0.65 * leaders.marker.size, 12))
        animated.append(len(figure.data) + 1)
        suffix = "2" if panel else ""
        for trace in (edges, followers, leaders):
            figure.add_trace(trace.update(xaxis=f"x{suffix}", yaxis=f"y{suffix}"))
        figure.add_annotation(_heading(f"<b>{name}</b>", 0.245 + 0.51 * panel if runs[1:] else 0.5))

    kind = figure.data[1].type
    figure.frames = [
        {
            "name": str(at),
            "traces": animated,
            "data": [{"type": kind, "marker": {"color": each[at]}} for each in colours],
        }
        for at in range(count)
    ]
    figure.update_layout(
        height=_HEIGHT,
        margin={"t": 24, "b": 60},
        xaxis={"visible": False, "domain": [0, 0.49 if runs[1:] else 1]},
        yaxis={"visible": False, "scaleanchor": "x"},
        xaxis2={"visible": False, "domain": [0.51, 1], "anchor": "y2", "matches": "x"},
        yaxis2={"visible": False, "anchor": "x2", "matches": "y"},
        hovermode="closest",
        coloraxis=_colour_axis(limit, unit),
        **_player(runs[0].times[:count], redraw=kind == "scattergl"),
    )
    return figure


def deviation_table(
    runs: Sequence[Simulation], names: Sequence[str] = NAMES, strength: float = 1.0
) -> pd.DataFrame:
    """Every node's deviation at each time that both runs kept, for noise of this `strength`."""
    count, labels = min(len(run.deviations) for run in runs), runs[0].network.labels
    table = {"Time": runs[0].times[:count].repeat(len(labels)), "Node": labels * count}
    moved = {
        name: strength * run.deviations[:count].ravel()
        for name, run in zip(names, runs, strict=False)
    }
    return pd.DataFrame(table | moved)


def settling_figure(
    runs: Sequence[Simulation], method: str, measure: Measure | None, names: Sequence[str] = NAMES
) -> go.Figure:
    """Draw each run's typical error up to each time, with the value from theory dashed.

    With no `measure`, J is drawn: twice the running mean of the sum of squares.
    """
    figure, shown = new_figure(), list if measure is None else Headline(measure).each
    for name, run, hue in zip(names, runs, _hues(method), strict=False):
        at = np.unique(np.geomspace(1, len(run.times) - 1, _MOST_POINTS).round().astype(np.intp))
        shared = {"mode": "lines", "legendgroup": name}
        so_far = shown((2 * run.running_mean[at]).tolist())
        figure.add_scatter(name=name, x=run.times[at], y=so_far, line={"color": hue}, **shared)
        figure.add_scatter(
            name=f"Theory, {name.lower()}",
            x=run.times[[1, -1]],
            y=shown([run.objective] * 2),
            line={"color": hue, "dash": "dash", "width": 1},
            showlegend=False,
            **shared,
        )
    return figure.update_layout(
        height=_HEIGHT,
        xaxis={"title": {"text": "Time", "standoff": 4}, "type": "log", "dtick": 1},
        yaxis={"title": "Objective (J)" if measure is None else plain(measure.axis_title)},
    )


def decay_figure(
    runs: Sequence[Simulation], method: str, names: Sequence[str] = NAMES
) -> go.Figure:
    """Draw how a disturbance of every node dies out with no noise. The final slope is −λ."""
    figure = new_figure()
    for name, run, hue in zip(names, runs, _hues(method), strict=False):
        seen = np.flatnonzero(run.decay >= _FAINTEST)
        figure.add_scatter(
            name=name, x=run.step * seen, y=run.decay[seen], mode="lines", line={"color": hue}
        )
    return figure.update_layout(
        height=_HEIGHT,
        xaxis={"title": {"text": "Time", "standoff": 4}},
        yaxis={"title": "Share of the error left", "type": "log", "dtick": 1},
    )


def _hues(method: str) -> tuple[str, str]:
    return colour(method), colour("degree")


def _heading(text: str, x: float) -> dict[str, Any]:
    place = {"xref": "paper", "yref": "paper", "xanchor": "center", "yanchor": "bottom"}
    return {"text": text, "x": x, "y": 1, "showarrow": False, "font": {"size": 14}, **place}


def _colour_axis(limit: float, unit: str | None) -> dict[str, Any]:
    bar = {
        "title": {"text": plain(titled("Deviation ψ", unit)), "side": "right"},
        "tickvals": [-_LEVELS, 0, _LEVELS],
        "ticktext": [f"−{limit:g}", "0", f"{limit:g}"],
        "thickness": 9,
        "len": 0.8,
        "xpad": 4,
        "outlinewidth": 0,
    }
    return {"colorscale": DIVERGING, "cmin": -_LEVELS, "cmax": _LEVELS, "colorbar": bar}


def _player(times: FloatArray, redraw: bool) -> dict[str, Any]:
    """The layout of Play, Pause and the slider. WebGL traces change only with `redraw`."""

    def animate(label: str, frames: object, duration: int = 0) -> dict[str, Any]:
        timing = {"frame": {"duration": duration, "redraw": redraw}, "transition": {"duration": 0}}
        options = {"mode": "immediate", "fromcurrent": frames is None, **timing}
        return {"label": label, "method": "animate", "args": [frames, options]}

    corner = {"x": 0, "y": 0, "xanchor": "left", "yanchor": "top"}
    buttons = {
        "type": "buttons",
        "direction": "left",
        "showactive": False,
        "buttons": [animate("Play", None, _FRAME_MS), animate("Pause", [None])],
        "bgcolor": GRID,
        "bordercolor": GRID,
        "font": {"size": 14},
        "pad": {"t": 16, "l": 1},
    }
    slider = {
        "steps": [animate(rounded(time), [str(at)]) for at, time in enumerate(times)],
        "active": len(times) - 1,
        "currentvalue": {"prefix": "Time ", "offset": 2, "font": {"size": 12, "color": NEUTRAL}},
        "font": {"color": "rgba(0, 0, 0, 0)", "size": 1},
        "ticklen": 0,
        "minorticklen": 0,
        "bgcolor": NEUTRAL,
        "bordercolor": GRID,
        "transition": {"duration": 0},
        "pad": {"t": 6, "l": 135},
    }
    return {"updatemenus": [buttons | corner], "sliders": [slider | corner]}
