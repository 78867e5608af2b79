"""The chart of the objective against the money spent, with the lower bound beneath it."""

from bisect import bisect_right
from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from engine.model.choice import is_no_higher
from engine.model.results import Result
from engine.model.settings import symbol
from engine.model.wording import percent, rounded
from engine.plots.completion import Completion
from engine.plots.curves import band
from engine.plots.style import LEADER, new_figure, number, trace_style

_CHOSEN = "Your leaders"


def spending_figure(results: Sequence[Result], chosen: Result | None = None) -> go.Figure:
    """Draw the best objective and the lower bound as step lines, each valid at every amount.

    Leaders found at a cost can be bought with any larger sum, so their step runs to the right.
    The bound for a budget holds for any smaller sum, so its step runs to the left.
    A star marks the `chosen` answer.
    """
    figure, name = new_figure(), symbol((chosen or results[0]).criterion)
    front, bounds = _pareto_front(results), _highest_bounds(results)
    if bounds:
        figure.add_traces(_gap_band(front, bounds))
        estimated = any(r.lower_bound is not None and not r.certified for r in results)
        figure.add_scatter(
            name="Lower bound" + " (estimated)" * estimated,
            x=list(bounds),
            y=list(bounds.values()),
            mode="lines+markers",
            line_shape="vh",
            **trace_style("heat"),
        )
    best = {"legendgroup": "Best found", "line_shape": "hv", **trace_style("swap")}
    figure.add_scatter(name="Best found", mode="lines+markers", **_points(front), **best)
    if front:
        ends = front[-1].cost, max(result.budget or 0.0 for result in results)
        bare = {"mode": "lines", "showlegend": False, "hoverinfo": "skip"}
        figure.add_scatter(name="Last step", x=ends, y=[front[-1].objective] * 2, **bare, **best)
    if chosen is not None:
        star = {"symbol": "star", "size": 17, "color": LEADER}
        figure.add_scatter(name=_CHOSEN, mode="markers", marker=star, **_points([chosen]))
    return figure.update_layout(
        height=440,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
        xaxis={"title": "Money spent"},
        yaxis={"title": f"Objective ({name})", "hoverformat": ",.5~r"},
    )


def spending_table(results: Sequence[Result], chosen: Result) -> pd.DataFrame:
    """A row for each budget of the sweep, and a last one for the `chosen` answer."""
    rows = [*(("Sweep", result) for result in results), (_CHOSEN, chosen)]
    return pd.DataFrame(
        {
            "Series": series,
            "Budget": result.budget,
            "Money spent": result.cost,
            "Leaders (N_l)": len(result.leaders),
            f"Objective ({symbol(result.criterion)})": result.objective,
            "Lower bound": result.lower_bound,
            "Bound is certified": result.certified,
            "Proved optimal": result.optimal,
        }
        for series, result in rows
    )


def spending_sentence(results: Sequence[Result], completion: Completion = Completion.DONE) -> str:
    """A sentence on what the least and the most money buy, and how far from optimal they are."""
    if not results:
        return completion.why_missing("answer for another budget")
    first, last = (pick(results, key=lambda result: result.cost or 0.0) for pick in (min, max))
    said = f"{symbol(first.criterion)} is {_objective_and_cost(first)}"
    said += "." if first is last else f", and {_objective_and_cost(last)}."
    said = completion.qualified(said)
    if all(result.optimal for result in results):
        return f"{said} Each point is proved the best for its budget."
    gaps = [0.0 if result.optimal else result.gap for result in results]
    if (widest := max(1.0 if gap is None else gap for gap in gaps)) >= 1:
        return f"{said} Not every point has a lower bound."
    how = "is" if all(r.certified or r.optimal for r in results) else "is estimated to be"
    return f"{said} Each point {how} within {percent(widest)} of the best for its budget."


def _pareto_front(results: Sequence[Result]) -> list[Result]:
    """By rising cost, the results that no other beats for as little money."""
    kept: list[Result] = []
    for result in sorted(results, key=lambda result: (result.cost, result.objective)):
        if not kept or is_no_higher(result.objective, kept[-1].objective):
            kept.append(result)
    return kept


def _highest_bounds(results: Sequence[Result]) -> dict[float, float]:
    """By rising budget, the highest bound among those for that budget and for larger ones."""
    known = [(r.budget or 0.0, r.lower_bound) for r in results if r.lower_bound is not None]
    return {
        budget: max(0.0, *(bound for other, bound in known if other >= budget))
        for budget, _ in sorted(known)
    }


def _gap_band(front: Sequence[Result], bounds: dict[float, float]) -> list[go.Scatter]:
    """Traces that shade the area between the best objective and the lower bound."""
    costs = [result.cost or 0.0 for result in front]
    amounts = sorted({*bounds, *(cost for cost in costs if cost <= max(bounds))})
    low = [next(bounds[budget] for budget in bounds if budget >= at) for at in amounts]
    high = [front[max(bisect_right(costs, at) - 1, 0)].objective for at in amounts]
    foot, top, key = band(
        "greedy", "Gap", amounts, {"Foot of the gap": low, "Top of the gap": high}
    )
    return [foot.update(line_shape="vh"), top.update(line_shape="hv"), key]


def _objective_and_cost(result: Result) -> str:
    return f"{number(result.objective)} for {rounded(result.cost or 0.0, 6)}"


def _points(results: Sequence[Result]) -> dict[str, object]:
    return {
        "x": [result.cost for result in results],
        "y": [result.objective for result in results],
        "hovertext": [f"budget {r.budget:.10g}, leaders {len(r.leaders):,}" for r in results],
        "hovertemplate": "%{y} (%{hovertext})",
    }
