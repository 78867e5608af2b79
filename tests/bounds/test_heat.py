"""The heat bound against brute force, with poor modes and beside very weak links."""

import networkx as nx
import numpy as np
import pytest

import engine
from engine.bounds.heat.bound import Heat
from engine.bounds.heat.split import Split
from engine.linalg.backends import kernel_of
from engine.linalg.modes import Modes, rough_modes
from engine.model.allowance import Count
from engine.model.posing.pose import pose
from engine.model.settings import MODES, Settings
from engine.model.work.progress import Monitor
from engine.plans import task
from tests import oracles
from tests.pairwise import pairwise


def optimum(network, count, mode):
    kappa = None if mode == "noise-free" else network.degrees
    return min(
        oracles.brute_force(network, count, kappa, objective=oracles.rational_objective).values()
    )


def spoiled(kernel, rng, noise):
    """Some of the modes, disturbed, and made into Ritz pairs again."""
    n = len(kernel.diagonal)
    vectors = np.linalg.eigh(kernel.apply(np.eye(n)))[1].T[:0:-1]
    vectors = vectors[np.sort(rng.choice(n - 1, rng.integers(1, n), replace=False))]
    vectors = vectors + noise * rng.standard_normal(vectors.shape)
    vectors = np.linalg.qr((vectors - vectors.mean(axis=1, keepdims=True)).T)[0].T
    values, mix = np.linalg.eigh(vectors @ kernel.apply(vectors).T)
    vectors = mix.T[::-1] @ vectors
    images, values = kernel.apply(vectors), values[::-1]
    residuals = np.linalg.norm(images - values[:, None] * vectors, axis=1)
    return Modes(values, vectors, images, residuals, 1e-15)


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("noise", [0, 1e-3, 0.03, 1])
def test_the_minorant_holds_for_every_set_with_inexact_and_missing_modes(mode, noise):
    for seed in range(12):
        rng, network = np.random.default_rng(seed), oracles.random_network(9, seed=seed)
        problem = pose(network, Settings(mode=mode, kappa=10 ** rng.uniform(-1, 2, 9)))
        kernel, count = kernel_of(network, 0, Monitor()), 1 + seed % 3
        modes, heat = (
            spoiled(kernel, rng, noise),
            Heat(problem, Count.of(problem, count), lambda: False),
        )
        split = Split(problem, kernel, modes, modes.values[0] * 10 ** rng.uniform(-1.5, 0.5))
        minorant = heat.maximise(split, (0.3, 0.03, 0.003), heat.best, 1).minorant
        assert np.isfinite(minorant.savings).all()
        kappa = None if mode == "noise-free" else 1 / problem.softness
        for leaders, objective in oracles.brute_force(network, count, kappa).items():
            assert minorant.constant - minorant.savings[list(leaders)].sum() <= objective


@pairwise(weak=[1e-3, 1e-5, 1e-6, 1e-8, 1e-12], mode=MODES, backend=["dense", "sparse"])
def test_it_holds_in_exact_fractions_beside_a_very_weak_link(use, backend, mode, weak):
    use(backend)
    for seed in range(3):
        halves = [oracles.random_network(4, seed=seed + 9 * at).weights.toarray() for at in (0, 1)]
        matrix = np.block([[halves[0], np.zeros((4, 4))], [np.zeros((4, 4)), halves[1]]])
        matrix[3, 4] = matrix[4, 3] = weak
        network = engine.read(matrix)
        least = optimum(network, 2, mode)
        result = engine.select(network, 2, mode=mode, method="degree", bound="heat")
        assert result.certified
        assert 0 < result.lower_bound <= least
        assert result.lower_bound > 0.5 * least or result.notices


@pytest.mark.parametrize(
    "graph", [nx.star_graph(300), nx.complete_graph(150), nx.hypercube_graph(8)], ids=str
)
def test_modes_are_orthonormal_where_the_eigenvalues_repeat(graph):
    network = engine.read(graph)
    modes = rough_modes(kernel_of(network, 0, Monitor()), 24, lambda _: False)
    inverse = np.linalg.pinv(oracles.laplacian(network), 1e-10, hermitian=True)
    assert modes.vectors @ modes.vectors.T == pytest.approx(np.eye(24), abs=1e-12)
    assert modes.images == pytest.approx(modes.vectors @ inverse, abs=1e-10)
    assert modes.values[0] == pytest.approx(np.linalg.eigvalsh(inverse)[-1])


def test_a_sweep_finds_the_modes_once_for_counts_that_need_as_many(monkeypatch):
    sizes, find = [], task.rough_modes
    monkeypatch.setattr(task, "rough_modes", lambda *a, **k: sizes.append(a[1]) or find(*a, **k))
    engine.sweep(engine.generate("lattice:30x30"), range(7, 11), method="greedy", bound="heat")
    assert len(sizes) == 1


@pytest.mark.parametrize("mode", MODES)
def test_branching_on_it_ends_at_the_optimum(monkeypatch, use, mode):
    use("sparse")
    monkeypatch.setattr("engine.model.work.quotas.OVERLAP_NODES", 0)
    monkeypatch.setattr("engine.model.work.quotas.EASY", -1)
    network = oracles.random_network(9, seed=5)
    least = optimum(network, 3, mode)
    result = engine.evaluate(network, network.labels[:3], mode=mode, time_limit=600)
    assert result.lower_bound == pytest.approx(least, rel=1e-8)
    assert result.lower_bound <= least
    assert result.stages[-1].name == "heat branching"


@pytest.mark.extended
@pytest.mark.parametrize("row", oracles.table("sizes.tsv")[1:7:2], ids=lambda row: row["source"])
def test_the_default_matches_a_separate_implementation(row):
    folder, _, name = row["source"].partition("/")
    source = oracles.real_network(name) if name else engine.generate(folder)
    network = engine.read(source, weights=row["weights"])
    result = engine.select(network, int(row["leaders"]), mode=row["mode"])
    assert 0.997 * float(row["heat"]) <= result.lower_bound <= float(row["best"])
    assert result.objective <= 1.002 * float(row["best"])
