"""The weight of a candidate that has none of its own: one for all, or by its length."""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from engine.links.posing.distances import lengths_of
from engine.links.posing.kept import link_name
from engine.model.arrays import FloatArray
from engine.model.checks import as_float, positive, shown
from engine.model.columns.units import conversion, error_in, unit_of_error
from engine.model.errors import InputError
from engine.model.network import LinkTable, Network, as_typed
from engine.model.posing.per_node import check_range
from engine.model.problem import Problem
from engine.model.settings import MEASUREMENT
from engine.model.wording import Caution, quoted, rounded, with_unit

ERRORS = "link_error", "link_error_per_km", "link_error_per_root_km"
_PPM = re.compile(r"(?i)\s*ppm\s*$")
# What may follow the amount, since the option's name says it already.
_ENDINGS = {
    "link_error_per_km": re.compile(r"(?i)\s*(/|per)\s*km\s*$"),
    "link_error_per_root_km": re.compile(r"(?i)\s*(/|per)\s*(√|sqrt|root)\s*(km|\(km\))\s*$"),
}


@dataclass(frozen=True)
class WeightRule:
    """What the user said of a new link: its weight, or σ² = σ₀² + (a·km)² + b²·km.

    The fields are the keywords of `add_links`, with the errors in the network's unit.
    """

    link_weight: float | None
    link_error: float | None
    link_error_per_km: float | None
    link_error_per_root_km: float | None

    @staticmethod
    def of(asked: Mapping[str, Any], unit: str | None) -> tuple[WeightRule, list[str]]:
        """The rule that the keywords `asked` give, and a notice for each conversion to `unit`."""
        weight = asked["link_weight"]
        given = {name: _plain(name, asked[name], unit) for name in ERRORS}
        if weight is not None and any(error is not None for error in given.values()):
            raise InputError(
                "Both a link weight and a link error are given, but the error σ sets the weight "
                "1/σ². Leave one out."
            )
        errors, notices = list[float | None](), []
        may_be_zero = any(given[name] is not None for name in _ENDINGS)
        for name, typed in given.items():
            error, converted = error_in(unit, typed, noun := name.replace("_", " "))
            is_zero = may_be_zero and as_float(error) == 0
            errors.append(None if error is None else 0.0 if is_zero else positive(error, noun))
            notices += converted
        if may_be_zero and not any(errors):
            raise InputError("Every part of the link error is 0. Give at least one above 0.")
        weight = None if weight is None else positive(weight, "link weight")
        return WeightRule(weight, *errors), notices

    @property
    def is_by_length(self) -> bool:
        return bool(self.link_error_per_km or self.link_error_per_root_km)

    @property
    def is_given(self) -> bool:
        return bool(self.link_weight or self.link_error or self.is_by_length)

    def usual(self, problem: Problem, known: FloatArray) -> tuple[float, list[str]]:
        """The one weight of new links, by default the median of those `known`, and a notice."""
        if self.is_given:
            weight, notices = self.link_weight or (1 / (self.link_error or math.nan)) ** 2, []
        else:
            weight = float(np.median(known)) if known.size else 1.0
            error = f", a standard error of {with_unit(weight**-0.5, problem.unit)}"
            said = (
                f"A new link has the {'median ' * bool(known.size)}weight"
                f"{',' * bool(known.size)} {rounded(weight)}"
                f"{error * (problem.model == MEASUREMENT)}. To change that, set the link weight "
                "or error."
            )
            notices = [said] if not known.size or (known != 1).any() else []
        check_range(np.array([weight]), "weights of the new links")
        return weight, notices

    def filled(self, problem: Problem, table: LinkTable) -> tuple[FloatArray, list[str]]:
        """The weights of a table of candidates, with one in place of each NaN, and notices.

        The network of `problem` has all the links that were given.
        """
        network, missing = problem.network, np.isnan(table.weights)
        if not missing.any():
            said = Caution("The link weight or error is not used: each pair has its own.")
            weights, notices = table.weights, list[str]([said] * self.is_given)
        elif self.is_by_length:
            metres, _, notices = lengths_of(network, table, missing, in_metres=True)
            variances = self.variances(metres / 1000)
            if (rows := np.flatnonzero(missing & (variances == 0))).size:
                raise InputError(
                    f"The {link_name(network, table, rows[0])} has no length, so its error would "
                    "be 0. Give the part of the error that every link has (--link-error), or "
                    "correct the positions."
                )
            weights = np.divide(1, variances, out=table.weights.copy(), where=missing)
        else:
            known = network.weights.data if network.edges else table.weights[~missing]
            usual, notices = self.usual(problem, known)
            weights = np.where(missing, usual, table.weights)
        if weights.size:
            check_range(weights, "weights of the new links")
        return weights, notices

    def variances(self, km: FloatArray) -> FloatArray:
        """σ² for links of these lengths."""
        fixed, per_km, per_root_km = (getattr(self, name) or 0.0 for name in ERRORS)
        with np.errstate(over="ignore"):
            return np.asarray(fixed**2 + (per_km * km) ** 2 + per_root_km**2 * km)


def has_own_weights(network: Network) -> bool:
    """Whether the network's links came with weights, and are not only pairs."""
    return network.weighted or as_typed(network).weight_column is not None


def stated_unit(asked: Mapping[str, Any]) -> str | None:
    """The unit of the first part of the link error that has one."""
    return next(filter(None, (unit_of_error(_plain(n, asked[n], None)) for n in ERRORS)), None)


def _plain(name: str, given: object, unit: str | None) -> object:
    """A part of the link error without its "per km". One ppm is 1 mm for each km."""
    if not isinstance(given, str) or name not in _ENDINGS:
        return given
    if not _PPM.search(given):
        return _ENDINGS[name].sub("", given)
    if name != "link_error_per_km":
        raise InputError(
            f"The link error per root km is {quoted(given)}, but ppm grow with the length itself. "
            "Give them as the link error per km (--link-error-per-km)."
        )
    if unit and conversion("mm", unit) is None:
        raise InputError(
            f"The link error per km is {shown(given)}, which is for errors of length, and the "
            f"links' are in {unit}. Give it in {unit}."
        )
    return _PPM.sub("mm", given)
