"""The report's first section: what was asked, in plain words."""

from collections.abc import Sequence

import numpy as np

from engine.export.report.markup import heading, paragraph
from engine.links import LinkResult
from engine.model import phrases
from engine.model.criteria import Quantity
from engine.model.headline import Headline
from engine.model.markup import facts_table
from engine.model.results import Result
from engine.model.settings import GIVEN, MEASUREMENT, NOISE_FREE
from engine.model.wording import capitalized, counted, first_of, quoted, rounded, with_unit
from engine.solver import Problem
from engine.solver.after_loss import problem_of

_MOST_NAMED = 12  # The settings at the end of the report list the rest.


def question_section(results: Sequence[Result]) -> list[str]:
    """The question in one sentence, and a table of what it assumes."""
    result, problem = results[-1], problem_of(results[-1])
    asked = _sweep_question(results) if len(results) > 1 else _question(result)
    cost = result.settings.get("cost")
    rows = {
        "Network": _network(result),
        capitalized(Headline.of(result).noun): meaning(result),
        "Leaders": kind_of_leader(result, problem),
        "Spare": "Any one leader may be lost. The worst loss is the one that hurts most."
        * result.spare,
        "Importance": importance_text(result),
        "Must lead": first_of(result.settings.get("require", ()), _MOST_NAMED),
        "May lead": _eligibility(result, problem),
        "Prices": "" if cost is None else f"{capitalized(source_text(cost))}.",
    }
    return [heading("The question"), paragraph(asked, "question"), facts_table(rows)]


def allowance(result: Result | LinkResult) -> str:
    """A result's count or budget in words: "3 leaders" or "a budget of 10"."""
    if result.budget is None:
        return phrases.chosen(result)
    return f"a budget of {phrases.money(result, result.budget)}"


def _question(result: Result) -> str:
    headline, count = Headline.of(result), len(result.leaders)
    if result.target is not None:
        least = "fewest" if result.cheapest_possible is None else "cheapest"
        even = ", even if any one of them is lost" * result.spare
        return f"Which are the {least} leaders that {target_text(result)}{even}?"
    if result.method == GIVEN:
        return f"What is the {headline.name} with the {counted(count, 'leader')} given?"
    best = f"the {'highest' if headline.is_rate else 'smallest'} {headline.name}"
    if result.budget is not None:
        return f"Which leaders give {best}, within {allowance(result)}?"
    return f"Which {'leader gives' if count == 1 else f'{count:,} leaders give'} {best}?"


def target_text(result: Result | LinkResult) -> str:
    """What the choice must do, to follow "leaders that" or "links that"."""
    headline = Headline.of(result)
    if headline.limit is None:
        return f"keep {headline.measure.symbol} at {result.target:g} or less"
    if headline.is_rate:
        article = "an" if headline.measure.is_connectivity else "a"
        return f"give {article} {headline.noun} of at least {headline.limit_text}"
    return f"keep the {headline.noun} within {headline.limit_text}"


def _sweep_question(results: Sequence[Result]) -> str:
    ordered = sorted(results, key=lambda result: result.budget or len(result.leaders))
    ends = f"from {allowance(ordered[0])} to {allowance(ordered[-1])}"
    return f"How does the {Headline.of(results[-1]).name} change {ends}?"


def _network(result: Result) -> str:
    network, whole = result.network, result.whole_network
    said = phrases.described(network)
    if whole is not None and whole.nodes > network.nodes:
        said += f". This is the largest connected part of {counted(whole.nodes, 'node')}; the "
        said += "others are left out of this report"
    elif network.components > 1:
        said += f", in {network.components:,} separate parts"
    return f"{said}."


def meaning(result: Result | LinkResult) -> str:
    """What the leading figure is."""
    measure, is_even = Headline.of(result).measure, result.importance is None
    if measure.is_short_circuit_ratio:
        return "How stiff the grid is, for the capacity that it connects. Higher is better."
    if measure.criterion.is_time:
        weighted = ", with each node slowed by its importance" * (not is_even)
        if Headline.of(result).is_rate:
            return f"How fast the slowest error dies out{weighted}. Higher is better."
        return f"How long the slowest error takes to fall to 37% of its size{weighted}."
    if measure.criterion.quantity is Quantity.TOTAL_VARIANCE:
        weighted = ", weighted by their importance" * (not is_even)
        return f"The root mean square of the nodes' standard errors{weighted}."
    if measure.criterion.quantity is not Quantity.ONE_VARIANCE:
        return measure.criterion.meaning
    if measure.is_weighted:
        return "The largest of the nodes' standard errors, each times the root of its importance."
    return f"The largest standard error of any node{' that counts' * (not is_even)}."


def kind_of_leader(result: Result | LinkResult, problem: Problem) -> str:
    """What a leader is, with its own error or its gain."""
    is_grid = Headline.of(result).measure.is_short_circuit_ratio
    if result.mode == NOISE_FREE and is_grid:
        return "Grid-forming inverters, each taken as an infinite bus (noise-free)."
    if result.mode == NOISE_FREE:
        return "Reference nodes that hold the true value exactly, with no error (noise-free)."
    softness = problem.softness[list(problem.locate(result.leaders))]
    error, kappa = problem.settings.leader_error, problem.settings.kappa
    if is_grid:
        said = "Grid-forming inverters (noise-corrupted), each behind a reactance of "
        said += _span(softness.tolist(), "per unit")
    elif result.model == MEASUREMENT:
        said = "Reference nodes that measure the true value (noise-corrupted), each with a "
        said += f"standard error of {_span(np.sqrt(softness).tolist(), result.unit)}"
    else:
        said = "Reference nodes that are pulled toward the true value and disturbed like the "
        said += f"others (noise-corrupted), each with a gain of {_span((1 / softness).tolist())}"
    if error is None and kappa == "degree":
        return f"{said}. That is an assumption: a leader counts as much as all its links together."
    given = kappa if error is None else error
    return f"{said}, {source_text(given)}." if np.ptp(softness) else f"{said}."


def _span(values: list[float], unit: str | None = None) -> str:
    low, high = min(values), max(values)
    return f"{rounded(low)} to " * (rounded(low) != rounded(high)) + with_unit(high, unit)


def importance_text(result: Result | LinkResult) -> str:
    """Where the importance is from, and which nodes count. Empty if all count alike."""
    if result.importance is None:
        return ""
    given, important = result.settings.get("importance"), result.settings.get("important")
    said = [] if given is None else [f"{capitalized(source_text(given))}."]
    if (counting := np.count_nonzero(result.importance)) < result.network.nodes:
        which = f": {first_of(important, _MOST_NAMED)}" if important else ""
        verb = "counts" if counting == 1 else "count"
        said.append(f"Only {counting:,} of the {result.network.nodes:,} nodes {verb}{which}.")
    return " ".join(said)


def _eligibility(result: Result, problem: Problem) -> str:
    eligible, forbidden = problem.settings.eligible, problem.settings.forbid
    if not problem.forbidden:
        return "Any node." * (result.method != GIVEN)
    said = f"{problem.nodes - len(problem.forbidden):,} of the {problem.nodes:,} nodes"
    said += "." if eligible is None else f", {source_text(eligible)}."
    return said + f" Ruled out by name: {first_of(forbidden, _MOST_NAMED)}." * bool(forbidden)


def source_text(setting: object) -> str:
    """Where a setting with a value for each node has its values from."""
    if setting == "degree":
        return "by the total weight of each node's links"
    if isinstance(setting, str):
        return f"from the column {quoted(setting)}"
    return f"{setting:g} for every node" if isinstance(setting, float) else "as given for each node"
