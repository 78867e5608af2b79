"""The paper's figures, and the table of values from an independent implementation."""

from functools import cache

import pytest

import engine
from tests import oracles

ROWS = oracles.table("reference.tsv")
# The rows that run without --all. Between them they have a value in every column.
QUICK = {"lattice:9x9-noise-corrupted-4", "disk-100.csv-noise-free-3"}


@cache
def network_of(source, radius):
    folder, _, name = source.partition("/")
    if not name:
        return engine.generate(source)
    path = oracles.CASES / name if folder == "cases" else oracles.real_network(name)
    return engine.read(path, radius=float(radius) if radius else None)


def solved(row, **options):
    network = network_of(row["source"], row["radius"])
    return engine.select(network, int(row["leaders"]), mode=row["mode"], **options)


def case_of(row):
    name = f"{row['source'].split('/')[-1]}-{row['mode']}-{row['leaders']}"
    return pytest.param(row, id=name, marks=() if name in QUICK else pytest.mark.extended)


def rows_with(column):
    return pytest.mark.parametrize("row", [case_of(row) for row in ROWS if row[column]])


@pytest.mark.parametrize(
    ("count", "published"), [(1, 105.5), (2, 75.2), (3, 62.9), (4, 53.9), (8, 42.3), (31, 24.7)]
)
def test_swap_matches_or_beats_the_papers_lattice(count, published):
    result = engine.select(engine.generate("lattice:9x9"), count, method="swap", bound="none")
    assert round(result.objective, 1) <= published


def test_the_papers_three_leaders_have_the_published_objective():
    leaders = ["(2,6)", "(6,2)", "(8,8)"]
    result = engine.evaluate(engine.generate("lattice:9x9"), leaders, bound="none")
    assert result.objective == pytest.approx(62.863, abs=5e-4)


@rows_with("swap")
def test_swap_is_close(row):
    # Ties can lead to another local optimum.
    objective = solved(row, method="swap", bound="none").objective
    assert objective == pytest.approx(float(row["swap"]), rel=0.01)


@rows_with("cr1")
def test_cr1_agrees_to_four_digits(row):
    bound = solved(row, method="greedy", bound="cr1").lower_bound
    assert bound == pytest.approx(float(row["cr1"]), rel=5e-5)


@rows_with("cr2")
def test_cr2_agrees(row):
    bound, expected = solved(row, method="greedy", bound="cr2").lower_bound, float(row["cr2"])
    assert bound == pytest.approx(expected, abs=0.002 * (expected + int(row["leaders"])))


@pytest.mark.extended
def test_the_western_power_grid():
    grid = engine.read(oracles.real_network("newman_power.gml"))
    result = engine.select(grid, 20, mode="noise-free", method="swap", bound="none")
    assert result.steps[19].objective == pytest.approx(9032.90, abs=0.005)
    assert result.objective == pytest.approx(8896.52, abs=0.005)


@rows_with("best")
def test_search_reaches_the_best_known(row):
    objective, best = solved(row, method="search", bound="none").objective, float(row["best"])
    assert objective <= (best + 1e-4 if row["proven"] == "yes" else best * 1.001)


@rows_with("spectral")
def test_spectral_agrees_to_four_digits(row):
    bound = solved(row, method="greedy", bound="spectral").lower_bound
    assert bound == pytest.approx(float(row["spectral"]), rel=5e-5)


@rows_with("tight")
def test_tight_is_reached_and_stays_below_the_best_known(row):
    bound = solved(row, method="greedy", bound="tight").lower_bound
    assert 0.998 * float(row["tight"]) <= bound <= float(row["best"])


@pytest.mark.parametrize("row", [case_of(row) for row in ROWS if row["proven"] == "yes"])
def test_exact_proves_the_known_optima(row):
    result = solved(row, method="exact")
    assert result.optimal
    assert result.lower_bound == result.objective == pytest.approx(float(row["best"]), abs=1e-4)


@pytest.mark.parametrize(("count", "ties"), [(2, 2), (3, 4)])
def test_the_lattice_has_symmetric_optima(count, ties):
    assert len(engine.select(engine.generate("lattice:9x9"), count).ties) == ties


@pytest.mark.extended
def test_exact_proves_six_leaders_on_the_lattice():
    assert engine.select(engine.generate("lattice:9x9"), 6, method="exact").optimal
