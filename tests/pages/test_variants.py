"""Importance, every component and convergence on the pages."""

import math

import pytest
from streamlit.testing.v1 import AppTest

from pages.components.choices import uploads
from pages.components.navigation import ROOT
from tests.pairwise import pairwise

ROUTES = ["explore", "network", "compare", "bounds", "spectrum", "simulate", "localize"]
# A path of five with a pair beside it. Only a and e have a load.
EDGES = b"source,target\na,b\nb,c\nc,d\nd,e\nx,y\n"
NODES = b"node,load\na,3\nb,0\nc,0\nd,0\ne,1\nx,0\ny,0\n"
VARIANTS = {
    "column": {"importance": "load"},
    "listed": {"important": ["a", "e"], "leaders": "2"},
    "components": {"components": "all", "leaders": "3"},
    "idle component": {
        "components": "all",
        "importance": "load",
        "kappa": "1",
        "mode": "noise-corrupted",
    },
    "convergence": {"criterion": "convergence", "outages": "true"},
    "converging components": {"criterion": "convergence", "components": "all", "leaders": "3"},
}
PANELS = {"leader-panel": "True", "node-panel": "True"}
VIEWS = {
    "steps": ("explore", {"view": "Steps", **PANELS}),
    "target": ("explore", {"target": "3", "rate-target": "0.3", **PANELS}),
    "pick": ("explore", {"pick": ["b", "x"], "reveal": "True", "find": "b"}),
    "counts": ("compare", {"compare-kind": "Counts"}),
    "modes": ("compare", {"compare-kind": "Modes", "pick": ["b", "x"]}),
    "branching": ("bounds", {"add-branching": "True"}),
}
# With one end of a path of 2m + 1 held, or the middle of two paths of m, λ = 2 − 2cos(π/(2m + 1)).
FROM_THE_MIDDLE, FROM_THE_END = (2 - 2 * math.cos(math.pi / (2 * m + 1)) for m in (2, 4))


def opened(route, **query):
    script = "app.py" if route == "explore" else f"pages/{route}.py"
    app = AppTest.from_file(ROOT / script, default_timeout=120)
    usual = {"network": "upload", "mode": "noise-free"}
    usual["file"] = uploads.keep(uploads.File("net.csv", EDGES))
    if "file" not in query:
        usual["nodes"] = uploads.keep(uploads.File("nodes.csv", NODES))
    app.query_params.update({**usual, "leaders": "1", **query})
    assert not app.run().exception
    return app


def figure(app, label):
    return next(float(metric.value) for metric in app.metric if metric.label == label)


def press(app, label):
    button = next(button for button in app.button if label in button.label)
    assert not button.click().run().exception


def said(app):
    texts = (each.value for each in (*app.caption, *app.info, *app.warning))
    return " ".join(texts).replace("\\", "")


@pairwise(route=ROUTES, variant=VARIANTS)
def test_every_page_works_or_says_why_not_and_its_python_runs(
    route, variant, tmp_path, monkeypatch
):
    app = opened(route, **VARIANTS[variant])
    if variant == "idle component" and route in ("simulate", "localize"):
        assert "Give each a leader" in app.error[0].value
        return
    assert not app.error
    assert all(app.query_params[name] for name in VARIANTS[variant])
    if route == "spectrum":
        assert "CR2 has no form for" in said(app)
        press(app, "Use the paper's problem")
        assert app.get("plotly_chart")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "net.csv").write_bytes(EDGES)
    (tmp_path / "nodes.csv").write_bytes(NODES)
    exec(app.code[0].value, {})


@pairwise(view=VIEWS, variant=VARIANTS)
def test_every_view_works(view, variant):
    route, query = VIEWS[view]
    app = opened(route, **VARIANTS[variant], **query)
    assert not app.error
    assert app.get("plotly_chart")


def test_a_column_weights_j_and_the_typical_error():
    app = opened("explore", importance="load")  # From a, the node e is four links away.
    assert figure(app, "J") == 4
    assert figure(app, "Typical error") == pytest.approx(math.sqrt(4 / 2 / 4), abs=1e-3)
    assert f"λ = {FROM_THE_END:.4g}" in said(app)
    assert "--importance load" in app.code[1].value


def test_one_press_solves_every_component_with_a_leader_for_each():
    app = opened("explore")
    assert figure(app, "J") == 6
    press(app, "Solve all")
    assert not app.error
    assert figure(app, "J") == 6 + 1
    assert app.number_input("count").value == 2


def test_a_pick_is_scored_once_every_component_has_a_leader():
    assert "1 more component" in said(opened("explore", **VARIANTS["components"], pick="c"))
    assert figure(opened("explore", **VARIANTS["components"], pick=["a", "x"]), "Your J") == 11


def test_convergence_shows_both_criteria_and_takes_a_rate_as_its_target():
    app = opened("explore", criterion="convergence", **{"rate-target": "0.9"})
    assert app.metric[0].label == "Time to settle"
    assert figure(app, "1/λ") == pytest.approx(1 / FROM_THE_MIDDLE, abs=1e-4)
    assert figure(app, "Rate λ") == pytest.approx(FROM_THE_MIDDLE, abs=1e-4)
    assert figure(app, "J") == 6
    assert any(button.label == "Use 2 leaders" for button in app.button)  # b and d give λ = 1.


def test_compare_shows_what_each_criterion_costs_in_the_others():
    # With loads of 3 and 1 at the ends, J is least from a, and W = max(3·1, 1·3) from b.
    app = opened("compare", importance="load", **{"compare-kind": "Criteria"})
    titles = ["Typical error", "Weighted worst error", "Weighted time to settle"]
    assert [each.label for each in app.metric] == titles * 3
    objectives = [(4, 4, 4), (6, 3, 3), (6, 3, 3)]  # J, W and 1/λω, with an importance of 4 in all
    errors = [each for j, w, time in objectives for each in ((j / 8) ** 0.5, (w / 2) ** 0.5, time)]
    assert [float(each.value) for each in app.metric] == pytest.approx(errors, rel=5e-3)
    assert [each.delta for each in app.metric[:4]] == ["0%", "+15.5%", "+33.3%", "+22.5%"]


def test_simulate_opens_on_the_decay_for_convergence():
    assert f"rates λ = {FROM_THE_MIDDLE:.3g} and" in said(
        opened("simulate", criterion="convergence")
    )


def test_convergence_takes_an_importance():
    app = opened("explore", importance="load")
    app.selectbox("criterion").set_value("convergence").run()
    assert not app.error
    # Held at b, the load of 3 hangs on one link, and the load of 1 on three in a row.
    assert figure(app, "Weighted time to settle") == pytest.approx(3)
    assert figure(app, "Weighted rate λω") == pytest.approx(1 / 3, abs=1e-4)
    assert "Rate λ" not in [each.label for each in app.metric]


def test_a_column_that_the_next_network_lacks_is_dropped_with_a_word():
    app = opened("explore", importance="load", method="degree", bound="none")
    app.button_group("source").set_value("generate").run()
    [said] = app.error
    assert "load" in said.value
    checked = app.session_state["checked_choices"]
    assert (checked.importance, checked.method, checked.count) == (None, "degree", 1)


def test_measurements_are_shown_and_asked_for_in_their_own_unit():
    upload = uploads.File("survey.csv", b"from,to,sigma (mm)\nA,B,3\nB,C,4\n")
    asked = {"mode": "noise-corrupted", "leader-error": "12", "require": "A", "target": "5"}
    app = opened("explore", file=uploads.keep(upload), **asked, **{"target-kind": "Typical error"})
    assert {each.label: each.value for each in app.metric}["Worst error"] == "13 mm"  # 12, 3 and 4
    assert "typical error of 5 mm is out of reach" in app.warning[-1].value
    assert any("--leader-error 12" in block.value for block in app.code)


def test_bounds_gives_no_verdict_in_place_of_a_tolerance_that_is_refused():
    app = opened("bounds", mode="noise-corrupted", tolerance="0.001")
    badges = [each.value for each in app.markdown if "-badge[" in each.value]
    assert [badge for badge in badges if "optimal" in badge or "asked" in badge] == [
        ":orange-badge[Not what you asked for]"
    ]


def test_the_strip_for_phones_on_bounds_has_j_and_not_the_papers_bound():
    app = opened("bounds", **{"sweep-to": "1"})
    assert "The paper's bound CR2 is" in said(app)
    [strip] = [each.value for each in app.text if " · " in each.value]
    assert strip == "J with 1 leader = 6 · gap 0% · Typical error = 0.775"
