"""The chart of swaps claims nothing where the search keeps no record of them."""

import engine
from engine.plots.bounds import swaps_figure, swaps_sentence
from engine.plots.completion import Completion

PATH = engine.generate("path:15")


def solved(count, method="swap", **options):
    return engine.select(PATH, count, method=method, bound="none", mode="noise-free", **options)


def test_swaps_that_were_made_but_not_recorded_are_not_shown_as_none():
    swapped = solved(2, spare=1)
    assert swapped.objective < solved(2, "greedy", spare=1).objective
    assert "keeps no record" in swaps_sentence([swapped], Completion.DONE)
    assert not swaps_figure([swapped], [2], 2).data[-1].x


def test_recorded_swaps_are_counted_beside_those_that_are_not():
    middle, pair = solved(1), solved(2)  # Greedy begins in the middle, which suits only one.
    assert swaps_sentence([middle], Completion.DONE).endswith("on the greedy leaders.")
    said = swaps_sentence([pair, solved(3, spare=1)], Completion.DONE)
    assert said.endswith("with 2 leaders. For 1 of the 2 there is no record.")
