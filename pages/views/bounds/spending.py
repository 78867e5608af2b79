"""The Bounds page for a budget: the error against the money spent, and the answer for it."""

import math
from functools import partial

import numpy as np
import streamlit as st

from engine.plots.spending import spending_figure, spending_sentence, spending_table
from engine.solver import Problem
from pages.components import summary
from pages.components.charts import chart
from pages.components.choices import screen
from pages.components.choices.checked import CheckedChoices
from pages.components.notices import notices
from pages.components.progress import solution
from pages.components.reproduce import Call, reproduce
from pages.components.sweeps import Sweep, limit_control, notices_of

_MOST_STEPS = 12


def spending_view(checked: CheckedChoices, budget: float) -> None:
    """Draw a sweep of budgets, solved by the sidebar's method and bound."""
    budgets, on_budgets = _budgets_control(checked.problem, budget)
    job = solution(checked)
    running, chosen = job.running, job.best
    sweep = Sweep(checked, None, budgets=budgets)
    results = sweep.results
    picture, side = st.columns([7, 3], gap="medium")
    if chosen is not None:
        with picture:
            said = spending_sentence(results, sweep.completion)
            table = partial(spending_table, results, chosen)
            chart(
                spending_figure(results, chosen),
                said,
                key="spending",
                title="What money buys",
                table=table,
            )
        with side:
            summary.scores(chosen, running, checked.left_out)
    side.caption(
        "The curve of each bound, the gaps and the swaps are drawn by the number of leaders. For "
        "those, choose Number in the sidebar."
    )
    notices(notices_of([chosen, *results]) + on_budgets)
    reproduce(checked, [Call("select", **checked.goal), Call("sweep", budgets=budgets)])


def _budgets_control(problem: Problem, budget: float) -> tuple[list[float], tuple[str, ...]]:
    """Ask how far to sweep. Returns the budgets, and a notice if they end elsewhere."""
    assert problem.costs is not None
    least = problem.cost_of(problem.cheapest_leaders())
    most = float(np.delete(problem.costs, problem.forbidden).sum())
    asked, usual = screen.number("budgets-to", float, 1e300), min(2 * budget or most, most)
    limit_control("Budgets up to", "budgets-to", asked, usual, min_value=0.0, format="%g")
    last = max(min(usual if asked is None else asked, most), least)
    said = []
    if asked is not None and asked != last:
        why = "the cost of every node that may lead" if asked > last else "the least that would do"
        said.append(f"The sweep goes up to {last:.10g}, {why}.")
    return _round_steps(least, last), tuple(said)


def _round_steps(first: float, last: float) -> list[float]:
    """Evenly spaced round numbers from `first` to `last`."""
    if last - first <= 1e-6 * last:
        return [last]
    unit = 10.0 ** math.floor(math.log10((last - first) / _MOST_STEPS))
    step = next(unit * n for n in (1, 2, 5, 10, 20) if last - first <= _MOST_STEPS * unit * n)
    steps = range(math.ceil(first / step - 1e-12), math.floor(last / step + 1e-9) + 1)
    return [float(f"{step * at:.12g}") for at in steps]
