"""The default on the reference designs: near the best known, with a bound that holds."""

import os
from functools import cache

import numpy as np
import pytest

from benchmarks.links.design import answer_to, figure_and_bound
from benchmarks.measure import cases

CASES = {case["name"]: case for case in cases("design.tsv")}
found = cache(lambda name: figure_and_bound(answer_to(CASES[name]["args"])))


@pytest.mark.extended
@pytest.mark.skipif(not os.environ.get("LEADERS_NETWORKS"), reason="LEADERS_NETWORKS is not set")
def test_every_reference_design_is_near_the_best_known_and_its_bound_is_below_it():
    excesses = {name: found(name)[0] / float(case["best"]) - 1 for name, case in CASES.items()}
    assert {name: over for name, over in excesses.items() if over > 0.05} == {}
    assert np.mean(list(excesses.values())) <= 0.015
    for name, case in CASES.items():
        figure, bound = found(name)
        assert 0.98 * float(case["bound"]) <= bound <= float(case["best"]), name
        assert figure < float(case["mac"] or "inf"), name
