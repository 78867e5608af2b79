"""The short-circuit ratio and the figures of its recipe, against Kron reduction and brute force."""

from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from pypower.case39 import case39 as published_case39
from scipy.sparse.csgraph import connected_components

import engine
from engine.links import assess

ASKED = {"criterion": "convergence", "importance": "capacity_pu", "eligible": "generator"}
GRID = engine.generate("power-grid:12")


def ratio(susceptances, capacities, leaders, gains=None):
    """The least eigenvalue of S⁻¹B on the plants. With no gains, leaders are infinite buses."""
    leads = np.isin(np.arange(len(capacities)), leaders)
    if gains is None:
        matrix, sizes = susceptances[np.ix_(~leads, ~leads)], capacities[~leads]
    else:
        matrix, sizes = susceptances + np.diag(leads * gains), capacities
    on, off = sizes > 0, sizes == 0
    through = matrix[on][:, off] @ np.linalg.solve(matrix[off][:, off], matrix[off][:, on])
    return np.linalg.eigvals((matrix[on][:, on] - through) / sizes[on, None]).real.min()


def best(susceptances, capacities, count, gains=None):
    sets = combinations(np.flatnonzero(capacities).tolist(), count)
    return max((ratio(susceptances, capacities, leaders, gains), leaders) for leaders in sets)


@pytest.fixture
def case39():
    """MATPOWER's case as the engine reads it, and its B and S as they are worked out here."""
    case = published_case39()
    text = f"function mpc = case39\nmpc.baseMVA = {case['baseMVA']};\n"
    for name in ("bus", "gen", "branch"):
        rows = "".join(" ".join(map(str, row)) + ";\n" for row in case[name].tolist())
        text += f"mpc.{name} = [\n{rows}];\n"
    branches, generators, buses = case["branch"], case["gen"], np.eye(39)
    incidence = buses[branches[:, 0].astype(int) - 1] - buses[branches[:, 1].astype(int) - 1]
    capacities = generators[:, 8] @ buses[generators[:, 0].astype(int) - 1] / 100
    return engine.read(text.encode()), incidence.T @ (incidence / branches[:, [3]]), capacities


@pytest.mark.parametrize(
    ("gain", "buses", "documented"),
    [
        (lambda capacities: None, (30, 32, 35), 1.26),
        (lambda capacities: capacities / 0.16, (30, 35, 39), 0.90),
        (lambda capacities: 6.25, (30, 35, 39), 0.23),
    ],
)
def test_the_best_three_buses_of_case39_depend_on_the_reactance(case39, gain, buses, documented):
    network, susceptances, capacities = case39
    gains = gain(capacities)
    model = {"mode": "noise-free"} if gains is None else {"kappa": gains}
    result = engine.select(network, 3, **ASKED, **model)
    expected, leaders = best(susceptances, capacities, 3, gains)
    assert tuple(map(int, result.leaders)) == tuple(bus + 1 for bus in leaders) == buses
    assert result.rate == pytest.approx(expected)
    assert round(expected, 2) == documented


@pytest.mark.parametrize(("buses", "documented"), [((30, 35, 39), 0.94), ((30, 32, 35), 0.93)])
def test_a_plant_of_case39_that_forms_the_grid_no_longer_counts(case39, buses, documented):
    network, susceptances, capacities = case39
    leaders, gains, following = np.array(buses) - 1, capacities / 0.16, capacities.copy()
    following[leaders] = 0
    result = engine.evaluate(network, buses, kappa=gains, **ASKED | {"importance": following})
    assert result.rate == pytest.approx(ratio(susceptances, following, leaders, gains))
    assert round(result.rate, 2) == documented


def test_the_worst_outages_of_case39(case39):
    network, susceptances, capacities = case39
    result = engine.select(network, 3, mode="noise-free", outages=True, **ASKED)
    leaders, ratios, splitting = [int(bus) - 1 for bus in result.leaders], {}, set()
    for branch in published_case39()["branch"]:
        ends, b = tuple(str(int(bus)) for bus in sorted(branch[:2])), np.zeros(39)
        b[branch[:2].astype(int) - 1] = 1, -1
        rest = susceptances - np.outer(b, b) / branch[3]
        parts = connected_components(np.abs(rest) > 1e-6)[1]
        if capacities[~np.isin(parts, parts[leaders])].any():
            splitting.add(ends)
        else:
            ratios[ends] = ratio(rest, capacities, leaders)
    outage = result.outage
    assert set(outage.splitting) == splitting
    assert 1 / outage.objective == pytest.approx(min(ratios.values()))
    assert (outage.link, len(splitting)) == (("2", "30"), 8)
    assert (round(result.rate, 3), round(1 / outage.objective, 3)) == (1.264, 0.844)
    # That is a leader's own transformer. The next worst leaves the grid in one piece.
    line = assess(network, result.leaders, mode="noise-free", **ASKED).losses[1]
    assert (line.link, line.splits, round(1 / line.objective, 3)) == (("2", "25"), False, 0.850)
    assert 1 / line.objective == pytest.approx(sorted(ratios.values())[1])


def test_a_ratio_of_3_takes_six_buses_of_case39(case39):
    network, susceptances, capacities = case39
    result = engine.select(network, target_rate=3, mode="noise-free", **ASKED)
    assert len(result.leaders) == 6
    assert best(susceptances, capacities, 5)[0] < 3 <= best(susceptances, capacities, 6)[0]


def test_no_fewer_plants_give_the_invented_grid_a_ratio_of_3():
    grid = engine.generate("power-grid")
    matrices = grid.laplacian.toarray(), grid.columns["capacity_pu"]
    result = engine.select(grid, target_rate=3, mode="noise-free", **ASKED)
    assert result.rate == pytest.approx(ratio(*matrices, list(map(grid.index, result.leaders))))
    assert best(*matrices, len(result.leaders) - 1)[0] < 3 <= result.rate


def test_a_gain_is_one_over_the_reactance_behind_a_leader():
    capacities = GRID.columns["capacity_pu"]
    result = engine.select(GRID, 2, kappa=capacities / 0.16, **ASKED)
    expected, _ = best(GRID.laplacian.toarray(), capacities, 2, capacities / 0.16)
    assert result.rate == pytest.approx(expected)


@pytest.mark.parametrize(
    ("model", "assumed", "warned"),
    [
        ({"mode": "noise-free"}, "is an infinite bus", False),
        ({"kappa": 6.25}, "behind a reactance of 1/κ", False),
        ({"leader_error": 0.4}, "behind a reactance of 1/κ", False),
        ({}, "behind a reactance of 1/κ", True),
    ],
)
def test_the_ratio_says_what_it_assumes_and_warns_of_the_default_gain(model, assumed, warned):
    result = engine.select(GRID, 1, **ASKED, **model)
    (notice,) = (notice for notice in result.notices if "ratio assumes" in notice)
    assert assumed in notice
    assert "taps are ignored" in notice
    assert ["no real inverter" in warning for warning in result.warnings] == [True] * warned


def test_a_capacity_in_megawatts_is_a_warning_only_where_it_could_pass_for_the_ratio():
    megawatts = {"capacity": 100 * GRID.columns["capacity_pu"]}
    both, alone = replace(GRID, columns=GRID.columns | megawatts), replace(GRID, columns=megawatts)
    asked = {"importance": "capacity", "mode": "noise-free"}
    (warning,) = engine.select(both, 1, criterion="convergence", **asked).warnings
    assert "per MW" in warning
    assert warning.endswith("(--importance capacity_pu).")
    assert engine.select(both, 1, **asked).warnings == ()
    assert engine.select(alone, 1, criterion="convergence", **asked).warnings == ()
    assert engine.select(both, 1, importance="capacity_pu").notices == GRID.notices
