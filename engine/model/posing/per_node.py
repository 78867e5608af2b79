"""Checks the per-node settings: gain, leader error, eligibility, cost and importance."""

import math
from typing import Any

import numpy as np

from engine.model.arrays import BoolArray, FloatArray, IntArray
from engine.model.checks import as_float
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.settings import PerNode
from engine.model.wording import Caution, counted, quoted

GAIN, IMPORTANCE, LEADER_ERROR = "gain κ", "importance ω", "leader error"
ELIGIBLE, COST = "eligibility", "cost"
# Fourth powers of the variances appear in the solvers, and must stay within floating point.
_SMALLEST, _LARGEST = 1e-50, 1e50


def plain(network: Network, given: PerNode, noun: str) -> str | float | dict[str, float]:
    """A per-node setting in Python's own types: text, a number, or a dict of numbers by label.

    `noun` names the setting in a refusal.
    """
    if isinstance(given, str):
        return given
    if (number := as_float(given)) is not None:
        return number
    values = zip(network.labels, _from_collection(network, given, noun).tolist(), strict=True)
    return {label: value for label, value in values if not math.isnan(value)}


def gains(network: Network, nodes: IntArray, kappa: PerNode) -> FloatArray:
    """The gain κ at these nodes. With κ by degree, an isolated node gets the median link weight."""
    values = _values_per_node(network, kappa, GAIN)[nodes]
    if kappa == "degree":
        return values if values.all() else np.where(values, values, np.median(network.weights.data))
    if (bad := np.flatnonzero(~(np.isfinite(values) & (values > 0)))).size:
        if not isinstance(kappa, dict) and kappa not in network.columns:
            raise InputError(
                f"The gain κ is {values[0]:g}, but it must be positive and finite. Give a "
                "number above 0 or 'degree'; for an infinite gain use the noise-free mode."
            )
        value = "missing" if np.isnan(values[bad[0]]) else f"{values[bad[0]]:g}"
        raise InputError(
            f"The gain κ of node {quoted(network.labels[nodes[bad[0]]])} is {value}. Give every "
            "node a positive, finite κ."
        )
    check_range(values, "gains κ")
    return values


def leader_variances(
    network: Network, nodes: IntArray, error: PerNode, barred: BoolArray
) -> FloatArray:
    """σ² = 1/κ at these nodes. A node that is `barred` from leading needs no leader error σ."""
    values = _values_per_node(network, error, LEADER_ERROR)[nodes]
    usable = np.isfinite(values) & (values > 0)
    if (bad := np.flatnonzero(~usable & ~barred)).size:
        value = "missing" if np.isnan(values[bad[0]]) else f"{values[bad[0]]:g}"
        if not isinstance(error, dict) and error not in network.columns:
            raise InputError(
                f"The leader error is {values[0]:g}, but it must be positive and finite. Give a "
                "number above 0; for exact leaders use the noise-free mode."
            )
        raise InputError(
            f"The leader error of node {quoted(network.labels[nodes[bad[0]]])} is {value}. Give "
            "that node a positive, finite standard error, or forbid it to lead."
        )
    values = np.where(usable, values, np.median(values[usable]) if usable.any() else 1.0)
    check_range(values, "leader errors", power=2)
    return values**2


def eligibility(
    network: Network, nodes: IntArray, given: PerNode, require: tuple[str, ...]
) -> BoolArray:
    """Which of these nodes may lead: those with a positive value."""
    everywhere = _values_per_node(network, given, ELIGIBLE) > 0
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
    values = _values_per_node(network, given, COST)[nodes]
    usable = np.isfinite(values) & (values >= 0)
    if (bad := np.flatnonzero(~usable & ~barred)).size:
        value = "missing" if np.isnan(values[bad[0]]) else f"{values[bad[0]]:g}"
        raise InputError(
            f"The cost of node {quoted(network.labels[nodes[bad[0]]])} is {value}. Give it a "
            "finite number, 0 or more, or forbid it to lead."
        )
    if (paid := values[usable & (values > 0)]).size:
        check_range(paid, "costs")
    return np.where(usable, values, np.nan)


def importances(
    network: Network, nodes: IntArray, given: PerNode | None, important: tuple[str, ...]
) -> tuple[FloatArray, list[str]]:
    """The importance ω at these nodes, and a notice for each assumption made."""
    everywhere = _values_per_node(network, 1.0 if given is None else given, IMPORTANCE)
    if important:
        listed = np.isin(np.arange(network.nodes), list(map(network.index, important)))
        everywhere = np.where(listed, everywhere, 0)
    values, notices = everywhere[nodes], []
    if (bad := np.flatnonzero((values < 0) | np.isinf(values))).size:
        raise InputError(
            f"The importance ω of node {quoted(network.labels[nodes[bad[0]]])} is "
            f"{values[bad[0]]:g}. Give every node a finite number, 0 or more."
        )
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


def _values_per_node(network: Network, given: PerNode, noun: str) -> FloatArray:
    """A setting's value at every node of the network, with NaN where there is none."""
    if not isinstance(given, str | float):
        return _from_collection(network, given, noun)
    if given == "degree" and noun != LEADER_ERROR:
        return network.degrees
    if isinstance(given, str) and given in network.columns:
        return network.columns[given]
    try:
        return np.full(network.nodes, float(given))
    except ValueError:
        columns = ", ".join(map(quoted, network.columns)) or "this network has none"
        ways = "a positive number" if noun == LEADER_ERROR else "'degree', a positive number,"
        raise InputError(
            f"The {noun} is {quoted(given)}. Give {ways} or the name of a numeric node column "
            f"({columns})."
        ) from None


def _from_collection(network: Network, given: Any, noun: str) -> FloatArray:
    """A value for every node, from a sequence in node order or a mapping by label."""
    if hasattr(given, "items"):  # A mapping or a pandas Series: by label, not by position.
        by_node = {network.index(label): value for label, value in given.items()}
        given = [by_node.get(node, math.nan) for node in range(network.nodes)]
    try:
        values = np.array(given, dtype=np.float64)
    except (TypeError, ValueError, OverflowError):
        raise InputError(
            f"The values of the {noun} are not all numbers. Give a number for each node."
        ) from None
    if values.shape != (network.nodes,):
        raise InputError(
            f"The {noun} has {counted(values.size, 'value')}, but the network has "
            f"{network.nodes:,} nodes. Give one number, or one for each node."
        )
    return values
