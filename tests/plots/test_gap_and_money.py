"""What the chart of gaps and the chart of money draw."""

import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.model.measure import measure_of
from engine.plots.bounds import full_gap_sentence, gap_figure
from engine.plots.saving.chart_table import chart_table
from engine.plots.spending import spending_figure, spending_sentence, spending_table
from engine.solver import brackets

PATH, FREE, PRICES = engine.generate("path:5"), {"mode": "noise-free"}, [1, 2, 9, 4, 1]


def test_the_gap_reaches_down_to_a_negative_bound():
    # Four followers, each between two leaders, have J = 4 × 1/2.
    results = engine.sweep(engine.generate("path:12"), [8], method="swap", bound="cr2", **FREE)
    measure = measure_of(results[0])
    lowers, joined = {"cr2": results}, brackets(results, results)
    assert (results[0].objective, results[0].lower_bound) == pytest.approx((2, -3.16), abs=0.01)
    table = chart_table(gap_figure(lowers, joined, [8], None, measure, relative=False))
    assert list(table["Gap (J − lower bound)"]) == pytest.approx([5.16], abs=0.01)
    assert gap_figure(lowers, joined, [8], None, measure, relative=True).data[0].y == (100,)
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
        assert low - 1e-9 <= math.sqrt(least_objective(money) / 2 / 5) <= high + 1e-9
        assert height(drawn["Foot of the gap"], money) == low
        assert height(drawn["Top of the gap"], money) == high


def test_a_poor_answer_for_more_money_does_not_raise_the_steps():
    cheap, expensive = engine.sweep(PATH, budgets=[2, 4], cost=PRICES, **FREE)
    drawn = {t.name: t for t in engine.plot([cheap, replace(expensive, objective=9.0)]).data}
    assert drawn["Best found"].x == (2,)
    assert height(drawn["Last step"], 3.9) == pytest.approx(math.sqrt((3 / 4 + 1 + 3 / 4) / 10))


# Two baselines of 2 mm. From a, the variances are 4 and 8 mm²; from both ends, b has 2 mm².
MEASURED = engine.read(b"source,target,sigma (mm)\na,b,2\nb,c,2\n")
PRICED = {"cost": {"a": 1, "b": 9, "c": 2}, **FREE}


def test_money_buys_an_error_in_its_unit_and_the_tolerance_is_a_line():
    results = engine.sweep(MEASURED, budgets=[1, 3], criterion="worst", **PRICED)
    chosen = engine.select(MEASURED, tolerance=2, criterion="worst", **PRICED)
    figure = spending_figure(results, chosen)
    drawn = {trace.name: trace for trace in figure.data}
    assert figure.layout.yaxis.title.text == "Worst error (mm)"
    assert drawn["Best found"].y == pytest.approx((math.sqrt(8), math.sqrt(2)))
    assert drawn["Tolerance, 2 mm"].y == pytest.approx((2, 2))
    assert spending_sentence(results).startswith("The worst error is 2.83 mm for 1, and 1.41 mm")
    table = spending_table(results, chosen)
    assert list(table["Objective (W)"]) == pytest.approx([8, 2, 2])
    assert list(table["Worst error (mm)"] ** 2) == pytest.approx([8, 2, 2])
    assert list(table["Lowest possible worst error (mm)"] ** 2) == pytest.approx([8, 2, 2])


def test_axes_give_the_unit_and_say_that_a_leader_is_lost():
    by_money = engine.plot(engine.sweep(MEASURED, budgets=[3], spare=1, **PRICED))
    assert by_money.layout.yaxis.title.text == "Typical error after the worst loss (mm)"
    by_count = engine.plot(engine.sweep(MEASURED, [2], spare=1, **FREE))
    assert by_count.layout.yaxis.title.text == "Typical error after the worst loss (mm)"
    papers = engine.plot(engine.sweep(MEASURED, [2], **FREE))
    assert papers.layout.yaxis.title.text == "Objective (J, mm²)"


def test_baselines_are_drawn_as_errors():
    figure = engine.plot(engine.baselines(MEASURED, [1], **FREE))
    assert figure.layout.yaxis.title.text == "Typical error (mm)"
    [line] = figure.select_traces({"name": "Betweenness"})
    assert line.y == pytest.approx([math.sqrt((4 + 0 + 4) / 3)])


def test_on_a_grid_money_buys_a_ratio_and_the_bound_lies_above_it():
    # One line of weight 6 feeds a capacity of 2 from the cheaper bus, so the ratio is 3.
    nodes = b"node,capacity_pu,price\na,1,1\nb,2,5\n"
    grid = engine.read(b"source,target,weight\na,b,6\n", nodes=nodes)
    asked = {"criterion": "convergence", "importance": "capacity_pu", "cost": "price", **FREE}
    figure = engine.plot(engine.sweep(grid, budgets=[1, 5], **asked))
    drawn = {trace.name: trace.y for trace in figure.data}
    assert figure.layout.yaxis.title.text == "Short-circuit ratio"
    assert drawn["Best found"] == drawn["Upper bound"] == pytest.approx((3, 6))
