"""What is kept, what is offered at which weight, and what a design can start from."""

import json

import numpy as np
import pandas as pd
import pytest
from scipy.sparse.csgraph import connected_components

import engine
from engine.links import pose_links
from engine.links.candidates import EveryPair
from engine.links.posing import distances
from engine.model.network import link_table, symmetric_weights
from engine.model.wording import cautions
from tests.links.briefs import SURVEY, TRIANGLE, offered, posed, said

NAMES = ["a", "b", "c", "d"]


def test_a_column_keeps_its_links_and_offers_the_others_with_parallel_rows_apart():
    brief = posed(SURVEY, 2, keep="Built")
    kept = brief.problem.network
    assert kept.link_frame()[["source", "target", "weight", "built"]].values.tolist() == [
        ["a", "b", 1, 1],
        ["b", "c", 0.25, 1],
    ]
    assert (kept.unit, kept.measured, brief.source.edges) == ("mm", True, 5)
    assert offered(brief) == (["cd", "da", "ac", "ac"], pytest.approx([1, 1 / 16, 1 / 4, 1 / 16]))
    assert (brief.kept_rows.tolist(), brief.source_rows.tolist()) == ([0, 1], [2, 3, 4, 5])
    assert (brief.settings["keep"], brief.problem.joins) == ("built", 1)


def test_with_nothing_kept_the_gains_are_the_degrees_of_the_network_that_was_given():
    brief = posed(SURVEY, 3, keep="none", leaders=["b"], importance="degree")
    degrees = [1 + 1 / 16 + 5 / 16, 1.25, 0.25 + 1 + 5 / 16, 1 + 1 / 16]
    assert (brief.problem.network.edges, brief.problem.joins) == (0, 3)
    assert brief.problem.gains == pytest.approx(degrees)
    assert brief.problem.importance.values == pytest.approx(degrees)
    assert said(brief).count("by degree counts all the links that were given") == 2
    exact = posed(SURVEY, 3, keep="none", leaders=["b"], mode="noise-free").problem
    assert exact.with_links(brief.candidates.take(np.arange(3))).gains == pytest.approx(degrees)


@pytest.mark.parametrize(
    ("rows", "weights"),
    [
        (b"from,to,weight,built\na,b,2,no\nb,c,1,no\nb,a,4,no\n", [3, 1]),  # averaged
        (b"from,to,built\na,b,no\nb,c,no\na,b,no\n", [1, 1]),  # counted once
    ],
)
def test_rows_that_restate_one_link_are_one_candidate(rows, weights):
    brief = posed(rows, 2, keep="none")
    assert offered(brief) == (["ab", "bc"], weights)
    assert brief.source_rows.tolist() == [0, 1]
    assert posed(rows[:-3] + b"yes\n", 1, keep="built").kept_rows.tolist() == [0, 2]


def test_the_kinds_of_candidate_beside_links_that_are_not_kept():
    new = posed(SURVEY, 1, keep="built", candidates="new", link_error=5)
    assert (new.candidates.size, new.candidates.weight) == (4, pytest.approx(1 / 25))
    assert "take the candidates all" in cautions(new.problem.notices)[0]
    own = [1, 1 / 16, 1 / 4, 1 / 16]
    existing = posed(SURVEY, 1, keep="built", candidates="existing")
    assert offered(existing)[1] == pytest.approx([1, 1 / 4, *own])
    assert existing.source_rows.tolist() == [-1, -1, 2, 3, 4, 5]
    every = posed(SURVEY, 1, keep="built", candidates="all", link_error=5)
    pairs = ["cd", "da", "ac", "ac", "ab", "bc", "bd"]
    assert offered(every) == (pairs, pytest.approx(own + [1 / 25] * 3))
    listed = posed(SURVEY, 1, keep="built", candidates=[("b", "d", 2)])
    assert (offered(listed), listed.source_rows.tolist()) == ((["bd"], [2]), [-1])


def test_a_link_error_is_for_links_with_none_of_their_own():
    bare = posed(b"from,to\na,b\nb,c\n", 2, keep="none", link_error="2mm", leaders=["b"])
    assert (offered(bare)[1], bare.problem.unit) == ([0.25, 0.25], "mm")
    assert bare.problem.gains.tolist() == [0.25, 0.5, 0.25]
    own = posed(SURVEY, 3, keep="none", link_error="2mm")
    assert offered(own)[1][0] == 1
    assert "The link weight or error is not used" in said(own)


@pytest.mark.parametrize(
    "source",
    [
        NAMES,
        np.array(NAMES),
        pd.Series(NAMES),
        pd.DataFrame({"ligand": NAMES}),
        b"name\na\nb\nc\nd\n",
        b"name,x,y\na,0,0\nb,1,0\nc,0,2\nd,9,9\n",
        [("a", 0, 0), ("b", 1, 0), ("c", 0, 2), ("d", 9, 9)],
        {"a": (0, 0), "b": (1, 0), "c": (0, 2), "d": (9, 9)},
        [{"name": name, "lat": 50 + at, "lon": 8} for at, name in enumerate(NAMES)],
    ],
    ids=lambda source: type(source).__name__,
)
def test_names_or_points_are_enough_to_start(source):
    brief = posed(engine.read(source), 3, keep="none")
    assert (brief.source.labels, brief.source.edges) == (tuple(NAMES), 0)
    assert isinstance(brief.candidates, EveryPair)
    assert (brief.candidates.size, brief.candidates.heaviest) == (6, 1)
    assert "A new link has the weight 1" in said(brief)
    assert "Linked" not in said(brief)


def test_points_keep_the_links_of_a_radius_that_was_given_or_if_links_are_kept():
    assert offered(posed(engine.read(TRIANGLE, radius=4000), 2, keep="none"))[0] == ["ab", "ac"]
    assert posed(TRIANGLE, 1).problem.network.edges == 2


@pytest.mark.parametrize(
    "source", [[], [("a", "b")], [(1, 2, 0.5)], {1: [2, 3], 2: [1, 3], 3: [1, 2]}, [("a", "b", 1)]]
)
def test_a_list_that_may_be_of_links_is_not_taken_for_nodes(source):
    with pytest.raises(engine.InputError, match="Give a list of names"):
        engine.read(source)


def test_nodes_with_no_links_take_their_unit_from_the_link_error_or_the_candidates():
    brief = posed(NAMES, tolerance="0.5cm", link_error="2mm", leaders=["a"], criterion="worst")
    assert (brief.problem.unit, brief.candidates.weight, brief.target.objective) == ("mm", 0.25, 25)
    assert brief.problem.gains[0] == 0.25
    assert ["as one typical link" in each for each in cautions(brief.problem.notices)] == [True]
    pairs = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "sigma (cm)": [0.5, None]})
    brief = posed(NAMES, 2, candidates=pairs, link_error="2mm")
    assert (brief.problem.unit, offered(brief)[1]) == ("cm", pytest.approx([4, 25]))
    assert not cautions(brief.problem.notices)


@pytest.mark.parametrize(
    ("errors", "variances"),
    [
        ({"link_error": "3mm", "link_error_per_km": "1ppm"}, [18, 25, 34]),
        ({"link_error_per_km": "2 mm/km"}, [36, 64, 100]),
        ({"link_error": 0, "link_error_per_root_km": "2mm"}, [12, 16, 20]),
        (
            {"link_error": "1mm", "link_error_per_km": "0.1cm", "link_error_per_root_km": 1},
            [13, 21, 31],
        ),
    ],
)
def test_an_error_grows_with_the_length(errors, variances):
    brief = posed(TRIANGLE, 2, keep="none", **errors)
    assert offered(brief) == (["ab", "ac", "bc"], pytest.approx(1 / np.array(variances)))
    assert brief.problem.unit == "mm"
    assert "x and y are taken to be in metres" in cautions(brief.problem.notices)[0]


def test_lengths_come_from_a_column_from_positions_with_a_unit_or_from_the_globe():
    asked = {"keep": "none", "link_error_per_root_km": 1, "link_cost": "distance"}
    lines = pd.DataFrame({"from": ["a", "a"], "to": ["b", "c"], "length (km)": [9, None]})
    routed = posed(TRIANGLE, 2, candidates=lines, **asked)
    assert (offered(routed)[1], routed.prices.tolist()) == ([1 / 9, 1 / 4], [9000, 4000])
    in_km = posed(b"name,x (km),y (km)\na,0,0\nb,3,0\nc,0,4\n", 2, **asked)
    assert offered(in_km)[1] == pytest.approx([1 / 3, 1 / 4, 1 / 5])
    assert (in_km.prices.tolist(), in_km.currency) == ([3, 4, 5], "km")
    globe = posed(b"name,lat,lon\na,0,0\nb,0,90\n", 1, **asked)
    assert (globe.prices[0], globe.currency) == (pytest.approx(6_371_008.8 * np.pi / 2), "m")


@pytest.mark.parametrize("extra", [b"", b",x"])
def test_lines_that_have_only_a_length_get_their_errors_from_it(extra):
    lines = b"from,to,length (km)%s\na,b,4%s\nb,c,49%s\n" % (b",note" * bool(extra), extra, extra)
    asked = {"link_error_per_root_km": "2mm", "link_cost": "distance"}
    thinned = posed(lines, 2, keep="none", **asked)
    assert offered(thinned)[1] == pytest.approx([1 / 16, 1 / 196])
    assert (thinned.prices.tolist(), thinned.problem.unit) == ([4000, 49000], "mm")
    assert not cautions(thinned.problem.notices)
    new = pd.DataFrame({"from": ["a"], "to": ["c"], "length (m)": [9000]})
    added = posed(lines, 1, candidates=new, **asked)
    assert link_table(added.problem.network).weights == pytest.approx([1 / 16, 1 / 196])
    assert offered(added)[1] == pytest.approx([1 / 36])
    assert "1/value" not in said(added)


@pytest.mark.parametrize("shape", ["clusters", "line"])
def test_too_many_pairs_give_way_to_near_ones_that_join_all_with_no_bridge(monkeypatch, shape):
    monkeypatch.setattr(distances, "_NEIGHBOUR_ENTRIES", 1)
    points = np.random.default_rng(0).random((30, 2)) + 100 * (np.arange(30) // 10)[:, None]
    points[:, 1] *= shape == "clusters"
    points[1] = points[0]
    nodes = {f"n{at}": place for at, place in enumerate(points)}
    monkeypatch.setattr(distances, "MOST_PAIRS", 435)
    assert posed(nodes, 29, keep="none", link_cost="distance").candidates.size == 435
    monkeypatch.setattr(distances, "MOST_PAIRS", 434)
    brief = posed(nodes, 29, keep="none", link_cost="distance")
    links = brief.candidates.links
    assert len(set(zip(links.first, links.second, strict=True))) == len(links.first) < 200
    assert "The answer and its bound are for those" in cautions(brief.problem.notices)[0]
    for lost in range(len(links.first)):
        rest = links.at(np.delete(np.arange(len(links.first)), lost))
        assert connected_components(symmetric_weights(30, *rest))[0] == 1


def test_a_pose_graph_keeps_its_odometry():
    edges = (0, 1, 4), (1, 2, 4), (2, 3, 4), (0, 3, 10), (0, 3, 20), (0, 2, 1)
    text = "".join(f"EDGE_SE2 {a} {b} 1 0 0 {w} 0 0 {w} 0 1\n" for a, b, w in edges)
    brief = posed(text.encode(), 1, keep="odometry")
    assert offered(brief) == (["03", "03", "02"], pytest.approx([10, 20, 1]))
    assert link_table(brief.problem.network).weights.tolist() == [4, 4, 4]


def test_only_the_largest_component_is_thinned_if_that_is_asked():
    brief = posed(b"from,to,price\nx,y,\na,b,1\nb,c,2\n", 2, keep="none", components="largest")
    assert (offered(brief)[0], brief.source.labels) == (["ab", "bc"], ("a", "b", "c"))


@pytest.mark.parametrize("criterion", ["variance", "worst", "convergence"])
def test_a_spare_link_is_allowed_for_every_criterion(criterion):
    problem = posed(SURVEY, 4, keep="none", spare=1, criterion=criterion).problem
    assert (problem.losses.value, problem.settings.criterion) == ("any link", criterion)


def test_the_settings_are_plain_and_pose_the_same_question_again():
    asked = {"keep": "built", "link_cost": "price", "times": 2, "spare": 1, "leaders": ["a"]}
    first = posed(SURVEY, budget="$1,300", leader_error="1mm", **asked)
    again = posed(SURVEY, **json.loads(json.dumps(first.settings)))
    assert again.settings == first.settings
    assert (again.budget, again.times, offered(again)) == (1300, 2, offered(first))


@pytest.mark.parametrize(
    ("source", "asked", "message"),
    [
        (SURVEY, {"count": None}, "There must be one goal"),
        (SURVEY, {"tolerance": 1}, "There must be one goal"),
        (SURVEY, {"keep": "old"}, r"link column of yes and no \('sigma \(mm\)' · 'built'"),
        (SURVEY.replace(b"4,no", b"4,soon"), {"keep": "built"}, "'d' to 'a' has 'soon'"),
        (SURVEY, {"keep": "built", "count": 9, "times": 2}, "4 candidates, each taken at most 2"),
        (SURVEY, {"times": 0}, "number of times is 0"),
        (SURVEY, {"spare": 2}, "spare is 2"),
        (SURVEY, {"link_error_per_km": 1}, "length of the link from 'b' to 'd' is not known"),
        (SURVEY, {"link_error_per_km": 1, "link_weight": 1}, "Leave one out"),
        (SURVEY, {"link_error_per_km": 0}, "Every part of the link error is 0"),
        (SURVEY, {"link_error_per_km": -1}, "link error per km is -1"),
        (SURVEY, {"link_error_per_root_km": "1ppm"}, "--link-error-per-km"),
        (NAMES, {"link_error": "1 kcal/mol", "link_error_per_km": "1ppm"}, "errors of length"),
        (TRIANGLE + b"d,0,0\n", {"keep": "none", "link_error_per_km": 1}, "'a' to 'd' has no len"),
        (TRIANGLE, {"link_error": "2mm"}, "--keep none"),
        (NAMES, {"count": None, "tolerance": "3mm"}, "Give theirs in mm too"),
        (["a"], {}, "only the node 'a'"),
    ],
)
def test_a_question_that_makes_no_sense_is_refused(source, asked, message):
    with pytest.raises(engine.InputError, match=message):
        posed(source, **{"count": 1} | asked)


def test_a_count_can_take_every_candidate_as_often_as_allowed():
    assert posed(SURVEY, 8, keep="built", times=2).count == 8
    assert posed(range(60), 1_500).count == 1_500


def test_a_study_of_points_poses_the_design_that_the_points_do(tmp_path):
    points = engine.read(b"name,x (km),y (km)\na,0,0\nb,3,0\nc,0,4\nd,30,40\n")
    engine.save(engine.select(points, 1), path := tmp_path / "points.study.json")
    asked = {"keep": "none", "link_error_per_km": 1, "leaders": ["a"]}
    first, again = (posed(source, 3, **asked) for source in (points, path))
    assert offered(again) == offered(first)
    assert dict(zip(*offered(again), strict=True))["bc"] == pytest.approx(1 / 5**2)
    assert again.problem.softness == pytest.approx(first.problem.softness)


@pytest.mark.parametrize("leaders", [0, 1])
def test_a_grid_is_warned_of_its_leaders_stiffness_only_if_it_has_leaders(leaders):
    grid = engine.generate("power-grid")
    asked = {"criterion": "convergence", "importance": "capacity_pu"}
    notices = pose_links(grid, grid.labels[:leaders], asked).notices
    assert sum("as stiff as all its branches" in said for said in notices) == leaders
