"""Turns a `RawNetwork` into a `Network`, by rules that are the same for every format."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from scipy import sparse

from engine.files import names
from engine.files.columns import kept_for_nodes, of_nodes
from engine.files.places import find_places, link_places
from engine.files.raw import Options, RawNetwork, check_distinct
from engine.files.weights import edge_weights
from engine.model.errors import InputError
from engine.model.network import Network, check_size
from engine.model.wording import Caution, counted, quoted

_T = TypeVar("_T")


def assemble(raw: RawNetwork, options: Options) -> Network:
    """Build the Network, applying the rules for labels, positions, repeats and weights."""
    check_size(len(raw.ids))
    if raw.format != "edges":  # An edge list's ids are distinct already, and can be millions.
        check_distinct(raw.ids)
    places, assumed = find_places(raw), raw.assumed_links
    if raw.sources.size:
        weights = edge_weights(raw, options)
        if options.radius is not None:
            raw.notices.append(
                Caution("The radius is not used, since the network has edges of its own.")
            )
    elif places is not None and not (raw.was_network and options.radius is None):
        before = len(raw.notices)
        weights = link_places(raw, places, options.radius, (options.columns or {}).get("z"))
        assumed = tuple(raw.notices[before:]) if options.radius is None else ()
        if options.weight_column is not None or options.weights not in ("auto", "ignore"):
            raw.notices.append(
                Caution("The weight options are not used: links of points have weight 1.")
            )
    else:
        weights = sparse.csr_array((len(raw.ids), len(raw.ids)))
    if not raw.ids or (raw.sources.size and not weights.nnz):
        raise InputError(
            f"{quoted(raw.name)} has no edge of positive weight between two different nodes. "
            "Give a network with at least two linked nodes."
        )
    if not weights.nnz:
        raw.notices.append(f"The network has {counted(len(raw.ids), 'node')}, and no links yet.")
    elif isolated := int((np.diff(weights.indptr) == 0).sum()):
        raw.notices.append(f"Found {counted(isolated, 'isolated node')}, with no edge.")
    label_column = names.find("label", raw.node_columns) if raw.named else None
    labels = _labels(raw, label_column)
    if raw.originals is None and not raw.was_network:
        _warn_of_case_variants(raw, labels)
    columns, typed = kept_for_nodes(raw, {label_column, *(places.columns if places else ())})
    if raw.was_network:  # `from_network` made these two columns from the positions.
        columns = {n: v for n, v in columns.items() if n not in ("x", "y")}
    if places and places.on_globe:  # The positions are a map in metres, so the degrees are kept.
        degrees = (of_nodes(raw)[name].numbers.values for name in places.columns)
        columns |= dict(zip(("longitude", "latitude"), degrees, strict=True))
    elif places:
        one, other = (of_nodes(raw)[name].numbers.unit for name in places.columns)
        typed = replace(typed, position_unit=one if one == other else None)
    return Network(
        labels,
        weights,
        positions=places.positions() if places else None,
        columns=columns,
        ids=raw.ids
        if label_column and labels != tuple(raw.ids)
        else _with_added_ids(raw.file_ids, raw),
        name=raw.name,
        format=raw.format,
        notices=tuple(dict.fromkeys(raw.notices)),
        originals=_with_added_ids(raw.originals, raw),
        measured=raw.measured,
        unit=raw.unit,
        _typed=replace(
            typed, links=raw.links, weight_column=raw.weight_column, assumed_links=assumed
        ),
        _built=True,
    )


def _with_added_ids(known: Sequence[_T] | None, raw: RawNetwork) -> list[_T | str] | None:
    """A list with an entry for each original node, extended by the ids that a node table added."""
    return None if known is None else [*known, *raw.ids[len(known) :]]


def _labels(raw: RawNetwork, column: str | None) -> tuple[str, ...]:
    """The label of each node: its name in `column` if it has one, and otherwise its id.

    A name that several nodes share is followed by the id in brackets.
    """
    if column is None:
        return tuple(raw.ids)
    given = (
        "" if cell is None else " ".join(str(cell).split()) for cell in raw.node_columns[column]
    )
    shown = [
        node if name in ("", " ".join(node.split())) else name
        for name, node in zip(given, raw.ids, strict=True)
    ]
    uses = Counter(shown)
    labels = tuple(
        name if uses[name] == 1 or name == node else f"{name} ({node})"
        for name, node in zip(shown, raw.ids, strict=True)
    )
    if len(set(labels)) < len(labels):
        raw.notices.append(
            Caution(f"The names in {quoted(column)} clash, so nodes go by their ids.")
        )
        return tuple(raw.ids)
    if shared := sum(count for count in uses.values() if count > 1):
        raw.notices.append(f"{shared:,} nodes share a name, and are told apart by their ids.")
    return labels


def _warn_of_case_variants(raw: RawNetwork, labels: tuple[str, ...]) -> None:
    """Warn of labels that differ only in letter case, since they may be meant as one node."""
    joined = "\0".join(labels)
    if joined in (joined.lower(), joined.upper()):
        return
    first: dict[str, str] = {}
    twins = [
        (met, label)
        for label in labels
        if (met := first.setdefault(label.casefold(), label)) != label
    ]
    if twins:
        more = f", as are {counted(len(twins) - 1, 'other pair')}" * (len(twins) > 1)
        raw.notices.append(
            Caution(
                f"{quoted(twins[0][0])} and {quoted(twins[0][1])} differ only in letter case, and "
                f"are read as two nodes{more}. If they are one, spell them alike."
            )
        )
