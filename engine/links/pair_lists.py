"""A user's own candidates, from a file or from Python."""

import os
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np

from engine.files import Options
from engine.files.content import load
from engine.files.formats import read_content
from engine.files.weights import row_weights
from engine.links.candidates import KINDS, Links
from engine.model.checks import positive
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.wording import quoted


class PairList(NamedTuple):
    """Pairs of labels, each with or without a weight, and what was assumed in reading them."""

    pairs: list[tuple[Any, ...]]
    notices: tuple[str, ...] = ()


def read_pairs(path: str | os.PathLike[str], weights: str = "auto") -> PairList:
    """A candidate for each edge in a file. `weights` is what its numbers mean, as in `read`."""
    if not os.path.exists(path):  # noqa: PTH110  Unlike Path.exists, it accepts any text.
        raise InputError(
            f"The candidates are {quoted(path)}, and there is no such file. Give a file of pairs, "
            f"or one of {', '.join(KINDS)}."
        )
    try:
        raw = read_content(load(path), Options())
        values = row_weights(raw, Options(weights=weights if raw.edge_columns else "auto"))
    except InputError as error:
        raise InputError(f"The candidates cannot be read. {error}") from None
    ends = [(raw.ids[i], raw.ids[j]) for i, j in zip(raw.sources, raw.targets, strict=True)]
    notices = tuple(
        type(said)(f"Candidates: {said.replace('Every edge has weight 1', 'No weight is read')}")
        for said in raw.notices
    )
    if values is None:
        return PairList([*ends], notices)
    return PairList([(*pair, w) for pair, w in zip(ends, values.tolist(), strict=True)], notices)


def located(network: Network, pairs: Iterable[Any]) -> Links:
    """Pairs of labels or of a file's own ids as `Links`. A weight that is not given is NaN."""
    places = {name: at for at, name in enumerate(network.ids or ())}
    places |= {label: at for at, label in enumerate(network.labels)}
    ends, weights = [], []
    for pair in pairs:
        parts = [] if isinstance(pair, str) or not np.iterable(pair) else list(pair)
        if len(parts) not in (2, 3):
            raise InputError(
                f"The candidate {quoted(pair)} is not a pair. Give two nodes, or two nodes and "
                "a weight, such as ('a', 'b', 2.0)."
            )
        i, j = (places[str(end)] if str(end) in places else network.index(end) for end in parts[:2])
        name = f"link from {quoted(parts[0])} to {quoted(parts[1])}"
        if i == j:
            raise InputError(f"The {name} has one node at both ends. Give two different nodes.")
        ends.append((i, j))
        weights.append(positive(parts[2], f"weight of the {name}") if parts[2:] else np.nan)
    first, second = np.array(ends, dtype=np.intp).reshape(-1, 2).T
    return Links(first, second, np.array(weights, dtype=np.float64))
