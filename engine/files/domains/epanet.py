"""Reads EPANET's water networks: sections in brackets, with an element on each line."""

from __future__ import annotations

import re
from collections import defaultdict

import numpy as np

from engine.files.content import Content
from engine.files.graphs.common import invalid
from engine.files.raw import Options, RawNetwork, from_records
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

# A section goes by its first four letters, as in early EPANET, so [PUMP] is [PUMPS].
_NODES, _LINKS = ("JUNC", "RESE", "TANK"), ("PIPE", "PUMP", "VALV")
_OF_SWMM = {"COND", "OUTF", "SUBC"}
# The sections of EPANET that hold no links, though a row may have two nodes' ids by chance.
_OTHERS = re.compile(
    "TITL|CONT|RULE|DEMA|SOUR|EMIT|LEAK|PATT|CURV|QUAL|STAT|ROUG|ENER|REAC|MIXI|REPO|TIME|OPTI|"
    "COOR|VERT|LABE|BACK|TAGS"
)
_TOKEN = re.compile(r'"([^"]+)"|(\S+)')


def read(content: Content, options: Options) -> RawNetwork:
    """Read every link, open or closed, with the length of its pipe."""
    sections: dict[str, list[tuple[int, list[str]]]] = defaultdict(list)
    rows, headings = sections[""], {}
    for line, row in enumerate(content.text.split("\n"), 1):
        cells = [inner or bare for inner, bare in _TOKEN.findall(row.partition(";")[0])]
        if row.lstrip().startswith("["):
            section = "".join(cells)[1:].partition("]")[0].upper()[:4]
            rows, headings[section] = sections[section], " ".join(cells)
            if section == "END":
                break
        elif cells:
            rows.append((line, cells))
    if sections.keys() & _OF_SWMM:
        raise InputError(
            f"{quoted(content.name)} is a SWMM model, which is not read. Save its conduits as a "
            "table with the columns from, to and length."
        )
    nodes = [cells[0] for name in _NODES for _, cells in sections[name]]
    known, lengths = set(nodes), {}
    links = [link for name in _LINKS for link in sections[name]]
    for line, cells in links:
        if len(cells) < 4 or not known.issuperset(cells[1:3]):
            what = "a link needs an id, two listed nodes and its figures, and it may be cut short"
            raise invalid(content, "EPANET", line, what)
    for line, cells in sections["PIPE"]:
        try:
            lengths[line] = float(cells[3])
        except ValueError:
            raise invalid(content, "EPANET", line, "a pipe's length is not a number") from None
    shortest = min(lengths.values(), default=1.0)
    places = {row[0]: dict(zip("xy", row[1:], strict=False)) for _, row in sections["COOR"]}
    raw = from_records(
        "epanet",
        [(node, places.get(node, {})) for node in nodes],
        [(cells[1], cells[2], {"length": lengths.get(line, shortest)}) for line, cells in links],
    )
    raw.parallel = True
    stated = [cells for _, cells in links + sections["STAT"]]
    closed = {cells[0]: cells[-1].upper() == "CLOSED" for cells in stated}
    if any(closed.values()):
        raw.edge_columns["status"] = np.array([float(not closed[row[0]]) for _, row in links])
    if others := len(links) - len(lengths):
        devices = counted(others, "pump or valve", "pumps and valves")
        raw.notices.append(Caution(f"Gave {devices} the length of the shortest pipe."))
    for section, heading in headings.items():
        lost = sum(len(row) > 2 and known.issuperset(row[1:3]) for _, row in sections[section])
        if lost and section not in _NODES + _LINKS and not _OTHERS.fullmatch(section):
            raw.notices.append(
                Caution(
                    f"Left out {counted(lost, 'link')} under {quoted(heading)}, which is no "
                    "section of EPANET. List links under [PIPES], [PUMPS] or [VALVES]."
                )
            )
    if "END" not in sections:
        raw.notices.append(Caution("The file has no [END], and may be cut short."))
    return raw
