"""Unpacks compressed files and archives, down to the file that holds the network."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from engine.files import parts
from engine.files.content import Content
from engine.files.packed import archives, streams
from engine.model.errors import InputError
from engine.model.wording import quoted

_MAX_LAYERS = 4
_PACKING = re.compile(r"(?i)(\.(gz|gzip|bz2|xz))+$")
_SYSTEM_FILES = re.compile(r"(?i)(^|/)(__MACOSX/|\.|~\$|thumbs\.db$|desktop\.ini$)")
_DOCUMENTATION = re.compile(
    r"(?i)(\b|_)(read_?me|licen[cs]e|copying|citation|changelog)(\b|_)|^meta\."
    r"|\.(md|rst|html?|pdf|docx?|rtf|bib|tex|png|jpe?g|gif|svg|py|ipynb|r|m|sh)$"
)
_NETWORK = re.compile(r"(?i)^out\.|\.(gml|graphml|gexf|net|paj|mtx|mat|npz|graph|gr|dot|gv|cyjs)$")
_TABLE = re.compile(r"(?i)\.(csv|tsv|xlsx?|ods|json|npy)$")


@dataclass
class Unpacked:
    """The innermost file, and what else its archives held.

    Attributes:
        sheet: What is left of the sheet option once it has named a member.
        members, member: The choices in the outermost archive that has any, and the one taken.
        node_table: The name of a node table beside the member, and a function that unpacks it.
    """

    content: Content
    sheet: str | None
    members: tuple[str, ...] = ()
    member: str | None = None
    node_table: tuple[str, Callable[[], bytes]] | None = None
    notices: list[str] = field(default_factory=list)


def unpack(
    content: Content,
    sheet: str | None,
    is_document: Callable[[Content], object],
    for_nodes: bool = False,
) -> Unpacked:
    """Remove every layer of packing, down to a plain file or a zip that `is_document` accepts.

    A workbook is such a zip. With `for_nodes`, a member that looks like a node table is preferred.
    """
    found = Unpacked(content, sheet)
    for _ in range(_MAX_LAYERS + 1):
        data, name = found.content.data, found.content.name
        if streams.is_compressed(data):
            found.content = Content(streams.decompress(data, name), name)
        elif archives.is_archive(data) and not is_document(found.content):
            _choose_member(found, for_nodes)
        else:
            return found
    raise InputError(
        f"{quoted(content.name)} is packed more than {_MAX_LAYERS} layers deep. Unpack it, and "
        "give the file."
    )


def plain_name(name: str) -> str:
    """A file's name without its folder and compression: 'roads.mtx' for 'data/roads.mtx.gz'."""
    return _PACKING.sub("", PurePosixPath(name).name)


def _choose_member(found: Unpacked, for_nodes: bool) -> None:
    """Replace the archive in `found` by the member that is asked for, or else the likeliest."""
    archive = found.content.name
    members = archives.members(found.content)
    files = [path for path in members if not _SYSTEM_FILES.search(path)]
    choices = [path for path in files if not _DOCUMENTATION.search(plain_name(path))]
    chosen = _asked_for(found, files)
    if chosen is None:
        if not choices:
            held = f"only {parts.listed(files)}" if files else "no file"
            raise InputError(f"{quoted(archive)} holds {held}. Choose a file with a network.")
        likely = [path for path in choices if for_nodes and parts.says_nodes(path)]
        likely = likely or _likeliest(choices)
        if len(likely) > 1 and for_nodes:
            raise InputError(
                f"{quoted(archive)} holds {parts.listed(likely)}. Unpack it, and give one of "
                "them as the node table."
            )
        if len(likely) > 1 and found.sheet is not None:
            parts.require(found.sheet, choices, "member", archive)
        if len(likely) > 1:
            raise parts.undecided(likely, "member", archive)
        chosen = likely[0]
    if len(files) > 1:
        found.notices.append(parts.notice(chosen, () if for_nodes else choices, "member"))
    if found.member is None and len(choices) > 1:
        found.members, found.member = tuple(dict.fromkeys([*choices, chosen])), chosen
    twin = [path for path in choices if path != chosen and _is_node_table_of(path, chosen)]
    if len(twin) == 1:
        found.node_table = twin[0], members[twin[0]]
    found.content = Content(members[chosen](), PurePosixPath(chosen).name)


def _asked_for(found: Unpacked, files: list[str]) -> str | None:
    """The member that the sheet option names, alone or as in 'book.xlsx/Edges'."""
    if found.sheet is None:
        return None
    outer, _, inner = found.sheet.rpartition("/")
    for member, rest in ((found.sheet, None), (outer, inner)):
        if member and (path := parts.named(member, files)):
            found.sheet = rest
            return path
    return None


def _likeliest(choices: list[str]) -> list[str]:
    """The members whose names most suggest a network: one, or several that tie."""

    def rank(path: str) -> tuple[bool, bool, bool]:
        name = plain_name(path)
        is_network = bool(_NETWORK.search(name)) or parts.says_edges(name)
        return is_network, not parts.says_nodes(name), bool(_TABLE.search(name))

    best = max(map(rank, choices))
    likely = [path for path in choices if rank(path) == best]
    # SuiteSparse puts bus.mtx beside bus_coord.mtx and bus_b.mtx.
    main = min(likely, key=len)
    stem = main.removesuffix(".mtx")
    if stem != main and all(path.startswith(f"{stem}_") for path in likely if path != main):
        return [main]
    return likely


def _is_node_table_of(path: str, edges: str) -> bool:
    """Whether two paths differ only as 'got-nodes.csv' does from 'got-edges.csv'."""
    kinds = r"(?i)nodes?|vertices|stations|edges?|links?|connections"
    alike = re.sub(kinds, "", path) == re.sub(kinds, "", edges)
    return alike and parts.says_nodes(path) and parts.says_edges(edges)
