"""Units and prices that are stated elsewhere than in a column's own heading, on the line a–b–c."""

import pandas as pd
import pytest

import engine
from engine import InputError, read
from engine.cli.main import main
from tests.files.test_units import LINE, J, score


def doubts(result):
    return " ".join(result.warnings)


@pytest.mark.parametrize(
    "links",
    [
        "from,to,length,unit,sigma,unit\na,b,1.5,km,1,mm\nb,c,2.5,km,2,mm",
        "from,to,sigma,unit,length,unit.1\na,b,1,mm,1.5,km\nb,c,2,mm,2.5,km",
        "from,to,unit,sigma\na,b,mm,1\nb,c,mm,2",
        "from,to,length,sigma,price,unit\na,b,7,1,5,mm\nb,c,8,2,6,mm",
        "from,to,length (km),SD of dH (mm)\na,b,4,1\nb,c,1,2",
        "from,to,length (km),St. Dev. (mm)\na,b,4,1\nb,c,1,2",
        "from,to,length (km),Standardabweichung (mm)\na,b,4,1\nb,c,1,2",
        "from,to,length (km),sd_mm_per_sqrt_km\na,b,4,0.5\nb,c,1,2",
        "from,to,sigma,Unit of measure\na,b,1,mm\nb,c,0.002,m",
        "from,to,sigma,Unité\na,b,1,mm\nb,c,0.002,m",
        "from,to,dh (mm)\na,b,1.5 (1.0)\nb,c,-0.7 (2.0)",
        "from,to,dh\na,b,(1.5 ± 1) mm\nb,c,(0.7 ± 2) mm",
        "from,to,error (mm) (2s)\na,b,2\nb,c,4",
        "from,to,sigma x2 (mm)\na,b,2\nb,c,4",
        'from,to,"sigma\n(mm)"\na,b,1\nb,c,2',
        "edge,dh,error (mm)\na_to_b,0.5,1\nb_to_c,0.7,2",
        "edge,dh,error (mm)\na/b,0.5,1\nb/c,0.7,2",
        "edge,dh,error (mm)\na vs. b,0.5,1\nb vs. c,0.7,2",
        "from,to,sd in mm\na,b,1\nb,c,2",
        "from,to,var (mm^2)\na,b,1\nb,c,4",
        "from,to,sigma2 (mm2)\na,b,1\nb,c,4",
        "from,to,variance (sq mm)\na,b,1\nb,c,4",
        "from,to,uncertainty (mm) (2 s.d.)\na,b,2\nb,c,4",
        "from,to,2 x sigma (mm)\na,b,2\nb,c,4",
        "from,to,sigma95 (mm)\na,b,1.959964\nb,c,3.919928",
        'from,to,dh,sigma\n,,(m),"(mm, 95%)"\na,b,5,1.959964\nb,c,6,3.919928',
        "sigma (cm),a,b,c\na,0,0.1,0\nb,0.1,0,0.2\nc,0,0.2,0",
    ],
)
def test_the_links_errors_have_their_own_unit_and_level(links):
    result = score(network=links.encode(), leader_error="3 mm")
    assert result.objective * {"mm": 1, "cm": 100}[result.unit] == pytest.approx(J)


@pytest.mark.parametrize(
    ("nodes", "column"),
    [
        ("id,height,unit,sigma,unit\na,10,m,0.3,cm", "sigma"),
        ("id,sigma..m.\na,0.003", "sigma..m."),
        ("id,Varianz\na,9", "Varianz"),
        ('id,"sigma\n(m)"\na,0.003', "sigma"),
        ("id,accuracy,unit\na,0.3,cm", "accuracy"),
        ("id,level,spread,price,unit\na,7,0.3,90,cm", "spread"),
        ("id,sigma_usft\na,0.0098425", "sigma_usft"),
        ("id,height (m)\na,10.5 ± 0.003", "height"),
    ],
)
def test_a_leader_error_has_its_own_unit(nodes, column):
    assert score(nodes, leader_error=column).objective == pytest.approx(J)


def test_energies_may_be_spelled_out():
    links = LINE.replace(b"sigma (mm)", b"error [kilocalorie / mole]")
    result = score("id,error [kilojoule_per_mole]\na,12.552", links, leader_error="error")
    assert (result.objective, result.unit) == (pytest.approx(J), "kcal/mol")


@pytest.mark.parametrize(
    ("nodes", "links", "warning"),
    [
        ("id,height (m),sigma\na,9,3", LINE, "If they are in m, like 'height (m)'"),
        ("id,height,unit,sigma\na,9,m,3", LINE, "If they are in m, like 'height (m)'"),
        ("id,sigma (rods)\na,3", LINE.replace(b"mm", b"links"), "'rods' is not known"),
        ("id,sigma\na,3", b"from,to,sigma,confidence\na,b,1,95%\nb,c,2,95%", "is not applied"),
    ],
)
def test_a_unit_or_a_level_that_may_apply_gets_a_warning(nodes, links, warning):
    result = score(nodes, links, leader_error="sigma")
    assert (result.objective, warning in doubts(result)) == (pytest.approx(J), True)
    assert "taken to be" not in doubts(score("id,height (mm),sigma\na,9,3", leader_error="sigma"))


@pytest.mark.parametrize(
    "errors",
    [
        pd.Series(0.003, list("abc"), name="sigma (m)"),
        pd.Series(9, list("abc"), name="variance"),
        {"a": "3mm", "b": "1 mm", "c": "0.2 cm"},
    ],
)
def test_leader_errors_from_python_keep_their_unit(errors):
    assert score(leader_error=errors).objective == pytest.approx(J)


def test_prices_from_python_may_be_text_and_a_bad_one_is_named():
    assert score(cost={"a": "$1,250.00", "b": "$9", "c": "$7"}).cost == 1250
    with pytest.raises(InputError, match="node 'b' has 'TBD'"):
        score(cost=pd.Series(["$5", "TBD", "$7"], list("abc")))


@pytest.mark.parametrize(
    "price", ["kr. 1.250,00", "Rs. 1,250.00", "1.250,- €", "1250 euros", "Fr. 1'250"]
)
def test_a_price_as_its_country_writes_it(price):
    assert score(f"id;price\na;{price}", cost="price").cost == 1250


def test_a_second_currency_is_to_be_converted():
    with pytest.raises(InputError, match=r"compared with \$\. Give it in \$\.$"):
        score("id,price\na,€5\nb,$6\nc,$7", cost="price")


def test_a_budget_may_be_typed_as_a_price(tmp_path, capsys):
    network = read(LINE, nodes=b"id,price (USD)\na,1600\nb,1600\nc,1700")
    for budget in ("$3,200", "3 200 USD", "3,200"):
        assert engine.select(network, budget=budget, cost="price").cost == 3200
    for budget, why in (("€3200", "cannot be compared with USD"), ("$3.200", "in doubt")):
        with pytest.raises(InputError, match=why):
            engine.select(network, budget=budget, cost="price")
    engine.save(engine.select(network, 1), file := tmp_path / "a.study.json")
    main(["select", str(file), "--cost", "price", "--budget", "$3,200"])
    assert "'$3,200' is read as 3200" in "".join(capsys.readouterr())


@pytest.mark.parametrize("ending", [".graphml", ".study.json"])
@pytest.mark.parametrize("price", ["1.250", "1.250 €"])
def test_prices_beside_a_tbd_outlive_a_saved_file(price, ending, tmp_path):
    nodes = f"id;price;height\na;{price};10,5\nb;2.400;11,5\nc;TBD;12,5"
    engine.save(score(nodes), file := tmp_path / f"saved{ending}")
    assert engine.evaluate(file, ["a"], cost="price").cost == 1250
    with pytest.raises(InputError, match="'TBD'"):
        engine.evaluate(file, ["c"], cost="price")


def test_a_price_in_doubt_is_not_settled_by_saving_it(tmp_path):
    engine.save(score("id;price\na;1.250\nb;2.400\nc;1.100"), file := tmp_path / "saved.graphml")
    with pytest.raises(InputError, match=r"'1\.250\?'"):
        engine.evaluate(file, ["a"], cost="price")


@pytest.mark.parametrize(
    ("error", "is_far"), [(0.002, True), (0.02, False), (90, False), (900, True)]
)
def test_errors_with_no_unit_that_are_far_from_the_links_get_a_warning(error, is_far):
    result = score(f"id,sigma_m_2023\na,{error}", leader_error="sigma_m_2023")
    assert ("than the links'" in doubts(result)) == is_far
    frame = pd.DataFrame({"from": ["a"], "to": ["c"], "sigma": [error]})
    assert ("than the links'" in doubts(engine.add_links(LINE, 1, candidates=frame))) == is_far


def test_a_column_that_may_hold_errors_is_not_passed_over_in_silence():
    [warning] = read(b"from,to,length (km),Accuracy (mm)\na,b,4,1\nb,c,1,2").warnings
    assert "passed over 'Accuracy (mm)'" in warning


@pytest.mark.parametrize(
    "nodes",
    [
        "id;lat;price\na;48.1234;1.250\nb;48.2345;900\nc;48.3456;2.300",
        "id,depth,price\na,48.1234,1.250 €\nb,48.2345,900 €",
        "id,price\na,1.250\nb,900\nc,2300",
    ],
)
def test_points_in_other_columns_do_not_settle_a_price(nodes):
    with pytest.raises(InputError, match="could mark decimals or thousands"):
        score(nodes, cost="price")
    for decimal, cost in (("comma", 1250), ("point", 1.25)):
        network = read(LINE, nodes=nodes.encode(), decimal=decimal)
        assert engine.evaluate(network, ["a"], cost="price").cost == cost


def test_a_budget_s_currency_is_not_compared_with_prices_in_thousands():
    network = read(LINE, nodes="id,cost (k€),price\na,1.2,1\nb,0.9,1\nc,2.3,1".encode())
    with pytest.raises(InputError, match="cannot be compared with 'cost"):
        engine.select(network, budget="€1000", cost="cost")
    assert "state no currency" in doubts(engine.select(network, budget="€2", cost="price"))


@pytest.mark.parametrize(
    ("yes", "no"), [("J", "N"), ("sim", "não"), ("VERDADERO", "FALSO"), ("OK", "")]
)
def test_eligibility_in_other_words(yes, no):
    network = read(LINE, nodes=f"id,may\na,{no}\nb,{no}\nc,{yes}".encode())
    assert engine.select(network, 1, eligible="may").leaders == ("c",)


def test_lines_keep_their_numbers_below_a_wrapped_heading():
    with pytest.raises(InputError, match=r"\(line 4\)"):
        read(b'from,to,"sigma\n(mm)"\na,b,1\nb,c,-2')


def test_legs_may_be_numbered():
    legs = b"from,to,leg,error\na,b,1,1\na,b,2,1\nb,c,1,1\nb,c,2,1"
    assert "parts of one measurement" in doubts(read(legs))


def test_a_series_keeps_its_unit_beside_a_zero_where_no_error_is_needed():
    errors = pd.Series([0.003, 0, 0.001], list("abc"), name="sigma (m)")
    assert score(leader_error=errors, forbid=["b"]).objective == pytest.approx(J)
    with pytest.raises(InputError, match="node 'b' is 0"):
        engine.select(LINE, 1, leader_error=errors)
