"""Gives candidates their weights, with the meaning and in the unit of their network's weights."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from engine.files import names, parts
from engine.files.columns import Columns, of_edges
from engine.files.meanings import MEANINGS, Reading
from engine.files.raw import Options, RawNetwork, flags
from engine.files.weight_column import WeightChooser, add_errors_from_cells
from engine.files.weights import checked_reading
from engine.model.arrays import BoolArray, FloatArray
from engine.model.columns import Notation
from engine.model.columns.headings import (
    error_heading,
    says_money,
    scale_notices,
    to_links_unit,
    without_unit,
)
from engine.model.network import Network, WeightColumn, as_typed
from engine.model.wording import Caution, counted, quoted


def candidate_weights(
    raw: RawNetwork,
    network: Network,
    own: Options,
    shared: Options,
    kept: BoolArray,
    *,
    has_default: bool,
) -> FloatArray:
    """The weight of each listed edge, or NaN where it has none. Skipped ones are cleared in `kept`.

    The arguments are those of `read_candidates`.
    """
    add_errors_from_cells(raw)
    model = _model(network)
    options = replace(own, skip_invalid=own.skip_invalid or shared.skip_invalid)
    if own.weights == "auto" and shared.weights == "ignore" and own.weight_column is None:
        options = replace(options, weights="ignore")
    name = _column(raw, of_edges(raw), model, options, shared, kept)
    # A matrix of ones and zeros only marks the pairs.
    if name is None or (raw.mirrored and has_default and (raw.edge_columns[name] == 1).all()):
        return np.full(len(kept), np.nan)
    if options.weights == "auto":
        name, meaning = _meaning(raw, name, model, shared, network.weighted)
        options = replace(options, weights=meaning)
    columns = of_edges(raw)
    is_strength = "strength" in (
        options.weights,
        options.weights == "auto" and names.weight_meaning(name),
    )
    is_optional = has_default or (is_strength and not options.skip_invalid)
    reading = checked_reading(raw, columns, name, options, kept, is_optional=is_optional)
    weights = np.where(np.isnan(reading.values), np.nan, reading.strengths)
    if zeros := int((kept & (weights == 0)).sum()):
        said = f"Dropped {counted(zeros, 'edge')} of weight zero."
        raw.notices += [] if raw.mirrored else [Caution(said)]
    kept &= weights != 0
    raw.weight_column = WeightColumn(name, columns[name].numbers.unit, reading.meaning)
    if MEANINGS[reading.meaning].is_error:
        raw.measured, raw.unit = True, network.unit or reading.unit
    if not (network.edges or network.unit):  # The candidates are the first to have a unit.
        return weights
    if model and MEANINGS[reading.meaning].is_error:
        raw.notices += _unlike_the_network(columns[name].heading, model)
        if reading.unit is None and network.unit and network.edges:
            raw.notices += scale_notices(name, weights[kept] ** -0.5, network.weights.data)
    return weights * _scale(raw, columns, name, reading, network, model)


def _unlike_the_network(heading: str, model: WeightColumn) -> list[str]:
    """A warning if the network's errors have a level or a rate, and the candidates' state none."""
    own, theirs = error_heading(heading), error_heading(f"{model.name} ({model.unit})")
    if own.level is None and theirs.multiple != 1:
        differs = f"at {theirs.level}"
    elif not (own.per_km or own.unit == "ppm") and theirs.per_km:
        differs = "for each kilometre"
    else:
        return []
    said = f"{quoted(heading)} is taken for one standard error of a whole link, but the network's"
    return [Caution(f"{said} {quoted(model.name)} is {differs}. If both are, head them alike.")]


def _model(network: Network) -> WeightColumn | None:
    """The network's own weight column. Measurements saved as weights go by their errors."""
    column = as_typed(network).weight_column
    if network.measured and (column is None or not MEANINGS[column.meaning].is_error):
        return WeightColumn("sigma", network.unit, "sigma")
    return column


def _same_column(columns: Columns, model: WeightColumn | None) -> str | None:
    """The column that has the name of the network's weight column, whatever its unit."""
    if model is None:
        return None
    return names.pick(model.name, columns) or names.pick(without_unit(model.name), columns)


def _column(
    raw: RawNetwork,
    columns: Columns,
    model: WeightColumn | None,
    options: Options,
    shared: Options,
    kept: BoolArray,
) -> str | None:
    """The column of weights: the one asked for, the network's own, or one of the same kind."""
    if options.weight_column is not None or options.weights == "ignore":
        return WeightChooser(raw, columns, options, kept).choose()
    if shared.weight_column and (asked := names.pick(shared.weight_column, columns)):
        return asked
    if same := _same_column(columns, model):
        return same
    unfit = [name for name in columns if name != raw.unnamed_weight and not _fits(name, model)]
    chooser = WeightChooser(raw, columns, options, kept, passed_over=unfit)
    stated = shared.weights != "auto" and chooser.numeric_columns()
    if stated and not (stated[1:] or raw.unnamed_weight):
        return stated[0]
    name = chooser.choose()
    if name is None and (offer := chooser.offer(unfit)):
        why = f"No weight is read from {parts.listed(unfit)}: the network's are of another kind."
        raw.notices.append(Caution(why + offer))
    return name


def _fits(name: str, model: WeightColumn | None) -> bool:
    """Whether a column's name allows it to be a weight like the network's. A price is never one."""
    if says_money(name):
        return model is not None and says_money(model.name)
    if model is None or names.find("weight", [name]) or not names.weight_candidates([name]):
        return True
    meaning = names.weight_meaning(name)
    if MEANINGS[meaning].is_error:  # Strengths may well be 1/σ².
        return model.meaning != "length"
    return meaning == model.meaning or names.words(name) == "value"


def _meaning(
    raw: RawNetwork, name: str, model: WeightColumn | None, shared: Options, is_weighted: bool
) -> tuple[str, str]:
    """The weight column's name and meaning, or "auto" where its name is to decide.

    A column whose name says nothing is read as the network's own, and takes its heading.
    """
    meaning, is_sure = names.read_weight_name(name)
    if is_sure and MEANINGS[meaning].is_error and (model is None or model.name != name):
        return name, "auto"
    if model and name == _same_column(of_edges(raw), model):
        return name, model.meaning
    if shared.weights != "auto":
        return name, shared.weights
    if raw.mirrored and model and model.meaning != "strength" and not raw.distance_reason:
        noun = MEANINGS[model.meaning].noun
        raw.notices.append(
            Caution(
                f"The matrix is taken for strengths. If it holds {noun}s, like the network, set "
                f"weights to {model.meaning} {flags(weights=model.meaning)}."
            )
        )
    if model is None and is_weighted and name == raw.unnamed_weight:
        how = flags(weights="length")
        said = f"If it holds lengths, set weights to length {how}."
        raw.notices.append(Caution(f"{quoted(name)} is taken for strengths. {said}"))
    if model is None or raw.mirrored or (is_sure and names.words(name) != "value"):
        return name, "auto"
    said = f"{quoted(name)} is taken for {MEANINGS[model.meaning].noun}s, like the network's."
    remedy = f" If it holds strengths, set weights to strength {flags(weights='strength')}."
    raw.notices.append(said if model.meaning == "strength" else Caution(said + remedy))
    if name != raw.unnamed_weight:
        return name, model.meaning
    raw.edge_columns[model.name] = raw.edge_columns.pop(name)
    raw.edge_notations[model.name] = raw.edge_notations.get(name, Notation())._replace(
        unit=model.unit
    )
    return model.name, model.meaning


def _scale(
    raw: RawNetwork,
    columns: Columns,
    name: str,
    reading: Reading,
    network: Network,
    model: WeightColumn | None,
) -> float:
    """The factor that brings the weights to the unit of the network's."""
    meaning = MEANINGS[reading.meaning]
    if meaning.is_error:
        wanted, power = network.unit, -2
    elif model and model.meaning == reading.meaning:
        wanted, power = model.unit, meaning.power
    else:
        return 1.0
    heading = columns[name].heading
    if model and reading.unit is wanted is None and heading == model.name:
        return 1.0
    if reading.unit and wanted is None and not network.edges:  # There is nothing to compare with.
        return 1.0
    beside = (columns[n].heading for n in columns if not names.find("length", [n]))
    factor, notices = to_links_unit(heading, reading.unit, wanted, f"{meaning.noun}s", beside)
    raw.notices += notices
    return float(factor**power)
