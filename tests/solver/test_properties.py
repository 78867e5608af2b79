"""What must hold on any network, checked against brute force in exact arithmetic."""

from dataclasses import dataclass, replace
from itertools import count as counter

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import engine
from engine.model.settings import MODES
from engine.solver.bounds import BOUNDS
from engine.solver.methods import METHODS
from tests import oracles

SHAPES = {
    "star": lambda nodes: nx.star_graph(nodes - 1),
    "complete": nx.complete_graph,
    "path": nx.path_graph,
}


@dataclass
class Case:
    network: engine.Network
    count: int
    mode: str
    kappa: np.ndarray
    require: list
    forbid: list

    def solve(self, **options):
        fixed = {"mode": self.mode, "require": self.require, "forbid": self.forbid}
        return engine.select(self.network, self.count, kappa=self.kappa, **fixed, **options)

    def objectives(self):
        kappa = None if self.mode == "noise-free" else self.kappa
        limits = (self.require, self.forbid)
        return oracles.brute_force(
            self.network, self.count, kappa, *limits, objective=oracles.rational_objective
        )


@st.composite
def cases(draw, modes=MODES, decades=(0, 1, 8)):
    nodes, seed = draw(st.integers(2, 7)), draw(st.integers(0, 10**6))
    spread, rng = draw(st.sampled_from(decades)), np.random.default_rng(seed)
    shape = draw(st.sampled_from(["random", *SHAPES]))
    if shape == "random":
        network = oracles.random_network(nodes, seed, spread)
    else:
        weights = oracles.random_network(nodes, seed, spread, density=1).weights.toarray()
        network = oracles.from_dense(weights * nx.to_numpy_array(SHAPES[shape](nodes)))
    count, order = draw(st.integers(1, nodes - 1)), rng.permutation(nodes).tolist()
    constrained = draw(st.booleans())
    require = order[: draw(st.integers(0, count))] if constrained else []
    forbid = order[draw(st.integers(count, nodes)) :] if constrained else []
    kappa = 10 ** rng.uniform(-spread / 2, spread / 2, nodes)
    return Case(network, count, draw(st.sampled_from(modes)), kappa, require, forbid)


@pytest.fixture
def stop_after(monkeypatch):
    """Makes callbacks that stop the solver at its n-th step."""
    monkeypatch.setattr("engine.model.work.progress._REPORT_EVERY", 0)

    def callback(steps):
        calls = counter()
        return lambda _: steps is not None and next(calls) >= steps

    return callback


@pytest.fixture
def examples(pytestconfig):
    """`@examples(80)` tries a property on 80 examples with --all, and otherwise on a quarter."""
    divisor = 1 if pytestconfig.getoption("--all") else 4
    return lambda most: settings(max_examples=most // divisor)


def check(case, result):
    objectives = case.objectives()
    optimum, own = min(objectives.values()), objectives[tuple(map(int, result.leaders))]
    assert result.objective == pytest.approx(own, rel=1e-10)
    if result.lower_bound is not None:
        # A bound that is J itself, once that is proved optimal, has J's own tolerance for ties.
        assert result.lower_bound <= optimum * (1 + 1e-8 * result.optimal)
    if result.optimal:
        assert own <= optimum * (1 + 1e-8)


@pytest.mark.parametrize("bound", BOUNDS)
def test_no_bound_is_above_the_optimum_even_when_cut_short(bound, stop_after, examples):
    @examples(80)
    @given(data=st.data(), steps=st.none() | st.integers(0, 30))
    def holds(data, steps):
        case = data.draw(cases(BOUNDS[bound].modes))
        check(case, case.solve(method="greedy", bound=bound, progress=stop_after(steps)))

    holds()


@pytest.mark.parametrize("method", ["auto", *METHODS])
def test_every_method_gives_an_allowed_set_and_claims_no_more_than_is_true(
    method, stop_after, examples
):
    @examples(60)
    @given(case=cases(), steps=st.none() | st.integers(0, 30))
    def holds(case, steps):
        check(case, case.solve(method=method, progress=stop_after(steps)))

    holds()


def bounds_that_scale(mode):
    """CR2 is not scale-free. The cover bound rests on sets drawn at random, so it can differ."""
    return [name for name in BOUNDS if name not in ("cr2", "cover") and mode in BOUNDS[name].modes]


def tolerance(bound):
    """Two runs agree to within what the bound's solver is asked for."""
    return {"cr1": 1e-5, "spectral": 1e-8}.get(bound, 5e-3)


def test_scaling_weights_and_gains_changes_only_the_scale(examples):
    @examples(40)
    @given(case=cases(decades=[1]), scale=st.sampled_from([1e-6, 1e6]))
    def holds(case, scale):
        network = oracles.from_dense(case.network.weights.toarray() * scale)
        scaled = Case(network, case.count, case.mode, case.kappa * scale, case.require, case.forbid)
        for bound in bounds_that_scale(case.mode):
            before, after = (c.solve(method="swap", bound=bound) for c in (case, scaled))
            assert after.leaders == before.leaders
            assert after.objective * scale == pytest.approx(before.objective, rel=1e-9)
            assert after.gap == pytest.approx(before.gap, abs=tolerance(bound))
        if case.mode == "noise-free":
            check(scaled, scaled.solve(method="swap", bound="cr2"))

    holds()


def test_relabelling_changes_nothing(examples):
    @examples(40)
    @given(case=cases(decades=[1]), seed=st.integers(0, 100))
    def holds(case, seed):
        order = np.random.default_rng(seed).permutation(case.network.nodes)
        network = engine.Network(tuple(map(str, order)), case.network.weights[order][:, order])
        shuffled = Case(
            network, case.count, case.mode, case.kappa[order], case.require, case.forbid
        )
        for bound in bounds_that_scale(case.mode):
            before, after = (c.solve(method="swap", bound=bound) for c in (case, shuffled))
            objectives = case.objectives()
            assert after.objective == pytest.approx(before.objective, rel=1e-9)
            tied = [
                s for s, value in objectives.items() if value == pytest.approx(before.objective)
            ]
            assert tuple(sorted(map(int, after.leaders))) in tied
            assert after.gap == pytest.approx(before.gap, abs=tolerance(bound))

    holds()


@pytest.mark.parametrize("branching", [False, True])
def test_exact_finds_every_optimal_set_or_claims_nothing(branching, stop_after, examples):
    @examples(100)
    @given(case=cases(), steps=st.none() | st.integers(0, 300))
    def holds(case, steps):
        with pytest.MonkeyPatch.context() as patch:
            if branching:  # Networks this small are otherwise enumerated at once.
                patch.setattr("engine.exact.branching.expected_work", only_when_nothing_is_left)
            result = case.solve(method="exact", progress=stop_after(steps))
        check(case, result)
        assert result.optimal or steps is not None
        if steps is None:
            objectives, found = case.objectives(), {tuple(map(int, tied)) for tied in result.ties}
            above = {nodes: j / min(objectives.values()) - 1 for nodes, j in objectives.items()}
            assert all(above[nodes] < 1e-8 for nodes in found)
            assert result.more_ties or found >= {nodes for nodes in above if above[nodes] < 1e-10}

    holds()


def only_when_nothing_is_left(allowance):
    return 0 if allowance.only_set else np.inf


def test_a_target_gets_the_fewest_leaders_that_brute_force_finds(examples):
    @examples(40)
    @given(case=cases(), share=st.floats(1.0001, 1.5))
    def holds(case, share):
        target = share * min(case.objectives().values())
        result = replace(case, count=None).solve(target=target)
        counts = range(max(1, len(case.require)), case.count + 1)
        fewest = min(
            k for k in counts if min(replace(case, count=k).objectives().values()) <= target
        )
        assert len(result.leaders) == result.fewest_possible == fewest

    holds()
