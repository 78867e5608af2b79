import re
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.linalg import block_diag

import engine
from engine.links import covariance
from engine.links.proof import exact
from engine.model.work import quotas
from tests.links import direct
from tests.oracles import from_dense, random_network, table

PATH = engine.generate("path:5")


def drawn(seed):
    """A small problem: the network, its candidates, the keywords and the same for the oracle."""
    rng = np.random.default_rng(seed)
    network = random_network(6, seed, decades=2, density=0.2)
    if seed % 4 == 3:
        parts = [random_network(size, seed).weights.toarray() for size in (3, 2)]
        network = from_dense(block_diag(*parts, [[0]]))
    leaders = sorted(rng.choice(6, seed % 3, replace=False).tolist())
    kappa = rng.uniform(0.2, 5, 6) if seed % 2 else None
    omega = rng.uniform(0.1, 3, 6) * (np.arange(6) != 2) if seed % 5 < 2 else None
    pairs = direct.new_pairs(network, 0.7)
    keywords = {"leaders": leaders, "importance": omega, "link_weight": 0.7}
    keywords |= {"mode": "noise-free"} if kappa is None else {"kappa": kappa}
    if seed % 7 < 3:
        pairs = [(i, j, rng.uniform(0.1, 9)) for i, j, _ in [*pairs, pairs[0]]]
        keywords |= {"candidates": pairs, "link_weight": None}
    return network, pairs, keywords, (leaders, kappa, omega)


@pytest.mark.parametrize("seed", range(24))
def test_small_problems_are_proved_optimal_and_agree_with_brute_force(seed):
    network, pairs, keywords, more = drawn(seed)
    result = engine.add_links(network, 3, **keywords)
    assert result.optimal
    assert result.objective == pytest.approx(direct.optimum(network, pairs, 3, *more))
    links = direct.links_of(result)
    assert result.curve == pytest.approx(
        [direct.objective(network, links[:count], *more) for count in range(4)]
    )
    assert 2 * result.variances == pytest.approx(
        direct.covariance(network, links, *more).diagonal()
    )


@pytest.mark.parametrize("seed", range(24, 42))
def test_without_enumeration_the_bound_holds_at_every_count(seed, proved, monkeypatch):
    monkeypatch.setattr(exact, "is_affordable", lambda *_: False)
    network, pairs, keywords, more = drawn(seed)
    result = engine.add_links(network, 2, **keywords)
    for count, bounds in enumerate(zip(result.bounds, *proved, strict=True)):
        assert max(bounds) <= direct.optimum(network, pairs, count, *more) * (1 + 1e-12)
    assert result.lower_bound > 0


@pytest.mark.parametrize(
    ("seed", "count"), [(0, 4), (2, 4), (3, 4), (7, 4), (1, 1), (4, 1), (5, 1)]
)
def test_enumeration_finds_the_optimum_from_a_poor_start(seed, count, monkeypatch):
    monkeypatch.setattr("engine.links.proof.exact._STRIP", 2)
    monkeypatch.setattr("engine.links.search.Search.improved", lambda _, start, work: start)
    monkeypatch.setattr("engine.links.pool.first_lowest", lambda v, _: int(np.argmax(v < np.inf)))
    network, pairs, keywords, more = drawn(seed)
    result = engine.add_links(network, count, **keywords)
    assert result.objective == pytest.approx(direct.optimum(network, pairs, count, *more))


@pytest.mark.parametrize("case", table("links.tsv")[:3], ids=lambda case: case["source"])
def test_the_reference_cases(case):
    leaders = case["leaders"].split(";") if case["leaders"] else []
    network = engine.read(engine.generate(case["source"]), weights="ignore")
    result = engine.add_links(network, int(case["links"]), leaders=leaders, mode="noise-free")
    assert result.before == pytest.approx(float(case["before"]), abs=1e-4)
    assert result.objective <= 1.002 * float(case["best"])
    assert float(case["bound"]) <= result.lower_bound <= float(case["best"])


@pytest.mark.parametrize("candidates", ["new", "existing"])
def test_the_bound_reaches_the_convex_relaxation(candidates, monkeypatch):
    import cvxpy as cp

    monkeypatch.setattr(exact, "is_affordable", lambda *_: False)
    network = random_network(9, 5)
    upper = np.triu(network.weights.toarray())
    pairs = direct.new_pairs(network, 1) if candidates == "new" else np.argwhere(upper)
    rows = np.array([np.eye(9)[pair[0]] - np.eye(9)[pair[1]] for pair in pairs])[:, 1:]
    x = cp.Variable(len(rows))
    matrix = direct.laplacian(network)[1:, 1:] + rows.T @ cp.diag(x) @ rows
    relaxed = cp.Problem(cp.Minimize(cp.tr_inv(matrix)), [x >= 0, x <= 1, cp.sum(x) == 3]).solve()
    keywords = {"leaders": [0], "mode": "noise-free", "candidates": candidates, "link_weight": 1}
    assert engine.add_links(network, 3, **keywords).lower_bound >= 0.998 * relaxed
    # At the level 0 it is that relaxation.
    monkeypatch.setattr("engine.links.proof.bound._FIRST_LEVEL", 0)
    assert engine.add_links(network, 3, **keywords).lower_bound == pytest.approx(relaxed, rel=2e-3)


@pytest.mark.parametrize("backend", ["sparse", "sketched"])
@pytest.mark.parametrize("leaders", [(), (0, 77)])
def test_large_networks_take_shortlists_and_few_modes(backend, leaders, use, monkeypatch):
    dense = engine.add_links(nx.path_graph(150), 1, leaders=leaders, mode="noise-free")
    use(backend)
    monkeypatch.setattr(covariance, "ALWAYS_DENSE", 0)
    for name in ("MODES", "MODE_SOLVES", "CONFIRMATION", "PROOF", "RELAXATION_SOLVES"):
        monkeypatch.setattr(quotas, f"LINK_{name}", 0)
    monkeypatch.setattr(quotas, "LINK_RELAXATION", 0.1)
    result = engine.add_links(nx.path_graph(150), 1, leaders=leaders, mode="noise-free")
    true = direct.objective(result.original, direct.links_of(result), leaders)
    assert dense.optimal
    assert true == pytest.approx(dense.objective, rel=1e-3)
    assert result.objective == pytest.approx(true, abs=2 * result.objective_error + 1e-6)
    assert result.certified == (backend == "sparse")
    assert 0.3 * true < result.lower_bound < true


def test_a_path_is_closed_into_a_ring_at_the_callers_own_nodes():
    result = engine.add_links(nx.path_graph([7, 8, 9]), 1)
    assert (result.link_nodes, result.links) == (((7, 9),), (("7", "9"),))
    assert (result.before, result.objective) == pytest.approx((4 / 3, 2 / 3))  # Kirchhoff over n


def test_only_a_component_with_no_leader_had_infinite_variances():
    result = engine.add_links(nx.Graph([(0, 1), (2, 3)]), 1, leaders=[0], mode="noise-free")
    assert result.variances_before == pytest.approx([0, 0.5, np.inf, np.inf])
    assert result.objective == pytest.approx(1 + 1 + 2)


def test_gains_stay_as_they_were_for_select():
    result = engine.add_links(PATH, 2, leaders=["1"])
    assert result.network.columns["kappa"].tolist() == [1, 2, 2, 2, 1]
    again = engine.select(result.study.network, **result.study.settings)
    assert (again.leaders, again.objective) == (("1",), pytest.approx(result.objective))


def test_an_existing_link_is_measured_again_as_well_as_before():
    network = engine.read(b"a,b,sigma\nx,y,0.5\ny,z,2\n")
    result = engine.add_links(network, 1, leaders="x", mode="noise-free", candidates="existing")
    assert (result.links, result.weights) == ((("y", "z"),), (0.25,))
    assert result.variances == pytest.approx([0, 0.25, 0.25 + 2])
    assert engine.add_links(network, 1, link_error=0.1).weights == pytest.approx((100,))


def test_a_distance_limits_the_pairs():
    assert engine.add_links(engine.generate("lattice:3x3"), 1, within=1.5).candidates == 8
    places = b"id,latitude,longitude\na,0,0\nb,0,1\nc,0,2\nd,0,3.5\n"  # a degree is 111 km
    assert engine.add_links(places, 1, within=230e3).links == (("a", "c"),)


@pytest.mark.parametrize("weak", [1e-5, 1e-10])
def test_a_link_far_stronger_than_a_bottleneck_keeps_its_digits(weak):
    weights = np.diag([1, 1, weak, 1, 1], 1)
    network = from_dense(weights + weights.T)
    result = engine.add_links(network, 2, link_weight=1)
    best = direct.optimum(network, direct.new_pairs(network, 1), 2)
    assert result.lower_bound <= best * (1 + 1e-9)
    assert result.objective == pytest.approx(best)


def test_stopping_keeps_the_best_links_and_a_true_bound():
    karate = engine.generate("karate")
    with pytest.raises(engine.Stopped):
        engine.add_links(karate, 5, progress=lambda _: True)
    stopped = engine.add_links(karate, 5, progress=lambda now: now.stage.startswith("Exchanging"))
    for result in (stopped, engine.add_links(karate, 5, time_limit=0)):
        assert result.stopped
        assert result.objective == pytest.approx(direct.objective(karate, direct.links_of(result)))
        assert result.lower_bound <= 11.1031
    assert stopped.lower_bound == pytest.approx(8.2891, abs=1e-4)  # interlacing, as in links.tsv


def test_the_figures_have_each_link_and_each_count():
    result = engine.add_links(PATH, 2)
    (lines,) = (trace for trace in engine.plot(result).data if trace.name == "New links")
    assert np.isfinite(lines.x).sum() == 4
    drawn = np.array([trace.y for trace in engine.plot(result, "curve").data[:2]])
    assert 2 * PATH.nodes * drawn**2 == pytest.approx(np.array([result.curve, result.bounds]))


THREE = nx.Graph([(0, 1), (2, 3), (4, 5)])


@pytest.mark.parametrize(
    ("network", "keywords", "message"),
    [
        (PATH, {"count": 0}, "whole number, 1 or more"),
        (PATH, {"count": 7}, "7 links cannot be chosen from 6 candidates"),
        (PATH, {"candidates": []}, "from 0 candidates"),
        (PATH, {"candidates": "nwe"}, "one of new, existing, all"),
        (PATH, {"candidates": 3}, "Give a list of pairs"),
        (PATH, {"candidates": ["12"]}, "not a pair"),
        (PATH, {"candidates": [(1, 1)]}, "two different nodes"),
        (PATH, {"candidates": [(1, 9)]}, "no node '9'"),
        (PATH, {"candidates": [(1, 3, -1)]}, "positive number"),
        (PATH, {"link_weight": 1, "link_error": 1}, "Leave one out"),
        (replace(PATH, positions=None), {"within": 1}, "no positions"),
        (THREE, {}, "3 components, and it takes 2 links"),
        (THREE, {"count": 2, "candidates": [(0, 2), (1, 3)]}, "no candidates join that of '4'"),
    ],
)
def test_bad_input_is_told_its_cause(network, keywords, message):
    with pytest.raises(engine.InputError, match=message):
        engine.add_links(network, **{"count": 1} | keywords)


def test_the_recipe_in_the_manual_runs(tmp_path, monkeypatch):
    page = (Path(__file__).parents[2] / "docs" / "links.md").read_text(encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    exec("\n".join(re.findall(r"(?s)```python\n(.*?)```", page)), {})
    assert (tmp_path / "next.csv").exists()
    names = [name for name in dir(engine.add_links(PATH, 1)) if name[0] != "_"]
    assert [name for name in names if not re.search(rf"[`.]{name}\b", page)] == []
