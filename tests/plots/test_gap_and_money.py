"""What the chart of gaps and the chart of money draw."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.plots.bounds import full_gap_sentence, gap_figure
from engine.plots.saving.chart_table import chart_table
from engine.solver import brackets

PATH, FREE, PRICES = engine.generate("path:5"), {"mode": "noise-free"}, [1, 2, 9, 4, 1]


def test_the_gap_reaches_down_to_a_negative_bound():
    # Four followers, each between two leaders, have J = 4 × 1/2.
    results = engine.sweep(engine.generate("path:12"), [8], method="swap", bound="cr2", **FREE)
    lowers, joined = {"cr2": results}, brackets(results, results)
    assert (results[0].objective, results[0].lower_bound) == pytest.approx((2, -3.16), abs=0.01)
    table = chart_table(gap_figure(lowers, joined, [8], None, relative=False))
    assert list(table["Gap (J − lower bound)"]) == pytest.approx([5.16], abs=0.01)
    assert gap_figure(lowers, joined, [8], None, relative=True).data[0].y == (100,)
    assert joined[0].gap == 1
    assert "counts as 100%" in full_gap_sentence(lowers)


def least_objective(money):
    """By trying every set, and inverting the followers' part of the Laplacian."""
    laplacian = np.diag([1.0, 2, 2, 2, 1]) - np.eye(5, k=1) - np.eye(5, k=-1)
    sets = (followers for size in range(1, 5) for followers in combinations(range(5), size))
    return min(
        np.linalg.inv(laplacian[np.ix_(followers, followers)]).trace()
        for followers in sets
        if np.delete(PRICES, followers).sum() <= money
    )


def height(trace, money):
    """Where Plotly draws the line, between two of its points."""
    after = np.searchsorted(trace.x, money)
    return trace.y[{"hv": after - 1, "vh": after}[trace.line.shape]]


@pytest.mark.parametrize("method", ["auto", "degree"])
def test_both_lines_of_steps_are_true_between_the_budgets(method):
    results = engine.sweep(PATH, budgets=[1, 3.5, 7.5], cost=PRICES, method=method, **FREE)
    drawn = {trace.name: trace for trace in engine.plot(results).data}
    for money in np.arange(1.25, 7.5, 0.5):
        upper = drawn["Best found" if money < drawn["Best found"].x[-1] else "Last step"]
        low, high = height(drawn["Lower bound"], money), height(upper, money)
        assert low - 1e-9 <= least_objective(money) <= high + 1e-9
        assert height(drawn["Foot of the gap"], money) == low
        assert height(drawn["Top of the gap"], money) == high


def test_a_poor_answer_for_more_money_does_not_raise_the_steps():
    cheap, expensive = engine.sweep(PATH, budgets=[2, 4], cost=PRICES, **FREE)
    drawn = {t.name: t for t in engine.plot([cheap, replace(expensive, objective=9.0)]).data}
    assert drawn["Best found"].x == (2,)
    assert height(drawn["Last step"], 3.9) == pytest.approx(3 / 4 + 1 + 3 / 4)
