"""The tables of a design's report: the work to do, and what more or less of it would give."""

import math
from collections import defaultdict

import numpy as np

from engine.export.report.markup import NAME, WORD, Heading, heading, paragraph, table
from engine.links import LinkResult
from engine.links.result import FrontierPoint
from engine.model import phrases
from engine.model.headline import Headline
from engine.model.settings import MEASUREMENT
from engine.model.wording import counted, rounded, titled
from engine.plots.amounts import amount_title

MOST_LINKS = 2_000  # rows, which fill about forty printed pages
_MOST_ALTERNATIVES = 9


def work_section(result: LinkResult) -> list[str]:
    """The links to measure and the leaders to set up, with their prices and the total."""
    parts = [heading("The work")]
    if not (result.links or result.bought):
        return [*parts, paragraph("There is nothing to do: what is kept is enough.")]
    said = f"The design takes {phrases.chosen(result)}."
    if result.cost is not None:
        said += f" The total cost is {phrases.spent(result)}."
    parts.append(paragraph(said, "before-table"))
    if result.bought:
        rows = [
            [label, phrases.price(p)]
            for label, p in zip(result.bought, result.bought_prices, strict=True)
        ]
        rows.append(["Total", phrases.price(math.fsum(result.bought_prices))])
        headings = [Heading("Leader to set up", NAME), Heading(phrases.cost_title(result))]
        parts.append(table(headings, rows, has_total=True))
    return parts + (_links(result) if result.links else [])


def _links(result: LinkResult) -> list[str]:
    """The table of links, in which the repeats of one candidate share a row."""
    prices: dict[tuple[str, str, float], list[float]] = defaultdict(list)
    each = zip(
        result.links, result.weights, result.prices or [0.0] * len(result.links), strict=True
    )
    for link, weight, price in each:
        prices[*link, weight].append(price)
    is_measured = result.model == MEASUREMENT
    title = titled("Expected σ", result.unit) if is_measured else "Weight"
    values = [weight ** (-0.5 if is_measured else 1) for *_, weight in prices]
    columns = {
        Heading("No.", WORD): [*(f"{at + 1:,}" for at in range(len(prices))), "Total"],
        Heading("From", NAME): [*(first for first, _, _ in prices), ""],
        Heading("To", NAME): [*(second for _, second, _ in prices), ""],
        Heading(title): [*(rounded(value, 3) for value in values), ""],
    }
    if has_repeats := len(prices) < len(result.links):
        times = [*map(len, prices.values()), len(result.links)]
        columns[Heading("Times")] = [f"{count:,}" for count in times]
    if result.prices is not None:
        sums = map(math.fsum, (*prices.values(), result.prices))
        columns[Heading(phrases.cost_title(result))] = list(map(phrases.price, sums))
    *rows, total = zip(*columns.values(), strict=True)
    has_total = has_repeats or result.prices is not None
    said = ["Expected σ is the standard error of one measurement of the link."] * is_measured
    said += ["A row's cost is for all its times."] * (has_repeats and result.prices is not None)
    if len(rows) > MOST_LINKS:
        said.append(f"The table has the first {counted(MOST_LINKS, 'row')}. The CSV has them all.")
    key = [paragraph(" ".join(said), "key")] * bool(said)
    return [*key, table(list(columns), rows[:MOST_LINKS] + [total] * has_total, has_total)]


def alternatives_section(result: LinkResult) -> list[str]:
    """What other amounts would give, and the best that they could."""
    headline = Headline.of(result)
    points = [point for point in result.frontier if point.objective < math.inf]
    if len(points) < 2:
        return []
    own = min(range(len(points)), key=lambda at: abs(points[at].objective - result.objective))
    spread = np.linspace(0, len(points) - 1, _MOST_ALTERNATIVES).round().astype(int).tolist()
    best = "Best possible" + ", estimated" * (not result.certified)
    headings = [amount_title(result), headline.axis_title, titled(best, headline.measure.unit)]

    def best_number(point: FrontierPoint) -> str:
        if point.lower_bound >= point.objective:  # It is proved, so rounding must show no gap.
            return headline.number(point.objective)
        return headline.best_number(point.lower_bound) if point.lower_bound > 0 else "–"

    rows = [
        [
            phrases.price(points[at].amount),
            headline.number(points[at].objective),
            best_number(points[at]),
            "this design" * (at == own),
        ]
        for at in sorted({*spread, own})
    ]
    said = (
        "The other designs had only a quick search. A full one for their amount can be much "
        "better, so ask for it before you decide."
    )
    return [
        heading("With more or less"),
        paragraph(said, "key"),
        table([*map(Heading, headings), Heading("", WORD)], rows),
    ]
