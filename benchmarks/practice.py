"""The worst node, convergence, few nodes that count, and budgets, against their tables."""

from collections.abc import Callable
from functools import partial
from statistics import mean
from typing import Any

import numpy as np

import engine
from benchmarks.measure import cases, duration, network_of, table, timed
from benchmarks.races import verdict
from engine.model.arrays import FloatArray

# For each criterion: how far above `best` its objective may be, and the mean gap.
_TARGETS = {"worst": (0.02, 0.05), "convergence": (0.01, 0.15), "variance": (0.01, 0.03)}
_COSTS: dict[str, Callable[[FloatArray], FloatArray]] = {
    "degree": lambda degrees: degrees,
    "root": lambda degrees: 1 + np.sqrt(degrees),
    "tiers": lambda degrees: 2.0 ** (np.arange(len(degrees)) % 3),
}
_LARGE = "lattice:316"


def by_cover_bound() -> str:
    parts = []
    for criterion, (most_excess, most_gap) in _TARGETS.items():
        lines, gaps, excesses = [], [], []
        for row in (row for row in cases("cover.tsv") if row["criterion"] == criterion):
            seconds, result = _solve(row)
            gaps.append(result.gap or 0.0)
            excesses.append(result.objective / float(row["best"]) - 1)
            found = _change(excesses[-1]), _of_cover(result, row), _gap(result), duration(seconds)
            lines.append([*_asked(row), *found, _with_a_minute(row, result)])
        header = [f"`{criterion}`", "Leaders", "Over `best`", "Bound over `cover`", "Gap", "Time"]
        header.append("With 60 s")
        met = max(excesses) <= most_excess and mean(gaps) <= most_gap
        target = verdict(f"Target {most_gap:.0%}, and within {most_excess:.0%} of `best`", met)
        parts.append(f"{table(header, lines)}\n\nThe mean gap is {mean(gaps):.1%}. {target}.")
    return "\n\n".join(parts)


def _with_a_minute(row: dict[str, str], default: engine.Result) -> str:
    """Only where the default's bound is short of the target."""
    least = 0.99 * float(row["cover"] or 0)
    if row["important"] or (default.lower_bound or 0) >= least:
        return ""
    result = _solve(row, time_limit=60)[1]
    return f"{_of_cover(result, row)}; {verdict('99%', (result.lower_bound or 0) >= least)}"


def under_a_budget() -> str:
    lines, gaps, met = [], [], True
    for row in cases("budget.tsv"):
        select, network = partial(engine.select, mode=row["mode"]), _network(row)
        costs = _COSTS[row["cost"]](network.degrees)
        seconds, result = timed(partial(select, network, budget=float(row["budget"]), cost=costs))
        ratio = seconds / timed(partial(select, _network(row), len(result.leaders)))[0]
        excess = result.objective / float(row["best"]) - 1
        gaps.append(result.gap or 0.0)
        met &= excess <= 0.002 and ratio <= 3
        asked = row["source"].split("/")[-1], row["cost"], row["budget"], len(result.leaders)
        lines.append([*asked, _change(excess), _gap(result), duration(seconds), f"{ratio:.1f}×"])
    header = ["Network", "Cost", "Budget", "Leaders", "J over `best`", "Gap", "Time", "Of plain"]
    target = verdict("Target 2.4%, every J within 0.2%, 3×", met and mean(gaps) <= 0.024)
    tiers = _COSTS["tiers"](network_of(_LARGE).degrees)
    large = _on_a_large_lattice("A budget of 20 in tiers", budget=20, cost=tiers)
    return f"{table(header, lines)}\n\nThe mean gap is {mean(gaps):.2%}. {target}.\n\n{large}"


def _on_a_large_lattice(title: str, **asked: Any) -> str:
    select = partial(engine.select, mode="noise-free")
    seconds, result = timed(partial(select, network_of(_LARGE), **asked))
    plain = timed(partial(select, network_of(_LARGE), len(result.leaders)))[0]
    return (
        f"{title} on the 316×316 lattice, with {len(result.leaders)} leaders, takes "
        f"{duration(seconds)}, or {seconds / plain:.1f} times a plain solve. The gap is "
        f"{_gap(result)}."
    )


def _network(row: dict[str, str]) -> engine.Network:
    return network_of(row["source"], "", "ignore").largest_component


def _solve(row: dict[str, str], **more: Any) -> tuple[float, engine.Result]:
    asked: dict[str, Any] = {"mode": row["mode"], "criterion": row["criterion"]}
    asked |= {"spare": int(row["spare"]), "important": [*filter(None, row["important"].split(";"))]}
    return timed(partial(engine.select, _network(row), int(row["leaders"]), **asked, **more))


def _asked(row: dict[str, str]) -> tuple[str, str]:
    return row["source"].split("/")[-1], row["leaders"] + ", with a spare" * int(row["spare"])


def _change(share: float) -> str:
    return f"{round(share, 4) + 0:+.2%}"


def _gap(result: engine.Result) -> str:
    return "proved" if result.optimal else f"{result.gap:.1%}"


def _of_cover(result: engine.Result, row: dict[str, str]) -> str:
    return f"{(result.lower_bound or 0) / float(row['cover']):.1%}" if row["cover"] else ""
