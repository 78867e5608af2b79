import pytest

from engine.model.settings import MODES
from engine.plots.style import colour, trace_style
from engine.solver.baselines import RULES
from engine.solver.bounds import BOUNDS
from engine.solver.methods import METHODS


def test_every_method_bound_and_baseline_has_its_own_marker():
    names = [*METHODS, *BOUNDS, *RULES, "auto", "branching"]
    assert len({trace_style(name)["marker"]["symbol"] for name in names}) == len(names)


def test_the_curves_of_the_compare_page_all_differ_in_colour():
    assert len(set(map(colour, [*METHODS, *RULES]))) == len(METHODS) + len(RULES)


@pytest.mark.parametrize("mode", MODES)
def test_the_bounds_of_one_mode_differ_from_each_other_and_from_swap_in_colour_and_dash(mode):
    names = ["swap", "branching", *(name for name in BOUNDS if mode in BOUNDS[name].modes)]
    for part in ("color", "dash"):
        assert len({trace_style(name)["line"][part] for name in names}) == len(names)
