"""The parts of a network that cutting links has split off, as a mark and as a sentence."""

from collections.abc import Sequence

import numpy as np

from engine.model.network import Network, component_of
from engine.model.wording import counted, first_of, quoted
from engine.plots.network import Mark

CUT = "#E69F00"
_MOST_NAMED = 5


def parts_cut_off(before: Network, after: Network, leaders: Sequence[str]) -> list[tuple[str, ...]]:
    """The labels of each part that is connected to its component `before`, but not `after`.

    Of the parts of one component, the largest that has a leader counts as remaining and is not
    listed. If none has a leader, the largest remains.
    """
    old, new = component_of(before), component_of(after)
    sizes, led = np.bincount(new), {new[after.index(label)] for label in leaders}
    parts_of: dict[int, list[int]] = {}
    for component, part in np.unique(np.column_stack([old, new]), axis=0).tolist():
        parts_of.setdefault(component, []).append(part)
    lost: set[int] = set()
    for parts in parts_of.values():
        lost |= set(parts) - {max(parts, key=lambda part: (part in led, sizes[part]))}
    return [tuple(after.labels[at] for at in np.flatnonzero(new == part)) for part in sorted(lost)]


def split_mark(parts: Sequence[tuple[str, ...]]) -> Mark:
    return Mark("Cut off", tuple(label for part in parts for label in part), "square-open", CUT)


def split_sentence(parts: Sequence[tuple[str, ...]], leaders: Sequence[str]) -> str:
    """A sentence on which nodes are cut off, and which of them lead."""
    labels, leading = split_mark(parts).labels, set(leaders)
    said = f"The cuts split the network. Squares mark {counted(len(labels), 'node')} cut off"
    said += f", in {len(parts):,} parts" * (len(parts) > 1) + f": {_named(labels)}."
    if own := [label for label in labels if label in leading]:
        said += f" That side is led by {_named(own)} alone."
    return said


def _named(labels: Sequence[str]) -> str:
    return first_of(list(map(quoted, labels)), _MOST_NAMED)
