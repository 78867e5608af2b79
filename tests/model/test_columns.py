"""Cells and headings as people type them, against values worked out by hand."""

import math

import numpy as np
import pytest

from engine.model.columns import COMMA, POINT, UNSURE, Column, Notation, named
from engine.model.columns.headings import error_heading, unit_in
from engine.model.columns.units import conversion

NAN = math.nan


def column(*cells, name="value", unit=None, decimal=None):
    return Column(name, np.array(cells, dtype=object), Notation(unit, decimal))


@pytest.mark.parametrize(
    ("cells", "values", "unit"),
    [
        (["$1,250.00", "$900.00", "n/a"], [1250, 900, NAN], "$"),
        (["1.250,00 €", "900,50 €"], [1250, 900.5], "€"),
        (["EUR 1 250", "€900", "7"], [1250, 900, 7], "EUR"),
        (["CHF 1'250.–", "CHF 80.50"], [1250, 80.5], "CHF"),
        (["1.250.000", "1.250"], [1250000, 1250], None),
        (["1,250,000", "1,250"], [1250000, 1250], None),
        (["₹1,25,000", "₹900"], [125000, 900], "₹"),
        (["1,250", "0,5"], [1.25, 0.5], None),
        (["￥１，２５０．５０", "￥９００"], [1250.5, 900], "¥"),
        (["-$5", "$2"], [-5, 2], "$"),
        (["2 mm", "±3mm", "0.004 m", ""], [2, 3, 4, NAN], "mm"),
        (["1 kcal/mol", "2 kcal/mol", "4.184 kJ/mol"], [1, 2, 1], "kcal/mol"),
        (["4 mm²", "1 mm2", "1 cm^2"], [4, 1, 100], "mm²"),
        (["10%", "2,5 %"], [0.1, 0.025], None),
        (["yes", "No", "", "1"], [1, 0, NAN, 1], None),
        (["Y", "n"], [1, 0], None),
        (["TRUE", "FALSE"], [1, 0], None),
        (["x", "", "X"], [1, NAN, 1], None),
        (["✓", "x", "✔️", "✗"], [1, 0, 1, 0], None),
        ([True, False, None], [1, 0, NAN], None),
    ],
)
def test_cells_give_their_numbers_and_their_unit(cells, values, unit):
    read = column(*cells).numbers
    assert (read.values.tolist(), read.unit) == (pytest.approx(values, nan_ok=True), unit)
    assert not read.faults


@pytest.mark.parametrize(
    ("cells", "row", "why"),
    [
        (["5", "TBD", "7"], 1, "'TBD', which is not a number"),
        (["1250", "no"], 1, "'no', which is not a number"),
        (["$5", "$6", "€5"], 2, "'€5', which cannot be compared with $"),
        (["2 mm", "3 mm", "3 s"], 2, "'3 s', which cannot be compared with mm"),
        (["2 mm", "3", "1 m"], 1, "'3', with no unit"),
        (["5", "1.2k"], 1, "'1.2k', which is not a number"),
        (["5", "1,250"], 1, "'1,250', whose comma could mark decimals or thousands"),
    ],
)
def test_a_cell_that_cannot_be_read_spoils_only_its_row(cells, row, why):
    read = column(*cells).numbers
    assert list(read.faults) == [row]
    assert read.fault[1].startswith(why)
    assert np.isfinite(np.delete(read.values, row)).all()


def test_an_x_beside_a_yes_could_mean_either():
    assert column("yes", "x").answers.fault == (1, "'x', which could mean either")


@pytest.mark.parametrize(
    ("cell", "name", "decimal", "value", "warns"),
    [
        ("1.125", "price", None, 1.125, False),
        ("1.250", "price", None, None, False),
        ("1.250", "length", None, 1.25, False),
        ("1.250", "price", POINT, 1.25, False),
        ("1.250", "price", COMMA, 1250, True),
        ("1.250", "price", UNSURE, None, False),
        ("1.250 €", "fee", UNSURE, None, False),
        ("1.250", "length", UNSURE, 1.25, True),
        ("1,250", "price", None, 1250, True),
        ("1,250", "length", None, None, False),
        ("1,250", "length", POINT, 1250, True),
        ("1,250", "length", COMMA, 1.25, False),
        ("1,250", "price", UNSURE, None, False),
    ],
)
def test_a_doubtful_mark_is_settled_by_the_file_or_else_asked(cell, name, decimal, value, warns):
    read = column(cell, "900", name=name, decimal=decimal).numbers
    assert read.values[0] == value if value else "--decimal comma" in read.fault[1]
    assert bool(read.notices) == warns


def test_numbers_that_all_have_three_decimals_get_no_warning():
    assert column("1.250", "2.125", decimal=UNSURE).numbers.notices == ()


@pytest.mark.parametrize(
    ("name", "unit"),
    [
        ("SIGMA (MM)", "mm"),
        ("SIGMA_M", "m"),
        ("sigmaMM", "mm"),
        ("sigma [in mm]", "mm"),
        ("std dev, millimetres", "mm"),
        ("sigma/mm", "mm"),
        ("error_kcal_per_mol", "kcal/mol"),
        ("ERROR (KJ/MOL)", "kJ/mol"),
        ("error (kcal mol-1)", "kcal/mol"),
        ("sigma (mm/yr)", "mm/yr"),
        ("variance (kcal/mol)^2", "(kcal/mol)²"),
        ("Price (€)", "€"),
        ("km", "km"),
        ("sigma (mM)", None),
        ("sigma_h", None),
        ("sigma (h)", "h"),
        ("error_min", None),
        ("sigma (furlong/km)", None),
        ("cost per km", None),
    ],
)
def test_a_heading_gives_its_unit(name, unit):
    assert unit_in(name) == unit


@pytest.mark.parametrize(
    ("heading", "unit", "multiple", "per_km"),
    [
        ("sigma (mm)", "mm", 1, 0),
        ("sigma (mm, 1σ)", "mm", 1, 0),
        ("error 68% (mm)", "mm", 1, 0),
        ("uncertainty (mm) 95%", "mm", 1.959964, 0),
        ("U95_mm", "mm", 1.959964, 0),
        ("error (99 %, m)", "m", 2.575829, 0),
        ("2σ (mm)", "mm", 2, 0),
        ("error_3sigma_cm", "cm", 3, 0),
        ("two-sigma error (ns)", "ns", 2, 0),
        ("uncertainty (k=2) (mm)", "mm", 2, 0),
        ("sigma2", None, 1, 0),
        ("sigma 1995 (mm)", "mm", 1, 0),
        ("sigma (mm/km)", "mm", 1, 1),
        ("sigma_mm_per_km", "mm", 1, 1),
        ("sigma per km (mm)", "mm", 1, 1),
        ("sigma (mm/√km)", "mm", 1, 0.5),
        ("sigma (mm/sqrt(km))", "mm", 1, 0.5),
        ("sigma (mm/km^0.5)", "mm", 1, 0.5),
        ("sigma (km)", "km", 1, 0),
    ],
)
def test_a_heading_says_what_kind_of_error_it_is(heading, unit, multiple, per_km):
    said = error_heading(heading)
    assert (said.unit, said.multiple, said.per_km) == (unit, pytest.approx(multiple), per_km)


@pytest.mark.parametrize(
    ("given", "wanted", "factor"),
    [
        ("m", "mm", 1000),
        ("ft", "in", 12),
        ("um", "µm", 1),
        ("ms", "µs", 1000),
        ("kcal/mol", "kJ/mol", 4.184),
        ("kcal", "kJ/mol", 4.184),
        ("m/a", "mm/yr", 1000),
        ("cm²", "mm²", 100),
        ("deg", "°", 1),
        ("mm", "ms", None),
        ("mm", "mm²", None),
        ("mm/s", "mm", None),
        ("eV", "kJ/mol", None),
        ("$", "€", None),
    ],
)
def test_units_convert_only_within_their_kind(given, wanted, factor):
    assert conversion(given, wanted) == (factor and pytest.approx(factor))


def test_a_column_can_be_named_without_its_unit_if_that_leaves_one():
    names = ["Sigma (mm)", "price (EUR)", "price (USD)"]
    assert [named(wanted, names) for wanted in ("sigma", "price")] == ["Sigma (mm)", None]
    assert named("sigma (m)", ["sigma \uff08m\uff09"]) == "sigma \uff08m\uff09"


def test_points_part_a_unit_from_its_name_but_not_an_abbreviation():
    assert [*map(unit_in, ["sigma..mm.", "sd.m", "s.e.m.", "r.m.s."])] == ["mm", "m", None, None]
