import pytest

import engine
from tests.pairwise import only_with_all


@pytest.mark.parametrize(
    "case",
    [
        ("small-world:n=50,seed=3", 5),
        *only_with_all(("disk:n=60,radius=0.25,seed=7", 6), ("lattice:5x11", 5)),
    ],
)
def test_search_reaches_the_proved_optimum_on_other_networks(case):
    spec, count = case
    network = engine.generate(spec)
    searched = engine.select(network, count, mode="noise-free", method="search", bound="none")
    proved = engine.select(network, count, mode="noise-free", method="exact", seed=1)
    assert proved.optimal
    assert searched.objective == pytest.approx(proved.objective)
