"""Monte Carlo against theory. Tolerances are five standard errors, themselves from theory."""

import math

import numpy as np
import pytest
from scipy.linalg import expm

import engine
from engine.simulation import steppers
from tests.oracles import covariance, from_dense, random_network, real_network
from tests.pairwise import only_with_all

NETWORK, LEADERS = random_network(8, seed=1), [2, 5]
GAINS = np.linspace(0.5, 3, 8)
MODES = {
    "noise-corrupted": ({"kappa": GAINS}, covariance(NETWORK, LEADERS, GAINS)),
    "noise-free": ({"mode": "noise-free"}, covariance(NETWORK, LEADERS)),
}


@pytest.fixture(params=["exact", "implicit"])
def stepper(request, monkeypatch):
    if request.param == "implicit":
        monkeypatch.setattr(steppers, "EXACT_NODES", 0)
    return request.param


def transition(sigma, step, stepper="exact"):
    """The matrix that takes ψ to its expected value one step on."""
    moving = np.ix_(*[np.flatnonzero(sigma.diagonal())] * 2)
    matrix, result = step * np.linalg.inv(sigma[moving]), np.zeros_like(sigma)
    identity = np.eye(len(matrix))
    result[moving] = expm(-matrix) if stepper == "exact" else np.linalg.inv(identity + matrix)
    return result


def standard_error(sigma, step, steps, stepper="exact"):
    """Of the mean sum of squares: a mode's square has variance 2v² and correlation a^2t."""
    squared = np.linalg.matrix_power(transition(sigma, step, stepper), 2)
    identity = np.eye(len(sigma))
    memory = np.linalg.solve(identity - squared, identity + squared)
    return math.sqrt(np.trace(sigma @ sigma @ memory) / 2 / steps)


@pytest.mark.parametrize("mode", ["noise-free", *only_with_all("noise-corrupted")])
def test_the_sum_of_squares_settles_on_half_of_j(mode, stepper):
    options, sigma = MODES[mode]
    run = engine.simulate(NETWORK, LEADERS, step=1, steps=40_000, **options)
    error = standard_error(sigma, 1, 40_000, stepper)
    assert run.objective == pytest.approx(sigma.trace())
    assert run.time_constant == pytest.approx(np.linalg.eigvalsh(sigma)[-1] / 2)
    assert run.mean == pytest.approx(sigma.trace() / 2, abs=5 * error)
    assert 5 * error < 0.05 * run.mean
    assert any("implicit" in notice for notice in run.notices) == (stepper == "implicit")


@pytest.mark.parametrize("mode", ["noise-corrupted", *only_with_all("noise-free")])
def test_each_step_adds_fresh_noise_that_keeps_the_covariance_at_half_of_sigma(mode, stepper):
    (options, sigma), steps = MODES[mode], 20_000
    path = engine.simulate(
        NETWORK, LEADERS, step=0.3, steps=steps, keep=steps, **options
    ).deviations
    decay = transition(sigma, 0.3, stepper)
    fresh, expected = path[1:] - path[:-1] @ decay, (sigma - decay @ sigma @ decay) / 2
    spread = expected.diagonal()
    error = np.sqrt((np.outer(spread, spread) + expected**2) / steps)
    assert (np.abs(fresh.T @ fresh / steps - expected) <= 5 * error).all()
    error = np.sqrt(np.outer(spread, sigma.diagonal() / 2) / steps)
    assert (np.abs(fresh.T @ path[:-1] / steps) <= 5 * error).all()


def test_the_interval_around_the_mean_holds_half_of_j_95_times_in_100():
    options, sigma = MODES["noise-free"]
    runs = [
        engine.simulate(NETWORK, LEADERS, step=2, steps=400, seed=seed, **options)
        for seed in range(150)
    ]
    misses = sum(abs(run.mean - sigma.trace() / 2) > run.mean_error for run in runs)
    assert 1 <= misses <= 18  # binomial, with probability 0.999
    assert np.mean([run.mean_error for run in runs]) == pytest.approx(
        2.093 * standard_error(sigma, 2, 400), rel=0.1
    )
    assert engine.simulate(NETWORK, LEADERS, steps=100).mean_error == math.inf


@pytest.mark.parametrize("mode", MODES)
def test_one_seed_gives_every_leader_set_the_same_noise(mode, stepper):
    """Over a very short time nothing pulls, so ψ is the noise itself."""
    one, other, reseeded = (
        engine.simulate(NETWORK, leaders, mode=mode, step=1e-12, steps=90, seed=seed).deviations
        for leaders, seed in [([0], 3), ([1, 2], 3), ([0], 4)]
    )
    assert one[:, 3:] == pytest.approx(other[:, 3:], abs=1e-9)
    assert np.abs(one - reseeded).max() > 1e-6


def test_leader_sets_of_one_size_share_the_clock_of_the_degree_leaders():
    hubs = np.argsort(NETWORK.degrees)[-2:]
    slowest = np.linalg.eigvalsh(covariance(NETWORK, hubs, NETWORK.degrees))[-1]
    for leaders in ([0, 1], [6, 7]):
        assert engine.simulate(NETWORK, leaders, steps=1).step == pytest.approx(slowest / 8)


def test_the_series_agree_with_the_deviations_kept():
    run = engine.simulate(NETWORK, LEADERS, step=0.5, steps=200, keep=70)
    squares = (run.deviations**2).sum(axis=1)
    assert run.deviations.shape == (71, 8)
    assert run.sum_of_squares[:71] == pytest.approx(squares)
    assert run.running_mean[[0, 70]] == pytest.approx([0, squares[1:].mean()])
    assert (run.times[0], run.times[-1], run.stopped) == (0, 100, False)


@pytest.mark.parametrize("weight", [1e-40, 4, 1e40])
@pytest.mark.parametrize("nodes", [2, 3])
def test_followers_tied_only_to_the_leader_relax_at_the_rate_of_their_link(nodes, weight):
    star = np.zeros((nodes, nodes))
    star[0, 1:] = star[1:, 0] = weight
    run = engine.simulate(from_dense(star), [0], mode="noise-free")
    assert run.objective * weight == pytest.approx(nodes - 1)
    assert run.time_constant * weight == pytest.approx(0.5)
    assert not run.deviations[:, 0].any()


def test_a_huge_gain_behaves_like_noise_free_leaders():
    _, sigma = MODES["noise-free"]
    run = engine.simulate(NETWORK, LEADERS, kappa=1e18, step=1)
    error = standard_error(sigma, 1, 4_000, "implicit")
    assert run.mean == pytest.approx(sigma.trace() / 2, abs=5 * error)


@pytest.mark.extended
def test_the_power_grid_is_simulated():
    grid = engine.read(real_network("newman_power.gml"))
    run = engine.simulate(grid, grid.labels[::100], step=1e9, steps=200)
    # Steps so long are independent, with variance tr Σ²/2 ≤ τJ.
    error = math.sqrt(run.time_constant * run.objective / 200)
    assert run.mean == pytest.approx(run.objective / 2, abs=5 * error)


def test_stopping_keeps_the_run_so_far():
    cut = engine.simulate(NETWORK, LEADERS, progress=lambda now: now.stage == "Simulating")
    whole = engine.simulate(NETWORK, LEADERS)
    assert cut.stopped
    assert 1 < len(cut.times) < len(whole.times)
    assert (cut.sum_of_squares == whole.sum_of_squares[: len(cut.times)]).all()
    with pytest.raises(engine.Stopped):
        engine.simulate(NETWORK, LEADERS, progress=lambda _: True)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"leaders": []}, "at least one leader"),
        ({"leaders": ["nobody"]}, "no node 'nobody'"),
        ({"step": 0}, "step is 0"),
        ({"step": math.nan}, "step is nan"),
        ({"steps": 2.5}, "steps is 2.5"),
        ({"keep": -1}, "keep is -1"),
        ({"steps": 10**7, "keep": 10**7}, "Keep at most 6,250,000"),
        ({"seed": -1}, "seed is -1"),
        ({"kappa": 1e-20}, "powers of ten"),
    ],
)
def test_bad_input_is_named(options, message):
    with pytest.raises(engine.InputError, match=message):
        engine.simulate(NETWORK, **{"leaders": LEADERS, **options})
