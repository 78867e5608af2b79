"""The figures of a result's losses and stages, and of a sweep of budgets, on a path of five."""

import re
from dataclasses import replace

import pytest

import engine
from engine.export.report import to_html
from engine.model.results import StageRecord
from engine.plots.losses import loss_sentence
from engine.plots.spending import spending_sentence
from engine.plots.stages import stages_sentence

PATH, FREE, PRICES = engine.generate("path:5"), {"mode": "noise-free"}, [1, 2, 9, 4, 1]


def test_with_a_spare_the_losses_are_errors_above_a_line_at_the_intact_one():
    result = engine.evaluate(PATH, ["1", "4"], spare=1, **FREE)  # J is 7/3, then 10 or 7.
    figure = engine.plot(result, "losses")
    [bars], [line] = figure.data, figure.layout.shapes
    assert bars.x == ("4", "1")
    assert list(bars.y) == pytest.approx([1, 0.7**0.5])  # An error is √(J/2/5).
    assert line.y0 == pytest.approx((7 / 30) ** 0.5)
    assert "is 0.483 with no loss" in loss_sentence(result)


def test_the_stages_are_drawn_from_where_each_value_is_known():
    log = (
        StageRecord("greedy", 0.1, 8.0, None),
        StageRecord("swap", 0.25, 6.0, None),
        StageRecord("heat", 1.5, 6.0, 5.0),
    )
    result = replace(engine.select(PATH, 1, **FREE), stages=log)
    best, bound = engine.plot(result, "stages").data
    assert (best.x, bound.x) == ((0.1, 0.25, 1.5), (1.5,))
    assert [10 * error**2 for error in (*best.y, *bound.y)] == pytest.approx([8, 6, 6, 5])
    assert stages_sentence(result).startswith("The stage “swap” reached 0.775 after 0.25 s.")


def test_a_sweep_of_budgets_is_drawn_and_reported_against_the_money_spent():
    results = engine.sweep(PATH, budgets=[3.5, 1, 2.5], cost=PRICES, **FREE)
    drawn = {trace.name: trace for trace in engine.plot(results).data}
    for name, amounts in (("Best found", (1, 2, 3)), ("Lower bound", (1, 2.5, 3.5))):
        assert drawn[name].x == amounts
        assert drawn[name].y == pytest.approx([(j / 10) ** 0.5 for j in (10, 5 / 2, 7 / 3)])
    assert spending_sentence(results).startswith(
        "The typical error is 1 for 1, and 0.483 for 3. Each point is proved"
    )
    report = to_html(results).decode()
    assert "Typical error against the money spent" in report
    assert "|3.5|2|3|0.483|" in re.sub("(<[^>]*>)+", "|", report)
    assert (
        "The typical error is 0.5 with 2 leaders at a cost of 2, within a budget of 2.5" in report
    )


def test_budgets_and_counts_are_not_drawn_on_one_axis():
    mixed = [engine.select(PATH, 1), engine.select(PATH, budget=2, cost=PRICES)]
    with pytest.raises(engine.InputError, match="Plot each kind alone"):
        engine.plot(mixed)
