"""Links keep their columns, and nodes their text and units, wherever a network goes."""

import json
from dataclasses import replace
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine
from engine.links import edited

LINKS = """from,to,sigma (mm),price,built,crew
A,B,1,$400,yes,=north
B,C,2,$250,no,<south>
C,C,1,$1,no,loop
C,D,1,$300,yes,
"""
NODES = (
    "id,price,sigma,soil\nA,900,0.2 cm,rock\nB,TBD,0.3 cm,clay\nC,700,0.2 cm,\nD,800,0.1 cm,rock"
)
NETWORK = engine.read(LINKS.encode(), nodes=NODES.encode())
SAMPLE = Path(__file__).parents[1] / "samples" / "version-4.study.json"
ASKED = {"leader_error": "sigma", "cost": "price", "forbid": "B"}


def rows(network, *names):
    frame = network.link_frame().replace({np.nan: None})
    return sorted(frame[["source", "target", *names]].to_numpy().tolist())


def saved(answer, path):
    engine.save(answer, path)
    return path


def test_each_link_has_its_row():
    assert rows(NETWORK, "weight", "price", "built", "crew") == [
        ["A", "B", 1, 400, 1, "=north"],
        ["B", "C", 0.25, 250, 0, "<south>"],
        ["C", "D", 1, 300, 1, ""],
    ]
    assert list(NETWORK.link_columns) == ["sigma (mm)", "price", "built", "crew"]


def test_links_with_only_a_weight_have_no_columns():
    network = engine.read(b"from,to,length\na,b,2\nb,c,4")
    assert (network.link_columns, rows(network, "weight")[0]) == ({}, ["a", "b", 0.5])


@pytest.mark.parametrize(("repeats", "shares"), [("add", [2, 4]), ("average", [1, 2])])
def test_the_rows_of_one_pair_share_its_weight(repeats, shares):
    network = engine.read(b"from,to,weight,price\na,b,2,10\nb,a,4,20\nb,c,1,5", repeats=repeats)
    assert network.link_frame()["weight"].tolist() == [*shares, 1]
    assert network.link_columns["price"].tolist() == [10, 20, 5]


def test_the_columns_follow_the_largest_component_and_a_second_reading():
    network = engine.read(b"from,to,tag\nx,y,far\na,b,one\nb,c,two", nodes=b"id,soil\nb,clay")
    part = engine.read(network, nodes=b"id,price\nc,5").largest_component
    assert rows(part, "tag") == [["a", "b", "one"], ["b", "c", "two"]]
    assert part.text_columns == {"soil": ["", "clay", ""]}


def test_an_added_link_has_empty_cells_and_a_cut_one_no_row():
    network = edited(NETWORK, added=[("A", "D", 3), ("A", "B", 2)], cut=[("B", "C")])
    frame = network.link_frame().fillna(0)
    assert frame[["weight", "price"]].to_numpy().tolist() == [[1, 400], [1, 300], [3, 0], [2, 0]]


def test_a_network_can_still_be_given_other_weights_or_fewer_nodes():
    assert replace(NETWORK, weights=2 * NETWORK.weights).link_frame()["weight"].max() == 2
    fewer = replace(NETWORK, labels=("A", "B"), weights=NETWORK.weights[:2, :2], columns={})
    assert (fewer.text_columns, fewer.link_columns) == ({}, {})


def test_the_fingerprint_tells_link_columns_apart():
    other = engine.read(LINKS.replace("north", "west").encode(), nodes=NODES.encode())
    assert other.fingerprint != NETWORK.fingerprint


@pytest.mark.parametrize("ending", [".study.json", ".graphml"])
def test_a_saved_network_opens_with_its_columns_and_gives_the_same_answer(ending, tmp_path):
    result = engine.select(NETWORK, 1, **ASKED)
    network = engine.read(saved(result, tmp_path / f"a{ending}"))
    price = "price" if "study" in ending else "price ($)"
    assert rows(network, price, "built", "crew") == rows(NETWORK, "price", "built", "crew")
    assert (network.text_columns["price"][1], network.warnings) == ("TBD", ())
    # D leads with 1 mm, and the others add 1, 1 + 4 and 1 + 4 + 1.
    assert engine.select(network, 1, **ASKED).objective == pytest.approx(4 + 12)


def test_graphml_has_one_edge_for_a_pair_with_all_of_its_values(tmp_path):
    network = engine.read(b"from,to,length,tag\na,b,2,x1\na,b,4,x1\nb,c,1,x2", weights="ignore")
    file = saved(engine.select(network, 1), tmp_path / "a.graphml")
    assert nx.read_graphml(file).edges["a", "b"] == {"weight": 1, "length": "2; 4", "tag": "x1"}
    assert not engine.read(file).weighted


@pytest.mark.parametrize(
    ("links", "nodes", "error", "version"),
    [
        ("from,to,sigma (mm)\na,b,1", "id,ok,sigma (m)\na,yes,1\nb,no,1", "sigma", 3),
        ("from,to,sigma (mm)\na,b,1", None, "2", 3),
        ("from,to,sigma (mm)\na,b,1", None, "2mm", 4),
        ("from,to,sigma (mm),price\na,b,1,5", None, "2", 4),
        ("from,to,sigma (mm)\na,b,1", "id,soil\na,rock\nb,clay", "2", 4),
        ("from,to,sigma (mm)\na,b,1", "id,price\na,$1\nb,$2", "2", 4),
    ],
)
def test_a_study_has_the_lowest_version_that_loses_nothing(links, nodes, error, version, tmp_path):
    network = engine.read(links.encode(), nodes=nodes and nodes.encode())
    file = saved(engine.select(network, 1, leader_error=error), tmp_path / "a.study.json")
    assert json.loads(file.read_bytes())["format_version"] == version


def test_the_sample_of_version_4_opens_whole():
    study = engine.open_study(SAMPLE)
    assert rows(study.network, "weight", "price", "crew") == rows(
        NETWORK, "weight", "price", "crew"
    )
    assert study.network.text_columns == NETWORK.text_columns
    assert engine.select(study.network, **study.settings).objective == pytest.approx(16)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"numbers":[400.0,', '"numbers":[', "2 entries in place of 3"),
        ('"texts":["900",', '"texts":[900,', "a list of texts"),
        ('{"sources":[0,', '{"sources":[9,', "from 0 to 3"),
        ('"weights":[1.0,', '"weights":[0,', "not a positive number"),
        ('{"sigma":"cm"}', '{"sigma":1}', "an object of texts"),
    ],
)
def test_a_damaged_column_of_a_study_is_refused(old, new, cause):
    with pytest.raises(engine.InputError, match=cause):
        engine.open_study(SAMPLE.read_bytes().replace(old.encode(), new.encode()))
