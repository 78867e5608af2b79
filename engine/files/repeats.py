"""Merges all the rows for one pair of nodes into one undirected edge."""

from __future__ import annotations

from collections import Counter

import numpy as np
from scipy import sparse

from engine.files import names, parts
from engine.files.raw import RawNetwork
from engine.model.arrays import BoolArray, FloatArray
from engine.model.columns import Cells
from engine.model.network import LinkTable
from engine.model.wording import Caution, counted, quoted

_ROUNDING = 1e-6  # of an entry: single precision, or a number written with seven digits
_ROWS_JUDGED, _MOST_GROUPS = 2_000, 4
_BOTH_WAYS = (
    "Direction is dropped, so the answer is for a network in which each end hears the other. If "
    "a link cannot be used backwards, the answer does not apply."
)


def merged(
    raw: RawNetwork,
    sources: Cells,
    targets: Cells,
    strengths: FloatArray | None,
    directed: BoolArray,
    rule: str,
) -> tuple[sparse.csr_array[np.float64], bool]:
    """The symmetric weight matrix of the listed edges, and whether any are parallel links.

    Each kind of merge gets a notice.
    The strengths of repeats in one direction add up. The two directions are averaged, unless `rule`
    (the `repeats` option) or the format makes each row a link of its own; then they add up too.
    `directed` says which rows the source declares directed.
    """
    adding = not raw.mirrored and (
        rule == "add" or (rule == "auto" and raw.parallel and strengths is not None)
    )
    if adding and strengths is None:
        strengths = np.ones(len(sources))
    shape = (len(raw.ids), len(raw.ids))
    values = np.ones(len(sources), dtype=bool) if strengths is None else strengths
    listed = sparse.csr_array((values, (sources, targets)), shape=shape)
    back = listed.T.tocsr()
    both = sparse.csr_array(listed + back)
    repeats, two_way = len(sources) - listed.nnz, listed.nnz - both.nnz // 2
    if adding:
        repeats, two_way = repeats + two_way, 0
    if strengths is None:
        both.data = np.ones(both.nnz)
    elif two_way:
        once = np.ones(listed.nnz, dtype=np.int8)
        one, other = (sparse.csr_array((once, m.indices, m.indptr), shape) for m in (listed, back))
        # The weights are positive, so both sums have the same entries in the same order.
        both.data /= sparse.csr_array(one + other).data

    if raw.mirrored:
        _note_asymmetry(raw, listed, back, two_way)
        if rule == "add":
            raw.notices.append(Caution("The option for repeats is not used: a matrix has none."))
        return both, False
    if directed.any():
        _note_direction(raw, sources, targets, directed)
    if repeats:
        effect = "each edge counts once" if strengths is None else "their strengths add up"
        raw.notices.append(f"Merged {counted(repeats, 'repeat')} of an edge: {effect}.")
    if two_way:
        effect = "each counts once" if strengths is None else "the two weights are averaged"
        said = f"Merged {counted(two_way, 'edge')} given in both directions: {effect}."
        # Averaging may be wrong. A measurement made backwards is a second measurement, and where
        # only a few links are given both ways, those may well be parallel links.
        doubtful = raw.measured or (2 * two_way < listed.nnz and not directed.all())
        if strengths is not None and rule == "auto" and doubtful:
            row = "a measurement" if raw.measured else "a link"
            said = Caution(
                f"{said} If each row is {row} of its own, set repeats to add (--repeats add)."
            )
        raw.notices.append(said)
    return both, bool(repeats) and strengths is not None


def warn_of_parts(raw: RawNetwork, links: LinkTable, edges: int) -> None:
    """Warn if most pairs have one row for each of a few groups, as the legs of a calculation do."""
    if 2 * (len(links.sources) - edges) < edges:  # Fewer than half can have a second row.
        return
    # Unless they are measurements, the two directions of a link differ in many harmless ways.
    pairs = links.pairs() if raw.measured else links.sources.astype(np.int64) << 32 | links.targets
    for name, column in links.columns.items():
        top = column.top(_ROWS_JUDGED)
        groups = set(top.texts())
        if not (
            1 < len(groups) <= _MOST_GROUPS and (top.numbers.faults or names.find("part", [name]))
        ):
            continue
        rows = set(zip(pairs.tolist(), column.texts(), strict=True))
        of_pair = Counter(pair for pair, _ in rows)
        if 2 * (mixed := sum(count > 1 for count in of_pair.values())) >= len(of_pair):
            raw.notices.append(
                Caution(
                    f"{counted(mixed, 'pair has', 'pairs have')} rows that differ in "
                    f"{quoted(name)} ({parts.listed(sorted(groups))}), and are merged as repeats. "
                    "If they are parts of one measurement, whose variances add up, give one row "
                    "for each pair."
                )
            )
            return


def _note_direction(raw: RawNetwork, sources: Cells, targets: Cells, directed: BoolArray) -> None:
    """Warn of the links that are listed in one direction only."""
    ends = np.append(sources, targets[~directed]), np.append(targets, sources[~directed])
    ways = sparse.csr_array((np.ones(len(ends[0]), dtype=bool), ends), shape=(len(raw.ids),) * 2)
    if one_way := (ways + ways.T).nnz - ways.nnz:
        raw.notices.append(_one_way(one_way))
    else:
        raw.notices.append("The edges are directed, but every link goes both ways.")


def _note_asymmetry(
    raw: RawNetwork,
    matrix: sparse.csr_array[np.float64],
    transposed: sparse.csr_array[np.float64],
    two_way: int,
) -> None:
    """Add a notice if a matrix is not symmetric.

    A single triangle stands for a symmetric matrix. In any other matrix, an entry whose mirror
    image is missing is a one-way link.
    """
    if not two_way and not (sparse.triu(matrix).nnz and sparse.tril(matrix).nnz):
        raw.notices.append("The matrix gives each pair once, and was made symmetric.")
        return
    if one_way := matrix.nnz - 2 * two_way:
        raw.notices.append(Caution(f"The matrix is not symmetric. {_one_way(one_way)}"))
    beyond_rounding = abs(matrix - transposed) > _ROUNDING * (matrix + transposed)
    if uneven := int(beyond_rounding.count_nonzero()) // 2 - one_way:
        raw.notices.append(
            Caution(
                f"The matrix is not symmetric at {counted(uneven, 'pair')} of nodes, whose two "
                "weights were averaged."
            )
        )


def _one_way(count: int) -> Caution:
    links = counted(count, "link goes", "links go")
    return Caution(f"{links} one way only. {_BOTH_WAYS}")
