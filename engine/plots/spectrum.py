"""Figures of CR2's solution Y*: its eigenvalues, its entries, and how ADMM reached it."""

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import plotly.graph_objects as go

from engine.bounds.cr2.bound import CR2Certificate, CR2History
from engine.model.arrays import EPSILON, FloatArray
from engine.model.wording import counted, squared, titled
from engine.plots.style import NEUTRAL, SCALE, TEMPLATE, colour, new_figure, plain

_SYMBOLS = "circle", "square", "diamond", "triangle-up", "cross", "x"
MOST_SPECTRA = len(_SYMBOLS)
_HEIGHT = 340
_RANK, _EIGENVALUE = "Eigenvalue, largest first (i)", "Eigenvalue (λᵢ)"
_SHARE = "Cumulative share of tr Y*"
_LOG = {"type": "log", "exponentformat": "power"}


def eigenvalue_figure(spectra: Mapping[int, CR2Certificate], shown: int, log: bool) -> go.Figure:
    """Draw the `shown` largest eigenvalues of Y* for each number of leaders."""
    curves = {
        count: above_rounding(cr2.eigenvalues) if log else cr2.eigenvalues
        for count, cr2 in spectra.items()
    }
    figure = _by_rank(curves, shown, "λ(%{x}) = %{y:,.4~r}")
    scale = _LOG if log else {"rangemode": "tozero"}
    return figure.update_layout(xaxis_title=_RANK, yaxis={"title": _EIGENVALUE, **scale})


def share_figure(spectra: Mapping[int, CR2Certificate], shown: int) -> go.Figure:
    """Draw the share of the trace that the k largest eigenvalues hold, against k."""
    curves = {count: cr2.cumulative_share for count, cr2 in spectra.items()}
    return _by_rank(curves, shown, "%{x} largest: %{y:.2%}").update_layout(
        xaxis_title="Eigenvalues counted",
        yaxis={"title": _SHARE, "tickformat": ".1~%"},
    )


def spectrum_table(spectra: Mapping[int, CR2Certificate]) -> pd.DataFrame:
    """Every eigenvalue for each number of leaders, however few a chart shows."""
    parts = (
        {
            "Series": counted(count, "leader"),
            _RANK: np.arange(1, len(cr2.eigenvalues) + 1),
            _EIGENVALUE: cr2.eigenvalues,
            _SHARE: cr2.cumulative_share,
        }
        for count, cr2 in spectra.items()
    )
    return pd.concat(map(pd.DataFrame, parts), ignore_index=True)


def above_rounding(eigenvalues: FloatArray) -> FloatArray:
    """The eigenvalues that can be told from zero. The logarithm of the others is noise."""
    return eigenvalues[eigenvalues > len(eigenvalues) * EPSILON * float(eigenvalues[0])]


def matrix_figure(cr2: CR2Certificate, labels: Sequence[str], grouped: bool) -> go.Figure:
    """Draw Y* as a heat map. `grouped` puts nodes with similar rows next to each other."""
    order = np.arange(len(labels))
    if grouped and len(labels) > 2:
        # v₁ is nearly constant, so rows differ most in the plane of v₂ and v₃. The circle is cut
        # at its widest gap, so that no group is split between the two ends.
        plane = cr2.eigenvectors[:, 1:3] * np.sqrt(cr2.eigenvalues[1:3])
        angles = np.arctan2(plane[:, 1], plane[:, 0])
        order = np.argsort(angles, kind="stable")
        gaps = np.diff(angles[order], prepend=angles.max() - 2 * np.pi)
        order = np.roll(order, -int(gaps.argmax()))
    names = [plain(labels[node]) for node in order.tolist()]
    title = {"text": "Y*<sub>ij</sub>", "side": "right"}
    heat = go.Heatmap(
        name="Y*",
        z=cr2.matrix[np.ix_(order, order)].astype(np.float32),
        x=names,
        y=names,
        colorscale=SCALE,
        colorbar={"title": title, "thickness": 9, "outlinewidth": 0, "len": 0.7},
        hovertemplate="%{y} and %{x}: %{z:.3f}<extra></extra>",
    )
    axis = {"type": "category", "constrain": "domain", "showgrid": False, "nticks": 12}
    axis["showticklabels"] = max(map(len, labels)) <= 16
    return (
        new_figure()
        .add_trace(heat)
        .update_layout(
            height=430,
            xaxis={"title": "Node (j)", **axis},
            yaxis={"title": "Node (i)", "autorange": "reversed", "scaleanchor": "x", **axis},
        )
    )


def residual_figure(history: CR2History) -> go.Figure:
    """Draw ADMM's primal and dual residuals on a log scale, which leaves out exact zeros."""
    residuals = np.array([history.primal_residual, history.dual_residual])
    primal, dual = np.where(residuals > 0, residuals, np.nan)
    lines = {"Primal": (primal, {}), "Dual": (dual, {"dash": "dot"})}
    return _by_iteration(history, lines).update_layout(yaxis={"title": "Residual", **_LOG})


def certificate_figure(history: CR2History, unit: str | None = None) -> go.Figure:
    """Draw the best feasible value and the certified bound, which enclose the optimum of CR2.

    `unit` is that of the errors, whose square the objective has.
    """
    lines: dict[str, tuple[FloatArray, dict[str, Any]]] = {
        "Best feasible point": (history.objective, {"shape": "hv", "color": NEUTRAL}),
        "Certified bound": (history.bound, {"shape": "hv", "color": colour("cr2"), "dash": "dash"}),
    }
    title = plain(titled("Objective of CR2", squared(unit)))
    return _by_iteration(history, lines).update_layout(yaxis_title=title)


def _by_rank(curves: Mapping[int, FloatArray], shown: int, hover: str) -> go.Figure:
    figure = new_figure()
    for at, (count, values) in enumerate(curves.items()):
        figure.add_scatter(
            name=counted(count, "leader"),
            x=np.arange(1, len(values[:shown]) + 1),
            y=values[:shown],
            mode="lines+markers",
            marker={"symbol": _SYMBOLS[at], "size": 7 if shown <= 40 else 4},
            line={"width": 1.5, "color": TEMPLATE.layout.colorway[at]},
            hovertemplate=hover,
            cliponaxis=False,
        )
    return figure.update_layout(
        height=_HEIGHT, showlegend=True, xaxis_dtick=1 if shown <= 10 else None
    )


def _by_iteration(
    history: CR2History, lines: Mapping[str, tuple[FloatArray, Mapping[str, Any]]]
) -> go.Figure:
    figure, few = new_figure(), len(history.iteration) <= 3
    last = max(int(history.iteration[-1]), 1)
    for at, (name, (values, line)) in enumerate(lines.items()):
        figure.add_scatter(
            name=name,
            x=history.iteration,
            y=values,
            mode="lines+markers" if few else "lines",
            line={"color": TEMPLATE.layout.colorway[at], **line},
            hovertemplate="%{y:,.5~r}",
        )
    return figure.update_layout(
        height=300,
        hovermode="x",
        xaxis={
            "title": "Iteration",
            "dtick": 1 if few else None,
            "range": [-0.02 * last, 1.02 * last],
        },
    )
