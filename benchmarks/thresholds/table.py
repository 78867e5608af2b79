"""The sizes at which `select` changes its way. The tests shrink them; the benchmark does not."""

from importlib import import_module
from typing import NamedTuple

NODES, LEADERS, CANDIDATES = "nodes", "leaders", "candidates"
IMPORTANT, COMPONENT, OTHER = "nodes that count", "nodes of a component", "other"


class Threshold(NamedTuple):
    """A constant of the engine, by its path below `engine`.

    Attributes:
        counts: What is compared with the constant.
        change: What is different beyond it.
        shrunk: A value that the tests' problems, of 36 nodes and 3 leaders, are beyond.
        is_first_beyond: Whether the new way begins at the constant itself, and not just above it.
    """

    path: str
    counts: str
    change: str
    shrunk: int | tuple[int, ...]
    is_first_beyond: bool = False

    @property
    def value(self) -> int | float | tuple[int, ...]:
        module, _, name = self.path.rpartition(".")
        value: int | float | tuple[int, ...] = getattr(import_module(f"engine.{module}"), name)
        return value

    @property
    def sides(self) -> tuple[int, int]:
        """The last size of the old way, and the first of the new."""
        value = self.value
        assert isinstance(value, int)
        return value - self.is_first_beyond, value - self.is_first_beyond + 1


_ROWS = (
    ("linalg.grounded._BLOCK", NODES, "Inverses go by blocks", 8),
    ("linalg.projections._SINGLE_FROM", NODES, "Overlap steps in single precision", 12, True),
    ("linalg.sparse.ordering._SMALL_CORE", NODES, "The ordering works in rounds", 6),
    ("linalg.algebra._CONFIRM_UP_TO", NODES, "No fresh inverse confirms J", 12),
    ("criteria.variance.choosing._OVERLAP_ROUNDED_UP_TO", NODES, "Rounding uses heat", 12),
    ("linalg.dense._SQUARE_WHOLE_UP_TO", NODES, "R² is found by the column", 12),
    ("criteria.convergence.score.WHOLE_UP_TO", NODES, "Convergence uses few modes", 12),
    ("bounds.cover.regions.MOST_NODES", NODES, "A pocket is not inverted whole", 6),
    ("linalg.threads._THREADS_PAY_FROM", NODES, "An inverse may use several threads", 12, True),
    ("criteria.worst._SPECTRAL_UP_TO", NODES, "The worst node has no spectral bound", 12),
    ("bounds.cover.relaxation._ALL_NODES_UP_TO", NODES, "Nodes enter the cover on demand", 12),
    ("heuristics.large._SAMPLE", NODES, "The surrogate starts on a sample", 12),
    ("linalg.backends.ALWAYS_DENSE", NODES, "The factor may be sparse", 12),
    ("model.work.quotas.OVERLAP_NODES", NODES, "No overlap bound or its tree", 12),
    ("bounds.spectral.WHOLE_SPECTRUM", NODES, "The spectral bound uses few modes", 12),
    ("bounds.heat.bound._WORKING", NODES, "The heat bound is maximised on a working set", 12),
    ("criteria.worst.separation._BATCHES_FROM", NODES, "Pockets come in batches", 12, True),
    ("heuristics.large._NEAR", NODES, "The surrogate zooms in on a part", 12),
    ("bounds.spectral.WEIGHTED_NODES", NODES, "No spectral bound with an importance", 12),
    ("criteria.convergence.choosing.WHOLE_IF_NEEDED", NODES, "No tree for convergence", 12),
    ("solver.bounds.DENSE_NODES", NODES, "No CR1, tight bound or method exact", 12),
    ("bounds.spectral.WHOLE_IF_NEEDED", NODES, "Many leaders get few modes too", 12),
    ("criteria.worst.choosing._ALL_NODES_UP_TO", NODES, "The worst node uses a sample", 12),
    ("model.work.quotas.SMALL_POCKETS", NODES, "The worst node may get the heat bound", 12),
    ("linalg.backends.MOST_DENSE", NODES, "The factor is never dense", 12),
    ("linalg.threads._TWO_THREADS_FROM", NODES, "Modes and the heat bound use two threads", 12),
    ("model.work.quotas.QUICK_MODES", NODES, "J gets rougher modes", 12),
    ("solver.target_search._FIRST_PICKS", LEADERS, "A target is tested for being in reach", 1),
    ("linalg.sparse.state.MOST_UPDATES", LEADERS, "Updates give way to a new factor", 2),
    ("linalg.algebra._NARROWED_FROM", LEADERS, "In haste, only the worst losses are found", 2),
    ("bounds.spectral._MOST_MODES", LEADERS, "The spectral bound has too few modes", 1),
    ("linalg.sketch.state.SHORTLIST", CANDIDATES, "A sketch ranks them first", 2),
    ("criteria.worst.model._SHORTLIST", CANDIDATES, "Sampled terms rank them first", 3),
    ("model.work.quotas.FEW_NODES", IMPORTANT, "No cover bound for the variance", 3),
    ("solver.components.component._LISTED_NODES", COMPONENT, "Counts are solved on demand", 2),
    ("solver.components.component.SMALL_NODES", COMPONENT, "It gets a solver of its own", 2),
    ("model.work.quotas.MODE_COUNTS", OTHER, "The numbers of modes", (2, 3, 4, 5, 6, 8, 12)),
    ("criteria.worst.choosing._SAMPLE", OTHER, "The least and most nodes of the sample", (8, 16)),
    ("criteria.worst.model._ALL_AT_ONCE", OTHER, "Terms × candidates, before sampling", 20),
    (
        "criteria.convergence.choosing._SLOW_SWAPS_FROM",
        OTHER,
        "Nodes for each leader, from which the surrogate helps convergence",
        2,
    ),
    ("bounds.cover.regions._FIRST_SIZE", OTHER, "Nodes that a pocket is first sought among", 2),
    (
        "criteria.convergence.separation._MOST_FILL",
        OTHER,
        "Fill, before pockets are not factored",
        0,
    ),
    (
        "criteria.convergence.separation._FACTORED_UP_TO",
        OTHER,
        "Nodes of a pocket that is factored",
        3,
    ),
    ("linalg.backends.MOST_MEMORY", OTHER, "Bytes of a factor, before a sketch stands in", 0),
)
THRESHOLDS = tuple(Threshold(*row) for row in _ROWS)


def sizes_of(counts: str) -> list[int]:
    """Both sides of every threshold on this count."""
    return sorted({size for each in THRESHOLDS if each.counts == counts for size in each.sides})
