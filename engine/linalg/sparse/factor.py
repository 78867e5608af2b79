"""A sparse factor of L + diag g, with g the links to ground. It gives Σ = (L + diag g)⁻¹.

Σ is never formed: the factor gives diag Σ, diag Σ², and products with Σ.

A front has pivots p with the block A, and links W to its border b. It keeps A⁻¹ and its "reach"
X = A⁻¹W, the share that each pivot takes from each node of the border. From the root down, Σ is
found on the fronts alone (selected inversion):

    Σ_pb = X Σ_bb,    Σ_pp = A⁻¹ + Σ_pb Xᵀ.

Every term is non-negative, so nothing cancels. Σ² is minus the derivative of Σ under a shift of
the diagonal. A tiny imaginary shift ε carries that derivative through the same steps, with no
difference taken: the result is Σ − iεΣ² to rounding. A shift of εΩ gives ΣΩΣ instead.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from engine.linalg.grounded import Numbers, grounded_inverse
from engine.linalg.sparse.fronts import Front, Fronts
from engine.linalg.threads import run_on_parts
from engine.model.arrays import FloatArray, IntArray, strips
from engine.model.importance import Importance

_SHIFT = 1e-12  # ε over a lower bound on the eigenvalues; the relative error is its square
_BATCH = 32  # right-hand sides; more no longer stay in the processor's cache
_TWO_THREADS_FROM = 1e7  # entries × right-hand sides
_ROOM = 2**23  # entries of the factor in one array
_FORWARD = 0.6  # the share of the time that the elimination takes


class _Stage(NamedTuple):
    """One step of a solve: one large front as dense arrays, or many small ones as sparse ones.

    Attributes:
        inverse, reach, back: A⁻¹, X and Xᵀ.
    """

    pivots: slice
    border: IntArray
    inverse: Any
    reach: Any
    back: Any


class Factor:
    """The factor of a Laplacian with links to ground, or with some nodes pinned at zero.

    Attributes:
        on_links: Σ and ΣΩΣ at the pairs of nodes that have a link, if they were asked for.
    """

    def __init__(
        self,
        fronts: Fronts,
        ground: FloatArray,
        pinned: Sequence[int],
        report: Callable[[float], None],
        importance: Importance | None = None,
        *,
        on_links: bool = False,
    ) -> None:
        importance = importance or Importance.even(len(ground))
        self._places, self._pinned = np.argsort(fronts.order), list(pinned)
        self._entries = fronts.entries
        weakest = np.min(ground[ground > 0], initial=fronts.weakest)
        shift = _SHIFT * weakest / (len(ground) * importance.mass)
        parts = _empty_parts(fronts, np.complex128)

        def reach_of(
            front: Front, among: Numbers, across: Numbers, report: Callable[[float], None]
        ) -> Numbers:
            inverse, reach = parts[front.number]
            inverse[:] = grounded_inverse(among, across.sum(axis=1), report)
            return np.matmul(inverse, across, out=reach)

        shifted = ground + 1j * shift * importance.values
        fronts.eliminate(shifted, self._pinned, reach_of, lambda done: report(_FORWARD * done))
        diagonal = np.empty(len(ground), dtype=np.complex128)
        diagonal[fronts.order], entries = _selected_inverse(
            fronts, parts, lambda done: report(_FORWARD + (1 - _FORWARD) * done), on_links
        )
        linked = fronts.on_links(entries) if on_links else None
        self.on_links = None if linked is None else (linked.real, linked.imag / -shift)
        diagonal[self._pinned] = 0
        self.diagonal: FloatArray = diagonal.real.copy()
        self.square_diagonal: FloatArray = diagonal.imag / -shift
        self._stages = [_stage(run, parts) for run in fronts.stages]

    def solve(self, rows: FloatArray) -> FloatArray:
        """Σ times each row of a k×n array."""
        solved = np.empty(rows.shape)

        def solve(part: slice) -> None:
            self._solve(rows[part], solved[part])

        parts = -(-len(rows) // _BATCH)
        if parallel := len(rows) > 1 and len(rows) * self._entries >= _TWO_THREADS_FROM:
            parts += parts % 2
        ends = np.linspace(0, len(rows), parts + 1).astype(int)
        run_on_parts(solve, [slice(a, b) for a, b in pairwise(ends)], parallel=parallel)
        solved[:, self._pinned] = 0
        return solved

    def _solve(self, rows: FloatArray, solved: FloatArray) -> None:
        x = np.empty(rows.shape[::-1])
        for at in strips(len(rows), len(x)):
            x[self._places[at]] = rows[:, at].T
        y = x[:, 0] if len(rows) == 1 else x
        for stage in self._stages:
            y[stage.border] += stage.back @ y[stage.pivots]
        for stage in reversed(self._stages):
            product = stage.reach @ y.take(stage.border, axis=0)
            np.add(product, stage.inverse @ y[stage.pivots], out=y[stage.pivots])
        for at in strips(len(rows), len(x)):
            solved[:, at] = x.take(self._places[at], axis=0).T


def _empty_parts(fronts: Fronts, kind: type[np.inexact[Any]]) -> dict[int, tuple[Numbers, Numbers]]:
    """Room for each front's A⁻¹ and X, in a few large arrays.

    The system takes those back when they are freed, where it would keep many small ones.
    """
    parts, room, left = {}, np.empty(0, kind), fronts.entries
    for front in fronts.sequence:
        p, b = front.pivots.stop - front.pivots.start, len(front.border)
        if len(room) < p * (p + b):
            room = np.empty(max(p * (p + b), min(left, _ROOM)), kind)
        inverse, reach, room = room[: p * p], room[p * p : p * (p + b)], room[p * (p + b) :]
        parts[front.number], left = (inverse.reshape(p, p), reach.reshape(p, b)), left - p * (p + b)
    return parts


def _selected_inverse(
    fronts: Fronts,
    parts: dict[int, tuple[Numbers, Numbers]],
    report: Callable[[float], None],
    on_links: bool,
) -> tuple[Numbers, list[Numbers]]:
    """The diagonal of the shifted inverse, from each front's A⁻¹ and X in `parts`.

    With `on_links`, the inverse's entries at each front's links are returned too.
    Each entry of `parts` is replaced by its real part, without X's column for the ground.
    """
    diagonal = np.empty(len(fronts.order), dtype=np.complex128)
    waiting = Counter(front.parent for front in fronts.sequence)
    blocks: dict[int, Numbers] = {}
    entries: dict[int, Numbers] = {}
    real = _empty_parts(fronts, np.float64)
    for front, _ in fronts.visits(fronts.sequence[::-1], report):
        inverse, reach = parts[front.number]
        real_inverse, real_reach = real.pop(front.number)
        real_inverse[:], real_reach[:] = inverse.real, reach.real
        parts[front.number] = real_inverse, real_reach[:, :-1]
        p, b = reach.shape
        if front.parent < 0:
            outer = np.zeros((1, 1))
        else:
            outer = blocks[front.parent].take(fronts.slots_in_parent(front)).reshape(b, b)
            waiting[front.parent] -= 1
            if not waiting[front.parent]:
                del blocks[front.parent]
        across = reach @ outer
        diagonal[front.pivots] = inverse.diagonal() + np.einsum("pb,pb->p", across, reach)
        if waiting[front.number]:
            block = blocks[front.number] = np.empty((p + b, p + b), dtype=np.complex128)
            np.matmul(across, reach.T, out=block[:p, :p])
            block[:p, :p] += inverse
            block[:p, p:], block[p:, :p], block[p:, p:] = across, across.T, outer
        if on_links:
            own = np.hstack([inverse + across @ reach.T, across])
            entries[front.number] = own.take(fronts.slots_of_links(front))
    return diagonal, [entries[number] for number in sorted(entries)]


def _stage(run: list[Front], parts: dict[int, tuple[Numbers, Numbers]]) -> _Stage:
    """The `_Stage` of a run of fronts, whose entries are taken out of `parts`."""
    pivots = slice(run[0].pivots.start, run[-1].pivots.stop)
    inverses, reaches = zip(*(parts.pop(front.number) for front in run), strict=True)
    if len(run) == 1:
        own_reach = reaches[0].copy()  # A view would keep the whole of a large array.
        return _Stage(pivots, run[0].border[:-1], inverses[0].copy(), own_reach, own_reach.T)
    own = np.arange(pivots.stop - pivots.start)
    inverse = _stacked(inverses, own, len(own))
    borders = np.concatenate([front.border[:-1] for front in run])
    border, columns = np.unique(borders, return_inverse=True)
    reach = _stacked(reaches, columns, len(border))
    return _Stage(pivots, border, inverse, reach, reach.T)


def _stacked(
    blocks: Sequence[FloatArray], columns: IntArray, width: int
) -> sparse.csr_array[np.float64]:
    """A sparse matrix of the blocks, one below the other.

    `columns` lists the columns of the first block, then those of the second, and so on.
    """
    heights, widths = np.array([block.shape for block in blocks]).T
    lengths = np.repeat(widths, heights)
    ends = np.cumsum(lengths)
    shifts = np.repeat(np.cumsum(widths) - widths, heights) - (ends - lengths)
    values = np.concatenate([block.reshape(-1) for block in blocks])
    kept = np.flatnonzero(values)
    indptr = np.append(0, np.searchsorted(kept, ends))
    indices = columns[kept + np.repeat(shifts, np.diff(indptr))]
    return sparse.csr_array(
        (values[kept], indices.astype(np.int32), indptr.astype(np.int32)),
        shape=(len(lengths), width),
    )
