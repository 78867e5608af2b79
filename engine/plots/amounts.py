"""The amounts along a design's frontier, for a figure and for the report. It loads no Plotly."""

from engine.links import LinkResult
from engine.model.wording import titled


def amount_title(result: LinkResult) -> str:
    """The heading of the amounts of a frontier."""
    return titled("Money spent", result.currency) if is_money(result) else "Links added"


def is_money(result: LinkResult) -> bool:
    """Whether the amounts are money. If not, they are numbers of links."""
    return result.budget is not None or result.cheapest_possible is not None


def own_amount(result: LinkResult) -> float:
    """The amount at which the result stands on its frontier."""
    return (result.cost or 0.0) if is_money(result) else len(result.links)
