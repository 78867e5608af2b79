"""Checks the per-node settings: gain, leader error, eligibility, cost and importance."""

import math
import re

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.columns import Column
from engine.model.columns.headings import error_heading, scale_notices, to_links_unit
from engine.model.columns.numbers import OTHER_UNIT
from engine.model.columns.units import error_in
from engine.model.errors import InputError
from engine.model.network import Network, all_node_columns
from engine.model.posing.node_values import (
    COST,
    ELIGIBLE,
    GAIN,
    IMPORTANCE,
    LEADER_ERROR,
    by_label,
    collected,
    column_of,
    is_by_node,
)
from engine.model.settings import PerNode
from engine.model.wording import Caution, counted, quoted

# Fourth powers of the variances appear in the solvers, and must stay within floating point.
_SMALLEST, _LARGEST = 1e-50, 1e50
_INFORMATION = re.compile(r"(?i)information|inverse.?variance")
_VARIANCE = re.compile(r"(?i)varian[cz]|(?<![a-z])var(?![a-z])|(sigma|σ)(²|\^?2(?![\d.])|.?sq)")


def gains(network: Network, nodes: IntArray, kappa: PerNode, barred: BoolArray) -> FloatArray:
    """The gain κ at these nodes. A node that is `barred` from leading needs none.

    With κ by degree, an isolated node gets the median link weight.
    """
    column = column_of(network, kappa, GAIN)
    values = column.numbers.values[nodes]
    if kappa == "degree":
        return values if values.all() else np.where(values, values, median_weight(network))
    if not (is_by_node(network, kappa) or 0 < values[0] < math.inf):
        raise InputError(
            f"The gain κ is {values[0]:g}, but it must be positive and finite. Give a "
            "number above 0 or 'degree'; for an infinite gain use the noise-free mode."
        )
    usable = np.isfinite(values) & (values > 0)
    remedy = "Give that node a positive, finite κ, or forbid it to lead."
    _refuse_first(network, column, nodes[~usable & ~barred], GAIN, remedy)
    check_range(values := _filled(values, usable), "gains κ")
    return values


def median_weight(network: Network) -> float:
    """The median weight of the network's links, or 1 if it has none."""
    return float(np.median(network.weights.data)) if network.edges else 1.0


def leader_variances(
    network: Network, nodes: IntArray, error: PerNode, barred: BoolArray
) -> tuple[FloatArray, list[str]]:
    """σ² = 1/κ at these nodes, in the links' unit, and a notice for each conversion.

    A node that is `barred` from leading needs no leader error σ.
    """
    notices: list[str] = []
    if not (by_node := is_by_node(network, error)):
        amount, notices = error_in(network.unit, error, LEADER_ERROR)
        error = amount if isinstance(amount, float) else error
    column = column_of(network, error, LEADER_ERROR)
    values = column.numbers.values[nodes]
    if not (by_node or 0 < values[0] < math.inf):
        raise InputError(
            f"The leader error is {values[0]:g}, but it must be positive and finite. Give a "
            "number above 0; for exact leaders use the noise-free mode."
        )
    usable = np.isfinite(values) & (values > 0)
    remedy = "Give that node a positive, finite standard error, or forbid it to lead."
    _refuse_first(network, column, nodes[~usable & ~barred], LEADER_ERROR, remedy)
    values = _filled(values, usable)
    if by_node and isinstance(error, str):
        values, notices = _standard_errors(column, values, network)
        if found := all_node_columns(network)[error].own_errors():
            notices = [found[1], *column.numbers.notices, *notices]
    check_range(values, "leader errors", power=2)
    return values**2, notices


def collected_errors(network: Network, given: PerNode | None) -> tuple[PerNode | None, list[str]]:
    """Leader errors in the links' unit, if they are a Series or a collection that states its own.

    Any other value is returned as it is.
    """
    if isinstance(given, str) or not np.iterable(given):
        return given, []
    column = collected(network, given, LEADER_ERROR)
    if column.heading == LEADER_ERROR:
        return given, []
    values = column.numbers.values.copy()
    positive = values > 0  # The others stay as they are, to be refused where they are needed.
    values[positive], notices = _standard_errors(column, values[positive], network)
    return by_label(network, values), notices


def _standard_errors(
    column: Column, values: FloatArray, network: Network
) -> tuple[FloatArray, list[str]]:
    """A column's values as standard errors in the links' unit, whatever its heading says."""
    said, name = error_heading(column.heading), column.name
    if said.per_km:
        raise InputError(
            f"{quoted(name)} gives errors for each kilometre, and a leader has no length. Give "
            "each leader's whole error."
        )
    power = -2 if _INFORMATION.search(name) else 2 if _VARIANCE.search(name) else said.power
    beside = (other.heading for other in all_node_columns(network).values())
    own = said.unit_at(power)
    factor, notices = to_links_unit(column.heading, own, network.unit, "leader errors", beside)
    if power != 1:
        noun, rule = ("variances", "√value") if power == 2 else ("inverse variances", "1/√value")
        notices.insert(0, f"{quoted(name)} is read as {noun}, so the leader error is {rule}.")
    errors = values ** (1 / power) * factor / said.multiple
    if own is None and network.unit and network.edges:
        notices += scale_notices(name, errors, network.weights.data)
    return errors, notices + said.level_notices(name)


def eligibility(
    network: Network, nodes: IntArray, given: PerNode, require: tuple[str, ...], barred: BoolArray
) -> BoolArray:
    """Which of these nodes may lead: those with a yes or a positive value.

    The cell of a node that is `barred` already can hold anything.
    """
    column = column_of(network, given, ELIGIBLE)
    read = column.answers
    if (unread := np.intersect1d(list(read.faults), nodes[~barred])).size:
        raise InputError(
            f"The eligibility of node {quoted(network.labels[unread[0]])} is "
            f"{column.described(unread[0], read)}. Write yes or no there, or a number."
        )
    everywhere = read.values > 0
    if unfit := [label for label in require if not everywhere[network.index(label)]]:
        raise InputError(
            f"The node {quoted(unfit[0])} is required, but is not eligible. Give it a positive "
            "value, or do not require it."
        )
    if not everywhere[nodes].any():
        raise InputError("No node is eligible, so none can lead. Give some a positive value.")
    return everywhere[nodes]


def costs(network: Network, nodes: IntArray, given: PerNode, barred: BoolArray) -> FloatArray:
    """The cost of each of these nodes. A node that is `barred` from leading may have NaN."""
    column = column_of(network, given, COST)
    values = column.numbers.values[nodes]
    usable = np.isfinite(values) & (values >= 0)
    remedy = "Give it a finite number, 0 or more, or forbid it to lead."
    _refuse_first(network, column, nodes[~usable & ~barred], COST, remedy)
    if (paid := values[usable & (values > 0)]).size:
        check_range(paid, "costs")
    return np.where(usable, values, np.nan)


def importances(
    network: Network, nodes: IntArray, given: PerNode | None, important: tuple[str, ...]
) -> tuple[FloatArray, list[str]]:
    """The importance ω at these nodes, and a notice for each assumption made."""
    column = column_of(network, 1.0 if given is None else given, IMPORTANCE)
    everywhere, counts = column.numbers.values, np.ones(network.nodes, dtype=np.bool_)
    if important:
        counts = np.isin(np.arange(network.nodes), list(map(network.index, important)))
        everywhere = np.where(counts, everywhere, 0)
    values, notices = everywhere[nodes], []
    unread = np.isin(nodes, list(column.numbers.faults)) & counts[nodes]
    bad = nodes[(values < 0) | np.isinf(values) | unread]
    _refuse_first(network, column, bad, IMPORTANCE, "Give every node a finite number, 0 or more.")
    if missing := int(np.isnan(values).sum()):
        notices.append(
            Caution(f"The importance is taken as 0 for {counted(missing, 'node')} with none.")
        )
    values = np.nan_to_num(values)
    if not values.any():
        if (everywhere > 0).any():
            raise InputError(
                "The importance is 0 throughout the largest component, which is the one solved. "
                "Set the components to all."
            )
        raise InputError("The importance is 0 at every node. Give at least one a number above 0.")
    outside = everywhere > 0
    outside[nodes] = False
    left_out = np.flatnonzero(outside)
    if left_out.size and (important or given is not None):
        notices.append(
            Caution(
                f"The largest component leaves out {counted(len(left_out), 'node')} with an "
                f"importance, such as {quoted(network.labels[left_out[0]])}."
            )
        )
    check_range(values[values > 0], "importances ω")
    return values, list(notices)


def check_range(values: FloatArray, noun: str, power: int = 1) -> None:
    """Refuse values whose `power` is too far from 1 to compute with."""
    least, most = _SMALLEST ** (1 / power), _LARGEST ** (1 / power)
    if values.min() < least or values.max() > most:
        raise InputError(
            f"The {noun} run from {values.min():g} to {values.max():g}, too far from 1 for "
            f"floating point. Rescale them to lie between {least:g} and {most:g}."
        )


def _refuse_first(network: Network, column: Column, bad: IntArray, noun: str, remedy: str) -> None:
    """Refuse the first of the `bad` nodes, if there is one, and name its cell."""
    if bad.size:
        node = int(bad[0])
        what = column.described(node, column.numbers)
        if column.numbers.faults.get(node, "").startswith(OTHER_UNIT):
            remedy = f"Give it in {column.numbers.unit}."
        remedy = "" if column.numbers.is_in_doubt(node) else f" {remedy}"
        raise InputError(f"The {noun} of node {quoted(network.labels[node])} is {what}.{remedy}")


def _filled(values: FloatArray, usable: BoolArray) -> FloatArray:
    """The values, with a typical one in place of each that is not usable and will not be used."""
    return np.where(usable, values, np.median(values[usable]) if usable.any() else 1.0)
