"""What is taken for a node: in node tables, maps, and tables with much else in them."""

import io
import json

import networkx as nx
import pandas as pd
import pytest

import engine
from engine import InputError, read
from tests.files.test_domain_formats import lines, weights
from tests.files.test_field import FIELD

LINE = FIELD / "line.csv"
PATH = {("a", "b"), ("b", "c"), ("c", "d")}


def test_a_node_table_is_not_joined_on_its_row_numbers():
    network = read(LINE, nodes=FIELD / "line_nodes.csv")
    assert engine.select(network, 1, importance="importance").leaders == ("7",)
    unknown = read(LINE, nodes=(FIELD / "line_nodes.csv").read_bytes().replace(b"Junction", b"Pit"))
    assert unknown.columns["importance"][6] == 50
    assert "(--column id=No)" in unknown.warnings[0]
    by_rows = read(LINE, nodes=FIELD / "line_nodes.csv", columns={"id": "No"})
    assert by_rows.columns["importance"][0] == 50


@pytest.mark.parametrize(("edges", "ids"), [("", ".0"), (".0", "")])
def test_a_whole_number_matches_with_or_without_its_point(edges, ids):
    table = f"node,gain\n44{ids},2\n43{ids},5".encode()
    network = read(f"from,to\n43{edges},44{edges}".encode(), nodes=table)
    assert network.columns["gain"].tolist() == [5, 2]


def test_a_rank_is_not_taken_for_the_ids():
    network = read(b"1 2\n2 3", nodes=b"No,priority\n1,3\n2,1\n3,2")
    assert (network.columns["priority"].tolist(), network.warnings) == ([3, 1, 2], ())


def test_percentages_and_known_units_are_numbers_and_other_text_is_reported():
    network = read(LINE, nodes=FIELD / "line_percent.csv")
    assert network.columns["importance"].tolist() == [0.1] * 6 + [0.4]
    assert read(LINE, nodes=b"node,load\n1,5 kW\n2,7 kW").columns["load"][1] == 7
    assert "node '2' has '7 cows'" in read(LINE, nodes=b"node,load\n1,5\n2,7 cows").notices[-1]


def test_points_on_a_map_keep_their_ids():
    assert set(engine.select(read(FIELD / "property_ids.geojson"), 2).leaders) == {"3", "6"}
    document = json.loads(lines([[0, 0], [1, 0]], [[1, 0], [2, 0]], points=[("", [1, 0])]))
    document["features"][0]["id"] = 1
    assert weights(read(json.dumps(document).encode())).keys() == {("1", "2"), ("1", "3")}


@pytest.mark.parametrize(("code", "length"), [(7844, 111_195), (4490, 111_195), (27700, 1)])
def test_the_crs_says_whether_coordinates_are_degrees(code, length):
    text = lines([[10, 0], [10, 1]], crs={"properties": {"name": f"EPSG:{code}"}})
    assert 1 / weights(read(text.encode()))["1", "2"] == pytest.approx(length, rel=1e-5)


@pytest.mark.parametrize(
    "text",
    [
        "a:b\nb:c\nc:d",
        "pair\na_b\nb_c\nc_d",
        "# PAIR\t\tMean\tNum\na-b\t0.6\t0\nb-c\t0.5\t1\nc-d\t0.7\t2",
        "leg,one,other\nwet,a,b\nwet,b,c\ndry,b,c\ndry,c,d",
        "Loading:\nleg\tlig_i\tlig_j\tdG\n" + "wet\ta\tb\t1\ndry\tb\tc\t2\nwet\tc\td\t3\n" * 2,
        "src_port,src_switch,dst_port,dst_switch\np,a,q,b\nq,b,r,c\nr,c,p,d",
        "id,x,y\na,0,0\nb,1,0\nc,2,0\nd,3,0\n\nfrom,to\na,b\nb,c\nc,d\n",
        "from,to\na,b\nb,c\nc,d\n,\nid,x\na,0\nb,1\nc,2\nd,3\n",
        "# Known\na, 1\nb, 2\nc, 3\n\n# L1,L2, dG\na,b,\t1\t\nb ,c,\t-2\nc,d,\t3\n",
        "from,to\na,b\nb,c\na,b\n\n# later\nc,d\nc,d\nb,c\n",
        "pair,coherence\na:b,NaN\nb:c,0.5\nc:d,0.7",
        "p,q,r\na,b,#N/A\nb,c,0.5\nc,d,0.7\nc,d,0.7",
        "a;b; \t1\t; 0\nb;c; \t2\t; 0\nc;d; \t3\t; 0",
        "# x\na,1\nb,2\nc,3\n\n# y\na,b,1\n\nb,c,2\nc,d,3\n",
        "a b\nb c\na b\n\n# links from east to west\nc d\nb c\nc d\n",
        "1 a\n2 b\n3 c\n4 d\n\n#\n1 2\n2 3\n3 4\n",
        '["a", "b"]\n["b", "c"]\n["c", "d"]',
    ],
)
def test_the_ends_are_found_among_other_things(text):
    assert weights(read(text.encode(), weights="ignore")).keys() == PATH


def test_a_column_of_names_or_times_holds_no_pairs():
    assert read(b"node_1\nnode_2\nnode_3").labels == ("node_1", "node_2", "node_3")
    with pytest.raises(InputError, match="only one column"):
        read(b"09:30\n11:45\n12:15")


def test_marks_under_x_and_y_are_no_positions():
    network = read(b"a b\nb c", nodes=b"id,x,y\na,x,\nb,,x\nc,x,x")
    assert (network.positions, network.columns["x"][0]) == (None, 1)


def test_the_old_reading_of_pairs_and_of_two_tables_can_be_asked_for():
    assert "a:b" in read(b"a:b,x\nb:c,y", columns={"source": 1, "target": 2}).labels
    two = b"# x\np,1\nq,2\nr,3\n\n# y\np,q\nq,r\nr,p\n"
    assert (read(two).nodes, read(two, sheet="whole").nodes) == (3, 6)


def test_a_blank_end_is_refused_or_else_skipped():
    data = b"n,here,there,set\n1,12,11,1\n2,12,13,1\n3,13,,2\n4,13,14,2\n5,11,14,3"
    with pytest.raises(InputError, match=r"line 4 has no node under 'there'.*--skip-invalid"):
        read(data)
    network = read(data, skip_invalid=True)
    assert (network.labels, network.edges) == (("11", "12", "13", "14"), 4)


def test_the_sheet_of_links_beats_a_sheet_of_demands():
    with pd.ExcelWriter(file := io.BytesIO()) as book:
        pd.DataFrame({"Source": ["a"], "Destination": ["d"]}).to_excel(book, sheet_name="Service")
        links = pd.DataFrame(sorted(PATH), columns=["Node A", "Node Z"])
        links.to_excel(book, sheet_name="Links", index=False, startrow=2)
    assert weights(read(file.getvalue())).keys() == PATH
    assert weights(read(file.getvalue(), sheet="Service")).keys() == {("a", "d")}


def test_saved_graphml_has_a_label_on_each_node(tmp_path):
    network = read(nx.path_graph(["Ann  Lee", "<b>", "007"]))
    engine.save(engine.select(network, 1), path := tmp_path / "result.graphml")
    assert tuple(dict(nx.read_graphml(path).nodes(data="label")).values()) == network.labels
    assert read(path).labels == network.labels
