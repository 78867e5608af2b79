"""A result's figures in the words that the terminal, the app and the report share."""

import math

from engine.model.criteria import CRITERIA
from engine.model.network import Network
from engine.model.results import BaseResult, Result
from engine.model.settings import MEASUREMENT, symbol, variance_factor
from engine.model.wording import EMPTY_BOUND, counted, quoted, rounded, squared, titled, with_unit


def facts(result: Result) -> dict[str, str]:
    """What was solved and what was found, by heading."""
    swaps = f", {counted(result.swaps, 'swap')}" if result.swaps else ""
    return {
        "Network": described(result.network),
        "Mode": result.mode,
        "Model": result.model,
        "Method": result.method + swaps,
        symbol(result.criterion): objective(result),
        "Lower bound": bound(result),
        "Result": result.verdict,
        **({} if result.target is None else {"Target": target_verdict(result)}),
        **({} if result.cost is None else {"Cost": spent(result)}),
        **({"Binding node": result.binding_node} if result.binding_node else {}),
        **({"Spare": spare_verdict(result)} if result.spare else {}),
        **({} if result.rate is None else _rate_and_variance(result, result.rate)),
        "Typical error": with_unit(result.typical_error, result.unit),
        "Worst error": with_unit(result.worst_error, result.unit),
        "Worst served": f"{result.worst_node} (variance {variance(result, result.worst_error**2)})",
        "Time": f"{result.seconds:.2f} s",
    }


def _rate_and_variance(result: Result, rate: float) -> dict[str, str]:
    return {"Rate (λ)": f"{rate:.6g}", "J": f"{total_variance(result):.6g}"}


def total_variance(result: Result) -> float:
    """J with no leader lost, whichever criterion chose the leaders."""
    mass = result.network.nodes if result.importance is None else result.importance.sum()
    return float(mass * result.typical_error**2 / variance_factor(result.model))


def spent(result: Result) -> str:
    """What the leaders cost, such as '38 of a budget of 40'."""
    limited = result.budget is not None and result.target is None
    return f"{result.cost:.10g}" + (f" of a budget of {result.budget:.10g}" if limited else "")


def spare_verdict(result: Result) -> str:
    """The objective with every leader, and after the loss that hurts most."""
    return (
        f"{symbol(result.criterion)} is {result.intact_objective:.6g} with every leader, and "
        f"{result.objective:.6g} without {quoted(result.worst_loss)}, whose loss hurts most"
    )


def variance(result: Result, value: float, digits: int = 4) -> str:
    """One of the result's variances, with its unit."""
    return with_unit(value, squared(result.unit), digits)


def variance_title(result: Result) -> str:
    """The heading of the nodes' variances."""
    return titled("Variance", squared(result.unit))


def leader_table(result: Result) -> tuple[list[str], list[list[str]]]:
    """The headings, and a row for each leader. Measurements also give its standard error."""
    errors = result.model == MEASUREMENT
    headings = ["Leader", "Degree", variance_title(result)]
    headings += [titled("Error", result.unit)] * errors + [f"{symbol(result.criterion)} if lost"]
    headings += ["Cost"] * (result.costs is not None)
    rows = []
    for label, loss in zip(result.leaders, result.losses, strict=True):
        node = result.network.index(label)
        own = float(result.variances[node])
        figures = [rounded(own, 4)] + [rounded(own**0.5, 4)] * errors
        rows.append(
            [
                label,
                f"{result.network.degrees[node]:g}",
                *figures,
                "unknown" if math.isnan(loss) else f"{loss:.6g}",
            ]
        )
        rows[-1] += [] if result.costs is None else [f"{result.costs[node]:g}"]
    return headings, rows


def size(network: Network) -> str:
    """The network's size in words, such as '34 nodes, 78 edges'."""
    return f"{counted(network.nodes, 'node')}, {counted(network.edges, 'edge')}"


def described(network: Network) -> str:
    """The network's name, with its size in brackets."""
    return f"{network.name} ({size(network)})"


def margin(result: BaseResult) -> str:
    """' ± 0.12 (estimate)', to follow an objective that is estimated. Otherwise it is empty."""
    return f" ± {rounded(result.objective_error, 2)} (estimate)" if result.objective_error else ""


def objective(result: BaseResult) -> str:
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


def target_verdict(result: Result) -> str:
    """How many leaders reach the target, and how many are proved not to."""
    count, least = len(result.leaders), result.fewest_possible or 1
    wanted = f"{symbol(result.criterion)} ≤ {result.target:g}"
    if result.tolerance is not None:
        error = CRITERIA[result.criterion].title.lower()
        wanted = f"A {error} ≤ {with_unit(result.tolerance, result.unit, 6)}"
    elif result.target_rate is not None:
        wanted = f"A rate λ ≥ {result.target_rate:g}"
    wanted += " after any one loss" * result.spare
    reached = f"{wanted} is reached with {counted(count, 'leader')}"
    if result.cost is not None and result.cheapest_possible is not None:
        reached += f" for {result.cost:.10g}"
        if result.cheapest_possible >= result.cost:
            return f"{reached}, proved the cheapest possible"
        return f"{reached}; less than {result.cheapest_possible:.6g} cannot reach it"
    if least == count:
        return f"{reached}, proved the fewest possible"
    if least == 1:
        return f"{reached}; no smaller number is ruled out"
    return f"{reached}; fewer than {least:,} cannot reach it"
