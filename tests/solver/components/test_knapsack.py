"""The multiple-choice knapsack, against every choice of rows."""

from itertools import product

import numpy as np
import pytest

from engine.solver.components import knapsack
from engine.solver.components.knapsack import allocate


def random_tables(seed):
    """Unsorted tables with ties and useless rows, at whole or at real costs, and an amount."""
    rng = np.random.default_rng(seed)
    tables = []
    for rows in rng.integers(1, 6, rng.integers(2, 6)):
        costs = rng.integers(1, 6, rows) * 1.0 if seed % 2 else rng.uniform(0, 5, rows)
        values = rng.integers(0, 5, rows) * 1.0 if seed % 3 else 10 ** rng.uniform(-6, 6, rows)
        tables.append((costs, values))
    return tables, sum(costs.min() for costs, _ in tables) + 1e-9 + rng.integers(9)


def totals(tables, rows, combine):
    costs, values = np.array([(c[at], v[at]) for (c, v), at in zip(tables, rows, strict=True)]).T
    return costs.sum(), combine(values)


def optimum(tables, amount, combine):
    every = (totals(tables, rows, combine) for rows in product(*(range(len(c)) for c, _ in tables)))
    return min(value for cost, value in every if cost <= amount)


@pytest.mark.parametrize("combine", [sum, max])
def test_the_rows_are_optimal_and_meet_the_bound(combine):
    for seed in range(120):
        tables, amount = random_tables(seed)
        bound, rows = allocate(tables, amount, adds_up=combine is sum)
        (cost, value), least = totals(tables, rows, combine), optimum(tables, amount, combine)
        assert cost <= amount
        assert value == pytest.approx(least, rel=1e-10)
        assert least * (1 - 1e-9) <= bound <= least


def test_with_no_room_for_the_dynamic_program_the_bound_still_holds(monkeypatch):
    monkeypatch.setattr(knapsack, "_MOST_STATES", 0)
    gaps = []
    for seed in range(120):
        tables, amount = random_tables(seed)
        bound, rows = allocate(tables, amount, adds_up=True)
        (cost, value), least = totals(tables, rows, sum), optimum(tables, amount, sum)
        assert cost <= amount
        assert bound <= least <= value
        gaps.append(least - bound)
    assert max(gaps) > 0.1


def test_thousands_of_tied_tables_share_the_amount_exactly():
    tables = [(np.array([1.0, 2, 3]), np.array([5.0, 2, 1]))] * 5000
    bound, rows = allocate(tables, 7500, adds_up=True)
    assert np.bincount(rows).tolist() == [2500, 2500]
    assert bound == pytest.approx(2500 * 5 + 2500 * 2, rel=1e-9)


def test_what_the_largest_value_cannot_use_lowers_the_others():
    tables = [(np.array([1.0]), np.array([9.0])), (np.array([1.0, 2]), np.array([5.0, 2]))]
    bound, rows = allocate(tables, 3, adds_up=False)
    assert (bound, rows.tolist()) == (9, [0, 1])
