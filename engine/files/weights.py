"""Chooses the column that holds the edges' weights, and converts its numbers to strengths."""

from __future__ import annotations

import re

import numpy as np
from scipy import sparse

from engine.files import names, parts
from engine.files.numbers import Numbers, to_numbers
from engine.files.raw import Column, Options, RawNetwork, flags
from engine.files.repeats import merged
from engine.files.sample import Sample
from engine.model.arrays import BoolArray, FloatArray
from engine.model.errors import InputError
from engine.model.wording import Caution, counted, quoted

_OFFERED = 3  # other columns, in a remedy
_TOP = 100  # rows that show what a column holds
_EARLIEST_TIMESTAMP = 1e8  # A "time" this large is a date in seconds since 1970, not a duration.
_OUT_OF_SERVICE = "0", "0.0", "false", "no", "off", "out", "out of service", "inactive"
_EARLY_HOUR = re.compile(r"0\d([0-5]\d){1,2}")  # such as 0930
_MAINS = 0, 16.7, 50, 60  # hertz
# For each meaning: the power of the value that is the weight, its noun, and the rule in words.
_MEANINGS = {
    "strength": (1, "strength", "the larger, the stronger the link"),
    "length": (-1, "length", "weight = 1/value"),
    "sigma": (-2, "standard error", "weight = 1/value²"),
    "variance": (-1, "variance", "weight = 1/value"),
    "information": (1, "inverse variance", "weight = value"),
}
_OF_MEASUREMENTS = "sigma", "variance", "information"


def edge_weights(raw: RawNetwork, options: Options) -> sparse.csr_array[np.float64]:
    """The symmetric weight matrix of the edges. Each assumption is added to `raw.notices`."""
    kept = raw.sources != raw.targets
    if loops := int(kept.size - kept.sum()):
        raw.notices.append(f"Dropped {counted(loops, 'self-loop')}.")
    _check_service(raw, kept, options.skip_invalid)
    column = _weight_column(raw, options, kept)
    strengths = None
    if options.weights != "auto" or options.weight_column is not None:
        raw.measured, raw.unit = False, None  # What the source stated was of its own weights.
    if column is not None:
        if raw.sample and not raw.mirrored:
            raw.sample.roles["weight"] = column
        strengths = _strengths(raw, column, options, kept)
        if zeros := int((kept & (strengths == 0)).sum()):
            said = f"Dropped {counted(zeros, 'edge')} of weight zero."
            raw.notices += [] if raw.mirrored else [Caution(said)]
        kept &= strengths != 0
        strengths = strengths[kept]
    # Half-width indices make the sparse work quicker, and the limit on nodes lets them fit.
    sources, targets = (ends.astype(np.int32)[kept] for ends in (raw.sources, raw.targets))
    arrows = np.broadcast_to(raw.directed, kept.shape)[kept]
    return merged(raw, sources, targets, strengths, arrows, options.repeats)


def row_weights(raw: RawNetwork, options: Options) -> FloatArray | None:
    """The weight of each edge as listed, with nothing merged, or None if the edges have none."""
    every = np.ones(len(raw.sources), dtype=np.bool_)
    column = _weight_column(raw, options, every)
    return None if column is None else _strengths(raw, column, options, every)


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


def _weight_column(raw: RawNetwork, options: Options, kept: BoolArray) -> str | None:
    """The edge column that holds the weights, as asked for or guessed, or None if none does."""
    columns, meaning = raw.edge_columns, options.weights
    if meaning == "ignore":
        if columns:
            raw.notices.append("Weights are ignored, as asked: every edge has weight 1.")
        return None
    if options.weight_column is not None:
        if raw.mirrored and names.words(options.weight_column) == "weight":
            return next(iter(columns), None)
        if found := names.pick(options.weight_column, columns):
            return found
        remedy = (
            f"Choose from {parts.listed(columns, 'or')}" if columns else "Leave that option out"
        )
        raise InputError(f"The edges have no column {quoted(options.weight_column)}. {remedy}.")
    if raw.unnamed_weight and _holds_weights(raw, raw.unnamed_weight):
        return raw.unnamed_weight

    named = [name for name in names.weight_candidates(columns) if _holds_weights(raw, name)]
    for name in names.weight_candidates(columns):
        if name not in named and re.match(r"[\d.,]+ ?[^\W\d]", str(columns[name][0])):
            said = f"{quoted(name)} is not used, as it has text such as {quoted(columns[name][0])}."
            raw.notices.append(Caution(f"{said} Put plain numbers there."))
    if meaning != "auto":  # A column that is called what was asked for comes first.
        named.sort(key=lambda name: names.weight_meaning(name) != meaning)
    faults = {
        name: fault
        for name in named * (meaning == "auto")
        if (fault := _reason_to_reject(raw, name, kept, len(named), options.skip_invalid))
    }
    for name, fault in faults.items():
        said = f"{quoted(name)} is not used as the weight, since it {fault}."
        raw.notices.append(
            Caution(said + _offer_columns(raw, [name], meaning, kept, skipping=True))
        )
    # If a column of lengths is present but unusable, a column of times does not replace it.
    bad_length = any(
        names.weight_meaning(n) == "length" for n in faults if not names.find("time", [n])
    )
    fit = [n for n in named if n not in faults and not (bad_length and names.find("time", [n]))]
    if fit[1:]:
        said = f"Took {quoted(fit[0])} as the weight, and passed over {parts.listed(fit[1:])}."
        raw.notices.append(Caution(said + _offer_columns(raw, fit[1:], meaning, kept)))
    return fit[0] if fit else _unnamed_column(raw, meaning, set(faults), kept)


def _numeric_columns(raw: RawNetwork) -> list[str]:
    """The edge columns that hold numbers, other than row numbers and in-service flags."""
    return [
        name
        for name, column in raw.edge_columns.items()
        if not (names.find("row number", [name]) or names.find("in service", [name]))
        and not to_numbers(column[:_TOP]).fault
        and to_numbers(column).usable
    ]


def _unnamed_column(raw: RawNetwork, meaning: str, unfit: set[str], kept: BoolArray) -> str | None:
    """The weight column when no name suggests one, or None.

    The only column of numbers is taken, provided that an option or the source says what it means.
    """
    numeric = [name for name in _numeric_columns(raw) if name not in unfit]
    if len(numeric) == 1 and (meaning != "auto" or raw.distance_reason):
        return numeric[0]
    offer = _offer_columns(raw, numeric, meaning, kept)
    if meaning != "auto":
        remedy = offer or f" Set weights to auto {flags(weights='auto')}."
        raise InputError(
            f"No column of the edges is known to hold a {_MEANINGS[meaning][1]}.{remedy}"
        )
    if numeric:
        unused = f" Nothing is made of {parts.listed(numeric)}."
        raw.notices.append(Caution(f"Every edge has weight 1.{offer or unused}"))
    return None


def _offer_columns(
    raw: RawNetwork, columns: list[str], asked: str, kept: BoolArray, *, skipping: bool = False
) -> str:
    """A sentence that offers `columns` as the weight, with their flags, or "" if none would work.

    With `skipping`, a column is also offered if it works once its invalid rows are skipped.
    """
    ways = []
    # Columns whose names say what they hold come first.
    for name in sorted(columns, key=lambda name: not names.read_weight_name(name)[1]):
        meaning, guess = _meaning(raw, name, asked)
        numbers = to_numbers(raw.edge_columns[name], past_faults=skipping)
        values = numbers.values[kept]
        bad = _converted(values, meaning)[1] | (np.isnan(values) & bool(numbers.fault))
        if (values[~bad] > 0).any() and bad.mean() <= skipping / 2:
            rest = ", without the invalid rows" * bool(bad.any())
            how = flags(weight_column=name, skip_invalid=bool(rest))
            read_as = "" if guess else f", for {_MEANINGS[meaning][1]}s"
            ways.append(f"{quoted(name)}{read_as}{rest} {how}")
        if len(ways) == _OFFERED:
            break
    return f" You can set the weight column to {', or '.join(ways)}." if ways else ""


def _holds_weights(raw: RawNetwork, name: str) -> bool:
    """Whether a column with a weight's name is meant as weights, and is no description or date.

    Text among numbers is a typing error, which is reported later. A column of text alone is a
    description, unless it is called "weight".
    """
    numbers, cells = to_numbers(raw.edge_columns[name]), raw.edge_columns[name][:_TOP]
    given = numbers.values[~np.isnan(numbers.values)]
    if given.size:
        return not (names.words(name).startswith("time") and (given >= _EARLIEST_TIMESTAMP).all())
    return bool(numbers.fault) and (
        names.words(name) == "weight"
        or any(
            to_numbers(cells[at : at + 1]).usable or str(cell).replace(",", "").isdigit()
            for at, cell in enumerate(cells)
        )
    )


def _reason_to_reject(
    raw: RawNetwork, name: str, kept: BoolArray, candidates: int, skip: bool
) -> str | None:
    """Why a column should not be guessed to hold the weights, or None if it may.

    A column that is certainly the weight passes here despite bad values, which raise an error
    later.
    """
    values = to_numbers(raw.edge_columns[name], past_faults=True).values[kept]
    given, words = values[~np.isnan(values)], names.words(name)
    if words in ("frequency", "freq") and np.isin(given, _MAINS).all():
        return "looks like the mains frequency"
    if words.startswith("time"):
        top = raw.sample or Sample([], [], False)
        typed = [row[top.names.index(name)] for row in top.rows if name in top.names]
        if names.find("date", raw.edge_columns) or any(map(_EARLY_HOUR.fullmatch, typed)):
            return "looks like the time of day"
        if given.size > 4 and given[0] < given[-1] and (np.diff(given) >= 0).all():
            return "only rises, like a clock"
    if words in ("weight", "value") or (raw.sample is not None and candidates == 1):
        return None
    if skip and 2 * (values > 0).sum() >= values.size:
        return None
    if negative := int((given < 0).sum()):
        return f"is negative on {counted(negative, 'edge')}"
    empty = int((~(values > 0)).sum())
    if empty and candidates > 1 and names.weight_meaning(name) != "strength":
        return f"is zero or missing on {counted(empty, 'edge')}"
    return None


def _meaning(raw: RawNetwork, column: str, asked: str) -> tuple[str, str | None]:
    """What the numbers in a column are taken for and, if that is a guess, why."""
    if asked != "auto":
        return asked, None
    meaning, sure = names.read_weight_name(column)
    if raw.distance_reason and (raw.mirrored or not sure or names.words(column) == "value"):
        return "length", f"because {raw.distance_reason}"
    if raw.distance_reason and meaning == "strength":
        return meaning, f"by its name, in spite {raw.distance_reason}"
    if sure:
        return meaning, None
    if column != raw.unnamed_weight:
        return meaning, "as a guess, since its name does not settle it"
    # By custom one number after the ends is a strength, and a date may follow it.
    tops = (to_numbers(cells[:_TOP]) for cells in raw.edge_columns.values())
    several = sum(top.usable and np.nanmin(top.values) < _EARLIEST_TIMESTAMP for top in tops) > 1
    return meaning, "as a guess, being one of several columns of numbers" if several else None


def _converted(values: FloatArray, meaning: str) -> tuple[FloatArray, BoolArray]:
    """The strengths that values of this meaning give, and a mask of the values that are invalid.

    A missing strength counts as 1. For any other meaning, a missing value is invalid.
    """
    missing = np.isnan(values)
    with np.errstate(divide="ignore", over="ignore"):
        strengths = np.where(missing, 1.0, values) ** float(_MEANINGS[meaning][0])
    return strengths, (values < 0) | np.isinf(strengths) | (missing & (meaning != "strength"))


def _strengths(raw: RawNetwork, column: str, options: Options, kept: BoolArray) -> FloatArray:
    """The strength of each edge, from `column`. Edges that are skipped are cleared in `kept`."""
    meaning, guess = _meaning(raw, column, options.weights)
    (power, noun, rule), cells = _MEANINGS[meaning], raw.edge_columns[column]
    if meaning in _OF_MEASUREMENTS:
        raw.measured, raw.unit = True, names.error_unit(column, meaning)
    numbers = to_numbers(cells, past_faults=True)
    values = numbers.values
    strengths, bad = _converted(values, meaning)
    missing, bad = kept & np.isnan(values), kept & bad
    usable = bool((kept & ~bad & ~missing & (strengths > 0)).any())
    if options.skip_invalid and usable:
        if (bad := bad | missing).any():
            first = raw.edge_name(int(bad.argmax()))
            said = f"Left out {counted(int(bad.sum()), 'edge')} with no usable {noun}."
            raw.notices.append(Caution(f"{said} {first} is the first."))
        kept &= ~bad
    elif fault := _first_fault(cells, numbers, meaning, bad, missing):
        skip = f"skip invalid rows {flags(skip_invalid=True)}, " * usable
        others = [name for name in names.weight_candidates(raw.edge_columns) if name != column]
        raise InputError(
            f"{raw.edge_name(fault[0])} has {fault[1]}. Correct {quoted(column)} there, {skip}or "
            f"set weights to ignore {flags(weights='ignore')}."
            + _offer_columns(raw, others, options.weights, kept)
        )
    elif missing.any():
        said = f"Gave weight 1 to {counted(int(missing.sum()), 'edge')} with none."
        skip = f" To leave such edges out, skip invalid rows {flags(skip_invalid=True)}."
        raw.notices.append(Caution(said + skip * usable))
    if (values[kept] != 1).any() and not (raw.was_network and power == 1):
        origin = "the matrix entries" if raw.mirrored else quoted(column)
        unlinked = " Infinity is no link." * bool(np.isinf(values[kept]).any())
        raw.notices.append(f"Weights come from {origin}, read as {noun}s: {rule}.{unlinked}")
        if guess:
            _note_guess(raw, column, meaning, guess, values[kept])
    return strengths


def _first_fault(
    cells: Column, numbers: Numbers, meaning: str, bad: BoolArray, missing: BoolArray
) -> tuple[int, str] | None:
    """The first edge with an invalid weight, and words for what it has instead; or None."""
    power, noun, _ = _MEANINGS[meaning]
    if numbers.fault:
        return numbers.fault[0], f"the {noun} {numbers.fault[1]}"
    for edge in np.flatnonzero(missing).tolist():
        if str(cells[edge]).strip().upper() == "#N/A":
            return edge, "the spreadsheet's error #N/A"
        if bad[edge]:
            return edge, f"no {noun}"
    if not bad.any():
        return None
    edge, noun = int(bad.argmax()), noun if power < 0 else "weight"
    return edge, f"{noun} {numbers.values[edge]:g}, but a {noun} must be positive and finite"


def _note_guess(raw: RawNetwork, column: str, meaning: str, why: str, values: FloatArray) -> None:
    """Warn that the meaning of the weights is a guess, and say how to choose each other meaning."""
    ways = []
    # Once a meaning is given, a column that is named for it could take the place of this one.
    named = column if column != raw.unnamed_weight and len(raw.edge_columns) > 1 else None
    for other in ("strength", "length") if raw.mirrored else ("strength", "length", "sigma"):
        if other != meaning:
            skip = bool(_converted(values, other)[1].any())
            how = flags(weight_column=named, weights=other, skip_invalid=skip)
            rest = " and skip invalid rows" * skip
            ways.append(f"If it holds {_MEANINGS[other][1]}s, set weights to {other}{rest} {how}.")
    subject = "The matrix" if raw.mirrored else quoted(column)
    taken = "distances" if raw.mirrored else f"{_MEANINGS[meaning][1]}s"
    raw.notices.append(Caution(f"{subject} is taken for {taken} {why}. {' '.join(ways)}"))
