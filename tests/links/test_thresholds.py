"""Every kind of question, on both sides of each size at which the links change their way."""

from functools import cache

import numpy as np
import pytest
from scipy.linalg import block_diag

import engine
from tests.links import direct
from tests.oracles import from_dense, random_network
from tests.pairwise import pairwise

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

# Enumeration is off unless a case turns it on, so that the real bounds are reached.
QUICK = {
    "model.work.quotas.LINK_PROOF": 0,
    "model.work.quotas.LINK_IDLE_ROUNDS": 2,
    "model.work.quotas.LINK_CONFIRMATION": 0,
    "model.work.quotas.LINK_RELAXATION": 0.06,
    "model.work.quotas.LINK_RELAXATION_SOLVES": 0,
    "model.work.quotas.LINK_KICKS": 1,
}
ENUMERATED = {"model.work.quotas.LINK_PROOF": 3, "model.work.quotas.LINK_IDLE_ROUNDS": 0}
NOT_SMALL = {"links.covariance.ALWAYS_DENSE": 0}
SPARSE = NOT_SMALL | {"linalg.backends.ALWAYS_DENSE": 0, "linalg.backends.MOST_DENSE": 0}
FEW_MODES = {"links.proof.modes._MOST_ENTRIES": 0, "links.proof.modes._DEPTH": 3}
SIDES = {
    "below all": {},
    "confirmed": {"model.work.quotas.LINK_CONFIRMATION": 1},
    "shortlists": {"links.search._POOL_SIZE": 4, "links.search._LEAST_POOL_SIZE": 4},
    "some links move": {"links.search._MOST_MOVING": 1},
    "solves for ends": {"links.updates._LINKS_PER_END": 0},
    "no update trusted": {"links.updates._TRUSTED": 0},
    "ranked by inverses": {"links.ranking._MOST_ERROR": 0},
    "pruned enumeration": ENUMERATED,
    "plain enumeration": ENUMERATED
    | {"links.proof.exact._PRUNED_UP_TO": 0, "exact.every_set._BATCH_WORK": 1e-5},
    "too many to enumerate": ENUMERATED | {"links.proof.exact._MOST_CANDIDATES": 5},
    "fewer modes than links": FEW_MODES | {"links.proof.modes._MODE_COUNTS": (1,)},
    "few modes": FEW_MODES | {"links.proof.modes._MODE_COUNTS": (8,)},
    "few ends": {"links.proof.relaxation._ENDS": (6,)},
    "fewer ends than links": {"links.proof.relaxation._ENDS": (2,)},
    "scan in strips": {"links.proof.scan._STRIP": 40},
    "dense kernel": NOT_SMALL,
    "sparse kernel": SPARSE | {"links.covariance._BATCH_WORK": 1e-3},
}
# The sizes of the pieces, the leaders, their mode, an importance, listed candidates, the links.
QUESTIONS = {
    "no leaders": ((30,), (), "noise-free", False, True, 3),
    "noisy leaders, importance": ((30,), (3, 20), "noise-corrupted", True, True, 3),
    "pieces, importance": ((16, 9, 5), (), "noise-free", True, True, 3),
    "pieces, two with leaders": ((16, 9, 5), (2, 27), "noise-free", False, True, 3),
    "all pairs": ((9,), (), "noise-free", False, False, 2),
    "all pairs, a leader, importance": ((9,), (4,), "noise-free", True, False, 2),
    "all pairs, pieces": ((6, 3), (1,), "noise-corrupted", False, False, 2),
    "all pairs, one link": ((14,), (), "noise-free", True, False, 1),
}


@cache
def posed(name):
    """The weights, the keywords, the same for the oracle, and the least J for each count."""
    sizes, leaders, mode, uneven, listed, count = QUESTIONS[name]
    rng, n = np.random.default_rng(list(QUESTIONS).index(name)), sum(sizes)
    parts = (random_network(size, size, density=0.03).weights.toarray() for size in sizes)
    network = from_dense(weights := block_diag(*parts))
    kappa = rng.uniform(0.2, 5, n) if mode == "noise-corrupted" else None
    omega = rng.uniform(0.1, 3, n) * (np.arange(n) % 4 != 1) if uneven else None
    keywords = {"count": count, "leaders": leaders, "mode": mode, "importance": omega}
    keywords |= {} if kappa is None else {"kappa": kappa}
    if listed:
        pairs = [(i, n - 1 - 2 * i, rng.uniform(0.2, 5)) for i in range(9)]
        keywords["candidates"] = pairs
    else:
        pairs, keywords["link_weight"] = direct.new_pairs(network, 0.7), 0.7
    more = leaders, kappa, omega
    optima = [direct.optimum(network, pairs, some, *more) for some in range(count + 1)]
    return weights, keywords, more, np.array(optima)


def shrink(monkeypatch, thresholds):
    for name, value in (QUICK | thresholds).items():
        monkeypatch.setattr(f"engine.{name}", value)


def true_curve(result, *more):
    links = direct.links_of(result)
    assert len({link[:2] for link in links}) == result.settings["count"]
    return [direct.objective(result.original, links[:k], *more) for k in range(len(links) + 1)]


@pairwise(side=SIDES, question=QUESTIONS)
def test_the_curve_is_true_and_the_bounds_hold(side, question, proved, monkeypatch):
    weights, keywords, more, optima = posed(question)
    shrink(monkeypatch, SIDES[side])
    result = engine.add_links(from_dense(weights), **keywords)

    assert result.curve == pytest.approx(true_curve(result, *more), rel=1e-9)
    assert result.objective == result.curve[-1]
    sigma = direct.covariance(result.original, direct.links_of(result), *more)
    assert 2 * result.variances == pytest.approx(sigma.diagonal())
    assert (np.array([result.bounds, *proved]) <= optima * (1 + 1e-9)).all()
    assert result.lower_bound > 0
    one_scan = side == "too many to enumerate" and keywords["count"] == 1
    if side.endswith("enumeration") or one_scan:
        assert result.optimal
        assert result.objective == pytest.approx(optima[-1], rel=1e-9)
    else:
        assert result.bound != "enumeration"


@pytest.mark.parametrize("leaders", [(), (3, 20)])
@pytest.mark.parametrize("sizes", [(150,), (100, 50)])
def test_a_sketch_gives_a_curve_within_its_error(sizes, leaders, monkeypatch):
    shrink(
        monkeypatch,
        SPARSE | {"linalg.backends.MOST_MEMORY": 0, "model.work.quotas.LINK_IDLE_ROUNDS": 1},
    )
    parts = (random_network(size, size, density=0.02).weights.toarray() for size in sizes)
    network, pairs = from_dense(block_diag(*parts)), [(i, 149 - 9 * i, 2.0) for i in range(7)]
    result = engine.add_links(network, 2, candidates=pairs, leaders=leaders, mode="noise-free")
    error = 2 * result.objective_error
    assert not result.certified
    assert result.curve == pytest.approx(true_curve(result, leaders), abs=error)
    assert 0 < result.lower_bound <= direct.optimum(network, pairs, 2, leaders) + error


@pytest.mark.parametrize("source", ["ring:60", "lattice:8x8", "scale-free:n=64,seed=3"])
@pytest.mark.parametrize("ends", [32, 48, 56])
def test_the_relaxation_goes_on_when_new_pairs_fill_its_room(source, ends, monkeypatch):
    shrink(
        monkeypatch,
        {"links.proof.relaxation._ENDS": (ends,), "model.work.quotas.LINK_RELAXATION": 0.2},
    )
    result = engine.add_links(engine.generate(source), 4)
    assert result.curve == pytest.approx(true_curve(result), rel=1e-9)
    spectrum = np.linalg.eigvalsh(direct.laplacian(result.original))
    assert (1 - 1e-9) * (1 / spectrum[5:]).sum() <= result.lower_bound < result.objective


@pytest.mark.parametrize("leaders", [(), (5,)])
def test_far_more_links_than_nodes_keep_a_true_curve(leaders, monkeypatch):
    shrink(
        monkeypatch,
        {"model.work.quotas.LINK_SEARCH": 0.02, "model.work.quotas.LINK_SEARCH_SOLVES": 0},
    )
    result = engine.add_links(random_network(14, 1), 40, leaders=leaders, mode="noise-free")
    assert result.curve == pytest.approx(true_curve(result, leaders), rel=1e-9)
