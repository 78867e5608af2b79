"""What each candidate costs, in one currency with the leaders that can be bought."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from engine.links.posing.distances import lengths_of
from engine.links.posing.kept import column_names, link_name
from engine.links.problem import LinkProblem
from engine.model.arrays import FloatArray, frozen
from engine.model.checks import as_float, shown
from engine.model.columns import Column, named
from engine.model.columns.column import bare_number
from engine.model.columns.headings import says_money
from engine.model.columns.numbers import OTHER_UNIT
from engine.model.columns.units import conversion
from engine.model.errors import InputError
from engine.model.network import LinkTable, Network, as_typed
from engine.model.posing.node_values import COST, column_of
from engine.model.posing.per_node import check_range
from engine.model.wording import Caution, quoted

DISTANCE = "distance"
_NOUN = "link cost"


class Prices(NamedTuple):
    """The price of each candidate, or one for all.

    Attributes:
        setting: The keyword `link_cost` that gives them again.
        heading: What the prices are called, with any unit that is not known as one.
    """

    amounts: FloatArray | float
    unit: str | None
    setting: str | float | None
    heading: str = _NOUN
    notices: tuple[str, ...] = ()


def is_one_price(given: object) -> bool:
    """Whether a link cost is an amount, such as 50 or '$50', and not the name of something."""
    return not isinstance(given, str) or bool(bare_number(given))


def one_price(given: object) -> Prices:
    """The same price for every candidate."""
    amount, unit, notices = as_float(given), None, tuple[str, ...]()
    if isinstance(given, str):
        read = Column(_NOUN, np.array([given], dtype=object)).numbers
        amount, unit, notices = float(read.values[0]), read.unit, read.notices
    if amount is None or not 0 <= amount < math.inf:
        raise InputError(
            f"The link cost is {shown(given)}. Give a plain number, 0 or more, the name of a link "
            f"column, or {DISTANCE}."
        )
    _check_range(np.array([amount]))
    return Prices(amount, unit, str(given) if unit else amount, notices=notices)


def listed_prices(
    network: Network, table: LinkTable, given: object, own_column: str | None
) -> Prices | None:
    """The prices of a table of candidates, or None if there are none.

    `own_column` has the prices that came in a list. The link cost `given` fills its gaps.
    """
    if given is None:
        return None if own_column is None else _of_column(network, table, own_column, None)
    if isinstance(given, str) and (name := _column_meant(given, table)):
        return _of_column(network, table, name, name)
    own = table.columns[own_column].numbers.values if own_column else np.nan
    missing = np.broadcast_to(np.isnan(own), table.weights.shape)
    if is_one_price(given):
        prices = one_price(given)
    elif given == DISTANCE:
        lengths, unit, notices = lengths_of(network, table, missing, in_metres=False)
        prices = Prices(lengths, unit, DISTANCE, f"{DISTANCE} (as x and y)", tuple(notices))
    else:
        raise InputError(
            f"The link cost is {quoted(given)}. Give a number, {DISTANCE}, or a column of the "
            f"candidates ({column_names(table)}). Pairs that have no link yet have columns only "
            "in a file of candidates (--candidates)."
        )
    _check_range(amounts := np.where(missing, prices.amounts, own))
    return prices._replace(amounts=amounts)


def in_one_currency(problem: LinkProblem, prices: Prices) -> tuple[LinkProblem, Prices]:
    """The problem with its nodes' costs in the unit of the links' prices, and those prices."""
    if problem.costs is None or problem.settings.cost is None:
        return problem, prices
    column = column_of(problem.whole_network, problem.settings.cost, COST)
    theirs, ours = column.numbers.unit, prices.unit
    if not (theirs and ours):
        unit, lacking = theirs or ours, "links' prices" if theirs else "leaders' costs"
        said = Caution(f"The {lacking} state no unit, and are taken to be in {unit} too.")
        return problem, prices._replace(unit=unit, notices=(*prices.notices, *[said] * bool(unit)))
    if (factor := conversion(theirs, ours)) is None:
        raise InputError(
            f"The leaders' costs are in {theirs} and the links' prices in {ours}, so one budget "
            "cannot pay for both. Give them in one currency."
        )
    converted = [f"The leaders' costs are converted from {theirs} to {ours}."] * (factor != 1)
    problem = replace(problem, costs=frozen(problem.costs * factor))
    return problem, prices._replace(notices=(*prices.notices, *converted))


def _column_meant(given: str, table: LinkTable) -> str | None:
    name = named(given, table.columns)
    # A column of distances with a unit is read as lengths, which the positions may complete.
    is_length = given == DISTANCE and name and table.columns[name].numbers.unit
    return None if is_length and conversion(is_length, "m") else name


def _of_column(network: Network, table: LinkTable, name: str, setting: str | None) -> Prices:
    column = table.columns[name]
    read = column.numbers
    if (bad := np.flatnonzero(~(np.isfinite(read.values) & (read.values >= 0)))).size:
        row = int(bad[0])
        remedy = " Give it a finite number, 0 or more, or leave it out of the candidates."
        if read.faults.get(row, "").startswith(OTHER_UNIT):
            remedy = f" Give it in {read.unit}."
        raise InputError(
            f"In {quoted(name)}, the price of the {link_name(network, table, row)} is "
            f"{column.described(row, read)}.{'' if read.is_in_doubt(row) else remedy}"
        )
    _check_range(read.values)
    notices, weights_from = read.notices, as_typed(network).weight_column
    if weights_from and weights_from.name == name and says_money(name):
        said = f"{quoted(name)} gives the links their weights as well as their prices."
        notices += (
            Caution(f"{said} If it is only a price, ignore the weights (--weights ignore)."),
        )
    return Prices(read.values, read.unit, setting, name, notices)


def _check_range(amounts: FloatArray) -> None:
    if (paid := amounts[amounts > 0]).size:
        check_range(paid, "prices of the links")
