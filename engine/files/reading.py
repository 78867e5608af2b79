"""The public `read`: picks a reader for the source, joins node tables, and builds the Network."""

from __future__ import annotations

import math
import sys
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy import sparse

from engine.files import lists, objects
from engine.files.assemble import assemble
from engine.files.columns import state_mark
from engine.files.content import is_file, load
from engine.files.formats import FORMATS, read_content, table_content
from engine.files.raw import Options, RawNetwork
from engine.files.sample import Sample, TableError, checked_roles, split_roles
from engine.model.checks import as_float, shown
from engine.model.errors import InputError, explained_by
from engine.model.network import Network
from engine.model.settings import SWITCH, TEXT
from engine.model.wording import Caution, cautions, quoted


@dataclass
class Seen:
    """What was learnt about a file while reading it, kept even if the reading then failed.

    The app uses it to offer other columns and sheets.
    """

    sample: Sample | None = None
    sheets: tuple[str, ...] = ()
    sheet: str | None = None
    has_edges: bool | None = None
    node_sample: Sample | None = None


def read(
    source: object,
    *,
    radius: float | None = None,
    weights: str = "auto",
    weight_column: str | None = None,
    repeats: str = "auto",
    format: str | None = None,
    sheet: str | None = None,
    header: bool | None = None,
    decimal: str = "auto",
    columns: Mapping[str, str | int] | None = None,
    skip_invalid: bool = False,
    nodes: object = None,
    node_columns: Mapping[str, str | int] | None = None,
    name: str | None = None,
) -> Network:
    r"""Read a network from a file, a NetworkX graph, a matrix or a DataFrame.

    A file's format is detected from its content, and so are the roles of a table's columns.
    Direction and self-loops are dropped, and repeated edges are merged.

    Args:
        source: A path, bytes, an open file, a NetworkX graph, an adjacency or Laplacian matrix
            (SciPy or NumPy), a pandas DataFrame, or a Network. For nodes alone, a list of names
            or of (name, x, y), or a dictionary of (x, y) by name.
        radius: For a source of points with no edges, link those that are this close. It is in
            metres for latitude and longitude. By default, the smallest that connects them.
            With 0, the points have no links yet.
        weights: What the numbers on the edges mean: "auto", "strength", "length", "sigma",
            "variance", "information" or "ignore".
        weight_column: The column or edge attribute that holds those numbers.
        repeats: "add" if every row is a link of its own, whichever end comes first; "average" if
            two directions are one link; "auto" to go by the format.
        format: The name of a format, such as "gml", to overrule detection.
        sheet: The sheet of a workbook, variable of a .mat or .npz file, or member of a zip.
        header: Whether the first row of a table names its columns, to overrule detection.
        decimal: "point" or "comma", where a table leaves in doubt whether 1.250 is 1.25 or 1250.
        columns: The column of a table, by name or by number from 1, for any of the roles source,
            target, id, label, x, y, z, latitude and longitude. If `nodes` is given, every role
            but source and target names a column of the node table.
        skip_invalid: Leave out, and count, the edges whose weight cannot be used, that lack an
            end, or that are marked out of service.
        nodes: A table (file or DataFrame) of node ids with names, positions or other numbers.
        node_columns: The columns of the node table, by role. If this is given, even empty, every
            role in `columns` names a column of `source`.
        name: What to call the network. By default, the name of the file.

    Returns:
        The whole Network, connected or not. Its `notices` state every assumption that was made,
        and its `warnings` are those of them that you should check.

    Raises:
        InputError: The source cannot be read. The message names the cause and the remedy.

    Example:
        Give a path, as in `engine.read("roads.csv")`, or the bytes of a file:

        >>> import engine
        >>> network = engine.read(b"from,to,length\na,b,2\nb,c,4\n")
        >>> network.labels, network.edges
        (('a', 'b', 'c'), 2)
        >>> print(*network.notices)
        Weights come from 'length', read as lengths: weight = 1/value.
        >>> float(network.weights[0, 1])
        0.5
    """
    options = Options.among(locals())
    if isinstance(source, Network) and nodes is None and checked_options(options) == Options():
        return source
    return read_with(source, options, nodes, name, Seen())


def read_with(
    source: object, options: Options, nodes: object, name: str | None, seen: Seen
) -> Network:
    """Read a network as `read` does, and record in `seen` what was learnt about the file."""
    options, name = checked_options(options), None if name is None else str(name)
    roles = options.columns or {}
    is_shared = nodes is not None and options.node_columns is None
    own, of_nodes = split_roles(roles, options.format, has_node_table=is_shared)
    if options.node_columns and (nodes is None or "source" in options.node_columns):
        raise InputError(
            "The node columns are for the ids, names and positions in a node table. Give such a "
            "table and such roles, or leave them out."
        )
    try:
        raw = _raw_network(source, replace(options, columns=own or None), name)
    except TableError as error:
        seen.sample = error.sample
        raise
    seen.sample, seen.sheets, seen.sheet = raw.sample, raw.sheets, raw.sheet
    seen.has_edges = bool(raw.sources.size)
    for_tables = own.keys() - (() if seen.has_edges else ("z",))  # Any points can have heights.
    if raw.sample is None and (for_tables or options.header is not None):
        raw.notices.append(
            Caution("The options for columns and a header are not used: this is no table.")
        )
    with explained_by(lambda: cautions(raw.notices)):
        _join_node_tables(raw, nodes, options, options.node_columns or of_nodes, seen)
        raw.name = name or raw.name
        state_mark(raw, options.stated_mark)
        return assemble(raw, options)


def _join_node_tables(
    raw: RawNetwork, nodes: object, options: Options, roles: Mapping[str, str], seen: Seen
) -> None:
    """Join the node tables that came with the source, and then `nodes`, which has these roles."""
    for noun, table in raw.node_tables:  # Not asked for, so a failed join is only a warning.
        before = len(raw.notices)
        try:
            _join_node_table(raw, table, Options(decimal=options.decimal))
        except InputError as error:
            raw.notices.append(Caution(f"The {noun} {quoted(table.name)} is not used. {error}"))
        else:
            raw.notices.insert(before, f"Took the {noun} {quoted(table.name)} as a node table.")
    if nodes is not None:
        if not (is_file(nodes) or is_frame(nodes)):
            raise InputError("The node table must be a file or a pandas DataFrame. Give one.")
        try:
            given = load(nodes) if is_file(nodes) else nodes
            seen.node_sample = _join_node_table(
                raw, given, Options(columns=roles, decimal=options.decimal)
            )
        except TableError as error:
            seen.node_sample = error.sample
            raise


def checked_options(options: Options) -> Options:
    """The options in their standard types. Raises an InputError for a value that is not allowed."""
    radius = as_float(options.radius)
    if options.radius is not None and not (radius is not None and 0 <= radius < math.inf):
        raise InputError(f"The radius is {shown(options.radius)}. Give a finite number, 0 or more.")
    for name, about in Options.about().items():
        value, known = getattr(options, name), FORMATS if name == "format" else about.choices
        if about.kind is SWITCH and not isinstance(value, bool | int | np.bool_ | None):
            raise InputError(f"The {name} option is {quoted(value)}. Give True or False.")
        if about.kind is not TEXT or (value is None and not about.choices):
            continue
        if not isinstance(value, str) or (known and value not in known):
            remedy = f"Choose from {', '.join(known)}" if known else "Give its name as text"
            raise InputError(f"The {name} option cannot be {quoted(value)}. {remedy}.")
    columns = checked_roles(options.columns) or None
    header = None if options.header is None else bool(options.header)
    if options.node_columns is not None:
        options = replace(options, node_columns=checked_roles(options.node_columns))
    return replace(Options.among(vars(options)), radius=radius, header=header, columns=columns)


def _raw_network(source: Any, options: Options, name: str | None) -> RawNetwork:
    if isinstance(source, Network):
        return objects.from_network(source)
    if lists.is_list(source):
        return replace(lists.from_list(source), name=name or "list")
    if isinstance(source, np.ndarray) or sparse.issparse(source):
        raw = objects.from_matrix(source)
        return replace(raw, originals=range(len(raw.ids)))
    if _is_instance(source, "networkx", "Graph"):
        return objects.from_graph(source)
    if is_frame(source):
        from engine.files.tables.reader import from_frame  # loads pandas

        raw = from_frame(source, options)
        return replace(raw, originals=_own_ids(source, raw))
    if is_file(source):
        return read_content(load(source, name), options)
    raise InputError(
        f"A network cannot be read from a value of type {type(source).__name__}. Give a file, a "
        "NetworkX graph, a SciPy or NumPy matrix, or a pandas DataFrame."
    )


def is_frame(source: object) -> bool:
    """Whether `source` is a pandas DataFrame."""
    return _is_instance(source, "pandas", "DataFrame")


def _is_instance(source: object, library: str, kind: str) -> bool:
    """Whether `source` is an instance of the class `kind` of a library, without importing it.

    A graph or a DataFrame can exist only once its library is loaded.
    """
    return library in sys.modules and isinstance(source, getattr(sys.modules[library], kind))


def _own_ids(frame: Any, raw: RawNetwork) -> list[Hashable]:
    """For each node, the value in the DataFrame from which its id was made."""
    roles = {} if raw.sample is None else raw.sample.roles
    named = {roles.get(role) for role in ("source", "target", "id")}
    columns = [values for name, values in frame.items() if str(name) in named]
    own = {
        str(v): v
        for values in columns or [frame.columns, frame.index]
        for v in values.unique().tolist()
    }
    return [own.get(node, node) for node in raw.ids]


def _join_node_table(raw: RawNetwork, table: Any, options: Options) -> Sample:
    """Join a node table to `raw`, and return the table's first rows with their roles."""
    from engine.files.tables.node_table import add_node_table  # loads pandas

    return add_node_table(raw, table if is_frame(table) else table_content(table), options)
