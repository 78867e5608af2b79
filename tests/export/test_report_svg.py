import re

import engine
from engine.export.report_svg import sweep_picture


def test_the_lines_for_money_are_steps_on_the_side_where_they_are_true():
    # The budgets buy one, two and three leaders, and leave a part unspent.
    costs = [2, 2.1, 2.2, 2.3, 2.4]
    picture = sweep_picture(engine.sweep(engine.generate("path:5"), budgets=[3, 5, 8], cost=costs))
    found, bound = re.findall(r'<path d="M([^M"]+)M[^"]*" fill="none"', picture)
    assert [re.sub(r"[\d. ]", "", line) for line in (found, bound)] == ["HVHV", "VHVH"]
    spent, budgets = (map(float, re.findall(r"(?:^|H)([\d.]+)", line)) for line in (found, bound))
    assert all(cost < budget for cost, budget in zip(spent, budgets, strict=True))
