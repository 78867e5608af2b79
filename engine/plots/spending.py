"""The chart of the error against the money spent, with its lower bound and the tolerance."""

import math
from bisect import bisect_right
from collections.abc import Sequence

import pandas as pd
import plotly.graph_objects as go

from engine.model.choice import is_no_higher
from engine.model.headline import Headline
from engine.model.measure import measure_of
from engine.model.phrases import currency, money
from engine.model.results import Result
from engine.model.settings import symbol
from engine.model.told import Told
from engine.model.wording import capitalized, percent, titled, with_unit
from engine.plots.completion import Completion
from engine.plots.curves import band
from engine.plots.style import LEADER, NEUTRAL, new_figure, plain, trace_style

_CHOSEN = "Your leaders"


def spending_figure(results: Sequence[Result], chosen: Result | None = None) -> go.Figure:
    """Draw the best that is found and its bound as step lines, each valid at every amount.

    Leaders found at a cost can be bought with any larger sum, so their step runs to the right.
    The bound for a budget holds for any smaller sum, so its step runs to the left.
    A star marks the `chosen` answer, and a level line the target that it was to reach.
    """
    asked = chosen or results[0]
    figure, headline = new_figure(), Headline(measure_of(asked))
    spent = titled("Money spent", currency(asked.network, asked.settings.get("cost")))
    front, bounds = _pareto_front([*results, *filter(None, [chosen])]), _highest_bounds(results)
    if bounds:
        figure.add_traces(_gap_band(front, bounds, headline))
        estimated = any(r.lower_bound is not None and not r.certified for r in results)
        figure.add_scatter(
            name=bound_name(headline) + " (estimated)" * estimated,
            x=list(bounds),
            y=headline.each(bounds.values()),
            mode="lines+markers",
            line_shape="vh",
            **trace_style("heat"),
        )
    best = {"legendgroup": "Best found", "line_shape": "hv", **trace_style("swap")}
    figure.add_scatter(name="Best found", mode="lines+markers", **_points(front, headline), **best)
    if front:
        ends = front[-1].cost, max(result.budget or 0.0 for result in results)
        bare = {"mode": "lines", "showlegend": False, "hoverinfo": "skip"}
        level = headline.each([front[-1].objective] * 2)
        figure.add_scatter(name="Last step", x=ends, y=level, **bare, **best)
    if chosen is not None and chosen.target is not None:
        amounts = [at for r in (*results, chosen) for at in (r.cost, r.budget) if at is not None]
        figure.add_scatter(
            name=target_name(chosen, headline),
            x=[min(amounts), max(amounts)],
            y=headline.each([chosen.target] * 2),
            mode="lines",
            line={"color": NEUTRAL, "dash": "dash", "width": 2},
            hoverinfo="skip",
        )
    if chosen is not None:
        star = {"symbol": "star", "size": 17, "color": LEADER}
        figure.add_scatter(name=_CHOSEN, mode="markers", marker=star, **_points([chosen], headline))
    return figure.update_layout(
        height=440,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
        xaxis={"title": plain(spent), "tickformat": ",~r", "hoverformat": ",.10~r"},
        yaxis={"title": plain(headline.axis_title), "hoverformat": ",.4~r"},
    )


def spending_table(results: Sequence[Result], chosen: Result) -> pd.DataFrame:
    """A row for each budget of the sweep, and a last one for the `chosen` answer."""
    rows = [*(("Sweep", result) for result in results), (_CHOSEN, chosen)]
    headline = Headline(measure_of(chosen))
    limit = titled(capitalized(f"{headline.best} possible {headline.name}"), chosen.unit)
    return pd.DataFrame(
        {
            "Series": series,
            "Budget": result.budget,
            "Money spent": result.cost,
            "Leaders (N_l)": len(result.leaders),
            headline.axis_title: headline.value(result.objective),
            limit: None if result.lower_bound is None else headline.value(result.lower_bound),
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
    headline = Headline(measure_of(first))
    said = f"The {headline.name} is {_value_and_cost(first, headline)}"
    said += "." if first is last else f", and {_value_and_cost(last, headline)}."
    said = completion.qualified(said)
    if all(result.optimal for result in results):
        return f"{said} Each point is proved the best for its budget."
    gaps = [0.0 if result.optimal else _gap(result, headline) for result in results]
    if (widest := max(gaps)) == math.inf:
        return f"{said} Not every point has a lower bound."
    how = "is" if all(r.certified or r.optimal for r in results) else "is estimated to be"
    return f"{said} Each point {how} within {percent(widest)} of the best for its budget."


def _gap(result: Result, headline: Headline) -> float:
    """How far the bound lies from the result, as a share of the figure shown; ∞ with no bound."""
    if result.lower_bound is None or result.lower_bound <= 0:
        return math.inf
    return abs(1 - headline.value(result.lower_bound) / headline.value(result.objective))


def bound_name(headline: Headline) -> str:
    """The name of the bound, which lies above a rate."""
    return "Upper bound" if headline.is_rate else "Lower bound"


def target_name(chosen: Told, headline: Headline) -> str:
    """The name of the level to reach, as it was asked for."""
    if chosen.tolerance is not None:
        return f"Tolerance, {plain(with_unit(chosen.tolerance, chosen.unit, 6))}"
    if chosen.target_rate is not None:
        return f"Target {headline.measure.rate_noun}, {chosen.target_rate:g}"
    return f"Target, {headline.text(chosen.target)}"


def _pareto_front(results: Sequence[Result]) -> list[Result]:
    """By rising cost, the results that no other beats for as little money."""
    kept: list[Result] = []
    for result in sorted(results, key=lambda result: (result.cost, result.objective)):
        if kept and result.cost == kept[-1].cost:
            continue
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


def _gap_band(
    front: Sequence[Result], bounds: dict[float, float], headline: Headline
) -> list[go.Scatter]:
    """Traces that shade the area between the best objective and the lower bound."""
    costs = [result.cost or 0.0 for result in front]
    amounts = sorted({*bounds, *(cost for cost in costs if cost <= max(bounds))})
    low = [next(bounds[budget] for budget in bounds if budget >= at) for at in amounts]
    high = [front[max(bisect_right(costs, at) - 1, 0)].objective for at in amounts]
    edges = {"Foot of the gap": headline.each(low), "Top of the gap": headline.each(high)}
    foot, top, key = band("greedy", "Gap", amounts, edges)
    return [foot.update(line_shape="vh"), top.update(line_shape="hv"), key]


def _value_and_cost(result: Result, headline: Headline) -> str:
    return f"{headline.text(result.objective)} for {money(result, result.cost or 0.0)}"


def _points(results: Sequence[Result], headline: Headline) -> dict[str, object]:
    return {
        "x": [result.cost for result in results],
        "y": headline.each(result.objective for result in results),
        "hovertext": [f"budget {r.budget:.10g}, leaders {len(r.leaders):,}" for r in results],
        "hovertemplate": "%{y} (%{hovertext})",
    }
