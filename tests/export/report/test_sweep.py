import re
from dataclasses import replace

import pytest

import engine
from engine.export.report.sweep import sweep_picture
from tests.export.report.reading import LINE, Report


def test_the_lines_for_money_are_steps_on_the_side_where_they_are_true():
    # The budgets buy one, two and three leaders, and leave a part unspent.
    costs = [2, 2.1, 2.2, 2.3, 2.4]
    picture = sweep_picture(engine.sweep(engine.generate("path:5"), budgets=[3, 5, 8], cost=costs))
    found, bound = re.findall(r'<path d="M([^M"]+)M[^"]*" fill="none"', picture)
    assert [re.sub(r"[\d. ]", "", line) for line in (found, bound)] == ["HVHV", "VHVH"]
    spent, budgets = (map(float, re.findall(r"(?:^|H)([\d.]+)", line)) for line in (found, bound))
    assert all(cost < budget for cost, budget in zip(spent, budgets, strict=True))


def test_a_sweep_is_told_in_errors_with_their_unit():
    # With B and D as leaders, C has the variance 1/(1/4² + 1/12²) = 14.4.
    report = Report(engine.sweep(LINE, [1, 2], mode="noise-free", criterion="worst"))
    assert (
        "The worst error is 12 mm with 1 leader, and 3.79 mm with 2 leaders; each of the 2 answers "
        "is proved optimal."
    ) in report.texts
    rows = report.rows("Count")
    assert (rows["Count"][0], rows["1"][0], rows["2"][0]) == ("Worst error (mm)", "12", "3.795")
    assert "Tolerance" not in report.text


def test_the_tolerance_is_drawn_at_its_height():
    results = engine.sweep(LINE, [1, 2], mode="noise-free", criterion="worst")
    picture = sweep_picture([replace(result, tolerance=8.0) for result in results])
    found, _, tolerance = re.findall(r'<path d="M([^M"]+)M[^"]*" fill="none"', picture)
    heights = [float(y) for y in re.findall(r" ([\d.]+)", found + tolerance)]
    share = (heights[2] - heights[0]) / (heights[1] - heights[0])
    assert share == pytest.approx((12 - 8) / (12 - 14.4**0.5), abs=0.002)
    assert "Tolerance 8 mm" in picture
