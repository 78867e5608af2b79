"""The driver of local search, on states that are their own scores."""

import pytest

from engine.heuristics.local_search import LocalSearch
from engine.model.errors import Stopped
from engine.model.work.progress import Monitor


def iterated(results, work=100, **options):
    """The best state from a start of 10, and where each round began. A round costs 1."""
    monitor, starts, results = Monitor(), [], iter(results)

    def kick_and_descend(state):
        starts.append(state)
        monitor.meter.add(1)
        if (result := next(results, None)) is None:
            raise Stopped
        return result

    return LocalSearch(monitor, work).iterate(10, kick_and_descend, float, **options), starts


@pytest.mark.parametrize(
    ("options", "best", "starts"),
    [
        ({}, 5, [10, 10, 8, 8, 8, 8, 5]),
        ({"rounds": 2}, 8, [10, 10]),
        ({"work": 2.5}, 8, [10, 10, 8]),
        ({"idle_rounds": 1}, 10, [10]),
        ({"idle_rounds": 2}, 8, [10, 10, 8, 8]),
        ({"idle_rounds": 1, "least_rounds": 2}, 8, [10, 10, 8]),
        ({"idle_rounds": 2, "least_gain": 0.3}, 8, [10, 10]),
        ({"lower_bound": 8}, 8, [10, 10]),
        ({"drift": 0.15}, 5, [10, 11, 8, 9, 9, 8, 5]),
        ({"drift": 0.01, "guide": lambda state: 1 / state}, 5, [10, 11, 11, 11, 12, 12, 12]),
    ],
)
def test_each_option_decides_where_rounds_start_and_when_they_end(options, best, starts):
    assert iterated([11, 8, 9, 12, 8, 5], **options) == (best, starts)


def test_a_descent_gives_its_last_state_or_with_a_score_its_lowest():
    assert LocalSearch(Monitor()).descend(10, [7, 3, 4]) == 4
    assert LocalSearch(Monitor()).descend(10, [7, 3, 4], float) == 3
    assert LocalSearch(Monitor()).descend(10, [11, 10 - 1e-12], float) == 10


def test_a_stop_ends_a_descent_after_one_move_and_a_search_before_any():
    search = LocalSearch(Monitor(lambda _: True))
    assert search.descend(10, [7, 3]) == 7
    assert search.iterate(10, lambda state: state - 1, float) == 10
