"""The sentences under the charts of bounds and of their gap."""

import pytest

from engine import Certificate
from engine.plots.bounds import bounds_sentence, gap_sentence
from engine.solver import Bracket


def bracket(count, lower, *, certified=True):
    """J is 100, so a bound of 98 leaves a gap of 2%."""
    bound = None if lower is None else Certificate(name="heat", value=lower, certified=certified)
    return Bracket(count, 100.0, bound, 100.0 if lower == 100 and certified else None)


@pytest.mark.parametrize(
    ("lowers", "ending"),
    [
        ([None, None], "shows only values of J that are reached."),
        ([100, 100], "The bounds meet: the best possible J is proved for every count."),
        ([100, None], "meet: the best possible J is proved for 1 of 2 numbers of leaders."),
        (
            [100, 98],
            "shaded gap. A ring means that no leaders can beat the best found: that is proved for "
            "1 of the 2 numbers of leaders. Elsewhere, other leaders could save at most 2%.",
        ),
        ([None, 98], "for 1 of 2 numbers of leaders. Other leaders could save at most 2%."),
        ([-5, 98], "lies in the shaded gap."),
    ],
)
def test_it_says_what_is_proved_and_how_wide_the_rest_is(lowers, ending):
    joined = [bracket(count, lower) for count, lower in enumerate(lowers, start=1)]
    assert bounds_sentence(joined, [1, 2]).endswith(ending)


def test_an_estimate_that_meets_j_proves_nothing():
    assert bounds_sentence([bracket(1, 100, certified=False)], [1]) == (
        "The best possible J is estimated to lie in the shaded gap."
    )


@pytest.mark.parametrize(
    ("last", "ending"),
    [(100, "is closed at every count."), (None, "is closed at every count that has one.")],
)
def test_the_gap_is_not_called_closed_where_there_is_no_bound(last, ending):
    joined = [bracket(1, 100), bracket(2, 100), bracket(3, last)]
    assert gap_sentence(joined, relative=True).endswith(ending)
