"""A result's figures in the words that the terminal, the app and the report share."""

import math

import numpy as np

from engine.model.arrays import FloatArray
from engine.model.criteria import Quantity
from engine.model.headline import ESTIMATE, Headline
from engine.model.measure import ANY_LOSS, measure_of
from engine.model.network import Network, all_node_columns
from engine.model.results import BaseResult, Outage, Result
from engine.model.settings import variance_factor
from engine.model.told import Told, ToldLinks
from engine.model.wording import (
    EMPTY_BOUND,
    capitalized,
    counted,
    percent,
    quoted,
    rounded,
    rounded_toward,
    squared,
    titled,
    with_unit,
)

WORST_OUTAGE, CUTS_OFF = "Worst outage", "Cuts nodes off"
_MOST_LINKS_NAMED = 6


def facts(result: Result) -> dict[str, str]:
    """What was found, by heading. The measure that was asked about comes first, the method last."""
    measure = measure_of(result)
    said = {"Network": described(result.network), **lead(result), "Result": verdict(result)}
    if result.target is not None:
        said["Target"] = target_verdict(result)
    if result.cost is not None:
        said["Cost"] = spent(result)
    if result.spare:
        said["Worst loss"] = f"the leader {quoted(result.worst_loss)}"
    if result.intact_objective is not None:
        said[measure.intact.title] = measure.text(result.intact_objective)
    said |= outage_facts(result)
    if not measure.is_short_circuit_ratio:  # A grid's buses have no errors to speak of.
        when = measure.intact.when
        said.setdefault(f"Typical error{when}", error_text(result.typical_error, result.unit))
        if (title := f"Worst error{when}") != measure.title:
            largest = error_text(result.worst_error, result.unit)
            said[title] = f"{largest}, at {quoted(result.worst_node)}"
    said |= {measure.symbol_title: objective(result), "Lower bound": bound(result)}
    if measure.criterion.quantity is not Quantity.TOTAL_VARIANCE:
        said[f"J{measure.intact.when}"] = f"{total_variance(result):.6g}"
    swaps = f", after {counted(result.swaps, 'exchange')} of leaders" if result.swaps else ""
    return said | {
        "Mode": result.mode,
        "Model": result.model,
        "Method": result.method + swaps,
        "Time": f"{result.seconds:.2f} s",
    }


def lead(result: Told) -> dict[str, str]:
    """The facts in the figure that was asked about: its value, and the best that is possible."""
    headline = Headline.of(result)
    where = f", at {quoted(result.binding_node)}" if result.binding_node else ""
    said = {headline.title: headline.marked(result.objective, result.objective_error) + where}
    if best := best_possible(result):
        said["Best possible"] = best
    if result.rate is not None and not headline.is_rate:
        said[capitalized(headline.measure.rate_noun)] = rounded(result.rate, 6)
    return said


def outage_facts(result: Result) -> dict[str, str]:
    """The worst outage and the links that cut nodes off, by heading, if they were asked for."""
    if (outage := result.outage) is None:
        return {}
    pairs = [link_name(pair) for pair in outage.splitting[:_MOST_LINKS_NAMED]]
    more = len(outage.splitting) - len(pairs)
    named = ", ".join(pairs) + f" and {more:,} more" * bool(more)
    cutting = f"{counted(len(outage.splitting), 'link')}: {named}" if pairs else "no link"
    return {WORST_OUTAGE: _worst_outage(result, outage), CUTS_OFF: cutting}


def outage_sentences(result: Result) -> str:
    """What the worst outage does, and how many links cut nodes off. Empty if not asked for."""
    if (outage := result.outage) is None:
        return ""
    links = counted(len(outage.splitting), "link")
    nodes = "a node" if result.importance is None else "a node that counts"
    loss = "The loss of any one of" if outage.splitting[1:] else "The loss of"
    subject = f"{loss} {links}" if outage.splitting else "No one outage"
    cutting = f"{subject} cuts {nodes} off from every leader."
    if outage.link is None:
        return cutting
    other = " other" * bool(outage.splitting)
    worst = f"The worst{other} outage is of {_worst_outage(result, outage)}."
    return f"{cutting} {worst}" if outage.splitting else f"{worst} {cutting}"


def _worst_outage(result: Result, outage: Outage) -> str:
    """The link whose loss hurts most, and what the figure that was asked about then becomes."""
    if outage.link is None or outage.objective is None:
        return "none that leaves every node joined to a leader"
    headline = Headline.of(result)
    link = "one of the parallel links" if outage.parallel else "the link"
    intact = result.objective if result.intact_objective is None else result.intact_objective
    before, after = headline.text(intact), headline.text(outage.objective)
    said = f"{link} {link_name(outage.link)}, which "
    if before == after:
        said += f"leaves the {headline.noun} at {after}"
    else:
        said += f"takes the {headline.noun} from {before} to {after}"
    said += ESTIMATE * outage.estimated
    said += " with every leader in place" * result.spare
    if not headline.meets_limit(outage.objective):
        said += f", and misses the {headline.limit_noun}"
    return said


def link_name(ends: tuple[str, str]) -> str:
    """A link by the labels at its ends."""
    return " to ".join(map(quoted, ends))


def verdict(result: Told) -> str:
    """`result.verdict` to stand beside the error: its percentage is a share of that, not of J."""
    said, gap = result.verdict, result.gap
    if gap is not None and gap < 1 and not result.optimal:
        share = percent(measure_of(result).share(gap))
        said = f"{'estimated ' * (not result.certified)}within {share} of optimal"
    if result.target is not None and said.endswith("optimal"):
        # Fewer or cheaper may reach the target too, which `target_verdict` speaks of.
        said += " for this many" if result.cheapest_possible is None else " for this cost"
    return said


def is_least(result: Result | ToldLinks) -> bool:
    """Whether it is proved that no fewer, or with prices no cheaper, reach the target."""
    if result.cost is not None and result.cheapest_possible is not None:
        return result.cheapest_possible >= result.cost
    if isinstance(result, Result):
        return len(result.leaders) == (result.fewest_possible or 1)
    return len(result.links) == (result.fewest_possible or 0)


def chosen(result: Result | ToldLinks) -> str:
    """What was chosen, in numbers, such as '3 leaders' or '66 links and 2 new leaders'."""
    if isinstance(result, Result):
        return counted(len(result.leaders), "leader")
    links, bought = counted(len(result.links), "link"), counted(len(result.bought), "new leader")
    if result.links:
        return f"{links} and {bought}" if result.bought else links
    return bought if result.bought else "no new link"


def best_possible(result: Told) -> str:
    """What the lower bound allows, such as "no less than 1.8 mm". Empty if that tells nothing."""
    if result.optimal or result.lower_bound is None or result.lower_bound <= 0:
        return ""
    headline = Headline.of(result)
    side, best = "more" if headline.is_rate else "less", headline.best_text(result.lower_bound)
    return f"no {side} than {best}" + ESTIMATE * (not result.certified)


def error_text(error: float, unit: str | None) -> str:
    """An error with its unit, or ∞ for that of a node with no leader to follow."""
    return "∞" if error == math.inf else with_unit(error, unit)


def total_variance(result: Result) -> float:
    """J with no leader lost, whichever criterion chose the leaders."""
    mass = result.network.nodes if result.importance is None else result.importance.sum()
    return float(mass * result.typical_error**2 / variance_factor(result.model))


def currency(network: Network, prices: object) -> str | None:
    """The unit of money, if the setting `prices` names a node column that states one."""
    column = all_node_columns(network).get(prices) if isinstance(prices, str) else None
    return None if column is None else column.numbers.unit


def currency_of(result: Result | ToldLinks) -> str | None:
    """The unit of the result's prices, if they state one."""
    if isinstance(result, Result):
        return currency(result.network, result.settings.get("cost"))
    return result.currency


def money(result: Result | ToldLinks, amount: float | None) -> str:
    """An amount in the unit of the result's prices, such as '3200 EUR'."""
    unit = currency_of(result)
    said = f"{amount:.10g}" if isinstance(result, Result) else price(amount or 0.0)
    return said + (f" {unit}" if unit else "")


def price(amount: float) -> str:
    """An amount for a design, such as '17,782,420.26'. Prices by distance have digits to spare."""
    return rounded(amount, max(len(f"{amount:.0f}") + 2, 4))


def cost_title(result: Result | ToldLinks) -> str:
    """The heading of a column of prices, with their unit."""
    return titled("Cost", currency_of(result))


def spent(result: Result | ToldLinks) -> str:
    """What the choice costs, such as '38 of a budget of 40'."""
    if result.budget is None or result.target is not None:
        return money(result, result.cost)
    cost = f"{result.cost:.10g}" if isinstance(result, Result) else price(result.cost or 0.0)
    return f"{cost} of a budget of {money(result, result.budget)}"


def error_title(result: BaseResult) -> str:
    """The heading of the nodes' errors, which are those with no leader lost."""
    return titled(f"Error{measure_of(result).intact.when}", result.unit)


def variance_title(result: BaseResult) -> str:
    """The heading of the nodes' variances, which are those with no leader lost."""
    return titled(f"Variance{measure_of(result).intact.when}", squared(result.unit))


def connections(network: Network) -> tuple[str, FloatArray]:
    """How many links each node has, and the heading for that.

    In a weighted network the degree is a sum of weights, which tells a user little.
    """
    if not network.weighted:
        return "Degree", network.degrees
    return "Neighbours", np.diff(network.weights.indptr).astype(np.float64)


def link_values(network: Network, weights: FloatArray) -> tuple[str, FloatArray]:
    """These weights of links as the user knows them, with a heading: as errors, if measured."""
    if network.measured:
        return titled("Link error", network.unit), weights**-0.5
    return "Weight", weights


def leader_table(result: Result) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each leader: its links, its own error, and what its loss does."""
    headline, (linked, links) = Headline.of(result), connections(result.network)
    nodes = list(map(result.network.index, result.leaders))
    columns = {"Leader": list(result.leaders), linked: [f"{links[node]:g}" for node in nodes]}
    if not headline.measure.is_short_circuit_ratio:
        columns[error_title(result)] = [rounded(result.variances[at] ** 0.5, 4) for at in nodes]
    columns[headline.loss_title] = [headline.number(loss, 4) for loss in result.losses]
    if result.costs is not None:
        columns[cost_title(result)] = [f"{result.costs[node]:.10g}" for node in nodes]
    return list(columns), [list(row) for row in zip(*columns.values(), strict=True)]


def size(network: Network) -> str:
    """The network's size in words, such as '34 nodes, 78 edges'."""
    return f"{counted(network.nodes, 'node')}, {counted(network.edges, 'edge')}"


def described(network: Network) -> str:
    """The network's name, with its size in brackets."""
    return f"{network.name} ({size(network)})"


def margin(result: Told) -> str:
    """' ± 0.12 (estimate)', to follow an objective that is estimated. Otherwise it is empty."""
    return f" ± {rounded(result.objective_error, 2)} (estimate)" if result.objective_error else ""


def objective(result: Told) -> str:
    """The objective, with its margin of error if it is estimated."""
    return f"{result.objective:.6g}{margin(result)}"


def bound(result: Result) -> str:
    """The lower bound with the name of its method, such as '12.3 (heat)'."""
    if result.lower_bound is None:
        return "none"
    if result.gap == 1:
        return f"not above 0 ({result.bound})"
    return f"{result.lower_bound:.6g} ({result.bound}{'' if result.certified else ', estimate'})"


def gap(result: BaseResult) -> str:
    """The gap as a percentage, or in words where no percentage applies."""
    if result.optimal:
        return "proved optimal"
    if result.gap is None:
        return "unknown"
    if result.gap >= 1:
        return f"the bound {EMPTY_BOUND}"
    return f"{result.gap:.2%}" + ("" if result.certified else " (estimate)")


def target_verdict(result: Result | ToldLinks) -> str:
    """How many leaders or links reach the target, and how many are proved not to."""
    least, measure = result.fewest_possible or 0, measure_of(result)
    wanted = f"{measure.symbol} ≤ {result.target:g}"
    if result.tolerance is not None:
        wanted = f"A {measure.noun} ≤ {with_unit(result.tolerance, result.unit, 6)}"
    elif result.target_rate is not None:
        wanted = f"A{'n' * measure.is_connectivity} {measure.rate_noun} ≥ {result.target_rate:g}"
    wanted += f" {ANY_LOSS}" * result.spare
    reached = f"{wanted} is reached with {chosen(result)}"
    if result.cost is not None and result.cheapest_possible is not None:
        reached += f" for {money(result, result.cost)}"
        if is_least(result):
            return f"{reached}, proved the cheapest possible"
        least_cost = money(result, rounded_toward(result.cheapest_possible, 6, -1))
        return f"{reached}; spending less than {least_cost} cannot reach it"
    if is_least(result):
        return f"{reached}, proved the fewest possible"
    if least <= isinstance(result, Result):  # There is always a leader, but maybe no new link.
        return f"{reached}; fewer may be enough"
    return f"{reached}; fewer than {least:,} cannot reach it"
