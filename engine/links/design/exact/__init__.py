"""Proofs that a design is optimal, for every criterion, with prices, repeats and a lost link.

More items never raise an objective, so only the maximal designs matter. A small circuit is searched
by `branching`. A few items on a larger one are all tried by `screening`.
"""

import math
from typing import NamedTuple

import numpy as np

from engine.links.design.circuit import Circuit
from engine.links.design.exact import branching
from engine.links.design.exact.branching import Branching, branch_work
from engine.links.design.exact.designs import design_count
from engine.links.design.exact.incumbent import Incumbent
from engine.links.design.exact.screening import Screening, screening_work
from engine.links.design.exact.shape import Twins
from engine.links.design.exact.stacks import Stacks
from engine.model.arrays import IntArray
from engine.model.work import costs
from engine.model.work.progress import Monitor
from engine.plans.frontier import PROVED

_SMALL_NODES, _SMALL_POOL = 24, 70  # up to which branching is the quicker, however few the items
_PRUNING = 0.5  # The branches are about the number of designs to this power.


class Proved(NamedTuple):
    """What a search found.

    Attributes:
        lower_bound: No design within the amount has a lower objective.
        design: The best design below the known objective, if one was found.
        finished: Whether the bound ties with the lower of the optimum and the known objective.
    """

    lower_bound: float
    design: IntArray | None
    finished: bool


def is_affordable(circuit: Circuit, amount: float, work: float) -> bool:
    """Whether `prove` has a fair chance to finish within `work`."""
    return _search(circuit, amount, work) is not None


def prove(circuit: Circuit, amount: float, known: float, monitor: Monitor, work: float) -> Proved:
    """Search the designs that cost at most `amount` for the best with an objective below `known`.

    The search ends when the monitor says so, when `work` is spent, or once it is clear that `work`
    is not enough.
    """
    if known <= 0 or circuit.groups(circuit.links(circuit.pool)).any():
        return Proved(known, None, True)
    if (search := _search(circuit, amount, work)) is None:
        return Proved(0.0, None, False)
    best = Incumbent(known)
    unsearched = search(circuit, amount, best, monitor).run(work)
    return Proved(min(unsearched, best.cutoff) * PROVED, best.design, unsearched >= best.cutoff)


def _search(circuit: Circuit, amount: float, work: float) -> type[Branching | Screening] | None:
    """The search to use, if either is likely to finish."""
    candidates = circuit.size - int(np.count_nonzero(circuit.is_repeat))
    nodes, links = circuit.nodes, candidates + len(circuit.kept.first)
    may_branch = candidates and nodes <= branching.MOST_NODES and links <= branching.MOST_LINKS
    is_small = may_branch and nodes <= _SMALL_NODES and candidates <= _SMALL_POOL
    if not is_small and screening_work(circuit, amount) < work:
        return Screening
    if not may_branch:
        return None
    # Branching sees only some of the mirror images.
    count = design_count(circuit, amount) / math.sqrt(Twins(Stacks(circuit)).mirror_images)
    steps = candidates * costs.design_branching_step(nodes)
    return Branching if steps + count**_PRUNING * branch_work(circuit) < work else None
