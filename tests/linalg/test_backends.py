"""The three back ends, through the public functions, on networks small enough to invert."""

import networkx as nx
import numpy as np
import pytest

import engine
from engine.bounds import slow_modes
from engine.linalg import kernel
from engine.linalg.sketch.kernel import SketchedKernel
from engine.linalg.sparse.kernel import SparseKernel
from engine.model.settings import MODES
from tests import oracles
from tests.pairwise import only_with_all, pairwise

GRAPHS = {
    "scale-free": nx.barabasi_albert_graph(420, 3, seed=4),
    "small-world": nx.connected_watts_strogatz_graph(400, 4, 0.1, seed=4),
}
LIMITS = {"require": ["17"], "forbid": ["0", "3", "4"]}


def network(name="scale-free", decades=2):
    return oracles.weighted(GRAPHS[name], seed=5, decades=decades)


def true_objective(result):
    kappa = result.network.degrees if result.mode == "noise-corrupted" else None
    return oracles.objective(result.network, map(int, result.leaders), kappa)


@pairwise(name=GRAPHS, mode=MODES, limits=[{}, LIMITS])
def test_the_back_ends_agree(use, name, mode, limits):
    results = []
    for backend in ("dense", "sparse", "sketched"):
        use(backend)
        results.append(
            engine.select(network(name), 6, mode=mode, method="swap", bound="spectral", **limits)
        )
    dense, sparse, sketched = results
    assert sparse.leaders == dense.leaders
    assert sparse.objective == pytest.approx(true_objective(dense), rel=1e-9)
    assert sparse.variances == pytest.approx(dense.variances, abs=1e-9)
    assert sparse.losses == pytest.approx(dense.losses)
    assert (sparse.certified, sparse.objective_error) == (True, 0)

    assert true_objective(sketched) <= dense.objective * 1.005
    assert abs(sketched.objective - true_objective(sketched)) < 2 * sketched.objective_error
    assert (sketched.certified, sketched.optimal) == (False, False)
    assert {*limits.get("require", ())} <= {*sketched.leaders}
    assert not {*limits.get("forbid", ())} & {*sketched.leaders}


@pytest.mark.parametrize("name", ["scale-free", *only_with_all("small-world")])
def test_the_stated_error_covers_the_true_j_about_95_times_in_100(name):
    # J less tr R is exact (next test). Outside 88 to 99 has a chance below 1% at a true 95.
    small = oracles.weighted(GRAPHS[name].subgraph(range(150)), seed=1, decades=1).largest_component
    trace = np.linalg.pinv(oracles.laplacian(small), hermitian=True).trace()
    kernels = [SketchedKernel(small, seed, lambda _: None) for seed in range(100)]
    assert 88 <= sum(abs(each.trace - trace) <= each.trace_error for each in kernels) <= 99


def test_sketched_differences_are_exact_and_so_is_the_absolute_gap(use):
    use("sketched")
    first, second = engine.sweep(
        network(), [2, 7], mode="noise-free", method="greedy", bound="spectral"
    )
    assert first.objective - second.objective == pytest.approx(
        true_objective(first) - true_objective(second)
    )
    bound = (1 / np.linalg.eigvalsh(oracles.laplacian(first.network))[7:]).sum()
    gap = second.objective - second.lower_bound
    assert gap == pytest.approx(true_objective(second) - bound, abs=2e-4 * bound)


@pytest.mark.parametrize("source", ["lattice:20x20", "ring:300", "star:300", "scale-free:n=500"])
def test_the_bound_from_slow_modes_is_certified_and_just_below_the_tail(use, source):
    use("sparse")
    results = engine.sweep(
        engine.generate(source), [2, 3, 6, 21], method="degree", bound="spectral"
    )
    values = np.linalg.eigvalsh(oracles.laplacian(results[0].network))
    for result in results:
        tail = (1 / values[len(result.leaders) :]).sum()
        assert result.certified
        assert tail * (1 - 2e-3) <= result.lower_bound <= tail


def test_a_missed_eigenvalue_is_caught_by_the_count(use, monkeypatch):
    use("sparse")
    ritz = slow_modes._ritz_values

    def without_the_largest(kernel, wanted, *rest):
        values, *others = ritz(kernel, wanted + 1, *rest)
        return values[1:], *others

    monkeypatch.setattr(slow_modes, "_ritz_values", without_the_largest)
    result = engine.select(engine.generate("path:300"), 4, method="greedy", bound="spectral")
    assert result.lower_bound == pytest.approx(296 / 2 + 2 / 4 + 2 / 2)  # 1/d, or 1/(d + κ)
    assert "could not be certified" in result.notices[-1]


@pytest.mark.parametrize("backend", ["sparse", "sketched"])
def test_a_target_is_reached_with_as_few_leaders_as_on_the_dense_path(use, backend):
    five, six = engine.sweep(network(), [5, 6], method="swap", bound="none")
    use(backend)
    estimate = engine.evaluate(network(), five.leaders, bound="none").objective
    target = estimate - (five.objective - six.objective) / 2
    result = engine.select(network(), target=target, method="swap")
    assert len(result.leaders) == 6
    assert backend == "sparse" or result.fewest_possible == 1


def test_a_very_weak_link_costs_the_sparse_path_no_digits(use):
    graph = nx.barbell_graph(160, 0)
    graph[159][160]["weight"] = 1e-9
    use("sparse")
    result = engine.select(graph, 2, mode="noise-free", method="swap")
    # In a clique of m nodes, each follower is 2/m from the leader.
    assert result.objective == pytest.approx(2 * 159 * 2 / 160, rel=1e-8)
    assert 0 < result.lower_bound <= result.objective


def test_the_factor_is_kept_when_only_the_question_changes(use, monkeypatch):
    use("sparse")
    built, build = [], SparseKernel.__init__
    monkeypatch.setattr(SparseKernel, "__init__", lambda *args: built.append(build(*args)))
    same = network()
    for count, options in ((3, {}), (4, {"mode": "noise-free"}), (4, LIMITS)):
        engine.select(same, count, method="swap", **options)
    assert len(built) == 1


@pytest.mark.parametrize("backend", ["sparse", "sketched"])
def test_a_stop_at_any_stage_ends_the_run_with_nothing_false(use, monkeypatch, backend):
    stages = {}
    use(backend)
    monkeypatch.setattr(kernel, "_BATCH_WORK", 0)
    options = {"mode": "noise-free", "method": "swap"}
    whole = engine.select(network(), 4, progress=lambda p: stages.update({p.stage: 1}), **options)
    answered = []
    for stage in stages:
        try:
            result = engine.select(
                network(), 4, progress=lambda p, stage=stage: p.stage == stage, **options
            )
        except engine.Stopped:
            continue
        answered.append(stage)
        assert result.stopped
        assert result.lower_bound <= whole.objective
    assert {"Swapping leaders", "Finding the slowest modes"} <= {*answered} < {*stages}


def test_a_target_that_the_degrees_rule_out_is_refused_before_any_work():
    # 5,000 leaders fit, which add at least 1/4 each, and the other 15,000 nodes at least 1/2.
    with pytest.raises(engine.InputError, match="at least 8750"):
        engine.select(engine.generate("ring:20000"), target=7000, progress=pytest.fail)


def test_the_time_limit_ends_the_hunt_for_a_distant_target(monkeypatch):
    monkeypatch.setattr("engine.model.work.progress.Monitor.may_begin", lambda *_: False)
    with pytest.raises(engine.InputError, match="Let it run for longer"):
        engine.select(engine.generate("ring:1600"), target=2, time_limit=0, mode="noise-free")


def test_too_many_leaders_for_memory_are_refused_before_any_work():
    with pytest.raises(engine.InputError, match="Choose at most 5,000"):
        engine.select(engine.generate("path:20000"), 6000, progress=pytest.fail)


def test_the_sketched_heat_bound_is_an_estimate_near_the_proved_one(use):
    proved = engine.select(network(), 7, method="swap", bound="heat")
    use("sketched")
    estimated = engine.evaluate(network(), proved.leaders)
    assert (estimated.bound, estimated.certified) == ("heat", False)
    assert estimated.verdict.startswith("estimated")
    assert estimated.gap == pytest.approx(proved.gap, abs=0.02)
