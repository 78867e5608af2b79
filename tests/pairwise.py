"""Parameters for a test of which the quick run takes only some cases."""

from itertools import product

import pytest
from allpairspy import AllPairs


def only_with_all(*values):
    """Further values for a test with one parameter, which the quick run leaves out."""
    return [pytest.param(value, marks=pytest.mark.extended) for value in values]


def pairwise(*, quick_seeds=None, **choices):
    """Run a test on every combination of the choices with --all, and otherwise on only a few.

    Among those few, each value meets every value of every other choice. With only two choices
    that would be all combinations, so there each value appears at least once. Of the choice
    `seed`, they take only the first `quick_seeds`.
    """
    values = [list(each) for each in choices.values()]
    places = [list(range(len(each))) for each in values]
    few = [
        each[:quick_seeds] if name == "seed" else each
        for name, each in zip(choices, places, strict=True)
    ]
    if len(few) > 2:
        quick = {tuple(row) for row in AllPairs(few)}
    else:
        rows = range(max(map(len, few)))
        quick = {tuple(row % len(each) for each in few) for row in rows}
    cases = [
        pytest.param(
            *(each[place] for each, place in zip(values, row, strict=True)),
            marks=() if row in quick else pytest.mark.extended,
        )
        for row in product(*places)
    ]
    return pytest.mark.parametrize(list(choices), cases)
