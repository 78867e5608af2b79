"""Curves against the number of leaders: the shared parts, and the chart of every method."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
import plotly.graph_objects as go

from engine.model.choice import TIE
from engine.model.headline import Headline
from engine.model.measure import Measure
from engine.model.results import Result
from engine.model.wording import counted
from engine.plots.completion import Completion
from engine.plots.style import GRID, fill_colour, new_figure, plain, trace_style
from engine.solver.baselines import RULES, Baselines
from engine.solver.bounds import BOUNDS
from engine.solver.methods import METHODS

Sweeps = Mapping[str, Sequence[Result]]  # by the name of their method or bound

TITLES = {
    **{name: method.title for name, method in METHODS.items()},
    **{name: bound.title for name, bound in BOUNDS.items()},
    **RULES,
    "auto": "Best found",
    "given": "Your pick",
    "branching": "Our best bound",
}
_CROWDED_FROM = 21  # points on a line


def count_axes(counts: Sequence[int], chosen: int | None, title: str, height: int) -> go.Figure:
    """An empty figure whose x axis spans all the counts, so it holds still as a sweep fills in.

    A vertical line marks the `chosen` count. `title` is that of the y axis.
    """
    figure, span = new_figure(), counts[-1] - counts[0]
    margin = max(0.6, span / 50)
    figure.update_layout(
        height=height,
        showlegend=True,
        legend={"traceorder": "normal", "font": {"size": 13}},
        hovermode="x unified",
        xaxis={
            "title": "Leaders (N<sub>l</sub>)",
            "range": [counts[0] - margin, counts[-1] + margin],
            "dtick": 1 if span <= 12 else None,
            "tickformat": ",d",
        },
        yaxis={"title": plain(title), "hoverformat": ",.5~r"},
    )
    legible = {"tickfont": {"size": 13}, "title_font": {"size": 15}}  # even on a slide
    figure.update_xaxes(**legible).update_yaxes(**legible)
    if chosen is not None:
        figure.add_vline(chosen, line={"color": GRID, "width": 2}, layer="below", name="Cursor")
    return figure


def curve(
    name: str, points: Mapping[int, float | None], hollow_at: Collection[int] = ()
) -> go.Scatter:
    """The line of a method or a bound, with hollow markers at the counts in `hollow_at`."""
    style = trace_style(name)
    marker = style["marker"]
    if hollow_at:
        marker["symbol"] = [
            marker["symbol"] + ("-open" if at in hollow_at else "") for at in points
        ]
    if len(points) >= _CROWDED_FROM:
        marker["size"] -= 2
    return go.Scatter(
        name=TITLES[name], x=list(points), y=list(points.values()), mode="lines+markers", **style
    )


def band(
    name: str, title: str, counts: Sequence[float], edges: Mapping[str, Any]
) -> list[go.Scatter]:
    """Traces that shade the area between the two lines in `edges`, of which the lower is first.

    `name` is the method whose colour is used, and `title` names the area in the legend.
    """
    (below, low), (above, high) = edges.items()
    no_hover = {"legendgroup": title, "hoverinfo": "skip"}
    edge = {
        "x": list(counts),
        "mode": "lines",
        "line": {"width": 0},
        "showlegend": False,
        **no_hover,
    }
    area = {"fill": "tonexty", "fillcolor": fill_colour(name)}
    return [
        go.Scatter(name=below, y=list(low), **edge),
        go.Scatter(name=above, y=list(high), **edge, **area),
        # The edges keep their own names for the saved numbers; this names the area in the legend.
        go.Scatter(
            name=title,
            x=[None],
            y=[None],
            mode="markers",
            marker={"symbol": "square", "size": 14, "color": fill_colour(name)},
            legendrank=2000,
            **no_hover,
        ),
    ]


def objectives(results: Sequence[Result]) -> dict[int, float]:
    """The objective of each result, by its number of leaders."""
    return {len(result.leaders): result.objective for result in results}


def stopped_counts(results: Sequence[Result]) -> set[int]:
    """The counts whose work was stopped early, as by a time limit."""
    return {len(result.leaders) for result in results if result.stopped}


def baseline_curves(
    baselines: Baselines | None, names: Collection[str]
) -> dict[str, dict[int, float]]:
    """J by count for each named baseline that was computed; for random picks, the median."""
    if baselines is None:
        return {}
    rows = baselines.ranked | (
        {"random": np.median(baselines.random, axis=0)} if len(baselines.random) else {}
    )
    return {
        name: dict(zip(baselines.counts, row.tolist(), strict=True))
        for name, row in rows.items()
        if name in names
    }


def methods_figure(
    sweeps: Sweeps,
    baselines: Baselines | None,
    rules: Collection[str],
    counts: Sequence[int],
    chosen: int | None,
    measure: Measure,
    *,
    log: bool = False,
) -> go.Figure:
    """Draw the measure against the number of leaders, for each method and baseline in `rules`."""
    headline = Headline(measure)
    figure = count_axes(counts, chosen, headline.axis_title, 480)

    def shown(line: Mapping[int, float]) -> dict[int, float | None]:
        return dict(zip(line, headline.each(line.values()), strict=True))

    baseline_lines = baseline_curves(baselines, rules)
    if baselines is not None and "random" in baseline_lines:
        ranks = [90, 10] if headline.is_rate else [10, 90]
        low, high = map(headline.each, np.percentile(baselines.random, ranks, axis=0))
        edges = {"Random picks, 10th percentile": low, "Random picks, 90th percentile": high}
        title = f"Middle 80% of {counted(len(baselines.random), 'random pick')}"
        figure.add_traces(band("random", title, baselines.counts, edges))
        median = curve("random", shown(baseline_lines.pop("random")))
        figure.add_trace(median.update(name="Median random pick", legendrank=1500))
    for name, line in baseline_lines.items():
        figure.add_trace(curve(name, shown(line)).update(legendrank=1200))
    for name, results in sweeps.items():
        figure.add_trace(curve(name, shown(objectives(results)), stopped_counts(results)))
    return figure.update_yaxes(type="log" if log else "linear")


def methods_sentence(
    sweeps: Sweeps,
    baselines: Baselines | None,
    rules: Collection[str],
    chosen: int,
    measure: Measure,
    completion: Completion,
) -> str:
    """A sentence on which curve is best at the chosen count, and by how much."""
    lines = {name: objectives(results) for name, results in sweeps.items()}
    lines |= baseline_curves(baselines, rules)
    here = {name: line[chosen] for name, line in lines.items() if chosen in line}
    leaders, headline = counted(chosen, "leader"), Headline(measure)
    if not here:
        if not sweeps and not rules:
            return "Choose the curves to draw."
        return completion.why_missing(f"{headline.noun} for {leaders}")
    lowest, worse = min(here.values()), "lower" if headline.is_rate else "higher"
    names = {name: TITLES[name].lower().replace(", then", " with") for name in here}
    names["random"] = "the median random pick"
    best = [names[name] for name, value in here.items() if value <= lowest * (1 + TIE)]
    others = [
        f"{percent_difference(headline.value(value), headline.value(lowest))} {worse} by "
        + names[name]
        for name, value in sorted(here.items(), key=lambda item: item[1])
        if names[name] not in best
    ]
    rest = f"; it is {joined_by_and(others)}" if others and lowest else ""
    return completion.qualified(
        f"With {leaders}, the {headline.best} {headline.name} is {headline.text(lowest)}, by "
        f"{joined_by_and(best)}{rest}."
    )


def zero_sentence(sweeps: Sweeps, measure: Measure) -> str:
    """A sentence on an objective of 0, which a log scale cannot show, or "" if there is none."""
    zeros = [len(r.leaders) for results in sweeps.values() for r in results if not r.objective]
    if not zeros:
        return ""
    headline, leaders = Headline(measure), counted(min(zeros), "leader")
    return (
        f" The log scale cannot show that the {headline.noun} is {headline.text(0)} with {leaders}."
    )


def percent_difference(value: float, base: float) -> str:
    """How far `value` is from `base`, in percent of `base` and without a sign."""
    if not base:
        return "infinitely"
    share = abs(100 * (value / base - 1))
    return f"{share:,.1f}%" if share >= 0.1 else f"{share:.1g}%"


def joined_by_and(parts: Sequence[str]) -> str:
    """The parts as a list in prose: 'a', 'a and b', or 'a, b and c'."""
    return " and ".join(filter(None, [", ".join(parts[:-1]), parts[-1]]))
