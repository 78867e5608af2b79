"""Objectives as errors in the user's unit, against direct inversion and brute force."""

import json
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.model import phrases
from engine.model.headline import Headline
from engine.model.measure import measure_of
from engine.model.wording import rounded_toward
from tests.pairwise import pairwise

LEVELLING = b"from,to,sigma (mm)\nA,B,1.2\nB,C,1.5\nC,D,1.1\nD,E,1.8\nE,A,1.3\nC,E,2\nE,F,1.4\n"
NETWORK = engine.read(LEVELLING)
IMPORTANCE = np.array([1, 4, 0, 1, 0.25, 2])


def error_by_inversion(leaders, criterion, model, importance, spare):
    """Each leader has an error of 2, and so a gain of 1/4."""
    weights, errors = np.ones(6) if importance is None else importance, []
    for kept in combinations(leaders, len(leaders) - spare):
        gains = np.isin(np.arange(6), kept) / 4
        variances = np.linalg.inv(NETWORK.laplacian.toarray() + np.diag(gains)).diagonal()
        weighted = weights * variances / (2 if model == "dynamics" else 1)
        errors.append(weighted.max() if criterion == "worst" else weighted.sum() / weights.sum())
    return max(errors) ** 0.5


@pairwise(
    criterion=["variance", "worst"],
    model=["measurement", "dynamics"],
    weighted=[False, True],
    spare=[0, 1],
)
def test_the_error_and_the_least_error_are_those_of_the_tolerance(
    criterion, model, weighted, spare
):
    asked = {"criterion": criterion, "model": model, "spare": spare}
    asked["importance"] = IMPORTANCE if weighted else None
    given = engine.evaluate(NETWORK, ["A", "B"], leader_error=2, **asked)
    least = min(error_by_inversion(pair, **asked) for pair in combinations(range(6), 2))
    assert given.error == pytest.approx(error_by_inversion((0, 1), **asked))
    assert given.least_error == pytest.approx(least)
    assert given.to_dict()["error"] == given.error
    assert given.to_dict()["least_error"] == given.least_error
    assert (
        len(engine.select(NETWORK, tolerance=least * 1.001, leader_error=2, **asked).leaders) <= 2
    )
    assert len(engine.select(NETWORK, tolerance=least * 0.999, leader_error=2, **asked).leaders) > 2


def test_convergence_has_no_error_and_no_bound_gives_no_least_error():
    settling = engine.select(NETWORK, 2, criterion="convergence")
    assert (settling.error, settling.least_error) == (None, None)
    assert json.dumps(settling.to_dict()["error"]) == "null"
    assert engine.select(NETWORK, 2, method="degree", bound="none").least_error is None


def test_a_bound_below_zero_is_an_error_of_zero():
    result = engine.select(NETWORK, 2, method="greedy", bound="spectral")
    assert replace(result, certificate=replace(result.certificate, value=-3)).least_error == 0


def test_with_a_spare_every_error_in_the_facts_says_whether_a_leader_is_lost():
    asked = {"criterion": "worst", "model": "measurement", "importance": None}
    result = engine.evaluate(NETWORK, ["A", "D"], leader_error=2, spare=1, **asked)
    after, intact = (error_by_inversion((0, 3), spare=spare, **asked) for spare in (1, 0))
    _, lead, *_ = (said := phrases.facts(result)).items()
    assert lead == ("Worst error after the worst loss", f"{after:.3g} mm, at 'F'")
    assert said["Worst error with no loss"].startswith(f"{intact:.3g} mm")
    errors = [title for title in said if "error" in title]
    assert all(title.endswith(("with no loss", "after the worst loss")) for title in errors)


@pytest.mark.parametrize(
    ("asked", "title", "rate"),
    [
        ({"count": 2}, "Time to settle", "Rate λ"),
        ({"count": 2, "importance": "degree"}, "Weighted time to settle", "Weighted rate λω"),
        ({"target_rate": 0.1}, "Rate λ", None),
        ({"count": 2, "importance": "capacity_pu"}, "Short-circuit ratio", None),
    ],
)
def test_a_rate_with_an_importance_is_never_called_the_rate_lambda(asked, title, rate):
    grid = engine.generate("power-grid:9")
    result = engine.select(grid, criterion="convergence", mode="noise-free", **asked)
    said = phrases.facts(result)
    assert list(said)[1] == title
    assert float(said[rate or title].replace(",", "")) == pytest.approx(result.rate, rel=5e-3)
    assert ("Rate λ" in said) == ("importance" not in asked)


@pytest.mark.parametrize(("important", "noun"), [([1, 0] * 3, ""), (IMPORTANCE, "weighted ")])
def test_the_worst_error_is_called_weighted_only_if_it_is_no_nodes_own(important, noun):
    result = engine.select(NETWORK, 1, criterion="worst", importance=important)
    assert measure_of(result).noun == f"{noun}worst error"


def test_an_error_just_within_the_tolerance_is_not_rounded_past_it():
    result = engine.select(engine.generate("path:7"), tolerance=0.56695, mode="noise-free")
    assert Headline.of(result).text(result.objective) == "0.5669"  # √(4.5/14) = 0.566947


@pytest.mark.parametrize(
    ("value", "down", "up"), [(1.8559, 1.85, 1.86), (0.1 + 0.2, 0.3, 0.3), (9995, 9990, 10000)]
)
def test_rounding_toward_a_side_keeps_a_bound_true(value, down, up):
    assert (rounded_toward(value, 3, -1), rounded_toward(value, 3, 1)) == (down, up)


def test_links_are_told_as_errors_and_nodes_by_their_neighbours():
    title, values = phrases.link_values(NETWORK, np.array([100.0]))
    assert (title, values.tolist()) == ("Link error (mm)", [0.1])
    title, counts = phrases.connections(NETWORK)
    assert (title, counts.tolist()) == ("Neighbours", [2, 2, 3, 2, 4, 1])


def test_money_has_the_unit_of_its_column():
    prices = b"id,price\nA,$900\nB,$100\nC,$400\nD,$700\nE,$650\nF,$800\n"
    result = engine.select(engine.read(LEVELLING, nodes=prices), budget=150, cost="price")
    assert phrases.spent(result) == "100 of a budget of 150 $"


def test_the_percentage_beside_an_error_is_a_share_of_that_error():
    result = engine.evaluate(engine.generate("path:5"), ["1"], mode="noise-free")  # J: 10, not 6
    assert phrases.facts(result)["Result"] == "within 22.6% of optimal"  # 1 − √0.6 = 0.2254
    assert result.verdict.startswith("within 40")


def test_a_grids_ratio_leads_in_a_notebook_and_in_the_chart_of_stages():
    asked = {"criterion": "convergence", "mode": "noise-free", "importance": "capacity_pu"}
    result = engine.select(engine.generate("power-grid:9"), 1, **asked)
    assert "Short-circuit ratio" in result._repr_html_()
    assert engine.plot(result, "stages").data[0].y[-1] == pytest.approx(result.rate)
