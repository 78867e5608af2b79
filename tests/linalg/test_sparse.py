import tracemalloc

import networkx as nx
import numpy as np
import pytest

import engine
from engine.linalg.grounded import covariance
from engine.linalg.sparse.fronts import Fronts
from engine.linalg.sparse.kernel import SparseKernel
from engine.linalg.sparse.ordering import group_tree
from engine.linalg.sparse.plan import plan_fronts
from engine.linalg.sparse.state import FactoredState
from engine.model.posing.pose import pose
from engine.model.settings import MODES, Settings
from tests import oracles

SHAPES = {
    "pair": nx.path_graph(2),
    "path": nx.path_graph(500),
    "star": nx.star_graph(450),
    "lattice": nx.grid_2d_graph(21, 24),
    "cliques": nx.ring_of_cliques(25, 18),
    "scale-free": nx.barabasi_albert_graph(600, 2, seed=1),
    "twins": nx.complete_bipartite_graph(3, 400),
}


def ignore(_):
    pass


def fronts_of(network):
    return Fronts(network.weights, plan_fronts(group_tree(network.weights, ignore)), ignore)


def kernel_of(network):
    return SparseKernel(network, fronts_of(network), ignore)


@pytest.mark.parametrize("shape", SHAPES)
def test_the_kernel_matches_the_pseudoinverse(shape):
    network = oracles.weighted(SHAPES[shape], seed=1, decades=1)
    kernel, n = kernel_of(network), network.nodes
    r = np.linalg.inv(oracles.laplacian(network) + 1 / n) - 1 / n
    assert kernel.diagonal == pytest.approx(r.diagonal())
    assert kernel.square_diagonal == pytest.approx((r @ r).diagonal())
    kernel.fill([1, 0], *(columns := np.empty((2, 2, n))))
    for found, expected in zip(columns, (r, r @ r), strict=True):
        assert found == pytest.approx(expected[[1, 0]], abs=1e-8 * expected.max())


@pytest.mark.parametrize("shape", SHAPES)
def test_inertia_counts_the_eigenvalues_below_a_shift(shape):
    network = oracles.weighted(SHAPES[shape], seed=2, decades=1)
    kernel, values = kernel_of(network), np.linalg.eigvalsh(oracles.laplacian(network))
    for below in {1, min(7, network.nodes - 1), network.nodes // 2}:
        found = kernel.inertia(values[below - 1 : below + 1].mean(), ignore)
        assert found.below == below
        assert found.shift < values[below]
    assert kernel.inertia(values[1] / 2, ignore).shift == pytest.approx(values[1] / 2, rel=1e-3)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_careful_state_keeps_its_digits_over_twelve_decades(mode, scale):
    network = oracles.weighted(nx.random_labeled_tree(400, seed=3), seed=3, decades=12, scale=scale)
    problem, leaders = (
        pose(network, Settings(mode=mode)),
        (5, *network.weights[[5]].indices[:1].tolist(), 300),
    )
    state = FactoredState.of(problem, fronts_of(network), leaders, ignore)

    def sigma(nodes):
        return covariance(network.weights.toarray(), problem.softness, tuple(nodes))

    def close(expected):
        return pytest.approx(expected, rel=1e-9, abs=0)

    assert state.diagonal == close(sigma(leaders).diagonal())
    assert state.square_diagonal == close((sigma(leaders) ** 2).sum(axis=1))
    assert state.losses() == close([sigma({*leaders} - {lost}).trace() for lost in leaders])


@pytest.mark.extended
def test_a_long_path_has_the_textbook_optimum_and_needs_no_square_array():
    # The resistances to the middle are 1, …, m on each side. An n×n array would be 3.2 GB.
    m = 10_000
    tracemalloc.start()
    result = engine.select(engine.generate(f"path:{2 * m + 1}"), 1, mode="noise-free")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 1e8
    assert result.objective == pytest.approx(m * (m + 1), rel=1e-12)
    assert result.optimal


def test_the_plan_foresees_that_a_random_network_fills_in():
    tangle, grid = (engine.generate(s) for s in ("scale-free:n=6400,links=5", "lattice:80x80"))
    memory = [plan_fronts(group_tree(each.weights, ignore)).memory for each in (tangle, grid)]
    assert memory[0] > 8 * 2000**2 > memory[1]
