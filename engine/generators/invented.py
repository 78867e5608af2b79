"""Invented networks with the units and columns of a trade: a survey, ligands and a power grid.

Only arithmetic and square roots are used, which every machine rounds alike.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from string import ascii_uppercase

import numpy as np

from engine.generators.fixed import Graph
from engine.generators.region import region
from engine.generators.stream import Stream
from engine.model.arrays import FloatArray, IntArray
from engine.model.columns import Column
from engine.model.criteria import CAPACITY_PU
from engine.model.network import AsTyped, LinkTable, WeightColumn, symmetric_weights

_STATION_SPACING = 3000  # metres
_BRACED = 0.5  # the share of a survey's squares that have a diagonal baseline
_SUBSTITUENTS = "Me", "Et", "iPr", "cPr", "F", "Cl", "Br", "CF3", "CN", "OH", "OMe", "NH2"
_FEWEST_IN_SERIES, _MOST_IN_SERIES = 4, 8
_SUBSTATION_SPACING = 70_000  # metres
_MESHED = 0.55  # the share of neighbouring substations that have a line beyond the spanning tree
_LINE_REACTANCE = 3.2e-7  # per unit and metre: 0.38 Ω/km at 345 kV, on 100 MVA
_TRANSFORMER_REACTANCE = 0.12  # per unit, on the plant's own rating


def survey(n: int, seed: int) -> Graph:
    """A GNSS network: stations about 3 km apart, each on at least two baselines.

    A baseline's standard error is 2 mm + 1 ppm of its length, times up to 1.5 at stations with a
    poor view of the sky. Its price grows with its length. A station's price is that of making it
    a control point.
    """
    stream = Stream(seed)
    land = region(n, _STATION_SPACING, stream)
    inner, rim = land.diagonals()
    pairs = np.vstack([land.sides(), rim, inner[stream.uniform(len(inner)) < _BRACED]])
    lengths = np.rint(land.lengths(pairs))
    obstruction = (stream.uniform(n) * stream.uniform(n))[pairs].max(axis=1)
    errors = np.rint(10 * (2 + lengths / 1000) * (1 + obstruction / 2)) / 10
    others: dict[str, FloatArray] = {
        "length (m)": lengths,
        "price": 10 * np.rint(12 + lengths / 250),
    }
    return replace(
        _measured(land.names, pairs, errors, "mm", others),
        positions=land.positions,
        columns={"price": 50 * (8 + stream.below(23, n)).astype(np.float64)},
        notices=(
            "This survey is invented. Positions are in metres, and a baseline's standard error is "
            "2 mm + 1 ppm, or more where the sky is obstructed. A station's 'price' is that of "
            "making it a control point.",
        ),
    )


def ligands(n: int, seed: int) -> Graph:
    """A map of relative binding free energies, over series of analogues that share a core.

    The ligand B-Cl has core B and a chlorine. Each analogue is compared with its parent, B-H, and
    with the next analogue, to between 0.1 and 0.4 kcal/mol. Two changes of core, of 0.5 to
    1 kcal/mol, tie each series to earlier ones. So every pair lies on a cycle.
    """
    stream = Stream(seed)
    labels: list[str] = []
    within: list[tuple[int, int]] = []
    between: list[tuple[int, int]] = []
    for series, size in enumerate(_series_sizes(n, stream)):
        parent, core = len(labels), _letters(series)
        groups = [_SUBSTITUENTS[at] for at in stream.order(len(_SUBSTITUENTS))[: size - 1]]
        labels += [f"{core}-{group}" for group in ("H", *groups)]
        analogues = range(parent + 1, parent + size)
        within += [(parent, analogue) for analogue in analogues]
        within += [(analogue, analogue + 1) for analogue in analogues[:-1]]
        if parent:
            recent = min(parent, 2 * _MOST_IN_SERIES)
            first, second = (parent - 1 - stream.below(recent, 2)).tolist()
            between += [(first, parent), (second, analogues[-1])]
    errors = np.append(10 + stream.below(31, len(within)), 50 + stream.below(51, len(between)))
    return replace(
        _measured(tuple(labels), np.array(within + between), errors / 100, "kcal/mol", {}),
        notices=(
            "These ligands are invented. A link is a calculated difference in binding free "
            "energy, with its standard error in kcal/mol. A name gives the core and the "
            "substituent.",
        ),
    )


def power_grid(n: int, seed: int) -> Graph:
    """A meshed 345 kV grid, whose weights are susceptances per unit on 100 MVA.

    A third of the buses are wind and solar plants of 200 to 900 MW, each behind a transformer
    at a substation of its own.
    """
    stream = Stream(seed)
    plants = n // 3
    substations = n - plants
    land = region(substations, _SUBSTATION_SPACING, stream)
    sides = land.sides()
    sides = sides[stream.order(len(sides))]
    is_built = stream.uniform(len(sides)) < _MESHED
    is_built[np.unique(sides[:, 1], return_index=True)[1]] = True  # a line inward from each
    lines = sides[is_built]

    hosts = np.sort(stream.order(substations)[:plants])
    capacities = (4 + stream.below(15, plants)) / 2
    kinds = [("Wind", "Solar")[at] for at in stream.below(2, plants)]
    names = [f"{land.names[host]} {kind}" for host, kind in zip(hosts, kinds, strict=True)]
    # As on a one-line diagram, a plant is drawn clear of its substation and of the lines.
    offsets = (2 * stream.below(2, 2 * plants).reshape(plants, 2) - 1) * (_SUBSTATION_SPACING // 4)
    positions = np.vstack([land.positions, land.positions[hosts] + offsets])

    pairs = np.vstack([lines, np.column_stack([hosts, np.arange(substations, n)])])
    reactances = _LINE_REACTANCE * land.lengths(lines), _TRANSFORMER_REACTANCE / capacities
    capacity = np.append(np.zeros(substations), capacities)
    return Graph(
        symmetric_weights(n, pairs[:, 0], pairs[:, 1], np.rint(10 / np.hstack(reactances)) / 10),
        positions - positions.min(axis=0),
        (*land.names, *names),
        columns={"generator": (capacity > 0).astype(np.float64), CAPACITY_PU: capacity},
        notices=(
            "This power grid is invented. Positions are in metres. The weights are susceptances "
            f"and '{CAPACITY_PU}' is each plant's rating, both per unit on 100 MVA.",
        ),
    )


def _measured(
    labels: tuple[str, ...],
    pairs: IntArray,
    errors: FloatArray,
    unit: str,
    others: Mapping[str, FloatArray],
) -> Graph:
    """A network of measurements, as if read from a table of standard errors and `others`."""
    sources, targets = pairs.astype(np.intp).T
    weights, heading = 1 / (errors * errors), f"sigma ({unit})"
    columns = {name: Column(name, cells) for name, cells in {heading: errors, **others}.items()}
    return Graph(
        symmetric_weights(len(labels), sources, targets, weights),
        labels=labels,
        unit=unit,
        typed=AsTyped(
            links=LinkTable(sources, targets, weights, columns),
            weight_column=WeightColumn(heading, unit, "sigma"),
        ),
    )


def _series_sizes(n: int, stream: Stream) -> list[int]:
    """Sizes that add up to `n`. A remainder too small to close a cycle joins the last series."""
    spread = _MOST_IN_SERIES - _FEWEST_IN_SERIES + 1
    ends = np.cumsum(_FEWEST_IN_SERIES + stream.below(spread, n // _FEWEST_IN_SERIES))
    return [int(size) for size in np.diff([0, *ends[ends <= n - 3], n])]


def _letters(number: int) -> str:
    """A for 0, Z for 25 and then AA, as a spreadsheet names its columns."""
    before, last = divmod(number, len(ascii_uppercase))
    return (_letters(before - 1) if before else "") + ascii_uppercase[last]
