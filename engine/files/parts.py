"""Chooses among the parts of a file (sheets, variables or members), as the `sheet` option asks."""

from __future__ import annotations

import re
from collections.abc import Collection
from pathlib import PurePosixPath

from engine.files import names
from engine.model.errors import InputError
from engine.model.wording import quoted

_LISTED = 8
_EDGES = re.compile(r"\b(edges?|links?|arcs|connections|adjacency|branch(es)?)(list)?\b")
_CANDIDATES = re.compile(r"\b(candidates?|proposed|proposals|planned|new (edges|links|lines))\b")
_NODES = re.compile(r"\b(nodes?|vertices|stations|sensors|buses)(list)?\b")


def named(wanted: str, parts: Collection[str]) -> str | None:
    """The one part that `wanted` names, or None.

    Letter case is ignored, and the folder or struct around the part may be left out.
    """
    if wanted in parts:
        return wanted
    folded = wanted.casefold()
    alike = [part for part in parts if part.casefold() == folded]
    alike = alike or [p for p in parts if p.casefold().endswith((f"/{folded}", f".{folded}"))]
    return alike[0] if len(alike) == 1 else None


def require(wanted: str, parts: Collection[str], noun: str, file: str) -> str:
    """The part that `wanted` names. Raises an InputError that lists the parts if there is none."""
    if (part := named(wanted, parts)) is None:
        raise InputError(
            f"{quoted(file)} has no {noun} {quoted(wanted)}. Set sheet to {listed(parts, 'or')}."
        )
    return part


def undecided(parts: Collection[str], noun: str, file: str) -> InputError:
    """The error for a file in which several parts are equally likely to be the network."""
    return InputError(
        f"{quoted(file)} has {len(parts):,} {noun}s that could be the network: {listed(parts)}. "
        "Name one with the sheet option (--sheet)."
    )


def notice(chosen: str, parts: Collection[str], noun: str) -> str:
    """The notice that says which part was read, and which others could be chosen."""
    others = [part for part in parts if part != chosen]
    choice = f" If the network is in {listed(others, 'or')}, name it as the sheet (--sheet)."
    return f"Read the {noun} {quoted(chosen)}.{choice * bool(others)}"


def says_edges(part: str) -> bool:
    """Whether a part's name, such as 'got-edges.csv', suggests that it lists edges."""
    return _EDGES.search(names.words(PurePosixPath(part).name)) is not None


def says_candidates(part: str) -> bool:
    """Whether a part's name, such as 'Proposed lines', suggests links that are not built yet."""
    return _CANDIDATES.search(names.words(PurePosixPath(part).name)) is not None


def says_nodes(part: str) -> bool:
    """Whether a part's name, such as 'Vertices', suggests that it is a node table."""
    return not says_edges(part) and bool(_NODES.search(names.words(PurePosixPath(part).name)))


def listed(parts: Collection[str], joint: str = "and") -> str:
    """The first few names in quotes, and how many more there are."""
    shown = [quoted(part) for part in list(parts)[:_LISTED]]
    if len(parts) > _LISTED:
        shown.append(f"{len(parts) - _LISTED:,} more")
    return f"{', '.join(shown[:-1])} {joint} {shown[-1]}" if shown[1:] else "".join(shown)
