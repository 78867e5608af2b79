"""The chart of a design's error against the money or the number of links, with its bound."""

import math
from typing import Any

import plotly.graph_objects as go

from engine.links import LinkResult
from engine.model import phrases
from engine.model.headline import Headline
from engine.model.wording import capitalized, counted
from engine.plots.amounts import amount_title, is_money, own_amount
from engine.plots.spending import bound_name, target_name
from engine.plots.style import LEADER, NEUTRAL, new_figure, plain, trace_style

_CROWDED_FROM = 41  # points on a line


def frontier_figure(result: LinkResult, height: int = 340) -> go.Figure:
    """Draw the best design found for each amount, and the bound on any design for that amount.

    A star marks the result. A level line is its target, and an upright one its budget.
    """
    headline, points = Headline.of(result), result.frontier
    amounts, figure = [point.amount for point in points], new_figure()
    mode = "lines+markers" if len(points) < _CROWDED_FROM else "lines"
    bound = bound_name(headline) + " (estimated)" * (not result.certified)
    for name, values, style in (
        ("Best found", [point.objective for point in points], "swap"),
        (bound, [point.lower_bound for point in points], "heat"),
    ):
        # An infinite time is a rate of 0, but no design at all, so it is not drawn.
        y = headline.each(value if value < math.inf else math.nan for value in values)
        figure.add_scatter(name=name, x=amounts, y=y, mode=mode, **trace_style(style))
    dashed = {"color": NEUTRAL, "dash": "dash", "width": 2}
    if result.target is not None:
        figure.add_scatter(
            name=target_name(result, headline),
            x=[amounts[0], amounts[-1]],
            y=headline.each([result.target] * 2),
            mode="lines",
            line=dashed,
            hoverinfo="skip",
        )
    elif result.budget is not None:
        name = f"Budget, {plain(phrases.money(result, result.budget))}"
        figure.add_vline(result.budget, line=dashed, layer="below", name=name, showlegend=True)
    figure.add_scatter(
        name="This design",
        x=[own_amount(result)],
        y=headline.each([result.objective]),
        mode="markers",
        marker={"symbol": "star", "size": 17, "color": LEADER},
        cliponaxis=False,
    )
    across: dict[str, Any] = {"tickformat": ",~r", "hoverformat": ",.10~r"}
    across["title"] = plain(amount_title(result))
    if len(points) == 1:  # There was no time for other amounts.
        across["range"] = [0, 1.25 * amounts[0] or 1]
    elif not is_money(result) and amounts[-1] - amounts[0] <= 12:
        across["dtick"] = 1
    return figure.update_layout(
        height=height,
        showlegend=True,
        legend={"traceorder": "normal"},
        hovermode="x unified",
        xaxis=across,
        yaxis={"title": plain(headline.axis_title), "hoverformat": ",.4~r"},
    )


def frontier_sentence(result: LinkResult) -> str:
    """A sentence on what the design's amount buys, on the bound, and on what more would buy."""
    headline = Headline.of(result)
    said = f"{capitalized(_spending(result, own_amount(result)))}, the {headline.name} is "
    said += headline.text(result.objective)
    if result.optimal:
        said += ", which is proved the best possible"
    elif best := phrases.best_possible(result):
        said += f", and the best possible is {best}"
    last = result.frontier[-1]
    if last.amount > own_amount(result) and last.objective < result.objective:
        said += f"; {_spending(result, last.amount)} it is {headline.text(last.objective)}"
    return f"{said}."


def _spending(result: LinkResult, amount: float) -> str:
    """An amount after its preposition, such as 'for 3200 EUR' or 'with 12 links'."""
    if is_money(result):
        return f"for {phrases.money(result, amount)}"
    return f"with {counted(round(amount), 'link')}"
