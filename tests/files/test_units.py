"""Units, prices and marks from a file to the answer, on the line a–b–c."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

import engine
from engine import InputError, read
from engine.cli.main import main

LINE = b"from,to,sigma (mm)\na,b,1\nb,c,2\n"
# With a as the leader and an error of 3 mm, the variances are 9, 9 + 1 and 9 + 1 + 4.
J = 33


def score(nodes=None, network=LINE, **settings):
    return engine.evaluate(read(network, nodes=nodes and nodes.encode()), ["a"], **settings)


@pytest.mark.parametrize(
    ("heading", "cell", "says"),
    [
        ("sigma (m)", "0.003", "converted from m to mm"),
        ("SIGMA (CM)", "0.3", "converted from cm to mm"),
        ("sigma", "3", "taken to be in mm"),
        ("sigma", "0.3 cm", "converted from cm to mm"),
        ("variance (mm²)", "9", "read as variances"),
        ("variance_cm2", "0.09", "converted from cm to mm"),
        ("error (mm^2)", "9", "read as variances"),
        ("information", repr(1 / 9), "read as inverse variances"),
        ("2 sigma (mm)", "6", "divided by 2"),
        ("sigma (furlong)", "3", "'furlong' is not known"),
    ],
)
def test_a_column_of_leader_errors_is_brought_to_the_links_unit(heading, cell, says):
    result = score(f"id,{heading}\na,{cell}\nb,{cell}\nc,{cell}", leader_error=heading)
    assert (result.objective, result.unit) == (pytest.approx(J), "mm")
    assert says in " ".join(result.notices)


def test_a_column_of_units_describes_the_leader_errors():
    result = score("id,sigma,unit\na,0.003,m\nb,5,mm\nc,5,mm", leader_error="sigma")
    assert result.objective == pytest.approx(J)
    assert list(result.network.columns) == ["sigma"]


def test_kilojoules_are_compared_with_kilocalories():
    network = LINE.replace(b"mm", b"kcal/mol")
    result = score("id,err (kJ/mol)\na,12.552\nb,1\nc,1", network, leader_error="err")
    assert result.objective == pytest.approx(J)


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"leader_error": "sigma"}, "are in s, which cannot be compared with the links' mm"),
        ({"leader_error": "3 s"}, "'3 s', which cannot be compared with the links' mm"),
        ({"leader_error": "3 furlongs"}, "cannot be compared"),
        ({"leader_error": "err"}, "a leader has no length"),
        ({"leader_error": "0 mm"}, "must be positive"),
    ],
)
def test_a_leader_error_that_cannot_be_compared_is_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        score("id,sigma (s),err (mm/km)\na,1,1\nb,1,1\nc,1,1", **settings)


def test_links_with_no_unit_refuse_a_typed_unit_and_warn_of_a_column_s():
    bare = LINE.replace(b" (mm)", b"")
    with pytest.raises(InputError, match="the links state no unit"):
        score(None, bare, leader_error="3mm")
    result = score("id,sigma (m)\na,3\nb,3\nc,3", bare, leader_error="sigma")
    assert result.objective == pytest.approx(J)
    assert "which state no unit" in result.warnings[0]


@pytest.mark.parametrize("error", ["3mm", "3 mm", "0.003m", "±0.3 cm", "3", 3])
def test_a_leader_error_can_be_typed_with_its_unit(error):
    assert score(leader_error=error).objective == pytest.approx(J)


@pytest.mark.parametrize(("tolerance", "count"), [("2mm", 1), ("0.2 cm", 1), ("0.00199m", 2)])
def test_a_tolerance_can_be_typed_with_its_unit(tolerance, count, tmp_path, capsys):
    (file := tmp_path / "line.csv").write_bytes(LINE)
    asked = ["--criterion", "worst", "--mode", "noise-free", "--tolerance", tolerance, "--json"]
    main(["select", str(file), *asked])
    found = json.loads(capsys.readouterr().out)
    assert len(found["leaders"]) == count  # With b alone, c has 2 mm.
    assert found["tolerance"] == (2 if count == 1 else 1.99)


def test_a_link_error_can_be_typed_with_its_unit():
    assert engine.add_links(LINE, 1, link_error="0.05 cm").weights == (4,)


@pytest.mark.parametrize(
    ("header", "first", "second"),
    [
        ("length (km),sigma (mm/km)", "2,0.5", "4,0.5"),
        ("length (m),sigma (mm/√km)", "250,2", "1000,2"),
        ("length_km,sigma (ppm)", "2,0.5", "4,0.5"),
        ("km,variance (mm²/km)", "2,0.5", "8,0.5"),
        ("length (km),2σ (mm/km)", "2,1", "4,1"),
        ("rise,error 95% (mm)", "5,1.959964", "7,3.919928"),
        ("sigma,sigma unit", "1,mm", "2,mm"),
        ("sigma (mm),unit of sigma", "0.001,m", "2,"),
        ("rise,error (mm²)", "5,1", "7,4"),
        ("note,rise (mm)", "ok,5 ± 1", "ok,7+/-2"),
        ("note,s.e. (mm)", "ok,1", "ok,2"),
        ("note,sigma", "ok,1 mm", "ok,2 mm"),
    ],
)
def test_link_errors_become_one_sigma_of_a_whole_line(header, first, second):
    network = read(f"from,to,{header}\na,b,{first}\nb,c,{second}".encode())
    assert (network.weights[0, 1], network.weights[1, 2]) == pytest.approx((1, 1 / 4))
    assert (network.measured, network.unit) == (True, "mm")
    assert "passed over" not in " ".join(network.warnings)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("from,to,sigma (mm/km)\na,b,1", "no column has the lines' lengths"),
        ("from,to,length,sigma (mm/km)\na,b,1,1", "with their unit"),
        ("from,to,km,sigma (mm/km)\na,b,1,1\nb,c,,1", "no positive length. Correct 'km'"),
        ("from,to,sigma,unit\na,b,1,mm\nb,c,1,mm\nc,d,1,s", "cannot be compared with mm"),
    ],
)
def test_link_errors_that_cannot_be_made_whole_are_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text.encode())


def test_ppm_with_no_length_and_an_unadded_part_get_warnings():
    assert "ppm of what is measured" in read(b"from,to,sigma (ppm)\na,b,2").warnings[0]
    assert "'ppm' is not added" in read(b"from,to,sigma (mm),ppm\na,b,3,1").warnings[0]


PRICES = "id;price\na;1.250\nb;900\nc;2.300"


@pytest.mark.parametrize("separator", [";", "\t", ","])
def test_a_price_in_doubt_is_asked_about_only_when_it_is_used(separator):
    nodes = PRICES.replace(";", separator)
    assert score(nodes).cost is None
    with pytest.raises(InputError, match=r"'1\.250', whose point.*--decimal comma\)\.$"):
        score(nodes, cost="price")


def test_weights_in_doubt_are_asked_about_and_never_skipped():
    with pytest.raises(InputError, match=r"'1,250', whose comma.*--decimal comma\)\.$"):
        read(b"from;to;sigma\na;b;1,250\nb;c;2", skip_invalid=True)


def test_the_price_of_a_link_is_not_its_length():
    network = read(b"from,to,cost\na,b,$5\nb,c,$7")
    assert (network.weighted, network.link_columns["cost"].tolist()) == (False, [5, 7])


def test_the_two_directions_of_a_street_are_no_parts():
    assert read(b"u,v,length,side\na,b,1,left\nb,a,1,right", header=True).warnings == ()


@pytest.mark.parametrize(("decimal", "cost"), [("comma", 1250), ("point", 1.25)])
def test_a_stated_decimal_mark_settles_the_doubt(decimal, cost):
    network = read(LINE, nodes=PRICES.encode(), decimal=decimal)
    assert (network.columns["price"][0], network.warnings) == (cost, ())


def _as_study(tmp_path):
    file = tmp_path / "a.study.json"
    engine.save(engine.select(read(LINE, nodes=PRICES.encode()), 1), file)
    return {"source": file}


def _as_json(_):
    nodes = [{"id": "a", "price": "1,250"}, {"id": "b", "price": 2}]
    links = [{"source": "a", "target": "b", "length": "1,250"}]
    return {"source": json.dumps({"nodes": nodes, "links": links}).encode()}


def _as_frame(_):
    return {"source": LINE, "nodes": pd.DataFrame({"id": ["a", "b"], "price": ["1.250", "900"]})}


@pytest.mark.parametrize(
    ("given", "by_comma", "by_point"),
    [
        (_as_study, [1250, 900], [1.25, 900]),
        (_as_json, [1.25, 2], [1250, 2]),
        (_as_frame, [1250, 900], [1.25, 900]),
    ],
)
def test_a_stated_decimal_mark_reaches_text_in_any_source(given, by_comma, by_point, tmp_path):
    for decimal, prices in (("comma", by_comma), ("point", by_point)):
        assert read(**given(tmp_path), decimal=decimal).columns["price"][:2].tolist() == prices


def test_a_decimal_mark_for_one_file_changes_no_other_in_silence():
    plain = b"from,to,sigma\na,b,1.250\nb,c,2.500"
    assert (
        "1.250 is read as 1250" in read(plain, nodes=PRICES.encode(), decimal="comma").warnings[0]
    )
    typed = "\n".join(nx.generate_graphml(nx.Graph([("a", "b", {"weight": 1.125})])))
    assert read(typed.encode(), decimal="comma").weights[0, 1] == 1.125
    frame = pd.DataFrame({"from": ["a"], "to": ["b"], "weight": [1.125]})
    assert read(frame, decimal="comma").weights[0, 1] == 1.125


def test_grouped_lengths_and_positions_follow_the_rest_of_their_file():
    network = read(b"from;to;length;slope\na;b;1.250;0,5\nb;c;500;1,5")
    assert network.weights[0, 1] == 1 / 1250
    points = read(b"id;x;y\na;1.000;0,5\nb;2.000;1,5")
    assert points.positions[:, 0].tolist() == [1000, 2000]


def test_text_is_refused_only_where_its_number_is_needed():
    nodes = "id,price,gain,sigma,share\na,5,2,3,1\nb,TBD,none yet,tbc,tbc\nc,7,2,3,1"
    network = read(LINE, nodes=nodes.encode())
    assert network.text_columns["price"] == ["5", "TBD", "7"]
    for setting, name in ("cost", "price"), ("kappa", "gain"), ("leader_error", "sigma"):
        with pytest.raises(InputError, match=r"of node 'b' is '[\w ]+', which is not a number"):
            engine.select(network, 1, **{setting: name})
        assert engine.select(network, 1, forbid="b", **{setting: name}).leaders == ("a",)
    with pytest.raises(InputError, match="importance ω of node 'b' is 'tbc'"):
        engine.select(network, 1, importance="share")
    assert engine.select(network, 1, importance="share", important="c").leaders == ("c",)


def test_evaluate_bounds_only_over_the_nodes_that_have_a_value(tmp_path):
    result = score("id,sigma,price\na,3,5\nb,,1\nc,3,TBD", leader_error="sigma", cost="price")
    assert (result.objective, result.lower_bound, result.cost) == pytest.approx((J, J, 5))
    assert "2 nodes have no leader error or cost" in result.warnings[0]
    engine.save(result, file := tmp_path / "a.study.json")
    study = engine.open_study(file)
    assert engine.select(study.network, **study.settings).objective == pytest.approx(J)
    with pytest.raises(InputError, match="leader error of node 'a' is missing"):
        score("id,sigma\na,\nb,3\nc,3", leader_error="sigma")


def test_an_answer_that_is_neither_yes_nor_no_is_named():
    with pytest.raises(InputError, match="'b' is 'maybe', which is neither yes nor no"):
        score("id,ok\na,yes\nb,maybe\nc,no", eligible="ok")


def test_booleans_mark_the_eligible_in_every_kind_of_source():
    marks, graph = {"a": False, "b": False, "c": True}, nx.path_graph("abc")
    nx.set_node_attributes(graph, marks, "ok")
    frame = pd.DataFrame({"id": list(marks), "ok": list(marks.values())})
    graphml = io.BytesIO()
    nx.write_graphml(graph, graphml)
    nodes = [{"id": node, "ok": mark} for node, mark in marks.items()]
    links = [{"source": a, "target": b} for a, b in graph.edges]
    document = json.dumps({"nodes": nodes, "links": links}).encode()
    for network in (graph, read(LINE, nodes=frame), graphml.getvalue(), document):
        assert engine.select(network, 1, eligible="ok").leaders == ("c",)
    assert engine.select(graph, 1, eligible=["no", "no", "yes"]).leaders == ("c",)


def test_a_failed_command_shows_the_warnings_that_explain_it(tmp_path, capsys):
    (file := tmp_path / "points.csv").write_bytes(b"id,x,y\na,0,0\nb,0,5")
    with pytest.raises(SystemExit):
        main(["select", str(file), "--radius", "1", "-k", "1"])
    warning, error = capsys.readouterr().err.splitlines()
    assert warning.startswith("Warning: No two points are within 1")
    assert error.startswith("Error: The network has no edges")


def test_a_failed_reading_carries_its_warnings_as_notes():
    with pytest.raises(InputError) as caught:
        read(b"Survey of May\nfrom,to,sigma\na,b,1\nb,c,-2")
    assert "Skipped 1 line above the table" in caught.value.__notes__[0]


def test_points_with_a_radius_of_zero_have_no_links_yet():
    network = read(b"id,x,y\na,0,0\nb,0,0\nc,1,1", radius=0)
    assert (network.nodes, network.edges, network.warnings) == (3, 0, ())
    assert read(network, nodes=b"id,price\na,1\nb,2\nc,3").edges == 0


@pytest.mark.parametrize(("rows", "warns"), [("c,d,one,1", True), ("c,d,one,1\nd,e,one,1", False)])
def test_rows_that_differ_in_a_group_get_a_warning_from_half_of_the_pairs(rows, warns):
    network = read(f"from,to,leg,sigma\na,b,one,1\na,b,two,1\n{rows}".encode())
    assert ("parts of one measurement" in " ".join(network.warnings)) == warns
