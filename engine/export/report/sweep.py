"""The chart and the table of a sweep over several counts or budgets."""

import math
from collections.abc import Callable, Sequence

from engine.export.report.markup import NAME, Heading, captioned, svg, svg_text, table
from engine.model.headline import Headline
from engine.model.phrases import cost_title
from engine.model.results import Result
from engine.model.wording import first_of, titled

_LEFT, _RIGHT, _TOP, _FOOT = 64, 550, 34, 270  # pixels, of the axes
_LINE, _BOUND, _LIMIT = "#0072B2", "#D55E00", "#1B2733"
_MOST_NAMED = 40  # leaders in a row of the table


def sweep_section(results: Sequence[Result]) -> list[str]:
    """The chart, and a table with a row for each result."""
    headline = Headline.of(results[-1])
    side = "above" if headline.is_rate else "below"
    caption = f"The solid line gives the {headline.name} for the leaders found."
    if any(map(_has_bound, results)):
        known = "proved" if _is_proved(results) else "estimated, and not proved,"
        caption += f" It is {known} that no allowed choice lies {side} the dashed line."
    if any(result.objective_error for result in results):
        caption += " The errors are estimates."
    return [captioned(sweep_picture(results), caption), _table(results, headline)]


def sweep_picture(results: Sequence[Result]) -> str:
    """The SVG chart of the leading figure and its bound, against the count or the cost."""
    if results[0].budget is None:
        across, counts = "Number of leaders", [len(result.leaders) for result in results]
        low, high = min(counts), max(counts)
        amounts: Sequence[float] = counts
        allowed, joins = amounts, ("L{x} {y}",) * 2
        marks: Sequence[float] = range(low, high + 1, (high - low) // 12 + 1)
        first, last = low - 0.5, high + 0.5
    else:
        across, amounts = "Money spent", [result.cost or 0.0 for result in results]
        # Leaders can be bought with any larger sum, and a bound holds for any smaller budget.
        allowed, joins = [result.budget or 0.0 for result in results], ("H{x}V{y}", "V{y}H{x}")
        marks = _ticks(max(allowed) or 1)
        first, last = -0.02 * marks[-1], 1.02 * marks[-1]
    headline = Headline.of(results[-1])
    found = [headline.value(result.objective) for result in results]
    bounds = [headline.value(r.lower_bound or 0) if _has_bound(r) else math.inf for r in results]
    ticks = _ticks(max(filter(math.isfinite, [*found, *bounds, headline.limit or 0])) or 1)

    def place(amount: float, value: float) -> tuple[float, float]:
        x = _LEFT + (_RIGHT - _LEFT) * (amount - first) / (last - first)
        return x, _FOOT - (_FOOT - _TOP) * value / ticks[-1]

    parts = [svg_text((_LEFT + _RIGHT) / 2, _FOOT + 40, across)]
    upright = svg_text(-(_TOP + _FOOT) / 2, 12, headline.axis_title)
    parts.append(f'<g transform="rotate(-90)">{upright}</g>')
    for tick in ticks:
        y = place(first, tick)[1]
        parts.append(f'<path d="M{_LEFT} {y:.1f}H{_RIGHT}" stroke="#DAE1E7"/>')
        parts.append(svg_text(_LEFT - 6, y + 4, f"{tick:g}", "end"))
    parts += [svg_text(place(mark, 0)[0], _FOOT + 18, f"{mark:.10g}") for mark in marks]
    series = [
        ("Leaders found", _LINE, "none", amounts, found),
        (_bound_title(results), _BOUND, "6 5", allowed, bounds),
    ]
    for at, (name, colour, dashes, xs, values) in enumerate(series):
        if dots := sorted(place(x, v) for x, v in zip(xs, values, strict=True) if v < math.inf):
            line = "".join(
                (joins[at] if done else "{x} {y}").format(x=f"{x:.1f}", y=f"{y:.1f}")
                for done, (x, y) in enumerate(dots)
            )
            parts += _keyed_line(line, _LEFT + 128 * at, name, colour, dashes)
            dot = f'r="{4 - 2 * at}" fill="{colour}"'
            parts += [f'<circle cx="{x:.1f}" cy="{y:.1f}" {dot}/>' for x, y in dots]
    if headline.limit is not None:
        line = f"{_LEFT} {place(first, headline.limit)[1]:.1f}H{_RIGHT}"
        name = f"{headline.limit_noun.capitalize()} {headline.limit_text}"
        parts += _keyed_line(line, _LEFT + 316, name, _LIMIT, "2 3")
    name = f"{headline.axis_title} against the {across.lower()}"
    return svg(parts, (0, 0, _RIGHT + 24, _FOOT + 48), name)


def _keyed_line(line: str, x: float, name: str, colour: str, dashes: str) -> list[str]:
    """The path `line`, and its entry in the legend at `x`."""
    pen = f'fill="none" stroke="{colour}" stroke-width="2" stroke-dasharray="{dashes}"'
    return [f'<path d="M{line}M{x} 12h26" {pen}/>', svg_text(x + 31, 16, name, "start")]


def _table(results: Sequence[Result], headline: Headline) -> str:
    def best(result: Result) -> str:
        if result.optimal:
            return "proved optimal"
        return headline.best_number(result.lower_bound or 0, 4) if _has_bound(result) else "unknown"

    columns: dict[Heading, Callable[[Result], str]] = {}
    if results[0].budget is not None:
        columns[Heading("Budget")] = lambda result: f"{result.budget:.10g}"
    columns[Heading("Count")] = lambda result: f"{len(result.leaders):,}"
    if results[0].cost is not None:
        columns[Heading(cost_title(results[0]))] = lambda result: f"{result.cost:.10g}"
    columns[Heading(headline.axis_title)] = lambda result: headline.number(result.objective, 4)
    columns[Heading(titled(_bound_title(results), headline.measure.unit))] = best
    columns[Heading("Leaders", NAME)] = lambda result: first_of(result.leaders, _MOST_NAMED)
    return table(list(columns), ([cell(result) for cell in columns.values()] for result in results))


def _has_bound(result: Result) -> bool:
    return result.lower_bound is not None and (result.lower_bound > 0 or result.optimal)


def _is_proved(results: Sequence[Result]) -> bool:
    return all(result.certified for result in results if _has_bound(result))


def _bound_title(results: Sequence[Result]) -> str:
    return "Best possible" if _is_proved(results) else "Best possible, estimated"


def _ticks(highest: float) -> list[float]:
    """Round numbers from 0 to just past `highest`."""
    unit = 10.0 ** math.floor(math.log10(highest / 5))
    step = next(unit * times for times in (1, 2, 5, 10) if highest <= 6 * unit * times)
    return [step * at for at in range(math.ceil(highest / step) + 1)]
