"""Cuts: what a set of leaders needs in order to reach a level, as inequalities Σ aᵢxᵢ ≥ 1."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np
from scipy import sparse

from engine.model.allowance import Allowance
from engine.model.arrays import FloatArray, IntArray
from engine.model.losses import Losses

ROUNDING = 1e-10  # the most relative error of a number in a cut; all are sums that do not cancel
_NEGLECTED = 0.01  # the share of a cut's right side that is given up to drop its many small gains


class Cut(NamedTuple):
    """A cut: leaders reach a level only if their `gains` at these `nodes` sum to `need(level)`.

    Rounding has been allowed for. With a spare, the cut must hold after the loss of any one leader,
    unless it is on the `whole_set`.
    """

    nodes: IntArray
    gains: FloatArray
    need: Callable[[float], float]
    whole_set: bool = False


def exclusion_cut(leaders: Sequence[int], nodes: int, objective: float) -> Cut:
    """The cut that asks for a leader outside this set, at any level below the set's `objective`.

    It is valid because no subset of these leaders does better than all of them.
    """
    others = np.delete(np.arange(nodes), list(leaders))
    lowest = objective * (1 - ROUNDING)
    return Cut(others, np.ones(len(others)), lambda level: level < lowest, whole_set=True)


def rows_at(
    cuts: Sequence[Cut], level: float, allowance: Allowance, losses: Losses
) -> sparse.csr_array[np.float64]:
    """The coefficients a of Σ aᵢxᵢ ≥ 1, a row for each cut that asks for anything at this level.

    x is Boolean, so each coefficient may be capped at 1, which is where the strength comes from.
    With a spare, the leaders have Σ a ≥ 1 + max a, and so Σ a/(1 + a) ≥ 1.
    """
    required, indices, values = ~allowance.free & allowance.may_lead, [], []
    for nodes, gains, need_at, whole_set in cuts:
        need, may_fail = float(need_at(level)), bool(losses) and not whole_set
        kept = allowance.may_lead[nodes]
        if not may_fail:
            need -= float(gains[required[nodes]].sum()) * (1 + ROUNDING)
            kept = allowance.free[nodes]
        if not need > 0:
            continue
        small = _NEGLECTED * need / allowance.most
        if (many_small := kept & (gains <= small)).any():
            # No allowed set has more than `most` of the nodes with small gains.
            need -= float(gains[many_small].max()) * min(allowance.most, int(many_small.sum()))
            kept &= ~many_small
        shares = np.minimum(gains[kept] * ((1 + ROUNDING) / need), 1)
        indices.append(nodes[kept])
        values.append(shares / (1 + shares) if may_fail else shares)
    starts = np.cumsum([0, *map(len, indices)])
    entries = np.concatenate([np.zeros(0), *values]), np.concatenate([starts[:0], *indices]), starts
    return sparse.csr_array(entries, shape=(len(indices), len(allowance.free)))
