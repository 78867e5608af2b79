"""The cover bound's pockets and its linear program, against dense algebra and SciPy's solver."""

import numpy as np
import pytest
from scipy import sparse
from scipy.optimize import linprog

import engine
from engine.bounds.cover import regions
from engine.bounds.cover.relaxation import Relaxation
from engine.linalg.algebra import Algebra
from engine.model.allowance import Count
from engine.model.settings import Settings
from engine.model.work.progress import Monitor
from engine.solver import pose
from tests import oracles


@pytest.mark.parametrize("first_size", [2, 512])
@pytest.mark.parametrize("mode", ["noise-free", "noise-corrupted"])
def test_a_pocket_is_the_smallest_that_shows_the_level(mode, first_size, monkeypatch):
    monkeypatch.setattr(regions, "_FIRST_SIZE", first_size)
    network, leaders = oracles.random_network(40, 3, density=0.04), (0, 1)
    kappa = None if mode == "noise-free" else network.degrees
    pockets = regions.Pockets(Algebra(pose(network, Settings(mode=mode)), Monitor()))
    sigma, matrix = oracles.covariance(network, leaders, kappa), oracles.laplacian(network)
    y = sigma[node := sigma.diagonal().argmax()]
    grounded = matrix + np.diag(np.isin(range(40), leaders) * (0 if kappa is None else kappa))

    def masses(_, __, thresholds):
        return (y[node] - thresholds) ** 2

    for level in np.array([0.3, 0.8, 0.99]) * y[node]:
        shapes = (np.maximum(y - threshold, 0) for threshold in [*np.sort(y)[-2::-1], 0])
        expected = next(z for z in shapes if z[node] ** 2 > level * (z @ grounded @ z))
        assert pockets.trimmed(y, masses, leaders, level) == pytest.approx(expected)
        need = expected[node] ** 2 / level - expected @ matrix @ expected
        assert pockets.cut(expected, expected[node] ** 2).need(level) == pytest.approx(need)
    assert pockets.trimmed(y, masses, leaders, 1.01 * y[node]) is None


@pytest.mark.parametrize("nodes", [600, 601])
@pytest.mark.parametrize("seed", range(3))
def test_the_program_rules_out_just_the_counts_below_the_least_cover(nodes, seed):
    """With 601 nodes, only those whose shares would help are in the program."""
    rng = np.random.default_rng(seed)
    cuts = rng.random((150, nodes)) * (rng.random((150, nodes)) < 0.05)
    limits = np.column_stack([np.arange(nodes) == 5, np.arange(nodes) != 7])
    least = linprog(np.ones(nodes), -cuts, -np.ones(len(cuts)), bounds=limits).fun
    problem = pose(engine.generate(f"path:{nodes}"), Settings())
    for count in (int(0.99 * least), int(least) + 1):
        program = Relaxation(allowance := Count.of(problem, count), Monitor(), (7, 8))
        program.add(sparse.csr_array(cuts))
        program.solve(allowance)
        found = program.solve(allowance.narrowed([5], [7]))
        assert found.impossible == (count < least)
        assert (found.shares[5], found.shares[7]) == (1, 0)
