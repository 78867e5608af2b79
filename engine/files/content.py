"""Loads the bytes of a file within the size limit, and decodes them as text."""

from __future__ import annotations

import codecs
import os
import re
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path, PurePath
from typing import Any

from engine.files.charsets import code_page, declared_encoding, wide_encoding
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

MAX_BYTES = 200 * 2**20

_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")
_COMMENT = re.compile(r"\s*(#|%|//|```|sep=)")
_PROBE = 4096


@dataclass
class Content:
    """The bytes of one file, and what was assumed to turn them into text."""

    data: bytes
    name: str
    notices: list[str] = field(default_factory=list)

    @cached_property
    def text(self) -> str:
        """The decoded file, with every line ending as a line feed."""
        # Files that were joined end to end have a byte-order mark at each seam.
        text = self._decoded().replace("\ufeff", "").rstrip("\x1a")
        if "\0" in text:
            raise self._not_text()
        if not text or text.isspace():
            raise InputError(f"{quoted(self.name)} is empty. Choose another file.")
        return text.replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text

    def _decoded(self) -> str:
        if wide := wide_encoding(self.data[:_PROBE]):
            try:
                return self.data.decode(wide)
            except UnicodeError:
                raise self._not_text() from None
        if _CONTROL.search(self.data, 0, _PROBE):
            raise self._not_text()
        for encoding in filter(None, ["utf-8", declared_encoding(self.data)]):
            with suppress(UnicodeError):
                return self.data.decode(encoding)
        text = self.data.decode(errors="replace")
        damaged = text.count("\ufffd")
        if len(text) - len(text.encode("ascii", errors="ignore")) >= 3 * damaged:
            self.notices.append(
                Caution(
                    f"{quoted(self.name)} is UTF-8 apart from {counted(damaged, 'character')}, "
                    "shown as \ufffd."
                )
            )
            return text
        encoding = code_page(self.data)
        self.notices.append(
            Caution(
                f"{quoted(self.name)} is not UTF-8, and was read as {encoding}. If names look "
                "wrong, "
                "save it as UTF-8."
            )
        )
        return self.data.removeprefix(codecs.BOM_UTF8).decode(encoding, errors="replace")

    def _not_text(self) -> InputError:
        return InputError(
            f"{quoted(self.name)} is binary or damaged: it is not text, nor a binary format that "
            "can be read. Save the network as CSV, GML or GraphML."
        )


def data_lines(text: str) -> list[str]:
    """The lines of a text, less blank lines, comments, code fences and Excel's "sep=" line."""
    return [line for line in text.split("\n") if line.strip() and not _COMMENT.match(line)]


def unpadded(lines: list[str]) -> list[str]:
    """The lines without any tabs that only pad a comma or semicolon which every line has."""
    for mark in ";,":
        if all(mark in line for line in lines):
            padded = re.compile(rf"(?<![ \t])(?=[ {mark}]*+\t)[ \t]*+{mark}[ \t]*")
            return [padded.sub(mark, line) if "\t" in line else line for line in lines]
    return lines


def is_file(source: object) -> bool:
    """Whether a source is a path, bytes or an open file, which is what `load` takes."""
    kinds = (str, os.PathLike, bytes, bytearray, memoryview)
    return isinstance(source, kinds) or hasattr(source, "read")


def load(source: Any, name: str | None = None) -> Content:
    """The content of a path, of bytes or of an open file. Never reads far past the limit."""
    path = os.fsdecode(source) if isinstance(source, str | os.PathLike) else None
    name = name or PurePath(path or str(getattr(source, "name", "upload"))).name or str(path)
    try:
        if path is not None:
            location = Path(path).expanduser()
            _check_length(location.stat().st_size, name)
            with location.open("rb") as file:
                data = file.read(MAX_BYTES + 1)
        elif hasattr(source, "read"):
            # An upload is handed over again on each run of a page, already read to its end.
            if hasattr(source, "getvalue"):
                source.seek(0)
            data = source.read(MAX_BYTES + 1)
        else:
            data = source
    except FileNotFoundError:
        raise InputError(
            f"There is no file {quoted(path)}. Check the name and folder. For a generator, call "
            "engine.generate."
        ) from None
    except (OSError, EOFError, ValueError, RuntimeError) as error:
        if isinstance(error, InputError):
            raise
        cause = getattr(error, "strerror", None) or error
        raise InputError(
            f"{quoted(name)} cannot be read ({cause}). Give a file that you can open."
        ) from None
    _check_length(len(data), name)
    return Content(data.encode(errors="replace") if isinstance(data, str) else bytes(data), name)


def _check_length(length: int, name: str) -> None:
    if length > MAX_BYTES:
        raise InputError(
            f"{quoted(name)} is over the limit of {MAX_BYTES // 2**20} MB. Leave out the columns "
            "that are not needed, or pass the network to engine.read as a SciPy matrix."
        )
