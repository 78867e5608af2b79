"""Upper and lower bounds against the number of leaders, their gap, and the swaps."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace

import plotly.graph_objects as go

from engine.model.criteria import Quantity
from engine.model.headline import Headline
from engine.model.measure import Measure
from engine.model.results import Certificate, Result
from engine.model.wording import EMPTY_BOUND, counted, percent, squared, titled
from engine.plots.completion import Completion
from engine.plots.curves import TITLES, Sweeps, band, count_axes, curve, objectives, stopped_counts
from engine.plots.objective import objective_title
from engine.plots.style import NEUTRAL, colour, number
from engine.solver.optimum_range import Bracket, gap_between, relative_gap

PAPERS_BOUNDS = "cr1", "cr2"


def is_papers_figure(measure: Measure) -> bool:
    """Whether the objective is the paper's J, which then leads where its bounds are the subject."""
    return measure.criterion.quantity is Quantity.TOTAL_VARIANCE and not measure.spare


def best_found(results: Iterable[Result]) -> list[Result]:
    """For each count, the result with the lowest objective."""
    worst_first = sorted(results, key=lambda result: (-result.objective, not result.stopped))
    return _last_of_each_count(worst_first)


def best_bounds(results: Iterable[Result]) -> list[Result]:
    """For each count, a result with the highest lower bound for that many leaders or more.

    A proved optimum is its own bound.
    """
    bounded = [
        replace(r, certificate=Certificate(name="exact", value=r.objective)) if r.optimal else r
        for r in results
        if r.optimal or r.certificate
    ]
    best = _last_of_each_count(sorted(bounded, key=lambda result: result.lower_bound or 0.0))
    for at in reversed(range(len(best) - 1)):
        if (best[at].lower_bound or 0.0) < (best[at + 1].lower_bound or 0.0):
            best[at] = replace(best[at], certificate=best[at + 1].certificate)
    return best


def bounds_figure(
    uppers: Sweeps,
    lowers: Sweeps,
    brackets: Sequence[Bracket],
    counts: Sequence[int],
    chosen: int | None,
    measure: Measure,
    *,
    brief: bool = False,
) -> go.Figure:
    """Draw every bound against the count, with the gap shaded and the proved optima ringed.

    The axis is J where the paper's bounds apply, and otherwise the figure that was asked about.
    With `brief`, the paper's bounds go by their bare names, as they do in the paper.
    """
    headline, is_papers = Headline(measure), is_papers_figure(measure)
    title = objective_title(measure) if is_papers else headline.axis_title
    figure = count_axes(counts, chosen, title, 460)
    # Shaded in the lighter blue, which still shows on a dark page.
    if closed := [(each.count, each.lower.value, each.upper) for each in brackets if each.lower]:
        at, low, high = zip(*closed, strict=True)
        edges = {"Highest lower bound": low, "Lowest upper bound": high}
        figure.add_traces(band("greedy", "Gap", at, edges))
    for name, results in lowers.items():
        figure.add_trace(_bound_curve(name, _lower_bounds(results), results, brief))
    for name, results in uppers.items():
        figure.add_trace(
            curve(name, objectives(results), stopped_counts(results)).update(legendrank=1)
        )
    if proved := {each.count: each.optimum for each in brackets if each.optimum is not None}:
        ring = {"symbol": "circle-open", "size": 16, "color": NEUTRAL, "line": {"width": 2}}
        figure.add_scatter(
            name="Proved optimum",
            x=list(proved),
            y=list(proved.values()),
            mode="markers",
            marker=ring,
        )
    for trace in () if is_papers else figure.data:
        trace.y = trace.y if None in trace.y else headline.each(trace.y)
    return figure


def negative_sentence(lowers: Sweeps) -> str:
    """A sentence naming the lower bounds that fall to zero or below, or "" if none does."""
    names = [
        TITLES[name].replace("Our", "our")
        for name, results in lowers.items()
        if any(result.gap == 1 for result in results)
    ]
    said = f" Where {' or '.join(names)} is not above zero it {EMPTY_BOUND}."
    if TITLES["cr2"] in names:
        said += (
            " CR2 is a relaxed trace less the number of leaders, and relaxing can take the trace "
            "below that number."
        )
    return said if names else ""


def bounds_sentence(
    brackets: Sequence[Bracket],
    counts: Sequence[int],
    symbol: str = "J",
    completion: Completion = Completion.DONE,
    share: Callable[[float], float] = float,
) -> str:
    """A sentence on how many counts are bounded, how wide the gap is, and how many are proved.

    If `symbol` names an error, `share` turns a gap into a share of that.
    """
    gaps = [each.gap for each in brackets if each.gap is not None]
    if not gaps:
        said = f"With no lower bound, the chart shows only values of {symbol} that are reached."
        return completion.why_missing("lower bound", said)
    where = (
        "" if len(gaps) == len(counts) else f" for {len(gaps)} of {len(counts)} numbers of leaders"
    )
    estimated = any(each.lower and not each.lower.certified for each in brackets)
    proved = sum(each.optimum is not None for each in brackets)
    if proved == len(gaps) and not max(gaps):
        where = where or " for every count"
        return f"The bounds meet: the best possible {symbol} is proved{where}."
    said = f"The best possible {symbol} {'is estimated to lie' if estimated else 'lies'} in the "
    said += f"shaded gap{where}."
    if proved:
        said += (
            f" A ring means that no leaders can beat the best found: that is proved for {proved} "
            f"of the {len(counts)} numbers of leaders."
        )
    if 0 < max(gaps) < 1:
        said += f" {'Elsewhere, other' if proved else 'Other'} leaders could save at most "
        said += f"{percent(share(max(gaps)))}{', by that estimate' * estimated}."
    return completion.qualified(said)


def curves_sentence(brackets: Sequence[Bracket], symbol: str, completion: Completion) -> str:
    """The sentence for a chart of bounds with no shading and no rings.

    `brackets` must come from the curves that are drawn, and from no other proof.
    """
    if not (lowers := [each.lower for each in brackets if each.lower]):
        return bounds_sentence(brackets, (), symbol, completion)
    lies = "lies" if all(lower.certified for lower in lowers) else "is estimated to lie"
    return f"The best possible {symbol} {lies} between the upper and the lower bounds."


def brackets_from_curves(brackets: Sequence[Bracket], lowers: Sweeps) -> list[Bracket]:
    """The brackets with each lower bound replaced by the highest of the curves in `lowers`."""
    drawn = [r for results in lowers.values() for r in results]

    def highest(count: int) -> Certificate | None:
        bounds = (r.certificate for r in drawn if r.certificate and len(r.leaders) == count)
        return max(bounds, key=lambda bound: bound.value, default=None)

    return [replace(each, lower=highest(each.count)) for each in brackets]


def gap_figure(
    lowers: Sweeps,
    brackets: Sequence[Bracket],
    counts: Sequence[int],
    chosen: int | None,
    measure: Measure,
    *,
    relative: bool,
    brief: bool = False,
) -> go.Figure:
    """Draw how far each lower bound lies under the lowest upper bound, against the count."""
    symbol = measure.symbol_title
    absolute = titled(f"Gap ({symbol} − lower bound)", squared(measure.unit))
    title = f"Gap (% of {symbol})" if relative else absolute
    figure = count_axes(counts, chosen, title, 340)
    for name, results in lowers.items():
        bounds = _lower_bounds(results)
        gaps = {
            each.count: _gap(each.upper, bounds[each.count], relative)
            for each in brackets
            if each.count in bounds
        }
        figure.add_trace(_bound_curve(name, gaps, results, brief))
    return figure.update_yaxes(rangemode="tozero")


def gap_sentence(
    brackets: Sequence[Bracket],
    completion: Completion = Completion.DONE,
    *,
    relative: bool,
    unit: str | None = None,
) -> str:
    """A sentence on the counts at which the gap to the best bound is narrowest and widest.

    `unit` is that of the errors, whose square an absolute gap has.
    """
    gaps = {e.count: _gap(e.upper, e.lower.value, relative) for e in brackets if e.lower}
    if not gaps:
        return completion.why_missing(
            "gap", "There is no gap to draw without a lower bound that is on."
        )

    def at(count: int) -> str:
        size = percent(gaps[count] / 100) if relative else number(float(f"{gaps[count]:.3g}"))
        size += f" {squared(unit)}" if unit and not relative else ""
        return f"{size} with {counted(count, 'leader')}"

    least, most = min(gaps, key=gaps.__getitem__), max(gaps, key=gaps.__getitem__)
    extent = f"is {at(most)}" if len(gaps) == 1 else f"runs from {at(least)} to {at(most)}"
    if len(gaps) > 1 and not gaps[most]:
        extent = "is closed at every count" + " that has one" * (len(gaps) < len(brackets))
    return completion.qualified(f"With the highest lower bound that is on, the gap {extent}.")


def full_gap_sentence(lowers: Sweeps) -> str:
    """A sentence on why relative gaps stop at 100%, or "" if no lower bound is negative."""
    bounds = (bound for results in lowers.values() for bound in _lower_bounds(results).values())
    return " A bound below zero counts as 100%." if min(bounds, default=0) < 0 else ""


def swaps_figure(results: Sequence[Result], counts: Sequence[int], chosen: int) -> go.Figure:
    """Draw a bar for each count: how many swaps improved on the greedy leaders."""
    results = _with_steps(results)
    swaps = [result.swaps for result in results]
    figure = count_axes(counts, chosen, "Swaps after greedy", 340)
    figure.add_bar(
        name="Swaps",
        x=[len(result.leaders) for result in results],
        y=swaps,
        marker_color=colour("swap"),
    )
    most = max([*swaps, 1])
    figure.update_yaxes(range=[0, 1.05 * most], dtick=1 if most <= 8 else None)
    return figure.update_layout(showlegend=False)


def swaps_sentence(results: Sequence[Result], completion: Completion) -> str:
    """A sentence on the mean and the largest number of swaps after greedy."""
    if not results:
        return completion.why_missing("count of swaps")
    if not (known := _with_steps(results)):
        return completion.qualified("The search keeps no record of its swaps for this problem.")
    unknown = len(results) - len(known)
    rest = f" For {unknown} of the {len(results)} there is no record." * bool(unknown)
    if not any(result.swaps for result in known):
        return completion.qualified(f"No swap has improved on the greedy leaders.{rest}")
    most = max(known, key=lambda result: result.swaps)
    mean = sum(result.swaps for result in known) / len(known)
    return completion.qualified(
        f"Greedy is followed by a mean of {mean:.1f} swaps, and at most "
        f"{counted(most.swaps, 'swap')}, with {counted(len(most.leaders), 'leader')}.{rest}"
    )


def _last_of_each_count(results: Iterable[Result]) -> list[Result]:
    last = {len(result.leaders): result for result in results}
    return [last[count] for count in sorted(last)]


def _bound_curve(
    name: str, points: Mapping[int, float], results: Sequence[Result], brief: bool
) -> go.Scatter:
    """The line of a lower bound, whose name says if it is the paper's, and if it is estimated."""
    title = TITLES[name]
    if name in PAPERS_BOUNDS and not brief:
        title = f"The paper's bound ({title})"
    title += " (estimated)" * (not all(result.certified for result in results))
    return curve(name, points, _unconverged_counts(results)).update(name=title)


def _with_steps(results: Sequence[Result]) -> list[Result]:
    """The results that record their swaps. With a spare, for example, swaps go unrecorded."""
    return [result for result in results if result.steps]


def _lower_bounds(results: Sequence[Result]) -> dict[int, float]:
    return {len(r.leaders): r.lower_bound for r in results if r.lower_bound is not None}


def _unconverged_counts(results: Sequence[Result]) -> set[int]:
    """The counts at which more work would raise the lower bound."""
    return {len(r.leaders) for r in results if r.certificate and not r.certificate.converged}


def _gap(upper: float, lower: float, relative: bool) -> float:
    return 100 * relative_gap(upper, lower) if relative else gap_between(upper, lower)
