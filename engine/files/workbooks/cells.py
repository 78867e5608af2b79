"""Gets a workbook's cells as text, by running `decoder` within limits of size and time."""

from __future__ import annotations

import json
import re
import subprocess
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from importlib.util import find_spec

from engine.files.content import Content
from engine.files.packed.archives import check_entries, is_zip, open_zip
from engine.files.packed.streams import chunks_of, refusing_damage
from engine.files.workbooks import decoder
from engine.model.errors import InputError
from engine.model.wording import quoted

# The decoder's limit of processor time, which is far more than an undamaged file takes.
_SECONDS, _SECONDS_PER_MEGABYTE = 5, 2
_WALL_TIME_FACTOR = 4  # The limit by the clock is this many times longer, for a busy machine.
_FILLED_CELL = re.compile(rb'c r="([A-Z]{1,7})([0-9]{1,10})"[^<>/]{0,80}><(?!/)')
_LONGEST_TAG = 128


@dataclass(frozen=True)
class Sheet:
    """A sheet that has cells. Blank rows are kept, so that messages give the right row."""

    rows: list[list[str]]
    hidden: bool


def sheets(content: Content) -> dict[str, Sheet]:
    """The sheets that are not empty, by name and in order."""
    if find_spec("python_calamine") is None:
        raise InputError("Workbooks need python-calamine. Install it, or save the sheet as CSV.")
    length = _check_zip(content) if is_zip(content.data) else len(content.data)
    seconds = _SECONDS + _SECONDS_PER_MEGABYTE * length // 2**20
    # -P keeps the folder of the program off the path.
    command = [sys.executable, "-P", decoder.__file__, str(seconds)]
    try:
        done = subprocess.run(
            command, input=content.data, capture_output=True, timeout=_WALL_TIME_FACTOR * seconds
        )
    except subprocess.TimeoutExpired:
        raise _decoder_error(content.name, None) from None
    if done.returncode:
        raise _decoder_error(content.name, done.returncode)
    found = {
        name: Sheet([[]] * min(above, 2**20) + rows, hidden)
        for name, hidden, above, rows in json.loads(done.stdout)
        if any(map(any, rows))
    }
    if not found:
        raise InputError(
            f"{quoted(content.name)} is empty, or has only formulas that were never calculated. "
            "Choose a file that holds a network, or open this one and save it."
        )
    return found


def _check_zip(content: Content) -> int:
    """The unpacked length, once the sizes, checksums and spread of the cells are checked."""
    archive = open_zip(content)
    check_entries(archive.infolist(), content.name)
    with refusing_damage(content.name):
        for entry in archive.infolist():
            # zipfile stops at the declared size and calamine does not, so test for a false size.
            declared, entry.file_size = entry.file_size, entry.file_size + 1
            length, area = _measure(chunks_of(archive.open(entry)))
            if length != declared:
                raise ValueError("wrong size")
            if area > decoder.MAX_CELLS:
                raise _decoder_error(content.name, decoder.TOO_LARGE)
    return sum(entry.file_size for entry in archive.infolist())


def _measure(chunks: Iterator[bytes]) -> tuple[int, int]:
    """The length of a zip member, and the area from A1 to its last filled row and column."""
    length, height, width, tail = 0, 0, 0, b""
    for chunk in chunks:
        length += len(chunk)
        if cells := _FILLED_CELL.findall(tail + chunk):
            columns, rows = zip(*cells, strict=True)
            height = max(height, *map(int, rows))
            width = max(width, *map(_column_number, set(columns)))
        tail = chunk[-_LONGEST_TAG:]
    return length, height * width


def _column_number(letters: bytes) -> int:
    return sum((letter - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _decoder_error(name: str, status: int | None) -> InputError:
    """The error for the decoder's exit status, which is None if it ran out of time."""
    causes: dict[int | None, str] = {
        decoder.TOO_LARGE: f"is too large: a workbook can span {decoder.MAX_CELLS:,} cells. "
        "Clear any stray cells far from the table, or save the sheet as CSV",
        decoder.LOCKED: "needs a password. Save it without one",
        decoder.DAMAGED: "is damaged, cut short or not a workbook. Save the sheet as CSV",
    }
    what = causes.get(status, "is damaged, or too large to open. Save the sheet as CSV")
    return InputError(f"{quoted(name)} {what}.")
