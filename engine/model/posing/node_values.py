"""Finds the values of a per-node setting, which is a column's name, a number or a collection."""

import math
from dataclasses import replace
from typing import Any

import numpy as np

from engine.model.arrays import FloatArray
from engine.model.checks import as_float
from engine.model.columns import Column, named
from engine.model.errors import InputError
from engine.model.network import Network, all_node_columns
from engine.model.settings import NOISE_FREE, PerNode, Settings
from engine.model.wording import Caution, counted, quoted

GAIN, IMPORTANCE, LEADER_ERROR = "gain κ", "importance ω", "leader error"
ELIGIBLE, COST = "eligibility", "cost"


def plain(network: Network, given: PerNode, noun: str) -> str | float | dict[str, float]:
    """A per-node setting in Python's own types: text, a number, or a dict of numbers by label.

    A column gets its exact name. `noun` names the setting in a refusal.
    """
    if isinstance(given, str):
        return given if given == "degree" else named(given, all_node_columns(network)) or given
    if (number := as_float(given)) is not None:
        return number
    column = collected(network, given, noun)
    return by_label(network, (column.answers if noun == ELIGIBLE else column.numbers).values)


def is_by_node(network: Network, given: PerNode) -> bool:
    """Whether a `plain` setting has a value of its own for each node."""
    return isinstance(given, dict) or given in all_node_columns(network)


def column_of(network: Network, given: PerNode, noun: str) -> Column:
    """The column that a `plain` setting names, or one that is made of its values."""
    if not isinstance(given, str | float):
        return collected(network, given, noun)
    if given == "degree" and noun != LEADER_ERROR:
        return Column(noun, network.degrees)
    columns = all_node_columns(network)
    if isinstance(given, str) and given in columns:
        errors = columns[given].own_errors() if noun == LEADER_ERROR else None
        return errors[0] if errors else columns[given]
    try:
        return Column(noun, np.full(network.nodes, float(given)))
    except ValueError:
        known = ", ".join(map(quoted, columns)) or "this network has none"
        ways = "a positive number" if noun == LEADER_ERROR else "'degree', a positive number,"
        raise InputError(
            f"The {noun} is {quoted(given)}. Give {ways} or the name of a node column ({known})."
        ) from None


def among_nodes_with_values(
    network: Network, settings: Settings, leaders: list[object]
) -> tuple[Settings, list[str]]:
    """The settings for scoring given leaders, which need no value at any other node, and a notice.

    A node with no gain, leader error or cost cannot be weighed against the leaders. It is made
    not eligible, so that the lower bound stays a proof.
    """
    is_free = isinstance(settings.mode, str) and settings.mode == NOISE_FREE
    needed = {GAIN: settings.kappa, LEADER_ERROR: settings.leader_error, COST: settings.cost}
    lacking, nouns = np.zeros(network.nodes, dtype=np.bool_), list[str]()
    for noun, given in needed.items():
        if given is None or (is_free and noun != COST):
            continue
        if is_by_node(network, given := plain(network, given, noun)):
            values = column_of(network, given, noun).numbers.values
            none = ~(np.isfinite(values) & (values >= 0 if noun == COST else values > 0))
            none[list(map(network.index, leaders))] = False
            lacking, nouns = lacking | none, nouns + [noun] * bool(none.any())
    allowed = np.ones(network.nodes, dtype=np.bool_)
    if lacking.any() and settings.eligible is not None:
        column = column_of(network, plain(network, settings.eligible, ELIGIBLE), ELIGIBLE)
        allowed = column.answers.values > 0
    if not (lacking & allowed).any():
        return settings, []
    eligible = {network.labels[node]: 1.0 for node in np.flatnonzero(allowed & ~lacking)}
    said = Caution(
        f"{counted(int((lacking & allowed).sum()), 'node has', 'nodes have')} no "
        f"{' or '.join(nouns)}, so the lower bound compares these leaders only with sets of the "
        f"other {len(eligible):,}."
    )
    return replace(settings, eligible=eligible), [said]


def collected(network: Network, given: Any, noun: str) -> Column:
    """A cell for every node, from a sequence in node order or a mapping by label.

    The column has the name of a pandas Series, which may state a unit, or else `noun`.
    """
    name = given.name if isinstance(getattr(given, "name", None), str) else noun
    if hasattr(given, "items"):  # A mapping or a pandas Series: by label, not by position.
        by_node = {network.index(label): value for label, value in given.items()}
        given = [by_node.get(node, math.nan) for node in range(network.nodes)]
    try:
        cells = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        cells = np.fromiter(given if np.iterable(given) else [given], dtype=object)
    if cells.shape != (network.nodes,):
        raise InputError(
            f"The {noun} has {counted(cells.size, 'value')}, but the network has "
            f"{network.nodes:,} nodes. Give one number, or one for each node."
        )
    column = Column(name, cells)
    if fault := (column.answers if noun == ELIGIBLE else column.numbers).fault:
        raise InputError(
            f"The values of the {noun} are not all numbers: node "
            f"{quoted(network.labels[fault[0]])} has {fault[1]}. Give a number for each node."
        )
    return column


def by_label(network: Network, values: FloatArray) -> dict[str, float]:
    """A value for each node as a dictionary, without the nodes that have none."""
    pairs = zip(network.labels, values.tolist(), strict=True)
    return {label: value for label, value in pairs if not math.isnan(value)}
