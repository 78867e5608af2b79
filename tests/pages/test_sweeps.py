"""The Compare and Bounds pages."""

import base64
import json
import math
import re

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

from engine import generate
from pages.components import sweeps
from pages.components.navigation import ROOT
from tests.oracles import brute_force

PATH = {"network": "path:n=7", "mode": "noise-free", "leaders": "2"}
LATTICE = {"network": "lattice:3x4", "leaders": "2"}
COMPLETE = {"network": "complete:n=4", "mode": "noise-free", "leaders": "1"}


def visit(route, **query):
    app = AppTest.from_file(ROOT / "pages" / f"{route}.py", default_timeout=180)
    app.query_params.update(query)
    return rerun(app)


def rerun(app):
    app.run()
    assert not app.exception
    assert not app.error
    return app


def traces(app, place):
    data = json.loads(app.get("plotly_chart")[place].proto.spec)["data"]
    return {trace["name"]: trace for trace in data}


def metrics(app):
    return {metric.label: metric.value for metric in app.metric}


def told(app):
    return " ".join(info.value.replace("\\", "").replace("\u2060", "") for info in app.info)


def switch(app, label):
    return next(box for box in app.checkbox if box.label == label)


def test_compare_opens_on_degree_against_greedy_on_one_colour_scale():
    app = visit("compare", **PATH)
    # Degree takes nodes 2 and 3: 1 + (1 + 2 + 3 + 4). Greedy takes 4, then 1: 4/3 + (1 + 2 + 3).
    assert metrics(app) == {
        "Degree": "0.886",  # √(11/2/7)
        "Greedy": "0.724",
        "J, degree": "11",
        "J, greedy": "7.3333",
        "Difference": "−18.4%",
        "Shared leaders": "0 of 2",
    }
    for place in (0, 1):
        marker = traces(app, place)["Followers"]["marker"]
        assert (marker["cmin"], marker["cmax"]) == pytest.approx(np.sqrt([1 / 3, 2]))
    assert sum("Ties in degree" in caption.value for caption in app.caption) == 1


def test_the_two_modes_can_be_compared():
    app = visit("compare", network="star:n=5", leaders="1")
    app.segmented_control("compare-kind").set_value("Modes")
    # A noisy hub adds 1/κ = 1/4 to each of the five nodes.
    assert list(metrics(rerun(app)).values()) == ["0.725", "0.632", "−12.7%", "1 of 1", "5.25", "4"]
    assert len(traces(app, 0)["Shared"]["text"]) == 1


def test_every_curve_keeps_to_the_constraints():
    every = [*sweeps.METHODS, "information", "betweenness", "random"]
    app = visit("compare", **PATH, require="1", forbid="4", curves=every)
    curves = {name: t for name, t in traces(app, 2).items() if t["x"] != [None]}
    assert len(curves) == 6 + 2 + 3
    for curve in curves.values():
        assert curve["x"] == [1, 2, 3, 4, 5, 6]
        # Node 1 alone, and every node but 4.
        assert (curve["y"][0], curve["y"][-1]) == pytest.approx(np.sqrt([21 / 14, 1 / 28]))


@pytest.mark.parametrize(
    ("mode", "paper"),
    [("noise-corrupted", "CR1"), pytest.param("noise-free", "CR2", marks=pytest.mark.extended)],
)
def test_bounds_offers_what_fits_the_mode_and_encloses_the_optimum(mode, paper):
    shown = {f"show-{name}": "True" for name in ("spectral", "tight", "overlap", "heat")}
    app = visit("bounds", **LATTICE, mode=mode, **shown)
    app.number_input("sweep-to").set_value(3)
    drawn, network = traces(rerun(app), 0), generate(LATTICE["network"])
    lowers = [paper, "Spectral", "Tight", "Overlap", "Heat"]
    boxes = [box.label for box in app.main.checkbox]
    assert boxes == [*lowers, "Cover", "Greedy, then swap", "Prove optima"]
    lowers[0] = f"The paper's bound ({paper})"
    kappa = network.degrees if mode == "noise-corrupted" else None
    optima = np.array([min(brute_force(network, count, kappa).values()) for count in (1, 2, 3)])
    assert drawn["Proved optimum"]["y"] == pytest.approx(optima)
    highest = np.max([drawn[name]["y"] for name in lowers], axis=0)
    assert drawn["Highest lower bound"]["y"] == pytest.approx(optima)
    assert (highest <= optima).all()
    shares = traces(app, 1)["Followers"]["marker"]["color"]
    assert np.frombuffer(base64.b64decode(shares["bdata"])).sum() == pytest.approx(2)


def curves(app):
    return [name for name, trace in traces(app, 0).items() if trace["mode"] == "lines+markers"]


def test_bounds_opens_with_three_curves_and_the_others_are_a_click_away():
    app, network = visit("bounds", **LATTICE, **{"sweep-to": "3"}), generate(LATTICE["network"])
    three = ["Our best bound", "The paper's bound (CR1)", "Best found"]
    assert curves(app) == three
    optima = [min(brute_force(network, count, network.degrees).values()) for count in (1, 2, 3)]
    for name in ("Best found", "Our best bound"):
        assert traces(app, 0)[name]["y"] == pytest.approx(optima)
    switch(app, "Tight").check()
    assert set(curves(rerun(app))) == {*three, "Tight"}
    app.toggle("curves-only").set_value(True)
    assert curves(rerun(app)) == ["CR1", "Tight", "Greedy, then swap"]


def test_curves_only_is_the_papers_figure_and_a_link_can_add_a_slow_bound():
    short = {"sweep-to": "2"}
    app = visit("bounds", **LATTICE, **short, **{"curves-only": "True"})
    assert list(traces(app, 0)) == ["CR1", "Greedy, then swap"]
    app = visit("bounds", **LATTICE, **short, **{"add-cover": "True", "show-cr1": "False"})
    assert curves(app) == ["Our best bound", "Cover", "Best found"]


def test_the_gap_is_relative_or_absolute():
    app = visit("bounds", **COMPLETE, **{"show-spectral": "True"})
    # J = 1/1 + 2/4 with one leader, and the spectral bound is 3/4.
    assert traces(app, 2)["Spectral"]["y"][0] == pytest.approx(50)
    app.toggle("relative").set_value(False)
    assert traces(rerun(app), 2)["Spectral"]["y"][0] == pytest.approx(0.75)


def test_the_sentence_under_the_gap_is_about_the_curves_that_are_on():
    on = {"curves-only": "True", "show-cr2": "False", "show-spectral": "True"}
    app = visit("bounds", **COMPLETE, **on)
    # Every optimum is proved, but the spectral bound of 3/4 is half of J with one leader.
    assert any("50% with 1 leader" in caption.value.replace("\\", "") for caption in app.caption)
    switch(app, "Spectral").uncheck()
    assert any("no gap to draw" in caption.value for caption in rerun(app).caption)


def test_curves_only_leaves_out_every_proof_that_has_no_curve():
    off = {f"show-{name}": "False" for name in ("spectral", "tight", "overlap", "heat")}
    app = visit("bounds", **LATTICE, **off, **{"curves-only": "True", "relative": "False"})
    drawn = traces(app, 0)
    assert list(drawn) == ["CR1", "Greedy, then swap"]
    between = np.subtract(drawn["Greedy, then swap"]["y"], drawn["CR1"]["y"])
    assert traces(app, 2)["CR1"]["y"] == pytest.approx(between)
    assert any("between the upper and the lower" in caption.value for caption in app.caption)


def test_there_is_one_verdict_with_the_papers_bound_beside_it():
    app = visit("bounds", **PATH)
    assert list(metrics(app).values()) == ["4.5", "4.5", "0%", "0.567"]  # √(4.5/2/7)
    assert any("Proved optimal" in text.value for text in app.markdown)
    assert any("The paper's bound CR2" in text.value for text in app.caption)


def test_optima_can_be_proved_at_every_count():
    app = visit("bounds", network="lattice:7x7", leaders="1", **{"sweep-to": "6"})
    assert 6 not in traces(app, 0)["Proved optimum"]["x"]
    switch(app, "Prove optima").check()
    assert traces(rerun(app), 0)["Proved optimum"]["x"] == list(range(1, 7))


def test_a_pick_is_set_against_the_solver_with_as_many():
    app = visit("compare", **PATH | {"leaders": "3"}, pick="1")
    assert list(metrics(app).values()) == ["1.22", "0.926", "−24.4%", "0 of 1", "21", "12"]


def test_panels_show_each_count_on_one_colour_scale():
    app = visit("compare", **PATH, **{"compare-kind": "Counts", "panels": "1, 2, 70"})
    drawn = traces(app, 0)
    assert drawn["Leaders, 1 leader"]["text"] == ["4"]
    assert drawn["Leaders, 2 leaders"]["text"] == ["2", "6"]
    scale = json.loads(app.get("plotly_chart")[0].proto.spec)["layout"]["coloraxis"]
    assert (scale["cmin"], scale["cmax"]) == pytest.approx(np.sqrt([3 / 8, 3 / 2]))
    assert "70" in app.warning[0].value


def test_with_no_bound_on_the_leaders_are_still_shown():
    app = visit("bounds", **LATTICE)
    for box in app.main.checkbox:
        box.uncheck()
    assert metrics(rerun(app))["Gap"] == "0%"
    assert len(traces(app, 0)["Best found"]["y"]) == 10


def test_a_long_sweep_is_thinned_keeps_the_chosen_count_and_says_so(monkeypatch):
    monkeypatch.setattr(sweeps, "_MOST_POINTS", 3)
    app = visit("bounds", **LATTICE)
    app.number_input("sweep-to").set_value(500)
    assert traces(rerun(app), 3)["Swaps"]["x"] == [1, 2, 6, 12]
    assert "up to 12, the most that can lead" in told(app)
    assert "4 numbers of leaders" in told(app)


@pytest.mark.parametrize(("mode", "least"), [("noise-corrupted", 4 / 3), ("noise-free", 0)])
def test_every_node_may_lead(mode, least):
    # With κ = 1 at both nodes, Σ is the inverse of [[2, −1], [−1, 2]].
    query = {"network": "path:n=2", "leaders": "2", "mode": mode}
    app = visit("bounds", **query)
    assert traces(app, 0)["Proved optimum"]["y"][1] == pytest.approx(least)
    assert metrics(app)["Gap"] == "0%"
    assert min(curve["y"][1] for curve in traces(app, 2).values()) == pytest.approx(0, abs=1e-6)

    app = visit("compare", **query, **{"curves-log": "True"})
    assert list(metrics(app).values())[2:4] == ["0%", "2 of 2"]
    assert traces(app, 2)["Greedy"]["y"][1] == pytest.approx(math.sqrt(least / 2 / 2))
    said = " ".join(caption.value for caption in app.caption)
    assert ("largest error" in said) == bool(least)
    assert ("log scale cannot show" in said) != bool(least)

    assert "Take fewer leaders" in told(visit("spectrum", **query))


@pytest.mark.parametrize("route", ["compare", "bounds"])
class TestBothPages:
    def test_two_nodes_are_enough(self, route):
        app = visit(route, network="path:n=2", leaders="1", mode="noise-free")
        assert app.metric[0].value == {"bounds": "1", "compare": "0.5"}[route]  # J, and √(J/2/2)

    def test_a_large_network_waits_to_be_asked(self, route, monkeypatch):
        monkeypatch.setattr(sweeps, "_ASK_FROM", 7)
        app = visit(route, **PATH)
        assert not app.get("plotly_chart")
        assert [button.label for button in app.main.button] == [
            "Use a smaller path",
            "Use an example network",
            "Start anyway",
        ]
        app.main.button[2].click()
        assert rerun(app).get("plotly_chart")

    def test_the_python_shown_gives_the_curves_drawn(self, route):
        app = visit(route, **LATTICE, forbid="(2,2)", seed="3", **{"show-swap": "True"})
        exec(app.code[0].value, names := {})
        drawn = traces(app, 2 if route == "compare" else 0)
        by_swap = [each.objective for each in names["by_swap"]]
        if route == "compare":
            median = np.median(names["simple"].random, axis=0)
            assert drawn["Greedy, then swap"]["y"] == [each.error for each in names["by_swap"]]
            assert drawn["Median random pick"]["y"] == pytest.approx(np.sqrt(median / 2 / 12))
        else:
            assert drawn["Greedy, then swap"]["y"] == by_swap
            bounds = [each.lower_bound for each in names["cr1"]]
            assert drawn["The paper's bound (CR1)"]["y"] == pytest.approx(bounds)


def test_criteria_are_named_in_words_and_a_spare_counts_only_for_the_errors():
    query = {"network": "path:n=3", "mode": "noise-free", "leaders": "2", "spare": "1"}
    app = visit("compare", **query, curves="none", **{"compare-kind": "Criteria"})
    # Either pair can lose a leader and keep only an end, so J = 1 + 2 and W = 2. With no loss, the
    # two ends hold the middle at the rate 2.
    assert [each.label for each in app.metric] == [
        "Typical error",
        "Worst error",
        "Time to settle",
    ] * 3
    assert [each.value for each in app.metric[6:]] == ["0.707", "1", "0.5"]
    assert any("after the worst loss" in caption.value for caption in app.main.caption)
    assert (
        traces(app, 2)["Followers"]["marker"]["colorbar"]["title"]["text"] == "Error with no loss"
    )


def swept_counts(app):
    """The counts of each sweep in the page's Python, by the sweep's name."""
    found = re.findall(r"(\w+) = engine.sweep\(network, (range\(.*?\)|\[.*?\])", app.code[0].value)
    return {name: list(eval(counts)) for name, counts in found}


@pytest.mark.parametrize(("leaders", "needed"), [(2, [2, 4, 5]), (4, [4, 5])])
def test_a_bound_with_no_curve_is_left_out_where_the_optimum_is_proved(
    leaders, needed, monkeypatch
):
    monkeypatch.setattr("pages.views.bounds.sweeps.is_easy", lambda _, count: count <= 3)
    app = visit("bounds", **LATTICE | {"leaders": str(leaders), "sweep-to": "5"})
    swept = swept_counts(app)
    assert (swept["overlap"], swept["tight"], swept["spectral"]) == (needed, [leaders], [4, 5])
    network = generate("lattice:3x4")
    optima = [min(brute_force(network, k, network.degrees).values()) for k in (1, 2, 3)]
    best = traces(app, 0)["Our best bound"]
    assert (best["x"], best["y"][:3]) == ([1, 2, 3, 4, 5], pytest.approx(optima))
    app.segmented_control("relaxation").set_value("overlap")
    assert any("of the leadership" in each.value for each in rerun(app).caption)
    switch(app, "Overlap").check()
    assert swept_counts(rerun(app))["overlap"] == [1, 2, 3, 4, 5]


def test_the_best_bound_for_more_leaders_holds_for_fewer(monkeypatch):
    monkeypatch.setattr("pages.views.bounds.sweeps.is_easy", lambda *_: False)
    monkeypatch.setattr("pages.views.bounds.sweeps._QUICK_UP_TO", {"heat": math.inf})
    app = visit("bounds", network="lattice:5", leaders="3", criterion="worst", **{"sweep-to": "3"})
    best, found = (traces(app, 0)[name]["y"] for name in ("Our best bound", "Best found"))
    assert best[1] == best[2] == pytest.approx(found[2])
