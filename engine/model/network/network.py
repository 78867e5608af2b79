"""`Network`: labels, sparse weights and positions, validated once and never changed."""

from __future__ import annotations

import hashlib
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import KW_ONLY, InitVar, dataclass, field
from functools import cached_property
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from engine.model.arrays import FloatArray, IntArray, frozen
from engine.model.columns import Cells
from engine.model.errors import InputError
from engine.model.markup import facts_table
from engine.model.network.checks import (
    checked_columns,
    checked_labels,
    checked_positions,
    checked_typed,
    checked_unit,
    checked_weights,
)
from engine.model.network.components import largest_nodes, part_of
from engine.model.network.tables import all_node_columns, link_frame, link_table, node_frame
from engine.model.network.typed import AsTyped
from engine.model.wording import Caution, cautions, closest, counted, first_of, quoted

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class Network:
    """An undirected network with positive edge weights. It need not be connected.

    Attributes:
        labels: One distinct name for each node.
        weights: Symmetric n×n matrix with an empty diagonal. A weight is a strength: the
            larger, the more closely two nodes follow each other.
        positions: n×2 coordinates for drawing, NaN where a node has none, or None.
        columns: Numbers for each node by name, NaN where missing, and 1 and 0 for yes and no.
            `kappa` can name one. Columns that have other text are in `text_columns`.
        name: The file name or generator that the network came from.
        format: The file format that was read, or "generator".
        notices: Every assumption made while the network was read, as plain sentences.
        originals: The caller's own nodes, if the source was a graph, a matrix or a DataFrame.
        ids: The file's own id for each node, where its label is a name.
        measured: Whether each link is a measurement, and its weight 1 over its error's variance.
        unit: The unit of those measurements' standard errors, such as "mm", if it is known.

    Example:
        >>> import engine
        >>> network = engine.generate("path:4")
        >>> network.nodes, network.edges, network.labels
        (4, 3, ('1', '2', '3', '4'))
        >>> network.index("3")
        2
    """

    labels: tuple[str, ...]
    weights: sparse.csr_array[np.float64]
    _: KW_ONLY
    positions: FloatArray | None = None
    columns: Mapping[str, FloatArray] = field(default_factory=dict)
    name: str = "network"
    format: str = "matrix"
    notices: tuple[str, ...] = ()
    originals: Sequence[Hashable] | None = None
    ids: Sequence[str] | None = None
    measured: bool = False
    unit: str | None = None
    _typed: AsTyped = field(default_factory=AsTyped)
    # For the engine's own use, to skip checks and a copy. It promises that the labels are distinct
    # strings, and that the weights are a new symmetric matrix with no diagonal.
    _built: InitVar[bool] = False

    def __post_init__(self, _built: bool) -> None:
        labels = self.labels if _built else checked_labels(self.labels)
        checked = {
            "labels": labels,
            "weights": checked_weights(self.weights, labels, _built),
            "positions": checked_positions(self.positions, len(labels)),
            "columns": checked_columns(self.columns, len(labels)),
            "notices": tuple(self.notices),
            "measured": bool(self.measured),
            "unit": checked_unit(self.unit),
            "_typed": checked_typed(self._typed, len(labels)),
        }
        for name, value in checked.items():
            object.__setattr__(self, name, value)

    def __repr__(self) -> str:
        size = f"{counted(self.nodes, 'node')}, {counted(self.edges, 'edge')}"
        return f"<Network {self.name!r}: {size}>"

    def _repr_html_(self) -> str:
        return facts_table(
            {
                "Network": self.name,
                "Nodes": f"{self.nodes:,}: {first_of(self.labels, 5)}",
                "Edges": f"{self.edges:,}" + ", weighted" * self.weighted,
                "Components": f"{self.components:,}",
                "Node columns": first_of(list(all_node_columns(self)), 12),
                "Link columns": first_of(list(self._typed.link_names), 12),
                "Notices": " ".join(self.notices),
            }
        )

    @property
    def nodes(self) -> int:
        """The number of nodes."""
        return len(self.labels)

    @property
    def edges(self) -> int:
        """The number of edges."""
        return int(self.weights.nnz) // 2

    @cached_property
    def weighted(self) -> bool:
        """Whether any weight differs from 1."""
        return bool((self.weights.data != 1).any())

    @cached_property
    def degrees(self) -> FloatArray:
        """The sum of the weights at each node."""
        return frozen(np.asarray(self.weights.sum(axis=1), dtype=np.float64))

    @property
    def warnings(self) -> tuple[str, ...]:
        """The notices that the user should check: guesses, and data that was dropped."""
        return cautions(self.notices)

    @property
    def text_columns(self) -> dict[str, list[str]]:
        """The node columns in which some cell is no number, as typed. A setting can name one."""
        return {name: column.texts() for name, column in self._typed.text_columns.items()}

    @property
    def link_columns(self) -> dict[str, Cells]:
        """The links' own columns by name, as numbers or else as text, in `link_frame`'s order."""
        columns = link_table(self).columns if self._typed.links else {}
        return {name: column.shown() for name, column in columns.items()}

    @property
    def laplacian(self) -> sparse.csr_array[np.float64]:
        """L = diag(degrees) − weights."""
        return sparse.csr_array(sparse.diags_array(self.degrees) - self.weights)

    @cached_property
    def components(self) -> int:
        """The number of connected components."""
        return int(self._component_of.max()) + 1

    @property
    def largest_component(self) -> Network:
        """The connected part with the most nodes, with a notice if anything is left out.

        A network with no links yet is returned whole.
        """
        return self if self.components == 1 or not self.edges else self._largest_part

    @cached_property
    def fingerprint(self) -> str:
        """A digest of the labels, weights, positions and columns, to key caches by content."""
        words = self.labels, list(self.columns), self.measured, self.unit
        digest = hashlib.blake2b(repr(words).encode(), digest_size=16)
        matrix = self.weights
        positions = () if self.positions is None else (self.positions,)
        for array in (matrix.indptr, matrix.indices, matrix.data, *positions):
            digest.update(np.asarray(array, dtype=np.float64).tobytes())
        for array in self.columns.values():
            digest.update(array.tobytes())
        for content in self._typed.contents():
            digest.update(content)
        return digest.hexdigest()

    def index(self, label: object) -> int:
        """The position of a node in `labels`. For an unknown label, the error names close ones."""
        text = str(label)
        if text in self._index_of:
            return self._index_of[text]
        matches = closest(text, islice(self.labels, 100_000))
        remedy = (
            f"The closest labels are {', '.join(map(quoted, matches))}."
            if matches
            else f"Its labels look like {', '.join(map(quoted, self.labels[:3]))}."
        )
        raise InputError(f"The network has no node {quoted(text)}. {remedy}")

    def to_frame(self) -> pd.DataFrame:
        """A DataFrame with a row for each node: its degree, any position, and its own columns."""
        return node_frame(self, {})

    def link_frame(self) -> pd.DataFrame:
        """A DataFrame with a row for each link: source, target, weight, and its own columns.

        Links that have columns, or are parallel, keep the rows of their file. The weights of the
        rows for one pair add up to that pair's weight.
        """
        return link_frame(self)

    @cached_property
    def _index_of(self) -> dict[str, int]:
        return {label: index for index, label in enumerate(self.labels)}

    @cached_property
    def _component_of(self) -> IntArray:
        # On a symmetric matrix the strong components are the components, found with no transpose.
        return connected_components(self.weights, connection="strong")[1].astype(np.intp)

    @cached_property
    def _largest_part(self) -> Network:
        kept = largest_nodes(self)
        notice = Caution(
            f"The network has {self.components:,} components. It is solved on the largest, "
            f"with {len(kept):,} of the {self.nodes:,} nodes. To solve every one, set the "
            "components to all (--components all)."
        )
        return part_of(self, kept, (*self.notices, notice))


def symmetric_weights(
    nodes: int, sources: IntArray, targets: IntArray, weights: FloatArray | None = None
) -> sparse.csr_array[np.float64]:
    """The weight matrix of edges that are each listed once, in either direction."""
    values = np.ones(len(sources)) if weights is None else weights
    one_way = sparse.csr_array((values, (sources, targets)), shape=(nodes, nodes))
    return sparse.csr_array(one_way + one_way.T)
