import math

import networkx as nx
import pytest

import engine
from engine.links import assess, edited
from tests.links import direct

LOLLIPOP = engine.read(nx.lollipop_graph(4, 2))  # 0 to 3 are all linked; then 3-4-5


@pytest.mark.parametrize("leaders", [(), (0,), (0, 5)])
def test_each_loss_is_j_without_that_link(leaders):
    found = assess(LOLLIPOP, leaders, mode="noise-free")
    assert set(found.bridges) == {("3", "4"), ("4", "5")}
    assert len(found.losses) == (8 if len(leaders) == 2 else 6)
    for (a, b), objective, splits in found.losses:
        assert objective == pytest.approx(
            direct.objective(LOLLIPOP, [(int(a), int(b), -1)], leaders)
        )
        assert splits == ((a, b) in found.bridges)


def test_the_next_leader_is_the_best_single_addition():
    values = {str(n): direct.objective(LOLLIPOP, [], (0, n)) for n in range(1, 6)}
    label, objective = assess(LOLLIPOP, [0], mode="noise-free").next_leader
    assert objective == pytest.approx(values[label]) == min(values.values())


def test_editing_by_hand():
    assert assess(edited(LOLLIPOP, cut=[(4, 3)])).objective == math.inf
    moved = assess(edited(LOLLIPOP, [(0, 5)], [(4, 3)])).objective
    assert moved == pytest.approx(direct.objective(LOLLIPOP, [(0, 5, 1), (3, 4, -1)]))
    with pytest.raises(engine.InputError, match="no link from '0' to '5'"):
        edited(LOLLIPOP, cut=[(0, 5)])


def test_a_strong_link_beside_a_weak_path_is_the_worst_loss():
    triangle = engine.read(b"source,target,weight\na,b,1e6\nb,c,1e-6\na,c,1e-6\n")
    worst = assess(triangle).losses[0]
    assert (worst.link, worst.splits) == (("a", "b"), False)
    assert worst.objective == pytest.approx((1e6 + 1e6 + 2e6) / 3)  # the resistances over n


@pytest.mark.parametrize("criterion", ["worst", "convergence"])
def test_losses_and_the_next_leader_are_for_the_criterion(criterion):
    settings = {"mode": "noise-free", "criterion": criterion}

    def objective(network, leaders):
        return engine.evaluate(network, leaders, bound="none", **settings).objective

    found = assess(LOLLIPOP, [0], **settings)
    assert found.objective == pytest.approx(objective(LOLLIPOP, [0]))
    expected = [objective(edited(LOLLIPOP, cut=[loss.link]), [0]) for loss in found.losses]
    assert [loss.objective for loss in found.losses] == pytest.approx(sorted(expected)[::-1])
    assert len(expected) == 6
    assert found.next_leader[1] == pytest.approx(min(objective(LOLLIPOP, [0, n]) for n in "12345"))
