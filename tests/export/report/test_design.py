from dataclasses import replace

import numpy as np
import pytest

import engine
from engine.links.after_loss import variances_after_loss
from engine.links.result import FrontierPoint
from engine.model.work import quotas
from tests.export.designs import AFTER_LOSS, INTACT, ring, variances
from tests.export.report.reading import Report


def test_the_report_has_the_question_the_verdict_and_the_bill():
    report = Report(ring())
    assert "Which links and leaders give the smallest worst error after the worst" in report.text
    worst = f"{AFTER_LOSS.max() ** 0.5:.3g} mm with 4 links and 1 new leader at a cost of 45 EUR"
    assert worst in report.text
    assert report.rows("Leader to set up")["D"] == ["5"]
    work = report.rows("No.")
    assert (work["1"][2:], work["Total"][-1]) == (["2", "10"], "40")
    assert all(key in report.texts for key in ("Kept (1)", "Added (4)", "Left out (2)"))


def test_each_node_passes_or_fails_by_its_highest_error_after_any_loss():
    highest = np.sqrt(AFTER_LOSS.max(axis=0))
    tolerance = float(np.median(highest)) + 0.01
    rows = Report(replace(ring(), tolerance=tolerance)).rows("Node")
    assert [float(rows[node][1]) for node in "ABCDE"] == pytest.approx(np.sqrt(INTACT), abs=0.01)
    assert [float(rows[node][5]) for node in "ABCDE"] == pytest.approx(highest, abs=0.01)
    assert [rows[node][-1] == "✓ yes" for node in "ABCDE"] == (highest < tolerance).tolist()
    assert rows["B"][6] == "A – B"


def test_with_too_many_links_only_the_worst_loss_is_worked_out(monkeypatch):
    result = ring()
    monkeypatch.setattr(quotas, "LINK_LOSSES", -1)
    after = variances_after_loss(result)
    assert (after.highest, after.worst.max()) == (None, pytest.approx(AFTER_LOSS.max()))
    assert "too long to work out for so many links" in Report(result).text


def test_with_no_leaders_the_errors_after_a_loss_are_from_the_mean():
    links = [("a", "b", 1), ("b", "c", 2), ("c", "d", 3), ("d", "a", 4), ("a", "b", 5)]
    text = "from,to,weight\n" + "".join(f"{a},{b},{weight}\n" for a, b, weight in links)
    result = engine.add_links(text.encode(), 5, keep="none", spare=1, model="measurement")
    each = np.array([variances(links[:at] + links[at + 1 :], {}, "abcd") for at in range(5)])
    after = variances_after_loss(result)
    assert after.highest == pytest.approx(each.max(axis=0))
    assert after.worst == pytest.approx(each[each.sum(axis=1).argmax()])
    assert Report(result).rows("Node")["Node"][0] == "σ"  # and no role


def test_a_node_that_does_not_count_may_be_cut_off():
    asked = {"leaders": ["a"], "mode": "noise-free", "important": ["b"], "spare": 1}
    network = b"from,to,sigma\na,b,1\nb,c,1\n"
    result = engine.add_links(network, 1, candidates=[("a", "b", 1)], **asked)
    assert variances_after_loss(result).highest == pytest.approx([0, 1, np.inf])


def test_labels_stay_text():
    network = engine.read(b"from,to\n<script>,b\nb,<i>\n", name="<img>")
    report = Report(engine.add_links(network, 1, leaders=["<script>"], spare=1))
    assert report.all("script") + report.all("i") + report.all("img") == []
    assert "<i>" in report.rows("No.")["1"]


def test_an_amount_that_is_proved_shows_no_gap_from_rounding():
    points = FrontierPoint(45, 2.136**2, 2.136**2), FrontierPoint(90, 1.5**2, 1.236**2)
    rows = Report(replace(ring(), frontier=points)).rows("Money spent (EUR)")
    assert (rows["45"][:2], rows["90"][:2]) == (["2.14", "2.14"], ["1.5", "1.23"])
