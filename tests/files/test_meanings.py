"""What a number is taken to mean, and that a guess is never made in silence."""

import pytest

from engine import InputError, read
from tests.files.test_domain_formats import weights


def one_edge(name, **options):
    return read(f'from,to,"{name}"\na,b,4'.encode(), weight_column=name, **options)


@pytest.mark.parametrize(
    ("name", "weight"),
    [
        ("range_m", 1 / 4),
        ("avgRTT (ms)", 1 / 4),
        ("free flow time", 1 / 4),
        ("measured slope distance [m]", 1 / 4),
        ("Cycle closure std. error (kcal/mol)", 1 / 16),
        ("height difference uncertainty in mm", 1 / 16),
        ("a priori variance of dh", 1 / 4),
        ("inverse variance", 4),
        ("mean spatial coherence", 4),
        ("link bandwidth (Mbps)", 4),
    ],
)
def test_a_name_is_known_by_its_words(name, weight):
    network = one_edge(name)
    assert (weights(network), network.warnings) == ({("a", "b"): weight}, ())


@pytest.mark.parametrize(
    ("name", "weight", "other"),
    [
        ("quality", 4, "length"),
        ("bit error rate", 4, "length"),
        ("span_mm", 1 / 4, "strength"),
        ("inverse distance", 4, "length"),
        ("trips per hour", 4, "length"),
    ],
)
def test_a_guess_says_which_way_it_went_and_gives_the_other(name, weight, other):
    network = one_edge(name)
    assert weights(network) == {("a", "b"): weight}
    assert f"taken for {'strengths' if weight == 4 else 'lengths'}" in network.warnings[0]
    assert f"(--weights {other})" in network.warnings[0]
    settled = one_edge(name, weights=other)
    assert (weights(settled), settled.warnings) == ({("a", "b"): 1 / weight}, ())


@pytest.mark.parametrize("name", ["ddG error (kcal/mol)", "BAR std. error (kcal/mol)"])
def test_a_long_name_of_an_error_makes_measurements_with_its_unit(name):
    network = read(f"Lig 1,Lig 2,ddG (kcal/mol),{name}\np,q,-1,0.5".encode())
    assert (network.measured, network.unit) == (True, "kcal/mol")
    assert weights(network) == {("p", "q"): 4}


@pytest.mark.parametrize(
    ("header", "weight", "warning"),
    [
        ("", 1 / 4, "because of 'distances.csv'"),
        ("from,to,d\n", 1 / 4, "because of 'distances.csv'"),
        ("from,to,value\n", 1 / 4, "because of 'distances.csv'"),
        ("from,to,weight\n", 4, "in spite of 'distances.csv'"),
    ],
)
def test_the_name_of_a_file_counts_for_a_list(header, weight, warning):
    network = read(f"{header}a,b,4".encode(), name="distances.csv")
    assert weights(network) == {("a", "b"): weight}
    assert warning in network.warnings[0]


def test_only_several_bare_numbers_get_a_warning():
    assert "--weights length" in read(b"P Q 310 0.4\nQ R 95 -0.2").warnings[0]
    assert not read(b"P Q 310 1600000000\nQ R 95 1600000007").warnings


def test_a_time_of_day_is_known_by_its_leading_zero():
    assert "time of day" in read(b"from,to,time\na,b,1410\nb,c,0855").warnings[0]
    assert not read(b"from,to,time\na,b,1410\nb,c,855").warnings


def test_a_clock_is_no_length_unless_it_is_named_as_one():
    log = b"from,to,time\na,b,1\nb,c,2\nc,d,4\nd,e,5\ne,f,8"
    assert set(weights(read(log)).values()) == {1}
    assert weights(read(log, weight_column="time"))["e", "f"] == 1 / 8


@pytest.mark.parametrize("cell", ["0", "nan", "Error", "", "-1", "#N/A", "1_0"])
@pytest.mark.parametrize("place", [0, 1])
def test_a_failed_row_is_refused_or_else_skipped_and_counted(cell, place):
    rows = ["a,b,0.5", "b,c,0.25"]
    rows.insert(place, f"a,c,{cell}")
    data = "\n".join(["from,to,error", *rows]).encode()
    with pytest.raises(InputError, match=rf"line {place + 2}.*\(--skip-invalid\)"):
        read(data)
    network = read(data, skip_invalid=True)
    assert weights(network) == {("a", "b"): 4, ("b", "c"): 16}
    assert "Left out 1 edge with no usable standard error" in network.warnings[0]


@pytest.mark.parametrize("cell", ["0", "Error"])
def test_skipping_keeps_the_column_that_a_failed_row_would_spoil(cell):
    data = f"from,to,sigma,length\na,b,0.5,9\nb,c,{cell},9\na,c,1,9".encode()
    assert "(--weight-column sigma --skip-invalid)" in read(data).warnings[0]
    assert weights(read(data, skip_invalid=True)) == {("a", "b"): 4, ("a", "c"): 1}


def test_skipping_is_not_offered_where_nothing_would_be_left():
    for skip in (False, True):
        with pytest.raises(InputError, match="length 0") as refusal:
            read(b"from,to,length\na,b,0\nb,c,0", skip_invalid=skip)
        assert "skip" not in str(refusal.value)


@pytest.mark.parametrize(
    "text",
    [
        "from,to,status\na,b,1\nb,c,1\na,c,0",
        "from,to,In service\na,b,yes\nb,c,yes\na,c,No",
        "[JUNCTIONS]\na\nb\nc\n[PIPES]\n1 a b 1\n2 b c 1\n3 a c 1 9 9 0 Closed\n[END]",
    ],
)
def test_a_row_out_of_service_is_reported_and_can_be_skipped(text):
    assert "Kept 1 edge" in read(text.encode()).warnings[0]
    assert weights(read(text.encode(), skip_invalid=True)) == {("a", "b"): 1, ("b", "c"): 1}


def test_a_connector_is_as_short_as_the_shortest_road():
    data = b"<NUMBER OF LINKS> 3\n1 2 9 0 0;\n2 3 9 4 2;\n3 4 9 8 5;"
    assert weights(read(data))["1", "2"] == 1 / 4
    assert weights(read(data, weight_column="free_flow_time"))["1", "2"] == 1 / 2
    assert ("1", "2") not in weights(read(data, skip_invalid=True))


CASE = """mpc.bus = [1 3 0 9 / sqrt(3); 2 1 0 9/sqrt(3); 3 1 0 2 + 1];
mpc.gen = [1 0 0 0 0 1 9 1 50/4 0; 1 0 0 0 0 1 9 1 10 0; 2 0 0 0 0 1 9 0 99 0; 3 0 0 0 0 1 9 1 0 0];
mpc.branch = [1 2 0 0.5 0 0 0 0 0 0 1; 2 3 0 0.25 0 0 0 0 0 0 1];
"""


def test_a_case_gives_the_capacity_of_its_generators_in_service():
    network = read(CASE.encode())
    assert network.columns["capacity"].tolist() == [22.5, 0, 0]
    assert network.columns["generator"].tolist() == [1, 0, 1]
    assert (weights(network), network.warnings) == ({("1", "2"): 2, ("2", "3"): 4}, ())


def test_a_formula_in_a_column_that_is_used_is_not_passed_in_silence():
    with pytest.raises(InputError, match=r"line 3.*plain numbers"):
        read(CASE.replace("0.25", "x/2").encode())
    assert "'capacity' is missing at 1 bus" in read(CASE.replace("50/4", "P").encode()).warnings[0]
