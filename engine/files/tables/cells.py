"""Parses lines of text into a DataFrame: with Arrow if they are regular, and else with pandas."""

from __future__ import annotations

import io
import re

import numpy as np
import pandas as pd
import pyarrow as pa
from pyarrow import csv

from engine.files.tables.dialect import SPACES, Dialect, split
from engine.model.errors import InputError
from engine.model.wording import quoted

_MAX_CELLS = 400_000_000
_WIDENINGS = 3
_PROBE = 8192
_BLOCK = 2**18  # bytes that stay in the processor's cache
_WHOLE = re.compile(r"-?[0-9]+")
_DECIMAL = re.compile(r"[-+]?[0-9]*\.?[0-9]+([eE][-+]?[0-9]+)?")


def read_cells(body: bytes, dialect: Dialect, name: str, first_line: int) -> pd.DataFrame:
    """A DataFrame with a row for each line, widened if a later row is longer than the first."""
    if len(body) > _PROBE and (regular := _read_with_arrow(body, dialect)) is not None:
        return regular
    rows, widenings = body.count(b"\n") + 1, 0
    while True:
        if rows * dialect.width > _MAX_CELLS:
            raise InputError(
                f"{quoted(name)} has {rows:,} rows of up to {dialect.width:,} cells, which is too "
                "many. Leave out the columns that are not needed."
            )
        try:
            return _read_csv(body, dialect)
        except OverflowError:
            raise InputError(f"{quoted(name)} has a number too long to read. Shorten it.") from None
        except pd.errors.ParserError as error:
            long = re.search(r"line (\d+), saw (\d+)", str(error))
            if long and widenings < _WIDENINGS:
                dialect.width, widenings = int(long[2]), widenings + 1
                continue
            if long:
                raise too_many_cells(name, int(long[1]) + first_line - 2) from None
            row = re.search(r"row (\d+)", str(error))
            raise InputError(
                f"In {quoted(name)}, a quotation mark is never closed, from line "
                f"{(int(row[1]) - 1 if row else 0) + first_line:,} on. Close it, or remove it."
            ) from None


def read_text(body: bytes, dialect: Dialect, columns: list[int], rows: int | None) -> pd.DataFrame:
    """Some columns exactly as typed: their first `rows` rows, or all if that is None."""
    if rows is not None and body.count(b"\n", 0, _BLOCK) > rows and b'"' not in body[:_BLOCK]:
        body = body[: body.rindex(b"\n", 0, _BLOCK)]
    return _read_csv(body, dialect, as_text=columns, rows=rows)


def too_many_cells(name: str, line: int) -> InputError:
    """The error for a row that has more cells than the table has columns."""
    return InputError(
        f"In {quoted(name)}, line {line:,} has more cells than there are columns. Name every "
        "column in the header, and put double quotes around a cell that contains the separator."
    )


def has_padded_numbers(body: bytes) -> bool:
    """Whether a whole number may be written as 007, +7 or -0, which parsing would change."""
    if b"+" in body and body.count(b"+") > body.count(b"e+") + body.count(b"E+"):
        return True
    for start in range(0, len(body), _BLOCK):
        behind = body[start - 2 : start] if start else b"\n\n"
        text = behind + body[start : start + _BLOCK + 1] + b"\n" * (start + _BLOCK >= len(body))
        block = np.frombuffer(text, dtype=np.uint8)
        two_before, before, here, after = block[:-3], block[1:-2], block[2:-1], block[3:]
        # In ASCII the point, the slash and the digits lie together.
        opening = (here == ord("0")) & (before - ord(".") > 11)
        padded = after - ord("0") < 10
        if b"-" in text or b"+" in text:
            signed = (before == ord("-")) | (before == ord("+"))
            in_exponent = signed & (two_before | 32 == ord("e"))
            padded = (padded | (signed & (after != ord(".")))) & ~in_exponent
        if (opening & padded).any():
            return True
    return False


def _read_with_arrow(body: bytes, dialect: Dialect) -> pd.DataFrame | None:
    """The table parsed by Arrow, or None unless every row is full and typed like the first rows."""
    separator = dialect.separator
    if b'"' in body or (separator == SPACES and b"\t" in body):
        return None
    lines = body[:_PROBE].decode(errors="replace").split("\n")[:-1]
    top = [split(line, separator) for line in lines]
    if {len(row) for row in top} != {dialect.width}:
        return None
    types = {str(at): _arrow_type(cells) for at, cells in enumerate(zip(*top, strict=True))}
    # Arrow would read 0x1F as 31.
    if pa.int64() in types.values() and any(x in body and b"0" + x in body for x in (b"x", b"X")):
        return None
    try:
        table = csv.read_csv(
            pa.BufferReader(body),
            csv.ReadOptions(column_names=list(types), use_threads=False),
            csv.ParseOptions(delimiter=separator, quote_char=False, ignore_empty_lines=False),
            csv.ConvertOptions(column_types=types, null_values=[""], strings_can_be_null=True),
        )
    except pa.ArrowInvalid:
        return None
    if any(column.null_count for column in table.columns):
        return None
    frame: pd.DataFrame = table.to_pandas(use_threads=False, split_blocks=True)
    return frame.rename(columns=int)


def _arrow_type(cells: tuple[str, ...]) -> object:
    if all(map(_WHOLE.fullmatch, cells)):
        return pa.int64()
    return pa.float64() if all(map(_DECIMAL.fullmatch, cells)) else pa.string()


def _read_csv(
    body: bytes, dialect: Dialect, as_text: list[int] | None = None, rows: int | None = None
) -> pd.DataFrame:
    # With a header of full width, pandas reports a longer row where it would otherwise cut it.
    header = dialect.separator.join(map(str, range(dialect.width))).encode()
    frame = pd.read_csv(
        io.BytesIO(b"%b\n%b" % (header, body.rstrip())),
        sep=r"\s+" if dialect.separator == SPACES else dialect.separator,
        dtype=None if as_text is None else str,
        usecols=as_text,
        nrows=rows,
        keep_default_na=False,
        na_values=[""],
        skipinitialspace=True,
        skip_blank_lines=False,
        low_memory=False,
    )
    return frame.rename(columns=int).reset_index(drop=True)
