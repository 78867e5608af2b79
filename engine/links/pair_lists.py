"""A user's own candidates, from a file or from Python."""

import io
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
from engine.model.checks import positive
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.wording import quoted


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
