import csv
import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine
from engine.export import LINK_WRITERS
from tests.export.designs import AFTER_LOSS, ASKED, INTACT, RING, ring, survey, variances

SAMPLES = Path(__file__).parents[1] / "samples"


def written(result, ending):
    return LINK_WRITERS[ending].write(result)


def rows(data):
    return list(csv.DictReader(data.decode("utf-8-sig").splitlines()))


def test_the_work_list_has_each_link_and_each_new_leader_with_its_price():
    *links, leader = rows(written(ring(), ".csv"))
    assert {frozenset((row["source"], row["target"])) for row in links} == RING
    assert {(row["task"], row["sigma (mm)"], row["price (EUR)"]) for row in links} == {
        ("link", "2.0", "10.0")
    }
    assert sorted(row["route"] for row in links) == ["'=1+1", "<b>ford</b>", "path", "path"]
    assert {row["exists"] for row in links} == {"no"}
    assert [leader[name] for name in ("task", "source", "price (EUR)")] == ["leader", "D", "5.0"]
    assert (leader["total_cost"], leader["format_version"]) == ("45.0", "2")


@pytest.mark.parametrize("source", ["now", "sample"])
def test_the_work_list_reads_back_as_a_network_and_as_candidates(source, tmp_path):
    data = written(ring(), ".csv") if source == "now" else (SAMPLES / "links-2.csv").read_bytes()
    network = engine.read(data)
    assert (network.edges, network.measured, network.unit, network.warnings) == (4, True, "mm", ())
    assert network.weights.data == pytest.approx(1 / 4)
    (tmp_path / "work.csv").write_bytes(data)
    again = engine.add_links(survey(), 4, candidates=tmp_path / "work.csv", **ASKED)
    assert (set(map(frozenset, again.links)), again.cost, again.warnings) == (RING, 40, ())
    assert again.weights == pytest.approx([1 / 4] * 4)


def test_repeats_have_a_row_each_and_add_up_when_they_are_read():
    result = engine.add_links(b"from,to,sigma\na,b,1\nb,c,2\n", 3, keep="none", times=2)
    assert sorted(row["sigma"] for row in rows(written(result, ".csv"))) == ["1.0", "2.0", "2.0"]
    assert sorted(engine.read(written(result, ".csv")).weights.data) == [0.5, 0.5, 1, 1]
    assert nx.parse_graphml(written(result, ".graphml")).edges["b", "c"]["times"] == 2
    assert result.facts()["Design"] == "3 added on 2 pairs"


# The columns from "gap" on have the names of others in a list of work, or in a result.
OFFERS = b"""id,from,to,error (mm),no,note,@crew,gap,task,leader,Target
007,a,b,1,17,=1+1,North,wide,dig,Ann,prism
008,b,c,2,,,South,,fly,Bob,pole
010,a,c,90,19,far,West,none,walk,Cy,pole
"""
OWN = "id", "no", "note", "'@crew", "input_gap", "input_task", "leader", "Target"


@pytest.fixture(params=["a file", "the network's links"])
def offered(request, tmp_path):
    """A design with the first offer once, the second twice, and the leader b."""
    (path := tmp_path / "offers.csv").write_bytes(OFFERS)
    nodes = b"name,fee\na,9\nb,1\nc,9\n"
    asked = {"budget": 4, "times": 2, "link_cost": 1, "cost": "fee", "leader_error": 1}
    if request.param == "a file":
        return engine.add_links(engine.read(nodes), candidates=path, **asked)
    return engine.add_links(engine.read(path, nodes=nodes), keep="none", **asked)


def test_the_work_list_has_the_columns_that_the_user_gave_each_candidate(offered):
    assert sorted(
        [row[name] for name in ("task", *OWN)] for row in rows(written(offered, ".csv"))
    ) == [
        ["leader", *[""] * 8],
        ["link", "007", "17", "'=1+1", "North", "wide", "dig", "Ann", "prism"],
        *[["link", "008", "", "", "South", "", "fly", "Bob", "pole"]] * 2,
    ]


def test_the_users_columns_do_not_mislead_the_readers_of_a_work_list(offered, tmp_path):
    engine.save(offered, path := tmp_path / "work.csv")
    network = engine.read(path)
    assert (sorted(network.labels), network.unit) == (["a", "b", "c"], "mm")
    assert sorted(network.weights.data) == [0.5, 0.5, 1, 1]
    again = engine.add_links(OFFERS, 3, keep="none", candidates=path, leaders_from=path)
    assert (sorted(again.weights), again.leaders) == ([0.25, 0.25, 1], ("b",))
    names = rows(written(again, ".csv"))[0].keys()
    assert names >= {*OWN}
    assert names.isdisjoint({"input_objective", "input_error", "input_version"})


def test_a_link_that_is_chosen_among_all_pairs_has_its_columns_and_is_not_left_out():
    result = engine.add_links(b"from,to,crew\na,b,1st\nc,b,2nd\n", 3, keep="none", candidates="all")
    crews = {row["source"] + row["target"]: row["crew"] for row in rows(written(result, ".csv"))}
    assert (crews, result.left_out) == ({"ab": "1st", "bc": "2nd", "ac": ""}, ())


def test_the_work_list_gives_the_objective_and_its_bound_as_errors_too():
    unproved = replace(ring(), bounds=(4.0,), optimal=False)
    for row in rows(written(unproved, ".csv")):
        assert float(row["error"]) == pytest.approx(AFTER_LOSS.max() ** 0.5)
        assert (row["least_error"], row["unit"]) == ("2.0", "mm")
        assert float(row["gap"]) == pytest.approx(1 - 4 / AFTER_LOSS.max())


def test_a_label_that_looks_like_a_formula_is_inert_and_reads_back_as_it_was():
    data = written(engine.add_links(b"from,to\n=a,@b\n", 1, keep="none"), ".csv")
    assert [(row["source"], row["target"]) for row in rows(data)] == [("'=a", "'@b")]
    assert engine.read(data).labels == ("=a", "@b")


def test_a_plain_question_still_gives_the_csv_of_version_1():
    ligands = engine.read(SAMPLES.parent / "field" / "ligands.csv")
    result = engine.add_links(ligands, 2, leaders=["L1"], leader_error=0.3)
    was, now = rows((SAMPLES / "links-1.csv").read_bytes()), rows(written(result, ".csv"))
    assert [list(row) for row in now] == [list(row) for row in was]
    assert [(row["target"], row["format_version"]) for row in now] == [("L3", "1"), ("L4", "1")]
    assert [float(row["objective"]) for row in now] == pytest.approx([0.490828707, 0.481717493])


def test_the_map_has_every_link_with_its_status_and_reads_back_as_the_design():
    features = json.loads(data := written(ring(), ".geojson"))["features"]
    points, lines = ([each["properties"] for each in part] for part in (features[:5], features[5:]))
    assert [point["error"] for point in points] == pytest.approx(np.sqrt(INTACT))
    assert [(point["leader"], point["bought"]) for point in points[::3]] == [
        (True, False),
        (True, True),
    ]
    assert [line["status"] for line in lines] == ["kept", *["added"] * 4, *["left out"] * 2]
    assert (lines[-1]["route"], lines[-1]["sigma (mm)"], lines[-1]["weight"]) == ("ridge", 9, 0)
    assert features[5]["geometry"]["coordinates"] == [[8, 50], [8.1, 50]]
    again = engine.evaluate(engine.read(data), ["A", "D"], leader_error=1)
    assert again.variances == pytest.approx(INTACT)


def test_the_graphml_has_the_design_and_its_figures():
    graph = nx.parse_graphml(written(ring(), ".graphml"))
    links = [(a, b, weight) for a, b, weight in graph.edges(data="weight")]
    gains = {node: about["kappa"] for node, about in graph.nodes.items() if about["leader"]}
    assert variances(links, gains) == pytest.approx(INTACT)
    assert graph.graph["objective"] == pytest.approx(AFTER_LOSS.max())
    paid = [about.get("paid", 0) for part in (graph.nodes, graph.edges) for about in part.values()]
    assert sum(paid) == graph.graph["cost"] == 45
    assert graph.edges["C", "D"]["route"] == "<b>ford</b>"


@pytest.mark.parametrize("source", ["now", "sample"])
def test_the_study_asks_for_outages_and_not_for_a_spare_leader(source):
    saved = SAMPLES / "links-2.study.json"
    study = engine.open_study(written(ring(), ".study.json") if source == "now" else saved)
    again = engine.select(study.network, **study.settings)
    assert (again.leaders, again.spare, again.criterion) == (("A", "D"), 0, "worst")
    assert again.objective == pytest.approx(INTACT.max())
    assert again.outage.objective == pytest.approx(AFTER_LOSS.max())


def test_in_the_study_a_link_that_is_taken_twice_fails_once():
    asked = {"keep": "none", "times": 2, "spare": 1, "leaders": ["a"], "mode": "noise-free"}
    study = engine.open_study(
        written(engine.add_links(b"from,to,sigma\na,b,2\n", 2, **asked), ".study.json")
    )
    again = engine.select(study.network, **study.settings)
    assert (again.objective, again.outage.objective) == pytest.approx((2, 4))


def test_the_files_keep_every_name_of_their_samples():
    was, now = (
        [(SAMPLES / f"links-2{ending}").read_bytes() for ending in (".json", ".geojson")],
        [written(ring(), ending) for ending in (".json", ".geojson")],
    )
    for old, new in zip(map(json.loads, was), map(json.loads, now), strict=True):
        assert old.keys() <= new.keys()
        assert old["format_version"] == new["format_version"] == 2
    old, new = nx.read_graphml(SAMPLES / "links-2.graphml"), written(ring(), ".graphml")
    assert old.graph.keys() <= nx.parse_graphml(new).graph.keys()
    assert old.edges["B", "C"].keys() <= nx.parse_graphml(new).edges["B", "C"].keys()
    for ending in (".graphml", ".geojson"):
        network = engine.read(SAMPLES / f"links-2{ending}")
        assert engine.evaluate(network, ["A", "D"], leader_error=1).variances == pytest.approx(
            INTACT
        )


def test_the_json_and_the_facts_tell_the_goal():
    document, facts = json.loads(written(ring(), ".json")), ring().facts()
    assert [document[name] for name in ("cost", "budget", "bought", "kept")] == [45, 45, ["D"], 1]
    assert sorted(document["left_out"]) == [["A", "C"], ["B", "D"]]
    assert document["intact_objective"] == pytest.approx(INTACT.max())
    assert list(facts)[1] == "Worst error after the worst loss"
    assert facts["Worst error after the worst loss"].startswith(f"{AFTER_LOSS.max() ** 0.5:.3g} mm")
    assert facts["Cost"] == "45 of a budget of 45 EUR"
    assert facts["Design"] == "1 kept, 4 added, 2 left out"


@pytest.mark.parametrize(
    ("fewest", "proved"),
    [(4, ", proved the fewest possible"), (3, "; fewer than 3 cannot reach it")],
)
def test_the_verdict_on_a_target_counts_links(fewest, proved):
    goal = {"budget": None, "cost": None, "bought": (), "target": 9.0, "tolerance": 3.0}
    said = replace(ring(), fewest_possible=fewest, **goal).facts()["Target"]
    assert said == f"A worst error ≤ 3 mm after any one loss is reached with 4 links{proved}"


def test_with_no_leaders_the_rate_is_the_algebraic_connectivity():
    result = engine.add_links(engine.generate("path:4"), 1, criterion="convergence")
    assert result.rate == pytest.approx(2)  # of a ring of four
    assert result.facts()["Algebraic connectivity λ₂"] == "2, from 0.586"  # 2 − √2


def test_a_design_with_nothing_to_do_is_saved_in_every_format():
    result = engine.add_links(survey(), tolerance=9, leaders=["A"], leader_error=1)
    files = {ending: written(result, ending) for ending in LINK_WRITERS}
    assert (result.links, rows(files[".csv"]), len(result.to_frame())) == ((), [], 0)
    assert b"There is nothing to do" in files[".html"]
    assert "with no new link, proved the fewest" in result.facts()["Target"]
    assert engine.plot(result, "curve").data[-1].x == (0,)


def test_the_library_says_why_it_cannot_save_a_format(tmp_path):
    result = engine.add_links(engine.generate("path:3"), 1)
    for name, why in [("a.g2o", "Run `leaders link`"), ("a.geojson", "needs latitudes")]:
        with pytest.raises(engine.InputError, match=why):
            engine.save(result, tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_candidates_columns_reach_the_map(tmp_path):
    (path := tmp_path / "offers.csv").write_bytes(OFFERS)
    nodes = engine.read(b"name,lat,lon\na,1,1\nb,1,2\nc,2,2\n")
    result = engine.add_links(nodes, 2, keep="none", candidates=path)
    assert result.warnings == ()  # The points have no links whose unit could differ.
    features = json.loads(data := written(result, ".geojson"))["features"]
    lines = [each["properties"] for each in features[3:]]
    assert sorted((line["id"], line["@crew"]) for line in lines) == [
        ("007", "North"),
        ("008", "South"),
    ]
    assert sorted(engine.read(data).weights.data) == [0.25, 0.25, 1, 1]
