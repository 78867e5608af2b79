import networkx as nx
import numpy as np
import pytest

import engine
from engine.linalg.algebra import Algebra
from engine.linalg.sparse.factor import Factor
from engine.linalg.sparse.worst_loss import narrowed, total_loss_bounds, worst_node_loss_bounds
from engine.model.posing.pose import pose
from engine.model.settings import Settings
from engine.model.work.progress import Monitor
from tests import oracles

GRAPHS = {
    "lattice": nx.convert_node_labels_to_integers(nx.grid_2d_graph(9, 10)),
    "tree": nx.balanced_tree(3, 4),
}
# At 10⁶ the formula that needs no solve has lost its digits.
KAPPAS = [None, 0.5, 1e6]


def state_of(network, leaders, kappa, **options):
    asked = {"mode": "noise-free"} if kappa is None else {"kappa": kappa}
    return Algebra(pose(network, Settings(**asked, **options)), Monitor()).careful(leaders)


@pytest.mark.parametrize("kappa", KAPPAS)
@pytest.mark.parametrize("name", GRAPHS)
@pytest.mark.parametrize("count", [5, 60])
def test_the_loss_bounds_hold_and_the_worst_loss_is_kept(use, name, kappa, count):
    use("sparse")
    network, rng = oracles.weighted(GRAPHS[name], 1, 1), np.random.default_rng(count)
    nodes, importance = network.nodes, rng.integers(3, size=network.nodes).astype(float)
    leaders = tuple(rng.choice(nodes, count, replace=False).tolist())
    state = state_of(network, leaders, kappa, importance=importance)
    gains = None if kappa is None else np.full(nodes, kappa)
    after = state.problem.importance.values * [
        oracles.covariance(network, set(leaders) - {lost}, gains).diagonal() for lost in leaders
    ]
    groups = (np.arange(count) % 3 == np.arange(3)[:, None]).astype(float)
    for loss_bounds, truth in (
        (total_loss_bounds, after.sum(axis=1)),
        (worst_node_loss_bounds, after.max(axis=1)),
    ):
        assert np.all(loss_bounds(state, groups).sum(axis=0) >= truth * (1 - 1e-8))
        assert loss_bounds(state, np.eye(count)).diagonal() == pytest.approx(truth, rel=1e-7)
        assert truth[narrowed(state, loss_bounds).at_risk].max() == pytest.approx(truth.max())
    few = narrowed(state, total_loss_bounds)
    assert few.losses() == pytest.approx(after.sum(axis=1)[few.at_risk], rel=1e-7)


@pytest.mark.parametrize("loss_bounds", [total_loss_bounds, worst_node_loss_bounds])
def test_the_worst_of_a_thousand_losses_takes_far_fewer_solves(monkeypatch, loss_bounds):
    network = engine.generate("lattice:70x70")
    leaders = tuple(np.random.default_rng(0).choice(4900, 1000, replace=False).tolist())
    state, solved, solve = state_of(network, leaders, None), [], Factor.solve
    monkeypatch.setattr(Factor, "solve", lambda *args: solved.append(len(args[1])) or solve(*args))
    narrowed(state, loss_bounds)
    assert 0 < sum(solved) < 400
