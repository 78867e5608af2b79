"""A user's own candidates, from a file or from Python."""

import io
import math
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from engine.files import (
    CANDIDATE_OPTIONS,
    CandidateFile,
    Options,
    checked_options,
    is_frame,
    read_candidates,
)
from engine.links.candidates import KINDS, Links
from engine.model.arrays import FloatArray
from engine.model.checks import as_float, positive, shown
from engine.model.columns import Column
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.wording import quoted

_PRICE = "price"


def own_candidates(
    given: Any, network: Network, options: Mapping[str, Any] | None, *, has_default: bool
) -> CandidateFile | None:
    """The user's own pairs from a file, a DataFrame or a list. None if `given` lists no pairs."""
    is_kind = given is None or (isinstance(given, str) and given in KINDS)
    if not is_kind and (isinstance(given, str | os.PathLike) or is_frame(given)):
        return read_pairs(given, network, options, has_default=has_default)
    if options:
        raise InputError("The candidate options are for a file of candidates. Give one, or none.")
    if is_kind or isinstance(given, CandidateFile):
        return None if is_kind else given
    if not np.iterable(given):
        raise InputError(
            f"The candidates are {quoted(given)}. Give a list of pairs, a file of them, or one "
            f"of {', '.join(KINDS)}."
        )
    links, prices = _located_with_prices(network, given)
    if np.isnan(prices).all():
        return CandidateFile(*links, ())
    return CandidateFile(*links, (), {_PRICE: Column(_PRICE, prices)}, price_column=_PRICE)


def read_pairs(
    source: Any,
    network: Network,
    options: Mapping[str, Any] | None,
    *,
    has_default: bool,
    shared: Options | None = None,
) -> CandidateFile:
    """The candidates in a file or a DataFrame, read with `options` in their network's light.

    `has_default` and `shared` are those of `read_candidates`.
    """
    if is_frame(source):
        has_labels = any(source.index.names) or source.index.dtype.kind not in "iu"
        has_header = all(isinstance(name, str) for name in source.columns)
        source = io.BytesIO(source.to_csv(index=has_labels, header=has_header).encode())
        source.name = "DataFrame"
    elif not os.path.exists(source):  # noqa: PTH110  Unlike Path.exists, it accepts any text.
        raise InputError(
            f"The candidates are {quoted(source)}, and there is no such file. Give a file of "
            f"pairs, or one of {', '.join(KINDS)}."
        )
    if not isinstance(options := options or {}, Mapping) or options.keys() - CANDIDATE_OPTIONS:
        raise InputError(
            f"The candidate options are {quoted(options)}. Give a dictionary with any of "
            f"{', '.join(CANDIDATE_OPTIONS)}."
        )
    own = checked_options(Options(**options))
    return read_candidates(source, network, own, shared or Options(), has_default=has_default)


def located(network: Network, pairs: Iterable[Any]) -> Links:
    """Pairs of labels or of a file's own ids as `Links`. A weight that is not given is NaN."""
    return _located_with_prices(network, pairs)[0]


def _located_with_prices(network: Network, pairs: Iterable[Any]) -> tuple[Links, FloatArray]:
    """Rows (a, b), (a, b, weight) or (a, b, weight, price). What is not given is NaN."""
    places = {name: at for at, name in enumerate(network.ids or ())}
    places |= {label: at for at, label in enumerate(network.labels)}
    ends, amounts = [], []
    for pair in pairs:
        parts = [] if isinstance(pair, str) or not np.iterable(pair) else list(pair)
        if len(parts) not in (2, 3, 4):
            raise InputError(
                f"The candidate {quoted(pair)} is not a pair. Give two nodes, and perhaps a weight "
                "and a price, such as ('a', 'b', 2.0)."
            )
        i, j = (places[str(end)] if str(end) in places else network.index(end) for end in parts[:2])
        if i == j:
            raise InputError(
                f"The {_name(parts)} has one node at both ends. Give two different nodes."
            )
        ends.append((i, j))
        amounts.append(_weight_and_price(parts))
    first, second = np.array(ends, dtype=np.intp).reshape(-1, 2).T
    weights, prices = np.array(amounts, dtype=np.float64).reshape(-1, 2).T
    return Links(first, second, weights), prices


def _weight_and_price(parts: list[Any]) -> tuple[float, float]:
    """The numbers after a row's two ends, with NaN for one that is left out or None."""
    weight, price = [*parts[2:], None, None][:2]
    if weight is not None and not (isinstance(weight, float) and 1e-50 <= weight <= 1e50):
        weight = positive(weight, f"weight of the {_name(parts)}")  # The name is slow to make.
    amount = math.nan if price is None else as_float(price)
    if amount is None or not (price is None or 0 <= amount < math.inf):
        raise InputError(
            f"The price of the {_name(parts)} is {shown(price)}. Give a finite number, 0 or more."
        )
    return math.nan if weight is None else weight, amount


def _name(parts: list[Any]) -> str:
    return f"link from {quoted(parts[0])} to {quoted(parts[1])}"
