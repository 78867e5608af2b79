"""The solver's log, and the start that large networks take."""

import json

import networkx as nx
import pytest

import engine
from engine.criteria.variance import choosing
from engine.model.choice import Choice
from engine.model.work import quotas

LATTICE = engine.generate("lattice:7x7")


@pytest.mark.parametrize(
    "network", [LATTICE, nx.disjoint_union(nx.path_graph(40), nx.path_graph(4))]
)
def test_the_log_closes_in_on_the_answer_and_is_printed_as_it_goes(network, capsys):
    result = engine.select(network, 5, components="all", verbose=True)
    stages = json.loads(json.dumps(result.to_dict()))["stages"]
    for key, way in (("seconds", 1), ("objective", -1), ("bound", 1)):
        values = [way * stage[key] for stage in stages if stage[key] is not None]
        assert values == sorted(values)
    last = result.stages[-1]
    assert (last.objective, last.bound) == pytest.approx((result.objective, result.lower_bound))
    lines = capsys.readouterr().err.splitlines()[1:]
    assert [line.split()[1] for line in lines] == [stage["name"].split()[0] for stage in stages]


def test_each_count_of_a_sweep_has_its_own_log():
    for result in engine.sweep(LATTICE, [1, 2], method="greedy", bound="none"):
        assert [stage.name for stage in result.stages] == ["factorization", "leaders"]


@pytest.mark.parametrize("misleads", [False, True])
def test_greedy_is_skipped_where_it_is_slow_unless_the_surrogate_misleads(monkeypatch, misleads):
    monkeypatch.setattr(quotas, "SLOW_GREEDY", 0)
    monkeypatch.setattr(quotas, "ENOUGH_ROUNDS", 10**6)
    if misleads:
        monkeypatch.setattr(choosing, "surrogate_search", lambda *_: (0, 1, 2, 3))
        monkeypatch.setattr(choosing, "_moved", lambda _, leaders, *__: Choice(leaders))
    lattice = engine.generate("lattice:45x45")
    result = engine.select(lattice, 4)
    names = [stage.name for stage in result.stages]
    assert ("swap" in names, "greedy" in names) == (False, misleads)
    assert result.objective <= engine.select(lattice, 4, method="greedy", bound="none").objective
