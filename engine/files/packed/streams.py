"""Decompresses gzip, bzip2, xz and zlib a chunk at a time, stopping at the size limit."""

from __future__ import annotations

import bz2
import gzip
import io
import lzma
import re
import zlib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import IO

from engine.model.errors import InputError
from engine.model.wording import quoted

MAX_UNPACKED = 2**30
CHUNK = 2**20

_MAX_SINGLE_PASS = 64 * 2**20
_XZ_MEMORY = 2**28  # Four times what the strongest preset needs.
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"
_BZIP2 = re.compile(rb"BZh[1-9](1AY&SY|\x17rE8P\x90)")


def is_compressed(data: bytes) -> bool:
    """Whether the bytes begin as gzip, bzip2 or xz does."""
    return data.startswith((_GZIP, _XZ)) or _BZIP2.match(data) is not None


def decompress(data: bytes, name: str) -> bytes:
    """What a gzip, bzip2 or xz file holds."""
    with refusing_damage(name):
        if data.startswith(_GZIP):
            return join_chunks(lambda: chunks_of(gzip.GzipFile(fileobj=io.BytesIO(data))), name)
        return join_chunks(lambda: _bzip2_or_xz_chunks(data), name)


def join_chunks(chunks: Callable[[], Iterator[bytes]], name: str, spent: int = 0) -> bytes:
    """Join the chunks that `chunks()` yields, within the size limit less the bytes `spent`.

    A long stream is read twice, first only to measure it, so that refusing it costs no memory.
    """
    kept, length = [], 0
    for chunk in chunks():
        length += len(chunk)
        check_unpacked(spent + length, name)
        if length <= _MAX_SINGLE_PASS:
            kept.append(chunk)
    if length <= _MAX_SINGLE_PASS:
        return b"".join(kept)
    kept.clear()
    whole = io.BytesIO()
    whole.writelines(chunks())
    return whole.getvalue()


def chunks_of(file: IO[bytes] | io.BufferedIOBase) -> Iterator[bytes]:
    """Yield the bytes of an open file a megabyte at a time, and close it."""
    with file:
        while chunk := file.read(CHUNK):
            yield chunk


def zlib_chunks(data: memoryview) -> Iterator[bytes]:
    """Decompress a bare zlib stream, a megabyte at a time."""
    stream = zlib.decompressobj()
    for start in range(0, len(data), CHUNK):
        rest: bytes | memoryview = data[start : start + CHUNK]
        while not stream.eof and (chunk := stream.decompress(rest, CHUNK)):
            yield chunk
            rest = stream.unconsumed_tail
    if not stream.eof:
        raise EOFError


def check_unpacked(length: int, name: str) -> None:
    """Raise an InputError if `length` unpacked bytes are over the limit."""
    if length > MAX_UNPACKED:
        raise InputError(
            f"{quoted(name)} unpacks to more than the limit of {MAX_UNPACKED / 2**30:.3g} GB. "
            "Leave out what is not needed, or pass the network to engine.read as a SciPy matrix."
        )


@contextmanager
def refusing_damage(name: str) -> Iterator[None]:
    """Turn any exception of a binary decoder into an InputError that calls the file damaged.

    No decoder documents all that it can raise.
    """
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        fault = "cut short" if isinstance(error, EOFError) else "damaged or cut short"
        raise InputError(f"{quoted(name)} is {fault}. Download or save it again.") from error


def _bzip2_or_xz_chunks(data: bytes) -> Iterator[bytes]:
    """Decompress every stream of a bzip2 or xz file, a megabyte at a time."""
    # bz2.open and lzma.open pass over a damaged later stream, as from pbzip2, without a word.
    file = io.BytesIO(data)
    end = len(data.rstrip(b"\0"))
    while file.tell() < end:
        stream: lzma.LZMADecompressor | bz2.BZ2Decompressor = (
            lzma.LZMADecompressor(memlimit=_XZ_MEMORY)
            if data.startswith(_XZ)
            else bz2.BZ2Decompressor()
        )
        while not stream.eof:
            packed = file.read(io.DEFAULT_BUFFER_SIZE) if stream.needs_input else b""
            if stream.needs_input and not packed:
                raise EOFError
            yield stream.decompress(packed, CHUNK)
        file.seek(-len(stream.unused_data), io.SEEK_CUR)
