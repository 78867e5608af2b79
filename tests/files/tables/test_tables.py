import csv
import io
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from engine import InputError, read
from engine.files.raw import Options
from engine.files.tables import cells, labels, reader
from tests.files.trials import labelled_edges, refusals_under_damage, same_edges

PATH = {("a", "b"): 1, ("b", "c"): 1}


def said(network):
    return " ".join(network.notices)


@settings(max_examples=40, derandomize=True, deadline=None)
@given(labelled_edges(), st.sampled_from(",;\t"), st.sampled_from(["utf-8-sig", "utf-16"]))
def test_awkward_labels_survive_a_csv_writer(edges, separator, encoding):
    text = io.StringIO()
    rows = [("Target", "SOURCE", "weight"), *((*pair, w) for pair, w in edges.items())]
    csv.writer(text, delimiter=separator).writerows(rows)
    assert same_edges(read(text.getvalue().encode(encoding)), edges)


@pytest.mark.parametrize(
    "text",
    [
        "Person,Friend\na,b\nb,c",
        "Stadt,Nachbar\na,b\nb,c",
        "Kind of thing;Its partner;Note\na;b;old\nb;c;new",
        "Survey of 2020\n\nego,alter\na,b\nb,c",
    ],
)
def test_a_header_of_unknown_names_is_not_an_edge(text):
    network = read(text.encode())
    assert same_edges(network, PATH)
    assert "as a header" in said(network)


def test_a_lone_first_pair_is_an_edge_with_a_notice_and_an_option():
    text = b"Ada,Ben\nCleo,Dan\nDan,Eve"
    assert read(text).edges == 3
    assert "there is a header" in said(read(text))
    assert read(text, header=True).labels == ("Cleo", "Dan", "Eve")


def test_a_header_can_be_declared_an_edge():
    assert read(b"from,to\na,b", header=False).labels == ("from", "to", "a", "b")


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("When,P,Q\nMay,a,b\nJune,b,c", {"columns": {"source": "p", "target": "Q"}}),
        ("May a b\nJune b c", {"columns": {"source": 2, "target": 3}}),
        ("source,target,p,q\n1,2,a,b\n3,4,b,c", {"columns": {"source": "p", "target": "q"}}),
        ("0 0 a\n1 0 b\n2 0 c", {"columns": {"id": 3, "x": 1, "y": 2}}),
        ("id,x,y,e,n\na,0,0,0,0\nb,9,0,0,1\nc,1,0,0,2", {"columns": {"x": "e", "y": "n"}}),
        ("id,name,nick,x,y\n1,A,a,0,0\n2,B,b,0,1\n3,C,c,0,2", {"columns": {"label": "nick"}}),
        (
            "1 2\n2 3",
            {"nodes": b"k,t\n3,c\n1,a\n2,b", "columns": {"id": "k", "label": "t"}},
        ),
    ],
)
def test_given_roles_overrule_the_guess(text, options):
    assert same_edges(read(text.encode(), **options), PATH)


def test_columns_given_as_degrees_are_drawn_in_metres():
    network = read(b"a 60 10\nb 60 10.02", columns={"latitude": 2, "longitude": 3})
    assert np.linalg.norm(np.diff(network.positions, axis=0)) == pytest.approx(1112, rel=1e-3)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"columns": {"source": "from"}}, "Give both"),
        ({"columns": {"colour": 1}}, "Choose from source, target"),
        ({"columns": {"source": 1, "target": 9}}, "no column '9'.*'from', 'to'"),
        ({"columns": {"source": 1, "target": "from"}}, "both source and target"),
        ({"columns": {"source": 1, "target": 2, "id": 3}}, "an edge or a point"),
        ({"columns": {"source": 1, "target": 2}, "format": "points"}, "no source column"),
        ({"columns": ["from", "to"]}, "by role"),
        ({"header": "yes"}, "True or False"),
    ],
)
def test_roles_that_cannot_be_are_refused(options, message):
    with pytest.raises(InputError, match=message):
        read(b"from,to,n\n1,2,3", **options)


def test_a_negative_count_in_a_table_is_refused():
    with pytest.raises(InputError, match=r"line 3\) has weight -1"):
        read(b"from,to,count\na,b,4\nb,c,-1")


def test_a_negative_attribute_of_a_graph_file_is_not_taken_for_its_weight():
    edges = "edge [source 1 target 2 count 4] edge [source 2 target 3 count -1]"
    network = read(f"graph [ node [id 1] node [id 2] node [id 3] {edges} ]".encode())
    assert (network.edges, network.weighted) == (2, False)
    assert "'count' is not used" in said(network)


def test_the_cells_of_a_sheet_are_read_like_text():
    rows = [["Title", ""], ["", ""], ["From", "To"], ["a, b", "007"], ["two\nlines", "007"]]
    assert reader.from_rows(rows, "sheet", Options()).ids == ["a, b", "007", "two lines"]


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("odd", ["5 6 1", "007 7 1", "0x1F 31 1", "+7 7 1", "1e3 NA 2", "", "5 6"])
def test_a_long_file_keeps_an_odd_row_far_down_as_typed(separator, odd):
    rows = [f"{at} {at + 1} 0.5" for at in range(2000, 3000)]
    text = "\n".join([*rows, odd, "3000 2000 4"]).replace(" ", separator)
    assert len(text) > cells._PROBE
    edges = {tuple(row.split()[:2]): float([*row.split(), 1][2]) for row in [*rows, odd] if row}
    assert same_edges(read(text.encode()), edges | {("3000", "2000"): 4})


def test_a_fault_far_down_a_long_file_is_told_its_line():
    rows = [f"{at},{at + 1},1" for at in range(2000)]
    with pytest.raises(InputError, match=r"line 2,002\) has weight -2"):
        read("\n".join(["from,to,weight", *rows, "1,5,-2"]).encode())


def test_a_long_list_of_names_gives_the_network_of_its_frame():
    frame = pd.DataFrame({"from": [f"n{at}" for at in range(1500)], "to": ["NA", "é", "7"] * 500})
    assert read(frame.to_csv(index=False).encode()).labels[:4] == ("n0", "NA", "n1", "é")


@pytest.mark.parametrize(
    "text",
    [
        "# Nodes: 4\n# FromNodeId\tToNodeId\n1\t2\n2\t3\n3\t4\n",
        "Person,Friend\nAda,Ben\nBen,Cleo\n",
        "id;name;lat;lon\n1;A;50,1;8,2\n2;B;50,2;8,3\n3;C;50,4;8,1\n",
    ],
)
def test_a_damaged_table_gives_a_network_or_an_input_error(text, copies):
    assert refusals_under_damage(text.encode(), "table.txt", times=copies(60)) > 0


@pytest.mark.parametrize(
    "text",
    [
        "e1,a,b\ne2,b,c",
        "edge,n1,n2\n1,a,b\n2,b,c",
        "weight,p,q\n1,a,b\n1,b,c",
        "a binds b\nb blocks c",
        "a -> b\nb -> c",
        "a b 1082040961\nb c 1082155839",
        "from,to\na,b\nfrom,to\nb,c",
        "| from | to |\n|---|---|\n| a | b |\n| b | c |",
        '"from" "to"\n"1" "a" "b"\n"2" "b" "c"',
        "Source,Target,Type,Id,Label,Weight\na,b,Directed,0,,1\nb,c,Undirected,1,,1",
    ],
)
def test_the_ends_are_found_among_other_columns_and_rows(text):
    network = read(text.encode())
    assert same_edges(network, PATH)
    assert network.nodes == 3


@pytest.mark.parametrize(
    ("text", "size", "notice"),
    [
        ("% bip unweighted\n1 1\n1 2\n2 2", (4, 3), "bipartite"),
        ("% asym positive\n1 2 3 70\n2 3 4 80\n3 1 1 90", (3, 3), "from 'column 3'"),
        ("% sym unweighted\n% 5 4 4\n1 2\n2 3", (3, 2), "has 5 edges, but lists 2"),
        ("# Nodes: 4 Edges: 5\n1\t2\n2\t3", (3, 2), "cut short"),
        ("4 4 3\n1 2\n2 3\n3 4", (4, 3), "Skipped line 1"),
        ("4 5\n1 2\n2 3\n3 4\n4 1\n1 3", (4, 5), "Skipped line 1"),
        ("3 2\n1 2\n1 3", (3, 3), "If it counts the nodes"),
        ("1 2\n2 3\nSource: me", (5, 3), "(line 3) is the only one between words"),
        ("1 21 23\n2 24 20\n3 19 19", (6, 3), "If they are points"),
        ("x,y,z\n0,0,0\n0,1,5", (2, 1), "leave 'z' out"),
    ],
)
def test_an_assumption_is_a_notice(text, size, notice):
    network = read(text.encode())
    assert (network.nodes, network.edges) == size
    assert notice in said(network)


def test_a_radius_that_links_every_pair_is_a_notice():
    assert "every pair" in said(read(b"x,y\n0,0\n0,1\n1,0\n1,1", radius=9))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Source,Target,Weight\na,b,1,5\nb,c,2,5", "line 2 has more cells"),
        ("source,weight\na,2\nb,3", "one column of nodes"),
        ("(1, 2)\n(2, 3)", "punctuation"),
        ("from,to\na,b\nb", "line 3 has no node under 'to'"),
        ('from,to\n"a,b\nb,c', "never closed, from line 2"),
        ("id,x,y\n1,0,0\n1,1,1", "2 nodes have the id '1'"),
    ],
)
def test_a_table_that_would_be_misread_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text.encode())


@pytest.mark.parametrize("length", [1, 7, 8, 9, 32, 33])
@pytest.mark.parametrize("mixer", [labels._MIXER, np.uint64(0)], ids=["hashed", "all collide"])
def test_names_that_differ_in_one_letter_are_told_apart(monkeypatch, length, mixer):
    monkeypatch.setattr(labels, "_MIXER", mixer)
    names = ["a" * length, *("a" * at + "b" + "a" * (length - at - 1) for at in range(length))]
    names += ["a" * (length + 1), "é"]
    rows = [f"{first},{second}" for first, second in pairwise(names)]
    assert read("\n".join(["from,to", *rows]).encode()).labels == tuple(names)
