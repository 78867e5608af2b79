"""Gives each listed edge its weight, refuses or skips the invalid ones, and merges the rest."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy import sparse

from engine.files import names
from engine.files.columns import Columns, of_edges
from engine.files.meanings import MEANINGS, Reading, meaning_of, reading_of
from engine.files.raw import Options, RawNetwork, flags
from engine.files.repeats import merged, warn_of_parts
from engine.files.weight_column import WeightChooser, add_errors_from_cells
from engine.model.arrays import BoolArray
from engine.model.errors import InputError
from engine.model.network import LinkTable, WeightColumn
from engine.model.wording import Caution, counted, quoted

_OUT_OF_SERVICE = "0", "0.0", "false", "no", "off", "out", "out of service", "inactive"


def edge_weights(raw: RawNetwork, options: Options) -> sparse.csr_array[np.float64]:
    """The symmetric weight matrix of the edges.

    Each assumption is added to `raw.notices`, and the edges' columns are put in `raw.links`.
    """
    kept = raw.sources != raw.targets
    if loops := int(kept.size - kept.sum()):
        raw.notices.append(f"Dropped {counted(loops, 'self-loop')}.")
    _check_service(raw, kept, options.skip_invalid)
    add_errors_from_cells(raw)
    columns, strengths = of_edges(raw), None
    name = WeightChooser(raw, columns, options, kept).choose()
    if options.weights != "auto" or options.weight_column is not None:
        # What the source stated was of its own weights.
        raw.measured, raw.unit, raw.weight_column = False, None, None
    if name is not None:
        if raw.sample and not raw.mirrored:
            raw.sample.roles["weight"] = name
        reading = checked_reading(raw, columns, name, options, kept)
        _note_source(raw, columns, name, reading)
        strengths = reading.strengths
        if zeros := int((kept & (strengths == 0)).sum()):
            said = f"Dropped {counted(zeros, 'edge')} of weight zero."
            raw.notices += [] if raw.mirrored else [Caution(said)]
        kept &= strengths != 0
        strengths = strengths[kept]
    # Half-width indices make the sparse work quicker, and the limit on nodes lets them fit.
    sources, targets = (ends.astype(np.int32)[kept] for ends in (raw.sources, raw.targets))
    arrows = np.broadcast_to(raw.directed, kept.shape)[kept]
    matrix, has_parallel = merged(raw, sources, targets, strengths, arrows, options.repeats)
    if (has_parallel or columns.keys() - {name}) and not raw.mirrored:
        listed = LinkTable(raw.sources, raw.targets, np.ones(len(kept)), dict(columns))
        raw.links = listed if kept.all() else listed.at(np.flatnonzero(kept))
        raw.links = raw.links if strengths is None else replace(raw.links, weights=strengths)
        raw.links = raw.links.merged_into(matrix)
        warn_of_parts(raw, raw.links, edges=matrix.nnz // 2)
    return matrix


def checked_reading(
    raw: RawNetwork,
    columns: Columns,
    name: str,
    options: Options,
    kept: BoolArray,
    *,
    is_optional: bool = False,
) -> Reading:
    """The numbers in the weight column `name`. Edges that are skipped are cleared in `kept`.

    With `is_optional`, an empty cell is no fault, and the caller supplies its weight.

    Raises:
        InputError: An edge has an invalid number, and invalid rows are not to be skipped.
    """
    meaning, guess = meaning_of(raw, columns, name, options.weights)
    reading, (power, noun, *_) = reading_of(columns, name, meaning), MEANINGS[meaning]
    values, judged = reading.values, kept.copy()
    if is_optional:
        judged &= ~np.isnan(reading.numbers.values)
        judged[list(reading.numbers.faults)] = kept[list(reading.numbers.faults)]
    missing, bad = judged & np.isnan(values), judged & reading.invalid
    usable = bool((kept & ~bad & ~missing & (reading.strengths > 0)).any())
    in_doubt = any(map(reading.numbers.is_in_doubt, reading.numbers.faults))
    if options.skip_invalid and usable and not in_doubt:
        if (bad := bad | missing).any():
            first = raw.edge_name(int(bad.argmax()))
            said = f"Left out {counted(int(bad.sum()), 'edge')} with no usable {noun}."
            raw.notices.append(Caution(f"{said} {first} is the first."))
        kept &= ~bad
    elif fault := _first_fault(columns, name, reading, bad, missing):
        if reading.numbers.is_in_doubt(fault[0]):
            raise InputError(f"{raw.edge_name(fault[0])} has {fault[1]}.")
        skip = f"skip invalid rows {flags(skip_invalid=True)}, " * usable
        others = [other for other in names.weight_candidates(columns) if other != name]
        raise InputError(
            f"{raw.edge_name(fault[0])} has {fault[1]}. Correct {quoted(fault[2])} there, {skip}or "
            f"set weights to ignore {flags(weights='ignore')}."
            + WeightChooser(raw, columns, options, kept).offer(others)
        )
    elif missing.any():
        said = f"Gave weight 1 to {counted(int(missing.sum()), 'edge')} with none."
        skip = f" To leave such edges out, skip invalid rows {flags(skip_invalid=True)}."
        raw.notices.append(Caution(said + skip * usable))
    raw.notices += reading.notices
    if (values[kept] != 1).any() and not (raw.was_network and power == 1):
        origin = "the matrix entries" if raw.mirrored else quoted(name)
        unlinked = " Infinity is no link." * bool(np.isinf(values[kept]).any())
        raw.notices.append(f"Weights come from {origin}, {MEANINGS[meaning].told}.{unlinked}")
        if guess:
            _note_guess(raw, name, reading, guess, kept)
    return reading


def _note_source(raw: RawNetwork, columns: Columns, name: str, reading: Reading) -> None:
    """Record in `raw` where its weights come from, and whether they are of measurements."""
    if MEANINGS[reading.meaning].is_error:
        raw.measured, raw.unit = True, reading.unit
    if not raw.was_network or reading.meaning != "strength":
        raw.weight_column = WeightColumn(name, columns[name].numbers.unit, reading.meaning)


def _check_service(raw: RawNetwork, kept: BoolArray, skip: bool) -> None:
    """Warn of edges that a column marks as out of service. With `skip`, clear them in `kept`."""
    for name in names.matching("in service", raw.edge_columns):
        cells = raw.edge_columns[name].tolist()
        marks = {cell for cell in set(cells) if str(cell).strip().lower() in _OUT_OF_SERVICE}
        idle = kept & np.array([cell in marks for cell in cells]) if marks else kept
        if 0 < (count := int(idle.sum())) < kept.sum():
            which = f"{counted(count, 'edge')} that {quoted(name)} marks as out of service"
            remedy = f"To leave such edges out, skip invalid rows {flags(skip_invalid=True)}."
            raw.notices.append(Caution(f"Left out {which}." if skip else f"Kept {which}. {remedy}"))
            kept &= ~(idle & skip)


def _first_fault(
    columns: Columns, name: str, reading: Reading, bad: BoolArray, missing: BoolArray
) -> tuple[int, str, str] | None:
    """The first edge with an invalid weight, words for what it has, and the column to correct."""
    (power, noun, *_), numbers = MEANINGS[reading.meaning], reading.numbers
    for edge in (row for row in numbers.faults if bad[row]):
        return edge, f"the {noun} {columns[name].described(edge, numbers)}", name
    for edge in np.flatnonzero(missing).tolist():
        if str(columns[name].cells[edge]).strip().upper() == "#N/A":
            return edge, "the spreadsheet's error #N/A", name
        if reading.length_column and not np.isnan(numbers.values[edge]):
            return edge, "no positive length", reading.length_column
        if bad[edge]:
            return edge, f"no {noun}", name
    if not bad.any():
        return None
    edge, noun = int(bad.argmax()), noun if power < 0 else "weight"
    return edge, f"{noun} {numbers.values[edge]:g}, but a {noun} must be positive and finite", name


def _note_guess(raw: RawNetwork, name: str, reading: Reading, why: str, kept: BoolArray) -> None:
    """Warn that the meaning of the weights is a guess, and say how to choose each other meaning."""
    ways = []
    # Once a meaning is given, a column that is named for it could take the place of this one.
    named = name if name != raw.unnamed_weight and len(raw.edge_columns) > 1 else None
    for other in ("strength", "length") if raw.mirrored else ("strength", "length", "sigma"):
        if other != reading.meaning:
            skip = bool(replace(reading, meaning=other).invalid[kept].any())
            how = flags(weight_column=named, weights=other, skip_invalid=skip)
            rest = " and skip invalid rows" * skip
            ways.append(f"If it holds {MEANINGS[other].noun}s, set weights to {other}{rest} {how}.")
    subject = "The matrix" if raw.mirrored else quoted(name)
    taken = "distances" if raw.mirrored else f"{MEANINGS[reading.meaning].noun}s"
    raw.notices.append(Caution(f"{subject} is taken for {taken} {why}. {' '.join(ways)}"))
