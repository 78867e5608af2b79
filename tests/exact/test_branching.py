"""Networks large enough for deep trees, against brute force."""

import numpy as np
import pytest

import engine
from engine.model.settings import MODES
from tests import oracles
from tests.pairwise import pairwise


@pairwise(case=[(0, 0, 5), (1, 2, 4), (2, 8, 6), (3, 0, 9)], mode=MODES, enumerate_from=[2, 9])
def test_exact_agrees_with_brute_force(monkeypatch, case, mode, enumerate_from):
    seed, decades, count = case

    def expected_work(allowance):
        return 0 if allowance.picks <= enumerate_from or allowance.only_set else np.inf

    # With no heuristic to hand it the answer, the tree has to find it.
    monkeypatch.setattr("engine.exact.branching.expected_work", expected_work)
    monkeypatch.setattr("engine.exact.branching.OverlapTree._round", lambda *_: None)
    monkeypatch.setattr("engine.criteria.variance.choosing.swap", lambda _, ___, start, *__: start)
    monkeypatch.setattr(
        "engine.criteria.variance.choosing.search", lambda _, ___, start, *__: start
    )
    network = oracles.random_network(14, seed, decades, density=0.06)
    kappa = None if mode == "noise-free" else network.degrees
    objectives = oracles.brute_force(network, count, kappa)
    result = engine.select(network, count, mode=mode, method="exact")
    assert result.optimal
    assert result.objective == pytest.approx(min(objectives.values()), rel=1e-7)
    if not decades and not result.more_ties:
        tied = {nodes for nodes, j in objectives.items() if j < result.objective * (1 + 1e-10)}
        assert {tuple(map(int, labels)) for labels in result.ties} == tied


def test_ties_are_listed_up_to_a_cap():
    result = engine.select(engine.generate("complete:12"), 3, method="exact")
    assert (result.optimal, len(result.ties), result.more_ties) == (True, 24, True)
