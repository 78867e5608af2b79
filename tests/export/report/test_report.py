import re
from dataclasses import replace

import pytest

import engine
from engine.model.wording import Caution
from tests.export.report.reading import LINE, Report

FREE = {"mode": "noise-free"}
WORST = FREE | {"criterion": "worst"}


def test_the_sections_come_in_order_and_only_the_method_speaks_as_the_solver():
    result = engine.select(LINE, tolerance=12.5, spare=1, criterion="worst", leader_error=1)
    report = Report(replace(result, notices=(Caution("Not what you asked for."), "A note.")))
    order = ["Not what you asked for.", "The question", "The answer", "The network", "The leaders"]
    order += ["Every node", "The method", "Settings", "A note."]
    assert sorted(order, key=report.texts.index) == order
    above = report.text[report.text.index("The question") : report.text.index("The method")]
    assert not re.search(r"(?i:binding|objective|degree|variance)|\b[JW]\b", above)
    assert "each with a standard error of 1 mm." in above
    assert {"format_version", "version"} < {meta.get("name") for meta in report.all("meta")}


def test_with_a_spare_the_verdict_leads_with_the_error_after_the_worst_loss():
    # With C and D as leaders, the loss of C leaves A at √(3² + 4² + 12²) = 13.
    report = Report(engine.select(LINE, tolerance=13.5, spare=1, require=["C", "D"], **WORST))
    assert (
        "The worst error after the worst loss is 13 mm, which meets the tolerance of 13.5 mm, with "
        "2 leaders; that is proved the fewest possible."
    ) in report.texts
    assert "'C', and the node 'A' then fares worst. With no loss, the worst error is 5 mm." in (
        report.text
    )


def test_the_verdict_gives_the_cost_and_what_a_bound_proves():
    report = Report(engine.select(LINE, budget=5, cost=[9, 9, 4, 9], **WORST))
    assert (
        "is 12 mm with 1 leader at a cost of 4, within a budget of 5; this choice is" in report.text
    )
    bound = engine.Certificate(name="cover", value=11.999**2)
    given = replace(engine.evaluate(LINE, ["A"], **WORST), certificate=bound)
    assert "it is proved that no allowed choice of 1 gives less than 11.9 mm." in Report(given).text


def test_the_verdict_is_not_rounded_across_the_tolerance():
    result = engine.evaluate(LINE, ["A"], **WORST)
    missed = replace(result, objective=2.504**2, tolerance=2.5)
    assert "is 2.504 mm, which does not meet the tolerance of 2.5 mm" in Report(missed).text


def test_an_estimate_is_labelled():
    guess = engine.Certificate(name="spectral", value=4.0, certified=False)
    result = engine.evaluate(LINE, ["C"], **FREE)  # J = 25 + 16 + 0 + 144
    text = Report(replace(result, objective_error=41, certificate=guess, optimal=False)).text
    assert "is 6.8 ± 0.8 mm (an estimate) with 1 leader; it is estimated, and not proved," in text
    assert "every figure in the table is an estimate" in text
    assert "4 (spectral, estimate)" in text


@pytest.mark.parametrize(
    ("leaders", "words"),
    [
        (["C"], "without 'C', the network would have no leader at all."),
        (["B", "D"], "the costliest, that of 'B', would take the worst error to 13 mm."),
    ],
)
def test_with_no_spare_one_sentence_says_what_a_loss_would_do(leaders, words):
    report = Report(engine.evaluate(LINE, leaders, **WORST))
    assert f"No loss of a leader is allowed for: {words}" in report.texts


def test_a_short_circuit_ratio_leads_and_the_nodes_have_the_slowest_mode():
    # Each end hangs on the middle by a susceptance of 1, so the ratio is 1 over its capacity.
    grid = replace(engine.generate("path:3"), columns={"capacity_pu": [0.5, 1, 0.25]})
    report = Report(
        engine.select(
            grid, target_rate=1.5, criterion="convergence", importance="capacity_pu", **FREE
        )
    )
    assert "The short-circuit ratio is 2, which meets the target of 1.5, with 1 lead" in report.text
    assert [row[-1] for row in report.rows("Node").values()] == [
        "Slowest mode",
        "1.000",
        "0.000",
        "0.000",
    ]


def test_the_question_says_that_other_components_are_left_out():
    network = engine.read(b"from,to\na,b\nb,c\nx,y\n")
    assert "largest connected part of 5 nodes" in Report(engine.select(network, 2, spare=1)).text


def test_labels_are_shown_as_typed_and_nothing_is_fetched():
    labels = "<b>x</b>", "**x**", '"><img src=x>', "<script>"
    network = engine.Network(labels, LINE.weights, name="<script>", columns={"<i>": [1, 2, 3, 4]})
    results = engine.sweep(network, [2, 3], spare=1, importance="<i>", require=labels[2:])
    report = Report([replace(result, notices=("<img>",)) for result in results])
    assert {*labels, "Leaders of <script>", "<img>"} <= set(report.texts)
    assert not {"b", "i", "script", "img", "link"} & {tag for tag, _ in report.elements}
    assert not any({"src", "href"} & attributes.keys() for _, attributes in report.elements)
