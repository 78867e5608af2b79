import io
import random
import subprocess
import sys
from contextlib import suppress

import networkx as nx
import numpy as np
import pandas as pd
import pytest

from engine.files import content, read
from engine.model.errors import InputError
from tests.oracles import real_network

CSV = "source,target,weight\nJosé,Ann Lee,1.5\nAnn Lee,007,2\n007,NA,4\n"
EDGES = {("Ann Lee", "José"): 1.5, ("007", "Ann Lee"): 2, ("007", "NA"): 4}
GRAPH = nx.Graph([(a, b, {"weight": w}) for (a, b), w in EDGES.items()])
GML = "\n".join(nx.generate_gml(GRAPH)).encode()
GRAPHML = "\n".join(nx.generate_graphml(GRAPH)).encode()


def edges(network):
    found = network.weights.todok().items()
    return {tuple(sorted((network.labels[i], network.labels[j]))): w for (i, j), w in found}


@pytest.mark.parametrize(
    "source",
    [
        *(CSV.encode(code) for code in ("utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252")),
        CSV.replace("\n", "\r").encode(),
        CSV.replace(",", ";").replace(".", ",").encode(),
        CSV.replace(",", "\t").encode(),
        CSV.replace("\n", ",,\n\n").encode(),
        CSV.replace("Ann Lee", "Ann\u00a0Lee", 1).encode(),
        f"My network, 2020\n\n{CSV}Total,,7.5\n".encode(),
        ",Weight,TO,From\n0,1.5,José,Ann Lee\n1,2,Ann Lee,007\n2,4,007,NA".encode(),
        'José "Ann Lee" 1.5\n# note\n"Ann Lee"  007 2\n007 NA 4'.encode(),
        io.BytesIO(CSV.encode()),
        GML,
        GRAPHML,
        GRAPH,
        nx.to_pandas_edgelist(GRAPH),
        nx.to_pandas_adjacency(GRAPH),
    ],
)
def test_every_form_gives_the_same_network(source):
    assert edges(read(source)) == EDGES


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2\n2 1\n1 2\n3 3", {("1", "2"): 1}),
        ("1 2 1\n1 2 2\n2 1 5\n2 3 0", {("1", "2"): 4}),
        ("from,to,cost\na,b,2\na,b,4", {("a", "b"): 0.75}),
        ("% sym unweighted\n1 2 5", {("1", "2"): 1}),
        ("from,to,line\n1,2,5", {("1", "2"): 1}),
        ("7 007\n7 1e3", {("007", "7"): 1, ("1e3", "7"): 1}),
        ("1 2 0,5\n2 3 1,5", {("1", "2"): 0.5, ("2", "3"): 1.5}),
        ("1 2 {'weight': 4}\n2 3 {}", {("1", "2"): 4, ("2", "3"): 1}),
        ("7 +7\n0 -0", {("+7", "7"): 1, ("-0", "0"): 1}),
        ("7 07 1e-05", {("07", "7"): 1e-5}),
        ("source,target\nsource,a", {("a", "source"): 1}),
        ("start,end,source\na,b,web", {("a", "b"): 1}),
        ("3 2\n1 2 5\n2 3 4", {("1", "2"): 5, ("2", "3"): 4}),
        ("1 2 3\n2 3 1\n3 1 2", {("1", "2"): 3, ("2", "3"): 1, ("1", "3"): 2}),
        ("#a,#b\n#b,c", {("#a", "#b"): 1, ("#b", "c"): 1}),
    ],
)
def test_rules_for_repeats_weights_and_labels(text, expected):
    assert edges(read(text.encode())) == expected


def test_notices_count_what_was_changed():
    notices = " ".join(read(b"1 2\n2 1\n1 2\n1 2\n3 3").notices)
    for part in ("1 self-loop", "2 repeats", "1 edge given in both", "1 isolated node"):
        assert part in notices


def test_a_laplacian_gives_its_weights():
    laplacian = np.array([[2, -2, 0], [-2, 5, -3], [0, -3, 3]])
    assert edges(read(laplacian)) == {("0", "1"): 2, ("1", "2"): 3}


def test_degrees_become_metres_also_across_the_date_line():
    network = read(b"id,lat,lon\na,60,179.99\nb,60,-179.99\nc,60.02,179.99", radius=1200)
    a, b, c = network.positions
    assert edges(network) == {("a", "b"): 1}
    assert np.linalg.norm([b - a, c - a], axis=1) == pytest.approx([1112, 2224], rel=1e-3)


def test_a_node_table_brings_names_positions_and_gains():
    nodes = b"id,name,x,y,gain\n2,Salem,1,1,5\n1,Salem,0,0,4\n9,Far,3,3,6"
    network = read(b"1 2\n2 3", nodes=nodes)
    assert network.labels == ("Salem (1)", "Salem (2)", "3", "Far")
    np.testing.assert_array_equal(network.columns["gain"], [4, 5, np.nan, 6])
    np.testing.assert_array_equal(network.positions[:, 0], [0, 1, np.nan, 3])


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (b"", "empty"),
        (bytes(range(256)), "binary"),
        (b"1 2 1\n\n2 3 -1", r"line 3\) has weight -1"),
        (b"from,to,weight\n1,2,1\n2,3,high", "line 3.*not a number"),
        (b'from,to,weight\n1,2,"1,234"', "decimals or thousands"),
        (b"from,to\na,b\nRoy, B,c", "line 3 has more cells"),
        (b"1 21.5 23\n2 24.5 20", "point or an edge"),
        (b"1 2\n2 3 4\n3 4 5 6 7", "lists of neighbours"),
        (GML[:-9], "not valid GML"),
        (GRAPHML[:-9], "not valid XML"),
        (b'<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
        (np.ones((2, 3)), "square"),
        (pd.DataFrame(), "empty"),
        ("no such file.csv", "no file"),
    ],
)
def test_bad_input_is_told_its_cause(source, message):
    with pytest.raises(InputError, match=message):
        read(source)


def test_a_file_over_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 10)
    with pytest.raises(InputError, match="over the limit"):
        read(io.BytesIO(CSV.encode()))


@pytest.mark.parametrize("valid", [CSV.encode(), b"1 2 3\n2 3 4\n", b"x;y\n1;2\n3;4", GML, GRAPHML])
def test_a_damaged_file_gives_a_network_or_an_input_error(valid, copies):
    rng = random.Random(0)
    for _ in range(copies(100)):
        data = bytearray(valid)
        for _ in range(3):
            at = rng.randrange(len(data) + 1)
            data[at : at + rng.randrange(4)] = [rng.choice(b'\n\t ,;"#[]<-.0e\xff')]
        with suppress(InputError):
            network = read(bytes(data))
            assert network.edges > 0 or "no links yet" in " ".join(network.notices)


def test_a_matrix_is_read_without_loading_pandas_or_networkx():
    code = "import sys, numpy, engine.files as f; f.read(numpy.ones((2, 2))); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").split()
    assert not {"pandas", "networkx"} & set(loaded)


@pytest.mark.parametrize(
    ("name", "size"),
    [
        ("newman_lesmis.gml", (77, 254)),
        ("topologyzoo_Kdl.gml", (754, 895)),
        ("osmnx_streets_xy.graphml", (84, 96)),
        ("yed_genewikiworld.graphml", (17, 39)),
        ("large_road_california.cedge", (21048, 21693)),
        ("snap_ca-GrQc.txt", (5242, 14484)),
        ("csv_london-tube-connections.csv", (302, 349)),
    ],
)
@pytest.mark.extended
def test_public_files_have_their_known_size(name, size):
    network = read(real_network(name))
    assert (network.nodes, network.edges) == size
