"""Reads road networks in TNTP: metadata in angle brackets, then a one-way link on each line."""

from __future__ import annotations

import re

import numpy as np

from engine.files import names
from engine.files.content import Content
from engine.files.graphs.common import invalid
from engine.files.raw import Options, RawNetwork, Record, flags, from_records
from engine.model.columns import to_numbers
from engine.model.wording import Caution, counted

_COLUMNS = "capacity", "length", "free flow time"


def read(content: Content, options: Options) -> RawNetwork:
    """Read a road network, with the weights taken from the links' lengths."""
    promised = re.search(r"(?i)<NUMBER OF LINKS>\s*(\d{1,12})", content.text)
    if promised is None:
        raise invalid(content, "TNTP", None, "it has no links, as a file ending in _net.tntp does")
    edges: list[tuple[str, str, Record]] = []
    for line, row in enumerate(content.text.split("\n"), 1):
        if (cells := row.replace(";", " ").split()) and not cells[0].startswith(("<", "~")):
            if len(cells) < 2 + len(_COLUMNS):
                raise invalid(
                    content, "TNTP", line, "a link needs five numbers, and it may be cut short"
                )
            edges.append((cells[0], cells[1], dict(zip(_COLUMNS, cells[2:], strict=False))))
    if len(edges) < int(promised[1]):
        what = f"it lists {len(edges):,} of its {int(promised[1]):,} links, and may be cut short"
        raise invalid(content, "TNTP", None, what)
    raw = from_records("tntp", [], edges)
    raw.directed, raw.unnamed_weight, raw.notices = True, "length", []
    used = names.pick(options.weight_column or "length", raw.edge_columns)
    if used in _COLUMNS[1:] and options.weights in ("auto", "length") and not options.skip_invalid:
        _lengthen_connectors(raw, str(used))
    return raw


def _lengthen_connectors(raw: RawNetwork, column: str) -> None:
    """Give each link of length 0 the shortest length of the others.

    Such links tie a zone to the roads, and would have an infinite weight.
    """
    values = to_numbers(raw.edge_columns[column]).values
    if (zero := values == 0).any() and (values > 0).any():
        raw.edge_columns[column][zero] = shortest = np.min(values[values > 0])
        raw.notices.append(
            Caution(
                f"Gave {counted(int(zero.sum()), 'link')} of {column} 0, as zone connectors have, "
                f"the shortest {column} of the others, {shortest:g}. To leave such links out, skip "
                f"invalid rows {flags(skip_invalid=True)}."
            )
        )
