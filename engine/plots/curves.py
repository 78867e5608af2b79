"""Anything against the number of leaders, and J for each method and baseline in particular."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.model.choice import TIE
from engine.model.results import Result
from engine.model.wording import counted
from engine.plots.completion import Completion
from engine.plots.style import GRID, look, new_figure, number, shade
from engine.solver.baselines import RULES, Baselines
from engine.solver.bounds import BOUNDS
from engine.solver.methods import METHODS

Sweeps = Mapping[str, Sequence[Result]]

TITLES = {
    **{name: method.title for name, method in METHODS.items()},
    **{name: bound.title for name, bound in BOUNDS.items()},
    **RULES,
    "auto": "Best found",
    "given": "Your pick",
    "branching": "Best proof",
}
_CROWDED_FROM = 21  # points on a line


def against_counts(counts: Sequence[int], chosen: int | None, title: str, height: int) -> go.Figure:
    """Axes for the whole sweep, so that they hold still while it fills in."""
    figure, span = new_figure(), counts[-1] - counts[0]
    room = max(0.6, span / 50)
    figure.update_layout(
        height=height,
        showlegend=True,
        legend={"traceorder": "normal", "font": {"size": 13}},
        hovermode="x unified",
        xaxis={
            "title": "Leaders (N<sub>l</sub>)",
            "range": [counts[0] - room, counts[-1] + room],
            "dtick": 1 if span <= 12 else None,
            "tickformat": ",d",
        },
        yaxis={"title": title, "hoverformat": ",.5~r"},
    )
    legible = {"tickfont": {"size": 13}, "title_font": {"size": 15}}  # from the back of a room
    figure.update_xaxes(**legible).update_yaxes(**legible)
    if chosen is not None:
        figure.add_vline(chosen, line={"color": GRID, "width": 2}, layer="below", name="Cursor")
    return figure


def curve(name: str, points: Mapping[int, float], rough: Collection[int] = ()) -> go.Scatter:
    """The line of a method or a bound. Its markers are hollow at the `rough` counts."""
    style = look(name)
    marker = style["marker"]
    if rough:
        marker["symbol"] = [marker["symbol"] + ("-open" if at in rough else "") for at in points]
    if len(points) >= _CROWDED_FROM:
        marker["size"] -= 2
    return go.Scatter(
        name=TITLES[name], x=list(points), y=list(points.values()), mode="lines+markers", **style
    )


def band(
    name: str, title: str, counts: Sequence[float], edges: Mapping[str, Any]
) -> list[go.Scatter]:
    """The area between two named lines, the lower first."""
    (below, low), (above, high) = edges.items()
    quiet = {"legendgroup": title, "hoverinfo": "skip"}
    edge = {"x": list(counts), "mode": "lines", "line": {"width": 0}, "showlegend": False, **quiet}
    area = {"fill": "tonexty", "fillcolor": shade(name)}
    return [
        go.Scatter(name=below, y=list(low), **edge),
        go.Scatter(name=above, y=list(high), **edge, **area),
        # The edges keep their own names for the saved numbers; this names the area in the legend.
        go.Scatter(
            name=title,
            x=[None],
            y=[None],
            mode="markers",
            marker={"symbol": "square", "size": 14, "color": shade(name)},
            legendrank=2000,
            **quiet,
        ),
    ]


def objectives(results: Sequence[Result]) -> dict[int, float]:
    """J by the number of leaders."""
    return {len(result.leaders): result.objective for result in results}


def cut_short(results: Sequence[Result]) -> set[int]:
    """The counts at which a time limit ended the work."""
    return {len(result.leaders) for result in results if result.stopped}


def rule_curves(found: Baselines | None, names: Collection[str]) -> dict[str, dict[int, float]]:
    """J by count for those of the named baselines that are there; for random picks, the median."""
    if found is None:
        return {}
    rows = found.ranked | ({"random": np.median(found.random, axis=0)} if len(found.random) else {})
    return {
        name: dict(zip(found.counts, row.tolist(), strict=True))
        for name, row in rows.items()
        if name in names
    }


def methods_figure(
    sweeps: Sweeps,
    found: Baselines | None,
    rules: Collection[str],
    counts: Sequence[int],
    chosen: int | None,
    symbol: str = "J",
    *,
    log: bool = False,
) -> go.Figure:
    """J against N_l for each method and for the baselines named in `rules`."""
    figure = against_counts(counts, chosen, f"Objective ({symbol})", 480)
    simple = rule_curves(found, rules)
    if found is not None and "random" in simple:
        low, high = np.percentile(found.random, [10, 90], axis=0)
        edges = {"Random picks, 10th percentile": low, "Random picks, 90th percentile": high}
        title = f"Middle 80% of {counted(len(found.random), 'random pick')}"
        figure.add_traces(band("random", title, found.counts, edges))
        median = curve("random", simple.pop("random"))
        figure.add_trace(median.update(name="Median random pick", legendrank=1500))
    figure.add_traces([curve(name, line).update(legendrank=1200) for name, line in simple.items()])
    figure.add_traces([curve(name, objectives(r), cut_short(r)) for name, r in sweeps.items()])
    return figure.update_yaxes(type="log" if log else "linear")


def methods_sentence(
    sweeps: Sweeps,
    found: Baselines | None,
    rules: Collection[str],
    chosen: int,
    symbol: str,
    work: Completion,
) -> str:
    """How far above the lowest J the others are, at the chosen count."""
    lines = {name: objectives(results) for name, results in sweeps.items()}
    lines |= rule_curves(found, rules)
    here = {name: line[chosen] for name, line in lines.items() if chosen in line}
    leaders = counted(chosen, "leader")
    if not here:
        if not sweeps and not rules:
            return "Choose the curves to draw."
        return work.lacking(f"{symbol} for {leaders}")
    lowest = min(here.values())
    names = {name: TITLES[name].lower().replace(", then", " with") for name in here}
    names["random"] = "the median random pick"
    best = [names[name] for name, value in here.items() if value <= lowest * (1 + TIE)]
    others = [
        f"{excess(value, lowest)} higher by {names[name]}"
        for name, value in sorted(here.items(), key=lambda item: item[1])
        if names[name] not in best
    ]
    rest = f"; it is {listed(others)}" if others and lowest else ""
    return work.finding(
        f"With {leaders}, the lowest {symbol} is {number(lowest)}, by {listed(best)}{rest}."
    )


def zero_sentence(sweeps: Sweeps, symbol: str) -> str:
    """What a log scale leaves out, if anything."""
    zeros = [len(r.leaders) for results in sweeps.values() for r in results if not r.objective]
    if not zeros:
        return ""
    return f" The log scale cannot show that {symbol} is 0 with {counted(min(zeros), 'leader')}."


def excess(value: float, base: float) -> str:
    """How far `value` is from `base`, in percent of `base` and without a sign."""
    if not base:
        return "infinitely"
    share = abs(100 * (value / base - 1))
    return f"{share:,.1f}%" if share >= 0.1 else f"{share:.1g}%"


def listed(parts: Sequence[str]) -> str:
    """'a', 'a and b', 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
