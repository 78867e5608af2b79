"""`outages=True`, from the file that is read to the files that are saved."""

import csv
import io
import json
import math
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine
from engine.export import WRITERS
from engine.model import phrases

SAMPLE = Path(__file__).parents[1] / "samples" / "version-4-outages.study.json"
ASKED = {"mode": "noise-free", "bound": "none", "outages": True}
# The leader a, on a triangle with a tail. Each node's variance is its resistance to a.
KITE = b"source,target,weight\na,b,2\nb,c,1\na,c,1\nc,=d,1\n"


def written(result, ending):
    return WRITERS[ending].write(result)


def test_the_worst_outage_and_the_link_that_cuts_a_node_off():
    result = engine.evaluate(KITE, ["a"], **ASKED)
    outage = result.outage
    assert (outage.link, outage.splitting) == (("a", "b"), (("c", "=d"),))
    assert outage.objective == pytest.approx(2 + 1 + 2)
    assert outage.error == pytest.approx(math.sqrt(5 / 2 / 4))
    assert result.to_dict()["outage"]["link"] == ["a", "b"]
    assert engine.evaluate(KITE, ["a"]).to_dict()["outage"] is None


def test_on_a_tree_with_one_leader_every_link_cuts_nodes_off():
    result = engine.evaluate(engine.generate("path:3"), ["1"], **ASKED)
    assert result.outage == engine.Outage(splitting=(("1", "2"), ("2", "3")))
    assert "any one of 2 links cuts a node off" in phrases.outage_sentences(result)


def test_a_leader_keeps_its_gain_when_its_link_is_lost():
    outage = engine.evaluate(b"source,target,weight\na,b,4\n", ["a", "b"], outages=True).outage
    assert outage.objective == pytest.approx(1 / 4 + 1 / 4)


def test_beside_a_spare_every_leader_is_in_place():
    result = engine.evaluate(engine.generate("path:3"), ["1", "3"], spare=1, **ASKED)
    assert (result.objective, result.outage.objective) == pytest.approx((3, 1))
    assert "with every leader in place" in phrases.facts(result)["Worst outage"]


@pytest.mark.parametrize(
    ("criterion", "expected"), [("variance", 3.5), ("worst", 2), ("convergence", 1.5 + 1.25**0.5)]
)
def test_components_that_need_no_leader_are_left_out(criterion, expected):
    links = b"source,target\nx,y\na,b\nb,c\na,c\nc,tail\np,q\nq,r\n"
    asked = {"components": "all", "important": ["b", "c", "q"], "criterion": criterion}
    outage = engine.evaluate(links, ["a", "p", "r"], **asked, **ASKED).outage
    assert outage.link in (("a", "b"), ("a", "c"))
    assert (outage.objective, outage.splitting) == (pytest.approx(expected), ())


def test_sweeps_and_targets_have_the_outage_of_their_own_leaders():
    ring = engine.generate("ring:6")
    for result in [*engine.sweep(ring, [1, 2], **ASKED), engine.select(ring, target=3, **ASKED)]:
        # A ring that is cut beside a leader leaves a path of followers, held at one end.
        spans = {1: 1 + 2 + 3 + 4 + 5, 2: 1 + 2 + 4 / 3}
        assert result.outage.objective == pytest.approx(spans[len(result.leaders)])


@pytest.mark.parametrize(
    ("rows", "options", "left"),
    [
        ("source,target,weight\na,b,3\na,b,1\n", {}, 1),
        ("source,target,weight,name\na,b,3,one\na,b,1,two\n", {}, 1),
        ("source,target,weight\na,b,3\nb,a,1\n", {"repeats": "add"}, 1),
        ("source,target\na,b\na,b\na,b\n", {"repeats": "add"}, 2),
        ("source,target,weight\na,b,3\nb,a,3\n", {}, 0),
        ("source,target,weight,name\na,b,3,one\nb,a,1,two\n", {}, 0),
        ("source,target,name\na,b,one\na,b,two\n", {}, 0),
    ],
)
def test_rows_fail_apart_only_if_their_weights_add_up(rows, options, left):
    result = engine.evaluate(engine.read(rows.encode(), **options), ["a"], **ASKED)
    study = engine.open_study(written(result, ".study.json"))
    for outage in (result.outage, engine.evaluate(study.network, ["a"], **ASKED).outage):
        assert outage.objective == (pytest.approx(1 / left) if left else None)
        assert (outage.parallel, len(outage.splitting)) == (bool(left), not left)


def test_a_link_that_was_added_beside_another_fails_alone():
    doubled = engine.add_links(engine.generate("path:3"), 2, candidates="existing").network
    outage = engine.evaluate(doubled, ["1"], **ASKED).outage
    assert (outage.link, outage.splitting) == (("1", "2"), ())
    assert outage.objective == pytest.approx(1 + 1.5)


def test_the_files_have_the_outage():
    result = engine.evaluate(KITE, ["a"], **ASKED)
    (row,) = csv.DictReader(io.StringIO(written(result, ".csv").decode("utf-8-sig")))
    graph = nx.parse_graphml(written(result, ".graphml").decode()).graph
    for fields in (row, graph):
        assert (fields["outage_source"], fields["outage_target"]) == ("a", "b")
        assert float(fields["outage_objective"]) == pytest.approx(5)
        assert json.loads(fields["outage_splitting"]) == [["c", "=d"]]
    report = written(result, ".html").decode()
    assert "takes the typical error from 0.57 to 0.791" in report
    assert '<td class="name">=d</td>' in report
    assert {"Worst outage", "Cuts nodes off"} <= {trace.name for trace in engine.plot(result).data}


def test_a_study_needs_version_4_only_with_outages():
    for outages, version in ((False, 3), (True, 4)):
        result = engine.select(KITE, 1, criterion="worst", outages=outages)
        assert json.loads(written(result, ".study.json"))["format_version"] == version
    study = engine.open_study(SAMPLE)
    outage = engine.select(study.network, **study.settings).outage
    assert (outage.link, outage.objective) == (("a", "b"), pytest.approx(1 + 2))


def test_a_stop_keeps_the_leaders_and_says_that_the_outages_are_missing():
    def stop(progress):
        return "loss of each link" in progress.stage

    result = engine.evaluate(KITE, ["a"], progress=stop, **ASKED)
    assert (result.outage, result.stopped) == (None, True)
    assert "before the outages" in result.warnings[-1]


def test_outages_is_true_or_false():
    with pytest.raises(engine.InputError, match="Give True or False"):
        engine.select(KITE, 1, outages="no")


@pytest.mark.extended
@pytest.mark.parametrize("criterion", ["variance", "convergence"])
def test_the_outage_of_a_network_that_cannot_be_factored_is_an_estimate(use, criterion):
    graph = nx.connected_watts_strogatz_graph(200, 4, 0.3, seed=0)
    exact = engine.evaluate(graph, [0, 50], criterion=criterion, **ASKED).outage
    use("sketched")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("engine.links.covariance.ALWAYS_DENSE", 0)
        rough = engine.evaluate(graph, [0, 50], criterion=criterion, **ASKED).outage
    assert (exact.estimated, rough.estimated) == (False, True)
    assert rough.link == exact.link
    assert np.isclose(rough.objective, exact.objective, rtol=0.05)
