"""Numbers the nodes of a table: finds the distinct ids, and the index of each cell among them."""

from __future__ import annotations

import re
from collections.abc import Sequence
from unicodedata import normalize

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import NDArray

from engine.files.tables.arrows import ARROWS, DASHES
from engine.model.arrays import IntArray
from engine.model.network import check_size

_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,17}")
_BETWEEN_WORDS, _ALSO_IN_NAMES = (" vs ", " vs. ", ":"), ("_to_", " to ", ">", "/", "_", "-")
_DATE = re.compile(r"(\d\d)?\d\d-?[01]\d-?[0-3]\d(T\d+)?")
_MOST_WORDS = 4  # of eight bytes; longer ids are left to Arrow
_MASKS = np.array([2 ** (8 * size) - 1 for size in range(9)], dtype=np.uint64)
_MIXER = np.uint64(0x9E3779B97F4A7C15)


def tidy_label(text: str) -> str:
    """A label in Unicode's form NFC, with plain spaces, and with none at its ends."""
    return normalize("NFC", text.replace("\u00a0", " ").strip())


def pair_mark(cells: Sequence[str], *, may_be_names: bool = False) -> str | None:
    """The mark that joins two labels in every cell, as in a~b or 20210304_20210316, or None.

    With `may_be_names`, a dash between words is not enough, since "BM1 - Church" is one name.
    """
    for mark in (*ARROWS, *DASHES, *_BETWEEN_WORDS, " - ", *_ALSO_IN_NAMES):
        if not all(mark in cell for cell in cells):
            continue
        halves = [[half.strip() for half in cell.split(mark)] for cell in cells]
        if halves and all(len(pair) == 2 and all(pair) for pair in halves):
            first, second = map(set, zip(*halves, strict=True))
            labels = first | second
            # node_1 and 09:30 are no pairs: the two ends of edges share labels, or are dates.
            shared = 5 * len(first & second) >= len(labels) > 2
            joins_words = mark in _BETWEEN_WORDS or not (mark in _ALSO_IN_NAMES or may_be_names)
            named = joins_words and not any(label[0].isdigit() for label in labels)
            is_sure = mark in (*ARROWS, "--") or shared or named
            return mark if is_sure or all(map(_DATE.fullmatch, labels)) else None
    return None


def number_ids(columns: list[IntArray]) -> tuple[list[str], list[IntArray]]:
    """The distinct ids in columns of integers, in rising order, and each cell's index in them."""
    low, high = min(int(c.min()) for c in columns), max(int(c.max()) for c in columns)
    if low >= 0 and high < 4 * len(columns[0]):
        # Ids that are small need no hashing, and no sorting.
        used = np.zeros(high + 1, dtype=bool)
        for column in columns:
            used[column] = True
        numbers, place = np.flatnonzero(used), np.cumsum(used, dtype=np.int32) - 1
        codes = [place.take(column).astype(np.intp) for column in columns]
    else:
        joined, numbers = pd.factorize(np.concatenate(columns), sort=True)
        codes = np.split(joined, len(columns))
    check_size(len(numbers))
    return pa.array(numbers).cast(pa.string()).to_numpy(zero_copy_only=False).tolist(), codes


def text_ids(columns: list[pd.Series]) -> tuple[list[str], list[IntArray]]:
    """The distinct ids in columns of text, and each cell's index among them.

    The ids are in order of first appearance, row by row, or in rising order if all are integers.
    """
    parts = [pa.chunked_array(pa.array(column.astype("string[pyarrow]"))) for column in columns]
    cells = pa.concat_arrays([c for part in parts for c in part.cast(pa.large_string()).chunks])
    cells = cells.fill_null("") if cells.null_count else cells
    rows, width = len(columns[0]), len(columns)
    first = _first_equal(cells, width)
    firsts = np.flatnonzero(first == np.arange(len(first), dtype=first.dtype))
    numbers = np.empty(firsts[-1] + 1, dtype=np.int32)
    numbers[firsts] = np.arange(len(firsts))
    codes: IntArray = numbers.take(first).reshape(rows, width).T.astype(np.intp, order="C")
    examples = firsts % width * rows + firsts // width
    check_size(len(examples))
    met = cells.take(examples).to_numpy(zero_copy_only=False).tolist()
    joined = "".join(met)
    ids = met
    if not (joined.isascii() and joined.isprintable() and " " not in joined):
        ids = list(map(str.strip if joined.isascii() else tidy_label, met))
    are_numbers = all(map(_INTEGER.fullmatch, ids))
    if are_numbers or (ids is not met and ids != met):
        distinct = sorted(set(ids), key=int) if are_numbers else list(dict.fromkeys(ids))
        index = {node: at for at, node in enumerate(distinct)}
        ids, codes = distinct, np.array([index[node] for node in ids], dtype=np.intp)[codes]
    return ids, list(codes)


def _first_equal(cells: pa.LargeStringArray, width: int) -> NDArray[np.int32]:
    """For each cell, the index of the first cell with the same text.

    `cells` holds `width` columns one after another, but the result counts row by row.

    A hash table would outgrow the processor's cache, so each cell's hash and place are packed into
    one number, and those are sorted.
    """
    words = [word.reshape(width, -1).T.ravel() for word in _words(cells)]
    keys = words[0] * _MIXER
    for word in words[1:]:
        keys = ((keys ^ (keys >> np.uint64(29))) + word) * _MIXER
    low = np.uint64(2 ** len(keys).bit_length() - 1)
    keys &= ~low
    keys |= np.arange(len(keys), dtype=np.uint32)
    keys.sort()
    places = keys.astype(np.uint32).view(np.int32) & np.int32(low)
    keys |= low
    starts = np.flatnonzero(np.append(True, keys[1:] != keys[:-1]))
    first = np.empty_like(places)
    first[places] = np.repeat(places[starts], np.diff(starts, append=len(keys)))
    met: dict[tuple[int, ...], int] = {}
    collided = np.logical_or.reduce([word.take(first) != word for word in words])
    for at in np.flatnonzero(collided).tolist():
        first[at] = met.setdefault(tuple(int(word[at]) for word in words), at)
    return first


def _words(cells: pa.LargeStringArray) -> list[NDArray[np.uint64]]:
    """Each text as a few 64-bit words, which are all equal only for equal texts.

    The words are the text's own bytes or, if any text is too long or holds a zero byte, its code in
    Arrow's dictionary.
    """
    offsets = np.frombuffer(cells.buffers()[1], np.int64)[: len(cells) + 1]
    starts, lengths = offsets[:-1], np.diff(offsets)
    count = max(-(-int(lengths.max()) // 8), 1)
    if count <= _MOST_WORDS:
        data = b"".join([memoryview(cells.buffers()[2] or b"")[: offsets[-1]], bytes(8 * count)])
        if data.find(0) == offsets[-1]:
            window: NDArray[np.uint64] = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))
            masks = (_MASKS.take(lengths - 8 * at, mode="clip") for at in range(count))
            return [window[8 * at :][starts] & mask for at, mask in enumerate(masks)]
    return [cells.dictionary_encode().indices.to_numpy().astype(np.uint64)]
