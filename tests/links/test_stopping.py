"""Time limits, on a clock that runs by counted work, and Stop."""

import time

import numpy as np
import pytest
from scipy.linalg import block_diag

import engine
from engine.links import search, task
from engine.model.work.meter import Meter
from tests.links import direct
from tests.oracles import from_dense, random_network


@pytest.fixture
def clock(monkeypatch):
    """A list of the work that has been counted. Its sum is the time."""
    spent, add = [0.0], Meter.add

    def counted(meter, work):
        spent[0] += work
        add(meter, work)

    monkeypatch.setattr(Meter, "add", counted)
    monkeypatch.setattr(time, "monotonic", lambda: spent[0])
    return spent


@pytest.mark.parametrize(
    ("count", "keywords"),
    [(1000, {}), (1000, {"leaders": ["(1,1)"]}), (300, {"candidates": "existing"})],
)
def test_many_links_end_within_the_promised_time(count, keywords, clock):
    network = engine.generate("lattice:100x100")
    result = engine.add_links(network, count, time_limit=0.5, **keywords)
    assert 0 < clock[0] <= 1.5 * 0.5 + 1
    assert result.stopped
    assert len(set(result.links)) == count
    assert (np.diff(result.curve) < 0).all()


@pytest.mark.parametrize("candidates", ["new", "existing"])
@pytest.mark.parametrize("sizes", [(40,), (25, 10, 5)])
def test_links_that_are_chosen_in_haste_have_a_true_curve(sizes, candidates, monkeypatch):
    monkeypatch.setattr("engine.model.work.progress.Monitor.may_begin", lambda *_: False)
    network = from_dense(block_diag(*(random_network(n, n).weights.toarray() for n in sizes)))
    leaders = [0, 25, 35] if candidates == "existing" else []
    keywords = {"candidates": candidates, "leaders": leaders, "mode": "noise-free"}
    result = engine.add_links(network, 60, time_limit=0, **keywords)
    links = direct.links_of(result)
    assert len(set(links)) == 60
    true = [direct.objective(network, links[:count], leaders) for count in range(61)]
    assert result.curve == pytest.approx(true, rel=1e-9)


def test_a_stop_once_greedy_has_a_full_set_returns_it(monkeypatch):
    monkeypatch.setattr("engine.links.updates._TRUSTED", 0)  # so that it needs a new inverse
    monkeypatch.setattr("engine.linalg.grounded._REPORT_FROM", 0)
    monkeypatch.setattr("engine.linalg.grounded._BLOCK", 4)
    full, extended = [], task.LinkTask.extended
    monkeypatch.setattr(
        task.LinkTask, "extended", lambda *a, **k: full.append(True) or extended(*a, **k)
    )
    karate = engine.generate("karate")
    result = engine.add_links(karate, 3, progress=lambda _: bool(full))
    assert result.stopped
    assert result.objective == pytest.approx(direct.objective(karate, direct.links_of(result)))


def test_little_work_follows_a_stop(clock, monkeypatch):
    greedy, stopped_at = search.Search.greedy, []

    def timed(self):
        links = greedy(self)
        stopped_at.append(clock[0])
        return links

    monkeypatch.setattr(search.Search, "greedy", timed)
    result = engine.add_links(
        engine.generate("lattice:50x50"), 200, progress=lambda _: bool(stopped_at)
    )
    assert (len(result.links), result.stopped) == (200, True)
    assert clock[0] - stopped_at[0] <= 0.2
