"""The bound of a design against the convex relaxation, which CVXPY solves."""

import math

import numpy as np
import pytest

import engine
from engine.links.design.certificate import from_degrees
from engine.links.design.inverter import Inverter
from engine.links.design.relaxation import Relaxation
from engine.model.work.progress import Monitor
from tests.links.design.circuits import circuit_of, random_question
from tests.links.design.oracle import GROUND

pytestmark = pytest.mark.extended


def relaxed_optimum(question, amount):
    """The least objective if shares of the items may be bought. Each is a semidefinite program."""
    import cvxpy as cp  # slow to import

    size, omega = question.nodes, np.array(question.importance)
    free = sorted(set(range(size)) - question.anchors())

    def term(i, j, weight):
        ends = (np.arange(size) == i) * 1.0 - (np.arange(size) == j) * (j != GROUND)
        return weight * np.outer(ends[free], ends[free])

    shares = cp.Variable(len(question.items), nonneg=True)
    matrix = sum(term(*link) for link in question.kept)
    matrix = matrix + sum(shares[at] * term(*item) for at, item in enumerate(question.items))
    centre = np.eye(size) - (not question.grounded) * omega[:, None] / omega.sum()
    loads = (centre * np.sqrt(omega))[free]
    above = cp.Variable((size, size), symmetric=True)  # It is at least Ω^½ΣΩ^½.
    objective = {
        "variance": cp.trace(above),
        "worst": cp.max(cp.diag(above)),
        "convergence": cp.lambda_max(above),
    }[question.criterion]
    rules = [
        cp.bmat([[matrix, loads], [loads.T, above]]) >> 0,
        shares <= np.array(question.times),
        np.array(question.prices) @ shares <= amount,
    ]
    return cp.Problem(cp.Minimize(objective), rules).solve(solver=cp.CLARABEL)


@pytest.mark.parametrize("criterion", ["variance", "worst", "convergence"])
@pytest.mark.parametrize(
    ("amount", "options"),
    [
        (13, {"kept": "none"}),
        (14, {"kept": "none", "priced": True, "leaders": "bought"}),
        (9, {"kept": "some", "priced": True, "importance": "uneven", "times": 3}),
        (8, {"kept": "some", "leaders": "held", "importance": "zeros"}),
        (4, {"kept": "joined", "priced": True, "leaders": "given", "decades": 2}),
    ],
)
def test_the_bound_is_within_two_percent_of_the_relaxation(criterion, amount, options):
    question = random_question(amount, criterion, nodes=10, items=30, **options)
    circuit = circuit_of(question)
    relaxation = Relaxation(Inverter(circuit, Monitor()), np.random.default_rng(0))
    relaxation.descend(amount, 10, closely=True)
    bound, expected = relaxation.proof(10).at(circuit, amount), relaxed_optimum(question, amount)
    assert expected < math.inf
    # With no spare, and money for any one item, this bound makes no use of whole links.
    assert 0.98 * expected <= bound <= expected * (1 + 1e-5)
    assert 0 < from_degrees(circuit, relaxation.shares).at(circuit, amount) <= expected


def test_a_proof_with_no_work_to_spend_still_bounds_each_variance_by_its_links(monkeypatch):
    """With k links on n nodes, J ≥ Σ (1 − 1/n)²/dⱼ ≥ (n − 1)²/2k."""
    monkeypatch.setattr("engine.model.work.quotas.DESIGN_PROOF", 0)
    monkeypatch.setattr("engine.model.work.quotas.DESIGN_ANNEALING", 0.01)
    result = engine.add_links([f"n{number}" for number in range(80)], 120)
    assert result.lower_bound == pytest.approx(79**2 / 240, rel=1e-6)
