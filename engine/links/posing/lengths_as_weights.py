"""Links whose weights were read as 1/length, where the length itself is wanted.

The reader takes a column such as 'length (km)' for the weights if there is no other. Such a link
has no error of its own, so an error that grows with the length applies to it.
"""

from dataclasses import replace

import numpy as np

from engine.files import CandidateFile, names
from engine.files.meanings import MEANINGS
from engine.links.posing.kept import ends_and_weights
from engine.links.posing.weights import WeightRule
from engine.model.columns import Column, Notation
from engine.model.columns.units import conversion
from engine.model.network import Network, WeightColumn, as_typed, link_table, symmetric_weights
from engine.model.wording import quoted


def km_in(column: WeightColumn | None) -> float | None:
    """How many km one unit of a weight column is, or None unless it holds lengths with a unit."""
    if column is None or column.meaning != "length" or not names.find("length", [column.name]):
        return None
    return conversion(column.unit, "km") if column.unit else None


def with_length_column(network: Network) -> Network:
    """The network with the lengths that gave its weights as a link column, if they are not yet."""
    typed = as_typed(network)
    column = typed.weight_column
    if column is None or column.meaning != "length" or column.name in typed.link_names:
        return network
    table = link_table(network)
    firsts = table.first_rows()
    inverted = 1 / np.bincount(firsts, table.weights)[firsts]
    lengths = np.char.mod("%.14g", inverted).astype(np.float64)  # so that 49 is 49 again
    columns = {**table.columns, column.name: Column(column.name, lengths, Notation(column.unit))}
    return replace(
        network, _typed=replace(typed, links=replace(table, columns=columns)), _built=True
    )


def with_errors_by_length(network: Network, rule: WeightRule) -> Network:
    """The network with the weights that `rule` gives for its lengths, in place of 1/length."""
    typed, table = as_typed(network), link_table(network)
    assert typed.weight_column is not None
    firsts = table.first_rows()
    lengths = 1 / np.bincount(firsts, table.weights)[firsts]
    variances = rule.variances(lengths * (km_in(typed.weight_column) or np.nan))
    table = replace(table, weights=table.weights * lengths / variances)
    said = f"The network's links get their errors from {quoted(typed.weight_column.name)}."
    return replace(
        network,
        weights=symmetric_weights(network.nodes, *ends_and_weights(table)),
        notices=(*_others(network.notices), said),
        _typed=replace(typed, links=table, weight_column=None),
        _built=True,
    )


def without_weights_from_lengths(own: CandidateFile) -> CandidateFile:
    """The candidates with no weights of their own, if those are only 1/length."""
    if km_in(own.weight_column) is None:
        return own
    return own._replace(weights=np.full(len(own.weights), np.nan), notices=_others(own.notices))


def _others(notices: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(said for said in notices if MEANINGS["length"].told not in said)
