"""Public networks above the dense size, against independently computed values."""

import pytest

import engine
from tests import oracles

pytestmark = pytest.mark.extended
ROWS = [row for row in oracles.table("large.tsv") if row["swap"]]


@pytest.mark.parametrize("row", ROWS, ids=lambda row: row["source"])
def test_greedy_and_swap_give_the_known_values(row):
    network = engine.read(oracles.real_network(row["source"].split("/")[1]), weights="ignore")
    for method, bound in (("greedy", "none"), ("swap", "auto")):
        result = engine.select(
            network, int(row["leaders"]), mode="noise-free", method=method, bound=bound
        )
        assert result.objective == pytest.approx(float(row[method]), abs=0.006)
    assert result.certified
    assert 0.7 * result.objective < result.lower_bound <= result.objective
