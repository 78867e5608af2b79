import pytest

import engine
from pages.components.choices.fitting import fitted
from pages.components.choices.value import Choices

PIECES = engine.read(b"source,target\na,b\nb,c\nc,d\nx,y\n")


@pytest.mark.parametrize(
    ("asked", "used", "is_dropped"),
    [
        ({"require": ("a", "x", "b")}, {"require": ("a", "b")}, True),
        ({"require": ("a",), "forbid": ("a", "c")}, {"require": ("a",), "forbid": ("c",)}, True),
        ({"kappa": "gain", "forbid": ("a",)}, {"forbid": ("a",)}, True),
        ({"leader_error": "-1", "seed": 2}, {"seed": 2}, True),
        ({"kappa": "2", "leader_error": "3"}, {"kappa": "2"}, False),
        ({"criterion": "convergence", "spare": 1}, {"criterion": "convergence"}, False),
        ({"bound": "cr2", "method": "greedy"}, {"method": "greedy"}, False),
        (
            {"kappa": "?", "require": ("x",), "components": "all"},
            {"require": ("x",), "components": "all"},
            True,
        ),
    ],
    ids=str,
)
def test_a_value_that_is_wrong_is_dropped_and_one_that_clashes_is_set_aside(
    asked, used, is_dropped
):
    fit = fitted(PIECES, "", Choices(count=2, **asked))
    assert (fit.checked.changed, fit.checked.count) == (used, 2)
    assert fit.kept.changed == (used if is_dropped else asked)
    assert (len(fit.dropped), len(fit.set_aside)) == (is_dropped, not is_dropped)
