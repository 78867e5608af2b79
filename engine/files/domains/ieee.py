"""Reads the IEEE Common Data Format for power flow: buses and branches, in fixed columns."""

from __future__ import annotations

import math
import re
from dataclasses import replace

from engine.files.content import Content
from engine.files.graphs.common import invalid, line_at
from engine.files.raw import Options, RawNetwork, from_records

_KIND = "IEEE Common Data Format"


def read(content: Content, options: Options) -> RawNetwork:
    """Read a power grid. A branch's length is its impedance |R + jX|; parallel branches add up."""
    buses = [(row[:4].strip(), {"name": row[5:17]}) for _, row in _rows(content, "BUS")]
    branches = []
    for line, row in _rows(content, "BRANCH"):
        try:
            impedance = math.hypot(float(row[19:29]), float(row[29:40]))
        except ValueError:
            raise invalid(content, _KIND, line, "columns 20 to 40 do not hold R and X") from None
        branches.append((row[:4].strip(), row[5:9].strip(), {"impedance": impedance}))
    return replace(from_records("ieee", buses, branches), parallel=True)


def _rows(content: Content, section: str) -> list[tuple[int, str]]:
    heading = re.search(rf"(?m)^{section} DATA FOLLOWS.*\n", content.text)
    if heading:
        body, end, _ = content.text[heading.end() :].partition("\n-999")
        if end:
            rows = enumerate(body.split("\n"), line_at(content, heading.end()))
            return [(line, row) for line, row in rows if row.strip()]
    what = f"it has no {section} DATA that ends in -999, and may be cut short"
    raise invalid(content, _KIND, None, what)
