"""The threshold benchmark's own inversion is right, and its tally sees each kind of fault."""

import networkx as nx
import numpy as np
import pytest

from benchmarks.thresholds import direct, families, questions
from benchmarks.thresholds.questions import Answer, Question
from benchmarks.thresholds.tally import Tally
from tests import oracles
from tests.criteria.test_every_criterion import CLOSE, DEFINITIONS, Case, every_goal


@every_goal
@pytest.mark.parametrize("pieces", [False, True])
def test_the_sparse_inversion_agrees_with_the_dense_one(criterion, spare, pieces):
    for seed in range(4):
        case = Case(seed, criterion, spare, pieces)
        for leaders in case.sets[:: len(case.sets) // 6]:
            given = case.network.weights, leaders, case.kappa, case.omega, criterion, spare
            assert direct.objective(*given) == pytest.approx(case.value(leaders), **CLOSE)


def test_it_agrees_on_a_mesh_with_fill_and_with_no_leaders():
    mesh, ones = oracles.weighted(nx.grid_2d_graph(15, 15), 1, 2), np.ones(225)
    sigma = oracles.covariance(mesh, [3, 100])
    for criterion, definition in DEFINITIONS.items():
        found = direct.objective(mesh.weights, [3, 100], None, ones, criterion)
        assert found == pytest.approx(definition(sigma, ones))
    kirchhoff = (1 / np.linalg.eigvalsh(oracles.laplacian(mesh))[1:]).sum()
    assert direct.leaderless(mesh.weights) == pytest.approx(kirchhoff)


@pytest.mark.parametrize(
    ("answer", "counted"),
    [
        (Answer(2.0, 0.0, 1.0, 2.0, True), set()),
        (Answer(2.1, 0.1, 0.0, 2.0, True), set()),
        (Answer(2.1, 0.0, 1.0, 2.0, True), {"wrong"}),
        (Answer(np.nan, 0.0, 1.0, 2.0, True), {"wrong"}),
        (Answer(2.0, 0.0, 1.0, np.inf, True), {"wrong"}),
        (Answer(2.0, 0.0, 2.1, 2.0, True), {"bounds_above"}),
        (Answer(2.0, 0.0, 2.0, 2.0, True, optimum=1.9), {"bounds_above"}),
        (Answer(2.0, 0.0, 1.0, 2.0, False), {"not_allowed"}),
    ],
)
def test_each_fault_is_counted(answer, counted):
    tally = Tally()
    assert tally.has_fault(answer) == bool(counted)
    assert {
        name for name in ("wrong", "bounds_above", "not_allowed") if vars(tally)[name]
    } == counted


def test_a_traceback_is_counted_and_written_out(monkeypatch, capsys):
    monkeypatch.setattr("engine.select", lambda *_, **__: [][0])
    (tally := Tally()).ask(Question("worst"), families.member("ring", 9), False, None)
    assert tally.tracebacks == 1
    assert "IndexError" in capsys.readouterr().err


def test_every_question_is_answered_and_inverted_on_a_small_network():
    tally, network = Tally(), families.member("lattice", 11)
    for turn, question in enumerate(questions.every_question()):
        tally.ask(question, network, bool(turn % 2), None if question.goal == "tolerance" else 0)
    assert tally.inverted == tally.asked > 0
    assert (tally.wrong, tally.bounds_above, tally.not_allowed) == (0, 0, 0)
