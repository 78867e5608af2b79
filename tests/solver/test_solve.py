import json
from types import SimpleNamespace

import networkx as nx
import numpy as np
import pytest

import engine
from engine.solver.bounds import BOUNDS
from engine.solver.methods import METHODS
from tests import oracles

PATH = engine.generate("path:5")
LATTICE = engine.generate("lattice:6x6")


def test_one_noise_free_leader_on_a_path_sits_in_the_middle():
    result = engine.select(PATH, 1, mode="noise-free")
    assert result.leaders == ("3",)
    assert result.objective == pytest.approx(2 + 1 + 1 + 2)  # resistances to the middle
    assert result.variances == pytest.approx([1, 0.5, 0, 0.5, 1])


@pytest.mark.parametrize(
    ("kappa", "gain"),
    [("degree", 2), (4, 4), ("4", 4), ([9, 9, 5, 9, 9], 5), (dict.fromkeys("54321", 8), 8)],
)
def test_a_noise_corrupted_leader_adds_its_own_variance_to_every_node(kappa, gain):
    assert engine.evaluate(PATH, ["3"], kappa=kappa).objective == pytest.approx(6 + 5 / gain)


def test_kappa_can_name_a_node_column():
    network = engine.Network(PATH.labels, PATH.weights, columns={"gps": [1, 1, 10, 1, 1]})
    assert engine.evaluate(network, ["3"], kappa="gps").objective == pytest.approx(6.5)


def test_very_large_gains_give_the_noise_free_answer():
    network = oracles.random_network(25, seed=5)
    stiff, free = (
        engine.select(network, 4, method="swap", bound="none", **options)
        for options in ({"kappa": 1e9}, {"mode": "noise-free"})
    )
    assert stiff.leaders == free.leaders
    assert stiff.objective == pytest.approx(free.objective, rel=1e-7)


def test_graphs_and_matrices_are_taken_as_they_are():
    graph = nx.path_graph(5)
    for source in (graph, nx.to_scipy_sparse_array(graph), nx.laplacian_matrix(graph)):
        assert engine.select(source, 1, mode="noise-free").objective == pytest.approx(6)


def test_a_disconnected_network_is_solved_on_its_largest_component():
    graph = nx.Graph([("x", "y"), ("a", "b"), ("b", "c")])
    result = engine.select(graph, 1, mode="noise-free")
    assert (result.leaders, result.network.nodes) == (("b",), 3)
    assert any("2 components" in notice for notice in result.notices)
    with pytest.raises(engine.InputError, match="outside the largest component"):
        engine.evaluate(graph, ["x"])


def test_degree_takes_the_best_connected_and_breaks_ties_by_order():
    assert engine.select(PATH, 2, method="degree", bound="none").leaders == ("2", "3")


def test_each_greedy_pick_is_the_best_by_direct_inversion():
    network = oracles.random_network(15, seed=2)
    picked = []
    for step in engine.select(network, 6, method="greedy", bound="none").steps:
        after = {
            node: oracles.objective(network, [*picked, node], network.degrees)
            for node in set(range(15)) - set(picked)
        }
        picked.append(min(after, key=after.get))
        assert (step.joined, step.objective) == (str(picked[-1]), pytest.approx(after[picked[-1]]))


def test_swap_counts_its_exchanges_and_ends_where_none_helps():
    result = engine.select(LATTICE, 4, mode="noise-free", method="swap", bound="none")
    chosen = {LATTICE.index(label) for label in result.leaders}
    neighbours = [chosen - {a} | {j} for a in chosen for j in set(range(36)) - chosen]
    assert min(oracles.objective(LATTICE, s) for s in neighbours) >= result.objective - 1e-9
    assert result.swaps == len(result.steps) - 4 > 0


def test_a_sweep_gives_what_select_gives_for_each_count():
    options = {"method": "swap", "bound": "cr1"}
    for result, count in zip(engine.sweep(LATTICE, [5, 1, 3], **options), [5, 1, 3], strict=True):
        alone = engine.select(LATTICE, count, **options)
        assert result.leaders == alone.leaders
        assert result.lower_bound == pytest.approx(alone.lower_bound)


def test_the_callback_sees_the_answer_before_the_bound_and_can_keep_it():
    result = engine.select(LATTICE, 3, bound="cr1", progress=lambda told: told.best is not None)
    assert result.stopped
    assert not result.certificate.converged
    assert len(result.leaders) == 3


def test_a_stopped_sweep_keeps_what_it_finished():
    results = engine.sweep(LATTICE, range(1, 9), progress=lambda told: len(told.finished) == 2)
    assert [result.stopped for result in results] == [False, False, True]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("bound", ["none", "spectral"])
def test_a_sweep_tells_of_each_count_and_stops_however_quick_they_are(method, bound):
    told = []

    def progress(report):
        told.append(len(report.finished))
        return len(report.finished) == 3

    bound = "cr1" if method == "rounding" else bound
    results = engine.sweep(LATTICE, range(1, 9), method=method, bound=bound, progress=progress)
    assert set(told) - {0} == {1, 2, 3}
    assert [len(result.leaders) for result in results] in ([1, 2, 3], [1, 2, 3, 4])


def test_stopping_before_any_answer_raises():
    with pytest.raises(engine.Stopped):
        engine.select(engine.generate("lattice:20x20"), 3, progress=lambda _: True)


@pytest.mark.parametrize("method", METHODS)
def test_with_no_time_at_all_there_is_still_a_full_set_with_its_true_objective(method):
    result = engine.select(LATTICE, 5, mode="noise-free", method=method, time_limit=0)
    nodes = [LATTICE.index(label) for label in result.leaders]
    assert len(set(nodes)) == 5
    assert result.objective == pytest.approx(oracles.objective(LATTICE, nodes))


def test_the_document_is_strict_json():
    document = json.loads(json.dumps(engine.select(PATH, 1).to_dict(), allow_nan=False))
    assert document["leaders"] == ["3"]
    assert document["gap"] == pytest.approx(1 - document["lower_bound"] / 8.5)


@pytest.mark.parametrize(
    ("count", "options", "message"),
    [
        (0, {}, "from 1 to 5"),
        (6, {}, "from 1 to 5"),
        (2.5, {}, "whole number"),
        (1, {"kappa": 0}, "must be positive"),
        (1, {"kappa": "nan"}, "must be positive"),
        (1, {"kappa": "gps"}, "name of a node column"),
        (1, {"kappa": [1, 1, -1, 1, 1]}, "node '3' is -1"),
        (1, {"kappa": {"1": 1}}, "node '2' is missing"),
        (1, {"kappa": [1, 2]}, "2 values"),
        (1, {"mode": "quiet"}, "noise-corrupted or noise-free"),
        (1, {"method": "best"}, "Choose one of auto, degree"),
        (1, {"bound": "cr2"}, "for noise-free leaders.*choose the bound cr1"),
        (1, {"bound": "cr1", "mode": "noise-free"}, "for noise-corrupted leaders"),
        (1, {"time_limit": -1}, "0 or more"),
        (1, {"seed": -1}, "0 or more"),
    ],
)
def test_bad_settings_are_told_the_cause_and_the_remedy(count, options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.select(PATH, count, **options)


def test_a_network_too_large_for_a_bound_is_refused_with_the_alternative():
    large = engine.generate(f"path:{BOUNDS['cr2'].max_nodes + 1}")
    with pytest.raises(engine.InputError, match=r"takes at most .* Choose the bound .*auto"):
        engine.select(large, 2, mode="noise-free", bound="cr2")


@pytest.mark.parametrize("weight", [-1, np.nan, np.inf])
def test_a_bad_weight_is_named(weight):
    with pytest.raises(engine.InputError, match="from '0' to '1' has weight"):
        oracles.from_dense(np.array([[0, weight], [weight, 0]]))


def test_losing_a_leader_and_the_worst_served_node_on_a_path():
    result = engine.evaluate(PATH, ["1", "3"], mode="noise-free", bound="none")
    assert result.losses == pytest.approx([6, 1 + 2 + 3 + 4])
    assert result.worst_node == "5"
    assert engine.evaluate(PATH, ["3"]).to_dict()["losses"] == {"3": None}


def test_a_poor_choice_is_measured_against_the_true_optimum():
    result = engine.evaluate(PATH, ["1"], mode="noise-free")
    assert (result.optimal, result.ties) == (False, (("3",),))
    assert result.gap == pytest.approx(1 - 6 / 10)


def test_a_bound_asked_for_by_name_keeps_its_own_value_when_the_optimum_is_proved():
    result = engine.select(LATTICE, 2, bound="spectral")
    tail = 1 / np.linalg.eigvalsh(oracles.laplacian(LATTICE))[2:]
    assert result.optimal
    assert (result.bound, result.lower_bound) == ("spectral", pytest.approx(tail.sum()))


def test_auto_does_not_depend_on_the_speed_of_the_machine(monkeypatch):
    monkeypatch.setattr("engine.model.work.quotas.PROOF", 0.3)
    first = engine.select(LATTICE, 9)
    ticks = iter(range(0, 10**9, 100))
    monkeypatch.setattr(
        "engine.model.work.progress.time", SimpleNamespace(monotonic=lambda: next(ticks))
    )
    slow = engine.select(LATTICE, 9)
    assert not first.optimal
    assert (slow.leaders, slow.lower_bound) == (first.leaders, first.lower_bound)


def test_a_time_limit_buys_a_proof_that_the_default_budget_does_not(monkeypatch):
    monkeypatch.setattr("engine.model.work.quotas.PROOF", 0.01)
    assert not engine.select(LATTICE, 6).optimal
    assert engine.select(LATTICE, 6, time_limit=1e6).optimal


def test_exact_out_of_time_gives_a_set_and_a_bound_but_no_claim():
    result = engine.select(LATTICE, 9, method="exact", time_limit=0)
    assert (result.optimal, result.stopped) == (False, True)
    assert 0 < result.lower_bound < result.objective
    assert "time limit" in result.notices[-1]


@pytest.mark.parametrize("bound", ["spectral", "tight", "overlap"])
def test_a_bound_spoilt_by_rounding_says_so(bound):
    strengths = [1e9, 1e-9, 1e9, 1e-9, 1e9]
    network = oracles.from_dense(np.diag(strengths, 1) + np.diag(strengths, -1))
    count = 3 if bound == "overlap" else 2
    result = engine.select(network, count, mode="noise-free", bound=bound)
    assert any("orders of magnitude" in notice for notice in result.notices)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"count": 1, "require": ["(1,11)"]}, r"no node '\(1,11\)'.*closest.*'\(1,1\)'"),
        ({"count": 1, "require": ["(1,1)", "(2,2)"]}, "Raise that to 2"),
        ({"count": 1, "require": "(1,1)", "forbid": "(1,1)"}, "both required and forbidden"),
        ({"count": 3, "forbid": LATTICE.labels[2:]}, "has only 2 nodes"),
        ({"target": 1e-3}, "out of reach: even 36 leaders"),
        ({"target": -1}, "positive number"),
        ({"target": 20, "count": 2}, "one goal"),
    ],
)
def test_impossible_requests_say_why(options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.select(LATTICE, **options)
