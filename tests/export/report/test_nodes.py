from dataclasses import replace

import engine
from engine.export.report import nodes, verdict
from engine.solver import after_loss
from tests.export.report.reading import LINE, Report

FREE = {"mode": "noise-free"}
WORST = FREE | {"criterion": "worst"}


def judged(leaders, tolerance, network=LINE, **settings):
    return Report(replace(engine.evaluate(network, leaders, **settings), tolerance=tolerance))


def marks(report):
    return [row[-1] for row in report.rows("Node").values()][1:]


def test_with_no_tolerance_each_node_has_its_two_errors_and_no_mark():
    rows = Report(engine.evaluate(LINE, ["A"], **WORST)).rows("Node")
    assert rows["Node"] == ["Role", "σ (mm)", "95% (mm)"]
    assert rows["A"] == ["Leader", "0.00", "0.00"]
    assert rows["C"] == ["Follower", "5.00", "9.80"]


def test_a_node_is_judged_by_its_own_worst_loss_and_not_the_networks():
    # Losing C leaves A at 13, the network's worst. D is hurt only by its own loss, to 12.
    report = judged(["C", "D"], 11.5, spare=1, **WORST)
    rows = report.rows("Node")
    assert rows["A"] == ["Follower", "5.0", "9.8", "13.0", "25.5", "13.0", "C", "✗ NO"]
    assert rows["D"] == ["Leader", "0.0", "0.0", "0.0", "0.0", "12.0", "D", "✗ NO"]
    assert "0 of the 4 nodes pass the tolerance of 11.5 mm, whichever one leader is" in report.text
    assert "compared with the highest σ, not with the 95% error" in report.text


def test_a_node_has_a_limit_of_its_own_where_importances_differ():
    report = judged(["A"], 8.0, importance=[1, 4, 4, 0], **WORST)  # The errors are 0, 3, 5 and 13.
    assert [row[-2:] for row in report.rows("Node").values()] == [
        ["Limit (mm)", "Passes"],
        ["8.00", "✓ yes"],
        ["4.00", "✓ yes"],
        ["4.00", "✗ NO"],
        ["–", "not counted"],
    ]
    assert "2 of the 3 nodes with an importance pass" in report.text


def test_rounding_never_contradicts_the_mark():
    star = engine.read(b"from,to,sigma (mm)\nO,over,2.504\nO,at,2.5\nO,under,2.456\n")
    rows = judged(["O"], 2.5, star, **WORST).rows("Node")
    assert (rows["over"][1::2], rows["at"][1::2]) == (["2.504", "✗ NO"], ["2.50", "✓ yes"])
    assert judged(["O"], 2.457, star, **WORST).rows("Node")["under"][1::2] == ["2.456", "✓ yes"]


def test_a_tolerance_on_the_typical_error_fails_no_node():
    report = judged(["A"], 8.0, **FREE)  # √((0 + 9 + 25 + 169)/4) = 7.12
    assert marks(report) == ["within", "within", "within", "▲ above"]
    assert "the root mean square of the standard errors, which meets it, and not to" in report.text
    assert "Of the 4 nodes, 1 lies above it" in report.text


def test_a_large_network_lists_its_worst_nodes_and_counts_them_all(monkeypatch):
    monkeypatch.setattr(nodes, "MOST_ROWS", 2)
    report = judged(["A"], 6.0, **WORST)
    assert list(report.rows("Node")) == ["Node", "D", "C"]
    assert "3 of the 4 nodes pass the tolerance of 6 mm. The table lists the 2 worst of the 4" in (
        report.text
    )


def test_very_many_leaders_are_all_named_and_the_costliest_are_listed(monkeypatch):
    monkeypatch.setattr(verdict, "MOST_ROWS", 1)
    report = Report(engine.evaluate(LINE, ["A", "B", "D"], **WORST))
    assert list(report.rows("Leader")) == ["Leader", "D"]
    assert "All the leaders: A · B · D" in report.texts


def test_what_is_too_costly_is_left_out_in_so_many_words(monkeypatch):
    monkeypatch.setattr(after_loss, "MOST_WORK", -1)
    report = judged(["C", "D"], 13.5, spare=1, **WORST)
    assert report.rows("Node")["A"] == ["Follower", "5.0", "9.8", "13.0", "25.5"]
    assert "highest error after any one loss is left out" in report.text
    assert "All 4 nodes pass" in report.text
    assert "Not every node passes" in judged(["C", "D"], 12.5, spare=1, **WORST).text


def test_a_node_with_no_leader_has_an_infinite_error():
    network = engine.read(b"from,to\na,b\nx,y\n")
    report = judged(["a", "b"], 9.0, network, spare=1, components="all", important=["a"], **WORST)
    assert report.rows("Node")["x"] == ["Follower", "0", *"∞∞∞∞∞–", "not counted"]
