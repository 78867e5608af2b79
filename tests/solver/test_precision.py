"""Proofs, ties and targets where tr L⁺ is so far above J that the fast formulas lose digits."""

import math
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest

import engine

FREE = {"mode": "noise-free"}
DIGITS = {"rel": 1e-10}


def path_objective(nodes, leaders):
    """A stretch of m links between leaders adds (m² − 1)/6, and a tail of m adds m(m + 1)/2."""
    at = sorted(map(int, leaders))
    inner = sum(Fraction((b - a) ** 2 - 1, 6) for a, b in pairwise(at))
    return float(inner + sum(m * (m + 1) // 2 for m in (at[0] - 1, nodes - at[-1])))


def evenly(nodes, step):
    return [str(node) for node in range(1, nodes + 1, step)]


@pytest.mark.parametrize("nodes", [1000, 1399, 4000])
def test_j_and_its_bound_on_a_long_path_are_exact(nodes):
    path, required = engine.generate(f"path:{nodes}"), evenly(nodes, 3)
    exact = path_objective(nodes, required)
    result = engine.select(path, len(required), require=required, **FREE)
    assert result.objective == pytest.approx(exact, **DIGITS)
    assert result.lower_bound <= exact * (1 + 1e-10)
    assert result.optimal


# On a shorter path the fast formulas keep enough digits to pass, so the size cannot shrink.
# With the bound auto, most of the time goes to the heat bound, which decides nothing here.
@pytest.mark.parametrize(
    ("care_is_cheap", "bound"),
    [
        (False, "spectral"),
        pytest.param(False, "auto", marks=pytest.mark.extended),
        pytest.param(True, "auto", marks=pytest.mark.extended),
    ],
)
def test_a_target_that_is_met_exactly_needs_no_further_leader(monkeypatch, care_is_cheap, bound):
    if not care_is_cheap:  # as on a network that is slow to factor
        monkeypatch.setattr("engine.linalg.algebra._CHEAP_CARE", 0)
    path, required = engine.generate("path:1000"), evenly(1000, 3)
    met = engine.select(path, target=444, require=required, bound=bound, **FREE)
    assert (len(met.leaders), met.fewest_possible) == (334, 334)
    missed = engine.select(path, target=444 * (1 - 1e-8), require=required, bound=bound, **FREE)
    assert (len(missed.leaders), missed.fewest_possible) == (335, 335)


@pytest.mark.parametrize("step", [3, 9, 37])
def test_convergence_on_a_long_path_is_exact(step):
    path, asked = engine.generate("path:1000"), {"criterion": "convergence", **FREE}
    required, rate = evenly(1000, step), 4 * math.sin(math.pi / step / 2) ** 2
    result = engine.select(path, target_rate=rate, require=required, method="degree", **asked)
    assert len(result.leaders) == result.fewest_possible == len(required)
    assert result.rate == pytest.approx(rate, **DIGITS)
    assert result.lower_bound <= (1 + 1e-10) / rate


def test_every_tie_on_a_long_path_is_listed():
    required = [label for label in evenly(1000, 3) if label not in ("103", "499", "901")]
    result = engine.select(engine.generate("path:1000"), 332, require=required, **FREE)
    extras = {(set(tied) - set(required)).pop() for tied in result.ties}
    assert extras == {"103", "499", "901"}


@pytest.mark.parametrize("bound", ["auto", "spectral", "heat"])
def test_no_bound_on_a_barbell_is_above_the_exact_optimum(bound):
    clique, bar = 150, 301
    barbell = nx.barbell_graph(clique, bar)
    ends, middle = (clique - 1, clique + bar), clique + bar // 2
    # A clique with one leader adds 2/m for each other node. The best third leader halves the bar.
    exact = 2 * (clique - 1) * 2 / clique + 2 * (((bar + 1) // 2) ** 2 - 1) / 6
    result = engine.select(barbell, 3, require=ends, bound=bound, **FREE)
    assert middle in result.leader_nodes
    assert result.objective == pytest.approx(exact, **DIGITS)
    assert result.lower_bound <= exact * (1 + 1e-10)
    assert engine.select(barbell, target=exact, require=ends, **FREE).fewest_possible == 3
