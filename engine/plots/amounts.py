"""The amounts along a design's frontier, for a figure and for the report. It loads no Plotly."""

import math

from engine.links import LinkResult
from engine.links.result import FrontierPoint
from engine.model.wording import titled


def frontier_points(result: LinkResult) -> list[FrontierPoint]:
    """The result's `frontier`. If it has none, the first links of its list stand for each count."""
    if result.frontier:
        return list(result.frontier)
    if is_money(result):
        return [FrontierPoint(own_amount(result), result.objective, result.lower_bound)]
    each = enumerate(zip(result.curve, result.bounds, strict=True))
    return [FrontierPoint(count, *pair) for count, pair in each if not math.isnan(pair[0])]


def amount_title(result: LinkResult) -> str:
    """The heading of the amounts of a frontier."""
    return titled("Money spent", result.currency) if is_money(result) else "Links added"


def is_money(result: LinkResult) -> bool:
    """Whether the amounts are money. If not, they are numbers of links."""
    return result.budget is not None or result.cheapest_possible is not None


def own_amount(result: LinkResult) -> float:
    """The amount at which the result stands on its frontier."""
    return (result.cost or 0.0) if is_money(result) else len(result.links)
