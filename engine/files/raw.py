"""Defines `RawNetwork`, which every reader returns, and the `Options` that every reader takes."""

from __future__ import annotations

import re
import shlex
from collections import Counter
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Annotated, TypeAlias

import numpy as np

from engine.files.content import Content
from engine.files.sample import ROLES, Sample
from engine.model.arrays import BoolArray, IntArray
from engine.model.columns import COMMA, POINT, Cells, Notation
from engine.model.errors import InputError
from engine.model.network import LinkTable, WeightColumn, check_size, is_unit
from engine.model.settings import MEASUREMENT, NUMBER, PAIRS, SWITCH, About, Declared
from engine.model.wording import counted, quoted

Record: TypeAlias = Mapping[str, object]

_MAX_CELLS = 200_000_000


WEIGHT_MEANINGS = ("auto", "strength", "length", "sigma", "variance", "information", "ignore")


@dataclass(frozen=True, kw_only=True)
class Options(Declared):
    """The options for reading a source. `engine.read` explains each.

    Like `Settings`, each is declared once here, and its flag and its control follow from that.
    """

    weights: Annotated[
        str,
        About(
            "Link values are",
            "What the numbers on the edges mean. A strength is used as it is, and so is "
            "information, which is 1/variance. A length or a variance gives the weight 1/value, "
            "and a standard error (sigma) 1/value².",
            choices=WEIGHT_MEANINGS,
        ),
    ] = "auto"
    weight_column: Annotated[
        str | None, About("Link values from", "The column with the links' values.", word="NAME")
    ] = None
    repeats: Annotated[
        str,
        About(
            "Repeats",
            "What two rows for one pair of nodes are. add: links of their own, whichever end "
            "comes first. average: the two directions of one link. auto: as the format says.",
            choices=("auto", "add", "average"),
        ),
    ] = "auto"
    radius: Annotated[
        float | None,
        About("Radius", "Link points this close. By default, the least to connect them.", NUMBER),
    ] = None
    format: Annotated[
        str | None, About("Format", "The format, if it is not to be detected.", word="NAME")
    ] = None
    sheet: Annotated[
        str | None, About("Sheet", "The sheet, variable or zip member to read.", word="NAME")
    ] = None
    header: Annotated[
        bool | None, About("Header", "Whether the first row names the columns.", SWITCH)
    ] = None
    decimal: Annotated[
        str,
        About(
            "Decimal mark",
            "Where a table leaves it in doubt: with point, 1,250 is 1250; with comma, 1.250 is.",
            choices=("auto", POINT, COMMA),
        ),
    ] = "auto"
    columns: Annotated[
        Mapping[str, str] | None,
        About(
            "Columns",
            f"A column, by name or number, for a role: {', '.join(ROLES)}.",
            PAIRS,
            "ROLE=NAME",
        ),
    ] = None
    node_columns: Annotated[
        Mapping[str, str] | None,
        About(
            "Node table's columns",
            "The same for the node table. With it, every --column is one of SOURCE.",
            PAIRS,
            "ROLE=NAME",
        ),
    ] = None
    skip_invalid: Annotated[
        bool,
        About(
            "Skip invalid rows",
            "Leave out, and count, the edges whose weight cannot be used, that lack an end, or "
            "that are marked out of service.",
            SWITCH,
        ),
    ] = False

    @property
    def stated_mark(self) -> str | None:
        """The decimal mark that the user gave, or None."""
        return None if self.decimal == "auto" else self.decimal


def flags(**options: str | bool | Mapping[str, str] | None) -> str:
    """Options as command-line flags in brackets, to follow a remedy: "(--weights length)".

    Options that are None or False are left out.
    """
    words: list[str] = []
    for name, value in options.items():
        if isinstance(value, Mapping):
            for role, column in value.items():
                words += ["--column", f"{role}={_for_shell(column)}"]
        elif value:
            words.append(f"--{name.replace('_', '-')}")
            words += [] if value is True else [_for_shell(value)]
    return f"({' '.join(words)})"


def _for_shell(name: str) -> str:
    """A column's name, quoted for the shell, in a short form that `names.pick` accepts."""
    name = re.sub(r"^column (?=\d+$)", "", name[:100])
    return shlex.quote("".join(char if char.isprintable() else " " for char in name))


@dataclass
class RawNetwork:
    """Nodes and edges as listed, with direction, repeats and self-loops still in.

    Attributes:
        ids: A distinct id for each node.
        sources, targets: The ends of each edge, as positions in `ids`.
        node_columns, edge_columns: Attributes, under the names that the source gives them.
        node_notations, edge_notations: The unit and the decimal mark of those columns for which
            the source states them apart from the name and the cells.
        named: Whether a node column such as "label" replaces the ids as labels.
        directed: Whether the source declares its edges directed, or which of them it does.
        assumed_links: For a network that is read again: its `AsTyped.assumed_links`.
        parallel: Whether the source declares its edges undirected, so that each one listed is a
            link of its own.
        distance_reason: The reason to take numbers for distances when their column's name does not
            say what they are, worded to follow "because". None if there is no such reason.
        mirrored: Whether each edge is expected in both directions, as in a matrix.
        was_network: Whether the source is a Network, whose weights are known to be strengths.
        measured, unit: Whether the edges are measurements, and in what unit, as on `Network`. They
            follow from the meaning of the weights, or the source states them.
        unnamed_weight: The edge column that holds the weight because of its position or the
            format's rule, whatever its name.
        weight_column, links: Where the weights came from, and the edges with their columns. They
            are set once the weights are read, unless the source is a Network that has them.
        line_of: Gives the line of the file on which an edge stands, for messages.
        sample: The first rows of the table, if the source is a table.
        sheets, sheet: The sheets, variables or members that a file offers, and the one read.
        node_tables: Node tables found in the same archive or workbook, each after the word "member"
            or "sheet".
        originals: If the source is in memory, the caller's own object for each node that it has.
        file_ids: The `ids` of a Network that is read again.
    """

    format: str
    ids: list[str]
    sources: IntArray = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    targets: IntArray = field(default_factory=lambda: np.empty(0, dtype=np.intp))
    node_columns: dict[str, Cells] = field(default_factory=dict)
    edge_columns: dict[str, Cells] = field(default_factory=dict)
    node_notations: dict[str, Notation] = field(default_factory=dict)
    edge_notations: dict[str, Notation] = field(default_factory=dict)
    name: str = "network"
    named: bool = True
    directed: bool | BoolArray = False
    parallel: bool = False
    assumed_links: tuple[str, ...] = ()
    mirrored: bool = False
    distance_reason: str | None = None
    was_network: bool = False
    measured: bool = False
    unit: str | None = None
    unnamed_weight: str | None = None
    weight_column: WeightColumn | None = None
    links: LinkTable | None = None
    line_of: Callable[[int], str] | None = None
    notices: list[str] = field(default_factory=list)
    sample: Sample | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    node_tables: list[tuple[str, Content]] = field(default_factory=list)
    originals: Sequence[Hashable] | None = None
    file_ids: Sequence[str] | None = None

    def apply_crs(self, crs: object) -> None:
        """Rename x and y to longitude and latitude if the reference system is in degrees.

        Graphs from OSMnx have such a `crs`.
        """
        columns = self.node_columns
        if re.search(r"(?i)epsg:4326|longlat", str(crs)) and {"x", "y"} <= columns.keys():
            columns["longitude"], columns["latitude"] = columns.pop("x"), columns.pop("y")

    def apply_model(self, about: Mapping[str, object]) -> None:
        """Take the weights of a saved result as such, and as measurements if it says they are."""
        if "format_version" in about and "weight" in self.edge_columns:
            self.unnamed_weight = "weight"
        if about.get("model") == MEASUREMENT and "format_version" in about:
            unit = about.get("unit")
            self.measured, self.unit = True, str(unit) if is_unit(unit) else None

    def edge_name(self, edge: int) -> str:
        """An edge in words, to open a message."""
        ends = f"{quoted(self.ids[self.sources[edge]])} to {quoted(self.ids[self.targets[edge]])}"
        return f"The edge from {ends}" + (f" ({self.line_of(edge)})" if self.line_of else "")


def from_records(
    format: str, nodes: Sequence[tuple[str, Record]], edges: Sequence[tuple[str, str, Record]]
) -> RawNetwork:
    """Build a RawNetwork from nodes as (id, attributes) and edges as (id, id, attributes)."""
    check_size(len(nodes), len(edges))
    check_distinct([node for node, _ in nodes])
    index = {node: at for at, (node, _) in enumerate(nodes)}
    ends = np.array(
        [index.setdefault(end, len(index)) for edge in edges for end in edge[:2]], dtype=np.intp
    )
    raw = RawNetwork(format, list(index), ends[::2], ends[1::2])
    raw.node_columns = _columns([record for _, record in nodes], len(index))
    raw.edge_columns = _columns([record for _, _, record in edges], len(edges))
    if undeclared := len(index) - len(nodes):
        raw.notices.append(f"Added {counted(undeclared, 'node')} that only the edges mention.")
    return raw


def check_distinct(ids: Sequence[str]) -> None:
    """Refuse a list of nodes in which an id comes twice."""
    if len(set(ids)) < len(ids):
        node, count = Counter(ids).most_common(1)[0]
        raise InputError(f"{count:,} nodes have the id {quoted(node)}. Give each its own id.")


def _columns(records: Sequence[Record], length: int) -> dict[str, Cells]:
    names = dict.fromkeys(name for record in records for name in record)
    if len(names) * length > _MAX_CELLS:
        raise InputError(
            f"The network has {len(names):,} different attributes, too many for its size. "
            "Save it with only those that are needed."
        )
    columns = {name: np.full(length, None, dtype=object) for name in names}
    for at, record in enumerate(records):
        for name, value in record.items():
            columns[name][at] = value
    return {str(name): column for name, column in columns.items()}
