"""A separate program that reads a workbook on standard input, and prints its cells as JSON.

On a damaged file calamine can loop for ever, or abort the process on a huge allocation, so it runs
apart from the engine, for the seconds given as its argument. It imports nothing of the engine.
"""

import io
import json
import re
import sys
import zipfile
from contextlib import suppress
from datetime import datetime
from itertools import compress
from typing import Any

MAX_CELLS = 30_000_000
MAX_CHARACTERS = 2**30
TOO_LARGE, LOCKED, DAMAGED = 3, 4, 5  # Exit statuses.

_MAX_MEMORY = 3 * 2**30
_MAX_BLANK_COLUMNS = 20
_ERROR = re.compile(rb' t="e"(?=[ >])| office:string-value=""(?= calcext:value-type="error")')
_AS_TEXT = {b' t="e"': b' t="str"'}


def _text(cell: object) -> str:
    """A cell as it was typed: every number is stored as a float, 7 as 7.0."""
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < 1e18:
        return str(int(cell))
    if isinstance(cell, bool):
        return str(cell).upper()
    return cell.isoformat() if isinstance(cell, datetime) else str(cell)


def _rows(grid: list[list[Any]]) -> list[list[str]]:
    """The cells as text, without the blank expanse between a table and a stray cell."""
    is_filled = [row.count("") < len(row) for row in grid]
    columns = zip(*compress(grid, is_filled), strict=True)
    used = [column.count("") < len(column) for column in columns]
    if used.count(False) <= max(_MAX_BLANK_COLUMNS, used.count(True)):
        used = [True] * len(used)  # In a matrix, a blank column is an isolated node.
    return [
        list(map(_text, compress(row, used))) if filled else []
        for row, filled in zip(grid, is_filled, strict=True)
    ]


def _errors_as_text(data: bytes) -> io.BytesIO:
    """The workbook with cells such as #DIV/0! made text, since calamine gives them as empty."""
    if not data.startswith(b"PK"):
        return io.BytesIO(data)
    with zipfile.ZipFile(io.BytesIO(data)) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    sheets = {name: part for name, part in parts.items() if name.endswith(".xml")}
    mended = {
        name: _ERROR.sub(lambda found: _AS_TEXT.get(found[0], b""), part)
        for name, part in sheets.items()
    }
    if mended == sheets:
        return io.BytesIO(data)
    with zipfile.ZipFile(copy := io.BytesIO(), "w") as book:
        for name, part in (parts | mended).items():
            book.writestr(name, part)
    copy.seek(0)
    return copy


def _decode() -> int:
    """Print the sheets of the workbook on standard input, and return the exit status."""
    import python_calamine as calamine

    sheets, cells, characters = [], 0, 0
    try:
        book = calamine.CalamineWorkbook.from_filelike(_errors_as_text(sys.stdin.buffer.read()))
        for about in book.sheets_metadata:
            if about.typ != calamine.SheetTypeEnum.WorkSheet:
                continue
            sheet = book.get_sheet_by_name(about.name)
            if sheet.start is None:
                continue
            if (cells := cells + sheet.height * sheet.width) > MAX_CELLS:
                return TOO_LARGE
            rows = _rows(sheet.to_python())
            if (characters := characters + sum(sum(map(len, r)) for r in rows)) > MAX_CHARACTERS:
                return TOO_LARGE
            hidden = about.visible != calamine.SheetVisibleEnum.Visible
            sheets.append([about.name, hidden, sheet.start[0], rows])
        sys.stdout.write(json.dumps(sheets))
    except calamine.PasswordError:
        return LOCKED
    except (calamine.CalamineError, zipfile.BadZipFile):
        return DAMAGED
    except MemoryError:
        return TOO_LARGE
    return 0


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        with suppress(ValueError, OSError):  # A lower limit is in force, or macOS declines.
            # A loop in a damaged file must end even if the engine is no longer there to end it.
            resource.setrlimit(resource.RLIMIT_CPU, (int(sys.argv[1]), int(sys.argv[1])))
            resource.setrlimit(resource.RLIMIT_AS, (_MAX_MEMORY, _MAX_MEMORY))
    sys.exit(_decode())
