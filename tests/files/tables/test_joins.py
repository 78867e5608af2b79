"""On which column a node table is joined, and how its ids find their nodes."""

import pytest

from engine import InputError, read
from engine.files.matching import NodeFinder

CHAIN = b"from,to\n3,4\n4,5\n5,6\n6,7\n7,8"
PADDED = b"from,to\n07,08\n08,10"


def rows(header, row):
    return "\n".join([header, *(row.format(at, at + 2) for at in range(1, 7))]).encode()


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("unit,#,Ligand,gain", "k,{0},{1},{1}"),
        ("id,a,b,c,code,gain", "{0},k,k,k,{1},{1}"),
        ("serial,gain,code", "{0},{1},{1}"),
    ],
)
def test_the_column_that_matches_most_nodes_is_the_key_wherever_it_stands(header, row):
    network = read(CHAIN, nodes=rows(header, row))
    assert network.columns["gain"].tolist() == [3, 4, 5, 6, 7, 8]


@pytest.mark.parametrize("name", ["priority", "price", "sigma"])
def test_a_column_of_values_is_no_key_though_it_matches_more(name):
    network = read(CHAIN, nodes=f"pillar,{name}\n3,5\n4,3\n99,4".encode())
    assert network.columns[name][:2].tolist() == [5, 3]


def test_a_column_called_id_that_is_passed_over_is_a_warning():
    network = read(CHAIN, nodes=b"id,floor\n3,5\n4,3\n99,4")
    assert "(--column id=id)" in network.warnings[0]


def test_the_key_of_a_table_with_no_header_is_no_coordinate():
    network = read(CHAIN, nodes=b"a,5,0.5\nb,3,1.5\nc,8,2.5")
    assert (network.nodes, network.positions) == (6, None)


@pytest.mark.parametrize(
    ("edges", "ids", "example"),
    [
        (PADDED, ["7", "8", "10"], "'7' to the node '07'"),
        (PADDED, ["7.0", "8.0", "10.0"], "'7.0' to the node '07'"),
        (b"from,to\n7,8\n8,10", ["007", "008", "010"], "'007' to the node '7'"),
        (b"from,to\n-7.0,8.0\n8.0,10.0", ["-7", "8", "10"], "'-7' to the node '-7.0'"),
    ],
)
def test_an_id_matches_the_node_that_is_the_same_whole_number(edges, ids, example):
    table = "id,gain\n" + "\n".join(f"{node},{gain}" for gain, node in enumerate(ids, start=1))
    network = read(edges, nodes=table.encode())
    assert (network.columns["gain"].tolist(), network.warnings) == ([1, 2, 3], ())
    assert example in " ".join(network.notices)


def test_an_id_that_could_be_two_nodes_matches_neither():
    network = read(b"from,to\n07,007\n007,8", nodes=b"id,gain\n7,1\n8,2")
    assert network.labels == ("07", "007", "8", "7")
    assert "'7' in the node table could be the node '07' or '007'" in network.warnings[0]


def test_a_table_that_lists_7_and_07_means_two_nodes():
    assert read(PADDED, nodes=b"id,gain\n7,1\n07,2").labels == ("07", "08", "10", "7")


def test_a_row_that_adds_a_node_is_a_warning_that_names_it():
    network = read(b"from,to\nAlder,Birch", nodes=b"id,gain\nAlder,1\nBirhc,2")
    assert "adds 1 node with no links, such as 'Birhc'" in network.warnings[0]


def test_a_node_table_may_be_one_column_of_names_with_spaces():
    network = read(b"from,to\nUpper Farm,Low Mill", nodes=b"Upper Farm\nLow Mill\nOld Gate")
    assert network.labels == ("Upper Farm", "Low Mill", "Old Gate")


@pytest.mark.parametrize(
    ("typed", "place"),
    [("007", 1), ("7.0", 0), ("07", None), ("8", 2), ("00", 3), ("7.5", None), ("b", None)],
)
def test_the_finder_prefers_the_spelling_that_was_typed(typed, place):
    assert NodeFinder({"7": 0, "007": 1, "08": 2, "0": 3}).find(typed) == place


def test_a_node_table_with_no_ids_is_told_which_column_is_empty():
    with pytest.raises(InputError, match="it has nothing under 'id'"):
        read(CHAIN, nodes=b"id,gain\n,1.5\n,2.5")


def test_a_column_that_matches_exactly_comes_before_a_counter_that_matches_by_number():
    nodes = b"id,station,gain\n1,003,3\n2,001,1\n3,002,2"
    assert read(b"from,to\n001,002\n002,003", nodes=nodes).columns["gain"].tolist() == [1, 2, 3]


@pytest.mark.parametrize("counter", ["fid", "S.No", "OBJECTID"])
def test_a_program_s_own_counter_is_no_key(counter):
    nodes = f"{counter},pt,gain\n1,3,3\n2,1,1\n3,2,2".encode()
    assert read(b"from,to\n1,2\n2,3", nodes=nodes).columns["gain"].tolist() == [1, 2, 3]
