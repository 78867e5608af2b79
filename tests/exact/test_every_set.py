"""The driver of enumeration, on sets whose scores are given."""

import numpy as np
import pytest

from engine.exact.every_set import Enumerator
from engine.model.errors import Stopped
from engine.model.work.progress import Monitor


def enumerator(scores, set_work, monitor):
    sets, scores = [(at,) for at in range(len(scores))], np.array(scores)
    return Enumerator(sets, len(sets), lambda batch: scores[np.ravel(batch)], set_work, monitor)


@pytest.mark.parametrize("set_work", [0, 0.025, 1])
@pytest.mark.parametrize("lowest", [2.0, -2.0])
def test_the_best_set_is_the_first_that_ties_however_the_batches_fall(set_work, lowest):
    scores, monitor = [np.inf, 3, lowest + 1e-12, 5, lowest, lowest], Monitor()
    assert enumerator(scores, set_work, monitor).best() == (lowest, (2,))
    assert monitor.meter.total == pytest.approx(6 * set_work)


def test_an_enumeration_that_cannot_finish_gives_no_best():
    with pytest.raises(Stopped):
        enumerator([3, 2, 1], 1, Monitor()).best(work=1.5)
    with pytest.raises(Stopped):
        enumerator([3, 2, 1], 1, Monitor(lambda _: True)).best()
