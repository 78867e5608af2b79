"""Designs on the Links page: its three questions, a file of candidates, and Use this network."""

import json
import shlex
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest
from streamlit.testing.v1 import AppTest

import engine
from engine.cli.main import main
from engine.generators.questions import DESIGNS
from engine.links import edited, link_columns, marked_links, start_of, with_marks
from pages.components.choices import uploads
from pages.components.navigation import PAGES, ROOT
from tests.pages.driving import checked, errors, figures, labelled, press, switch, texts

NAMES = b"name\na\nb\nc\nd\n"
SQUARE = b"id,x,y,fee\na,0,0,3\nb,1000,0,1\nc,1000,1000,2\nd,0,1000,5\n"
# Every pair of the square, of which a path is built.
POOL = (
    b"source,target,sigma (mm),price,built\n"
    b"a,b,1,1,yes\nb,c,1,1,yes\nc,d,1,1,yes\na,d,1,2,no\na,c,2,1,no\nb,d,3,1,no\n"
)
PAIRS = b"from,to,sigma (mm),cost\na,b,1,1\nb,c,1,1\nc,d,1,1\na,d,1,1\na,c,1,9\n"


def visited(route, query):
    app = AppTest.from_file(ROOT / "app.py", default_timeout=120)
    app.switch_page(f"pages/{route}.py").query_params.update(query)
    return checked(app)


def opened(data=POOL, route="links", **query):
    own = {"network": "upload", "file": kept("net.csv", data), "leaders": "1"}
    if data == POOL:
        own |= {"nodes": kept("nodes.csv", SQUARE), "leader-error": "1"}
    return visited(route, own | {name.replace("_", "-"): v for name, v in query.items()})


def reopened(app, route="links"):
    """A new visit to the address that `app` has."""
    return visited(route, app.session_state["address"])


def kept(name, data):
    return uploads.keep(uploads.File(name, data))


def upload(app, box, name, data):
    [uploader] = [each for each in app.file_uploader if each.key.rpartition("-")[0] == box]
    uploader.set_value((name, data, "text/csv"))
    return checked(app)


def links(app):
    table = app.dataframe[0].value
    return sorted("".join(sorted(pair)) for pair in zip(table["From"], table["To"], strict=True))


def traces(app):
    return [each["name"] for each in json.loads(app.get("plotly_chart")[0].proto.spec)["data"]]


def now(app):
    return app.session_state["checked_choices"]


def test_a_list_of_names_is_designed_from_nothing_and_then_serves_every_page():
    app = opened(NAMES, link_error="2 mm", link_count="4")
    # A ring of four has tr L⁺ = 5/4 at unit weights, so each variance is 4 · 5/16.
    assert (figures(app)["Typical error"], figures(app)["J"]) == ("1.12 mm", "5")
    press(app, "Use this network")
    assert (figures(app)["Typical error"], errors(app)) == ("1.12 mm", [])
    assert (now(app).network.edges, "Added earlier (4)" in traces(app)) == (4, True)
    assert now(press(app, "Undo")).network.edges == 0
    assert figures(app)["J"] == "5"


@pytest.mark.parametrize(
    "route",
    [
        pytest.param(r, marks=[pytest.mark.extended] * (r != "explore"))
        for r in PAGES
        if r != "links"
    ],
)
def test_every_other_page_points_nodes_with_no_links_to_links(route):
    app = opened(NAMES, route, tolerance="1")
    assert errors(app) == []
    assert labelled(app.button, "Design its links")


@pytest.mark.extended
@pytest.mark.parametrize("view", ["By hand", "Weak links"])
def test_the_other_views_take_nodes_with_no_links(view):
    app = opened(NAMES, link_view=view, link_edit='["a","b",1]')
    assert "infinite" in " ".join(texts([*app.warning, *app.info]))


def test_bought_leaders_stay_put_and_new_links_stay_marked():
    asked = {"keep": "none", "link_budget": "6", "link_cost": "price", "cost": "fee", "buy": "True"}
    app = opened(**asked, link_leaders="No leaders", tolerance="9")
    rows = [(0, 1, 1, 1), (1, 2, 1, 1), (2, 3, 1, 1), (0, 3, 1, 2), (0, 2, 4, 1), (1, 3, 9, 1)]
    items = [(np.eye(4)[i] - np.eye(4)[j], variance, price) for i, j, variance, price in rows]
    items += [(np.eye(4)[i], 1, fee) for i, fee in enumerate([3, 1, 2, 5])]
    designs = (each for size in range(4, 7) for each in combinations(items, size))
    matrices = [
        sum(np.outer(b, b) / variance for b, variance, _ in each)
        for each in designs
        if sum(price for *_, price in each) <= 6
    ]
    best = min(np.trace(np.linalg.inv(m)) for m in matrices if np.linalg.matrix_rank(m) == 4)
    assert float(figures(app)["J"]) == pytest.approx(best, rel=1e-4)
    explore = reopened(press(app, "Use this network"), "explore")
    assert (now(explore).require, now(explore).count, now(explore).goal) == (("b", "c"), 2, {})
    assert float(figures(explore)["J (mm²)"]) == pytest.approx(best, rel=1e-4)
    assert "Added earlier (3)" in traces(explore)


def test_the_chosen_leaders_are_not_chosen_anew():
    path = b"source,target\n1,2\n2,3\n3,4\n4,5\n"
    # With 1–5 it is a ring, on which every node would do as the leader.
    app = press(opened(path, mode="noise-free", link_count="1"), "Use this network")
    assert (now(app).require, figures(app)["J before"]) == (("3",), "4")
    assert "Added earlier (1)" in traces(app)
    assert now(press(app, "Undo")).require == ()


@pytest.mark.extended
def test_a_refusal_stands_beside_the_controls_that_mend_it():
    app = opened(keep="none", link_budget="2", link_cost="price")
    assert "too small" in errors(app)[0]
    checked(app.text_input("link-budget").set_value("3").run())
    assert (errors(app), links(app)) == ([], ["ab", "bc", "cd"])


@pytest.mark.extended
@pytest.mark.parametrize(
    ("query", "said"),
    [
        ({"link_tolerance": "0.01"}, "0.01 mm"),
        ({"link_tolerance": "soon"}, "'soon'"),
        ({"link_budget": "-3", "link_cost": "1"}, "budget"),
        ({"link_budget": "3", "link_cost": "toll"}, "'toll'"),
        ({"link_budget": "3"}, "needs the links' prices"),
        ({"keep": "spine"}, "'spine'"),
        ({"keep": "none", "link_count": "3", "link_spare": "True"}, "link"),
        ({"link_error": "2 kg", "among": "all"}, "kg"),
        ({"among": "file", "candidates": "gone", "candidates_name": "p.csv"}, "'p.csv'"),
    ],
    ids=str,
)
def test_what_cannot_be_had_is_said_and_stays_in_its_control(query, said):
    app = opened(**{"keep": "built"} | query)
    [error] = errors(app)
    assert (said in error, "--" in error) == (True, False)
    assert all(now(app).screen[name.replace("_", "-")] == (v,) for name, v in query.items())
    assert "Spare leader" not in [box.label for box in app.main.checkbox]


@pytest.mark.extended
def test_a_tolerance_that_is_met_already_asks_for_no_link():
    app = opened(link_tolerance="50", among="existing")
    assert (errors(app), links(app)) == ([], [])
    assert labelled(app.button, "Use this network").disabled


@pytest.mark.extended
def test_the_controls_pose_a_design_step_by_step():
    app = opened(link_leaders="No leaders")
    assert app.selectbox("keep").options == ["All links", "No link", "built"]
    checked(app.selectbox("keep").set_value("built").run())
    assert (errors(app), links(app)) == ([], ["ac", "ad"])
    switch(app, "link-how-many", "Budget")
    assert app.selectbox("link-cost-from").value == "price"
    checked(app.text_input("link-budget").set_value("2").run())
    assert links(app) == ["ad"]
    checked(app.checkbox("buy").check().run())
    assert "No leader is bought until" in " ".join(texts(app.caption))
    checked(app.selectbox("links-cost").set_value("fee").run())
    assert (now(app).cost, "Bought (1)" in traces(app)) == ("fee", True)


def with_candidates(**query):
    app = opened(NAMES, among="file", **query)
    assert "Upload a file of candidates" in texts(app.info)[0]
    return upload(app, "candidates", "pairs.csv", PAIRS)


def test_a_file_of_candidates_outlives_a_reload_and_travels_in_a_study(downloads):
    app = reopened(with_candidates(link_budget="4", link_cost="cost"))
    assert (links(app), "Left out (1)" in traces(app)) == (["ab", "ad", "bc", "cd"], True)
    study = downloads["net.study.json"]()
    assert now(app).screen["candidates"][0].encode() not in study
    other = upload(opened(NAMES, link_count="0"), "study", "net.study.json", study)
    assert links(other) == links(app)


@pytest.mark.extended
def test_a_damaged_file_of_candidates_in_a_study_is_asked_for_again():
    screen = {"among": ("file",), "candidates-name": ("p.csv",), "candidates-content": ("é",)}
    study = engine.files.study_bytes(engine.Study(engine.generate("path:3"), {"count": 1}, screen))
    said = errors(upload(opened(NAMES, link_count="0"), "study", "net.study.json", study))
    assert ["is damaged" in said[0], "'p.csv'" in said[1]] == [True, True]


@pytest.mark.extended
def test_a_refused_file_of_candidates_is_mended_by_its_own_reading_options():
    app = upload(opened(NAMES, among="file"), "candidates", "p.csv", PAIRS + b"a,z,1,1\n")
    assert "no node 'z'" in errors(app)[0]
    checked(app.checkbox("candidate-skip_invalid").check().run())
    assert (errors(app), now(app).screen["candidate-skip-invalid"]) == ([], ("true",))


@pytest.mark.extended
def test_the_leaders_of_a_saved_result_are_taken_with_their_kind(tmp_path):
    engine.save(engine.evaluate(engine.read(POOL), ["d"], kappa=3), tmp_path / "r.json")
    app = opened(link_leaders="Named", keep="built")
    upload(app, "leaders-from", "r.json", (tmp_path / "r.json").read_bytes())
    assert (now(app).screen["link-leader"], now(app).kappa) == (("d",), "3")
    assert now(app).leader_error is None
    assert float(figures(app)["J before"]) == pytest.approx(4 / 3 + 1 + 2 + 3, rel=1e-4)
    assert errors(upload(app, "leaders-from", "r.json", b"{}"))
    assert now(app).screen["link-leader"] == ("d",)


@pytest.mark.extended
@pytest.mark.parametrize(
    ("data", "query"),
    [
        (POOL, {"keep": "built", "link_count": "2", "times": "2", "link_spare": "True"}),
        (POOL, {"keep": "none", "link_tolerance": "0.13 cm", "link_cost": "price"}),
        (POOL, {"keep": "none", "link_target": "7", "important": ["a", "b", "c"]}),
        (POOL, {"keep": "none", "criterion": "convergence", "link_target_rate": "0.15"}),
        (POOL, {"keep": "none", "criterion": "worst", "link_leaders": "Named", "link_leader": "a"}),
        (POOL, {"keep": "built", "link_budget": "5", "link_cost": "2", "buy": "True", "cost": "fee"}
         | {"forbid": "c", "link_leaders": "No leaders"}),
        (SQUARE, {"keep": "none", "link_budget": "4500", "link_cost": "distance", "within": "1500"}
         | {"link_error": "1 mm", "link_error_per_km": "1 ppm", "link_error_per_root_km": "2"}),
        (NAMES, {"among": "file", "candidate_weights": "variance", "candidate_header": "true"}
         | {"candidate_column": ["source=to", "target=from"], "candidate_weight_column": "cost"}),
    ],
    ids=lambda value: " ".join(value) if isinstance(value, dict) else "",
)  # fmt: skip
def test_the_code_gives_the_pages_design(data, query, downloads, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for name, content in {"net.csv": data, "nodes.csv": SQUARE, "pairs.csv": PAIRS}.items():
        Path(name).write_bytes(content)
    app = opened(data, candidates=kept("pairs.csv", PAIRS), **query)
    assert errors(app) == []
    shown = json.loads(downloads["net-links.json"]())
    for name, text in query.items():  # Each control has reached the engine.
        keyword = name if name in shown["settings"] else name.removeprefix("link_")
        if keyword in shown["settings"].keys() - {"leaders"}:
            assert shown["settings"][keyword], (name, text)
    python, command = (code.value for code in app.code)
    exec(python, names := {})
    capsys.readouterr()
    main([*shlex.split(command)[1:], "--json"])
    for again in (names["result"].to_dict(), json.loads(capsys.readouterr().out)):
        for key in ("links", "leaders", "objective", "cost"):
            assert json.dumps(again[key]) == json.dumps(shown[key])
    for build in downloads.values():
        assert build()
    was = app.metric[0].value.split(" → ")[-1]
    press(app, "Use this network")
    if not shown["spare"] and "link_target_rate" not in query:
        assert (errors(app), app.metric[0].value) == ([], was)


@pytest.mark.extended
@pytest.mark.parametrize("keep", ["all", "none"])
def test_a_design_for_the_largest_component_leaves_the_others_as_they_are(keep):
    edges = b"source,target\na,b\nb,c\nc,d\na,d\nx,y\n"
    app = opened(edges, keep=keep, link_count="1" if keep == "all" else "3", importance="degree")
    was = app.metric[0].value.split(" → ")[-1]
    network = now(press(app, "Use this network")).network
    assert (network.nodes, network.edges) == (6, 6 if keep == "all" else 4)
    assert app.metric[0].value.split(" → ")[0] == was


@pytest.mark.extended
@pytest.mark.parametrize("example", DESIGNS, ids=lambda example: example.title)
@pytest.mark.usefixtures("small_quotas")
def test_one_click_opens_an_example(example, downloads):
    app = opened(network=example.spec, link_count="0", kappa="3", nodes="")
    press(app, f":primary[Try an example: {example.title.lower()}]")
    assert (errors(app), list(app.warning), example.summary in texts(app.caption)) == ([], [], True)
    shown = json.loads(next(build for name, build in downloads.items() if "links.json" in name)())
    assert all(shown["settings"][name] == value for name, value in example.links.items())
    assert len(shown["links"]) < engine.generate(example.spec).edges


def test_marks_add_up_and_leave_another_column_of_their_name():
    network = engine.read(b"source,target,weight,added\na,b,1,1999\nb,c,1,2004\n")
    assert marked_links(network) == []
    once = with_marks(edited(network, [("a", "b", 2)]), [("b", "a")])
    assert once.link_frame()[["weight", "added"]].values.tolist() == [[1, 0], [1, 0], [2, 1]]
    assert once.link_columns["input_added"][:2].tolist() == [1999, 2004]
    twice = with_marks(edited(once, [("a", "c")]), [("a", "c")])
    assert marked_links(twice) == [("a", "b"), ("a", "c")]
    assert marked_links(edited(twice, cut=[("a", "b")])) == [("a", "c")]


def test_a_design_starts_with_a_number_of_links_that_joins_the_nodes():
    pool = engine.read(POOL)
    assert link_columns(pool, flags=True) == ["built"]
    counts = [start_of(pool, keep).usual_count(None) for keep in ("all", "built", "none")]
    assert counts == [3, 2, 5]
    assert start_of(engine.generate("path:9"), "none").usual_count(None) == 8
