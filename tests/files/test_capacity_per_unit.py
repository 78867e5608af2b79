import io

import numpy as np
import pytest
from scipy.io import savemat

from engine import read

TABLES = {
    "bus": [[1, 3, 0], [2, 1, 0], [3, 1, 0]],
    "gen": [[bus, 0, 0, 0, 0, 1, 9, 1, size, 0] for bus, size in ((1, 50), (1, 25), (3, 20))],
    "branch": [[first, first + 1, 0, 0.5, *[0] * 6, 1] for first in (1, 2)],
}


def from_text(base, tables=TABLES):
    rows = {name: "; ".join(" ".join(map(str, row)) for row in t) for name, t in tables.items()}
    return read("\n".join([base, *(f"mpc.{name} = [{t}];" for name, t in rows.items())]).encode())


def from_mat(variables):
    savemat(file := io.BytesIO(), variables)
    return read(file.getvalue())


@pytest.mark.parametrize(
    "base",
    [
        "mpc.baseMVA = 50;",
        "baseMVA=5e1",
        "mpc.version = '2'; mpc.baseMVA = 100 / 2; % MVA",
        "mpc.baseMVA = [50];",
        "% mpc.baseMVA = 100;\nmpc.baseMVA = 50;\nSbase = mpc.baseMVA * 1e6;",
    ],
)
def test_the_capacity_over_the_base_is_the_last_column(base):
    network = from_text(base)
    assert list(network.columns) == ["demand", "capacity", "generator", "capacity_pu"]
    assert network.columns["capacity_pu"].tolist() == [1.5, 0, 0.4]
    assert network.warnings == ()


@pytest.mark.parametrize("variables", [{"mpc": TABLES | {"baseMVA": 50}}, TABLES | {"baseMVA": 50}])
def test_a_saved_case_gives_it_too(variables):
    assert from_mat(variables).columns["capacity_pu"].tolist() == [1.5, 0, 0.4]


@pytest.mark.parametrize(
    ("base", "said"),
    [
        ("0", "is 0,"),
        ("-100", "is -100,"),
        ("Inf", "is inf,"),
        ("Sbase / 1e6", "is not one plain number"),
        ("100;\nmpc.baseMVA = 10", "is not one plain number"),
        ("100;\nmpc.baseMVA = 2 * mpc.baseMVA", "is not one plain number"),
    ],
)
def test_a_base_that_cannot_be_used_is_a_warning(base, said):
    network = from_text(f"mpc.baseMVA = {base};")
    assert list(network.columns) == ["demand", "capacity", "generator"]
    assert f"baseMVA {said}" in network.warnings[0]


@pytest.mark.parametrize("base", [0, "100", [100, 10], 100j, np.nan])
def test_so_is_such_a_base_in_a_saved_case(base):
    network = from_mat({"mpc": TABLES | {"baseMVA": base}})
    assert "capacity_pu" not in network.columns
    assert "no column 'capacity_pu'" in network.warnings[0]


def test_a_case_with_no_base_says_why_it_lacks_the_column():
    for network in (from_text(""), from_mat({"mpc": TABLES})):
        assert "capacity_pu" not in network.columns
        assert "no baseMVA, so there is no column 'capacity_pu'" in " ".join(network.notices)


def test_a_case_with_no_generators_needs_no_base():
    network = from_text("", {name: TABLES[name] for name in ("bus", "branch")})
    assert "baseMVA" not in " ".join(network.notices)
