"""Lists and unpacks the members of zip and tar archives."""

from __future__ import annotations

import io
import tarfile
import zipfile
from collections.abc import Callable
from functools import partial
from itertools import islice
from typing import TypeAlias

from engine.files.content import Content
from engine.files.packed.streams import check_unpacked, chunks_of, join_chunks, refusing_damage
from engine.model.errors import InputError
from engine.model.wording import quoted

Members: TypeAlias = dict[str, Callable[[], bytes]]

_MAX_MEMBERS = 20_000
_ZIP = (b"PK\x03\x04", b"PK\x05\x06")
_TAR, _TAR_AT = (b"ustar\x0000", b"ustar  \0"), 257


def is_zip(data: bytes) -> bool:
    """Whether the bytes begin as a zip does, be it an archive, a workbook or an .npz."""
    return data.startswith(_ZIP)


def is_archive(data: bytes) -> bool:
    """Whether the bytes begin as a zip or a tar does."""
    return is_zip(data) or data.startswith(_TAR, _TAR_AT)


def members(content: Content) -> Members:
    """For the path of each plain file, a function that unpacks it. Links are left out."""
    with refusing_damage(content.name):
        if is_zip(content.data):
            archive = open_zip(content)
            return {
                entry.filename.replace("\\", "/"): partial(unzip, archive, entry, content.name)
                for entry in archive.infolist()
                if entry.file_size and entry.external_attr >> 28 != 0o12
            }
        # A tar ends in a block of zeros. tarfile would not notice a cut between two members.
        if len(content.data) % tarfile.BLOCKSIZE or any(content.data[-tarfile.BLOCKSIZE :]):
            raise EOFError
        with tarfile.open(fileobj=io.BytesIO(content.data), mode="r:") as tar:
            entries = list(islice(tar, _MAX_MEMBERS + 1))
    _check_count(len(entries), content.name)
    return {
        entry.name.removeprefix("./"): partial(_span, content.data, entry.offset_data, entry.size)
        for entry in entries
        if entry.isreg() and entry.size > 0 and not entry.issparse()
    }


def open_zip(content: Content) -> zipfile.ZipFile:
    """Open a zip and read its directory. No member is unpacked yet."""
    _check_count(content.data.count(b"PK\x01\x02"), content.name)
    with refusing_damage(content.name):
        return zipfile.ZipFile(io.BytesIO(content.data))


def unzip(archive: zipfile.ZipFile, entry: zipfile.ZipInfo, name: str) -> bytes:
    """The bytes of one member of a zip, checked against its checksum."""
    check_entries([entry], name)
    with refusing_damage(name):
        return join_chunks(lambda: chunks_of(archive.open(entry)), name)


def check_entries(entries: list[zipfile.ZipInfo], name: str) -> None:
    """Raise an InputError if zip members are too large in all, encrypted or packed unusually.

    Their declared sizes can be trusted, since zipfile stops reading there.
    """
    check_unpacked(sum(entry.file_size for entry in entries), name)
    for entry in entries:
        if entry.flag_bits & 1:
            raise InputError(f"{quoted(name)} needs a password. Unpack it, and give the file.")
        # With its other methods, zipfile unpacks any amount in a single step.
        if entry.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError(
                f"{quoted(name)} is packed by another method than Deflate, the usual one for "
                "zip. Unpack it, and give the file."
            )


def _check_count(count: int, name: str) -> None:
    if count > _MAX_MEMBERS:
        raise InputError(
            f"{quoted(name)} holds over {_MAX_MEMBERS:,} files. Unpack it, and give the one "
            "with the network."
        )


def _span(data: bytes, start: int, length: int) -> bytes:
    return data[start : start + length]
