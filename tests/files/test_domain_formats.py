"""The file formats of particular domains, and the rules that read them."""

import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.io import savemat

from engine import InputError, read
from engine.cli.main import main
from engine.files.content import Content
from engine.files.formats import read_content
from engine.files.raw import Options
from tests.files.trials import refusals_under_damage, same_edges

SAVED = Path(__file__).parents[1] / "samples"
PATH = {("a", "b"): 2, ("b", "c"): 4}
CASE = """function mpc = three
%{
mpc.branch = [9 9];
%}
mpc.bus = [1 3 0; 2 1 7.5; 3 1 0; 4 4 0];  % the last is isolated
mpc.branch = [
  1, 2, 9, 0.5, 0 0 0 0 0 0 1;
  3  2  9 -0.25 ...
     0 0 0 0 0 0 1
  3  4  9  1    0 0 0 0 0 0 1;
];
"""
INP = """[JUNCTIONS]
a 0 ; low
b 0
[TANKS]
c 9
[PIPES]
p1 a b 0.5 12 100
p2 c b 0.5 12 100
[pumps]
p3 b c HEAD 1
[END]
"""
TNTP = "<NUMBER OF NODES> 3\n<NUMBER OF LINKS> 3\n~\na b 9 0.5 1;\nb a 9 0.5 1;\nb c 9 .25 1;"


def lines(*paths, points=(), **more):
    shapes = [("Point", place, {"name": name}) for name, place in points]
    shapes += [("LineString", path, {}) for path in paths]
    features = [
        {"type": "Feature", "properties": about, "geometry": {"type": kind, "coordinates": at}}
        for kind, at, about in shapes
    ]
    return json.dumps({"type": "FeatureCollection", "features": features, **more})


PLANE = lines(
    [[0, 0], [0.3, 0], [0.3, 0.2]],
    [[0.3, 0.45], [0.3, 0.2]],
    points=[("a", [0, 0]), ("b", [0.3, 0.2]), ("c", [0.3, 0.45])],
    crs={"properties": {"name": "EPSG:25832"}},
)
SAMPLES = {
    "geojson": PLANE,
    "epanet": INP,
    "tntp": TNTP,
    "tgf": "1 a\n2 b\n3 c\n#\n1 2 2\n2 3 4\n",
    "json": '{"u": "a", "v": "b", "weight": 2}\n{"u": "b", "v": "c", "weight": 4}\n',
    "edges": "a b {'weight': np.float64(2.0), 'via': 'x, y'}\nb c {'via': [1, 2], 'weight': 4}",
    "matrix": "Distances in km\n,a,b,c\na,0,0.5,inf\nb,0.5,0,0.25\nc,inf,0.25,0",
}


def weights(network):
    found, labels = network.weights.todok().items(), network.labels
    return {tuple(sorted((labels[a], labels[b]))): weight for (a, b), weight in found}


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_gives_the_path_and_survives_damage(name, copies):
    network = read(SAMPLES[name].encode())
    assert (network.format, weights(network)) == (name, pytest.approx(PATH))
    assert refusals_under_damage(SAMPLES[name].encode(), "file", times=copies(150)) > 0


@pytest.mark.parametrize("name", SAMPLES)
def test_each_format_keeps_to_the_limit_on_size(name, monkeypatch):
    monkeypatch.setattr("engine.model.network.checks.MAX_NODES", 2)
    with pytest.raises(InputError, match="limit"):
        read(SAMPLES[name].encode())


def test_a_case_is_read_as_text_or_from_matlab_and_never_run():
    network = read(f"{CASE}mpc.branch(:, 4) = 1;".encode())
    assert weights(network) == {("1", "2"): 2, ("2", "3"): 4}
    assert network.columns["demand"].tolist() == [0, 7.5, 0, 0]
    assert "line 12 on changes the case" in network.warnings[1]
    assert "negative on 1 branch" in network.warnings[0]
    branch = [[1, 2, 0, 0.5, *[0] * 6, 1]]
    savemat(file := io.BytesIO(), {"mpc": {"bus": [[1, 3, 0], [2, 1, 0]], "branch": branch}})
    assert weights(read(file.getvalue())) == {("1", "2"): 2}


@pytest.mark.parametrize("text", [CASE[:-25], TNTP[:-14], PLANE[:-20], "EDGE_SE2 0 1 1 0 0 5 0"])
def test_a_file_that_is_cut_off_is_told_so(text):
    with pytest.raises(InputError, match="cut short"):
        read(text.encode())


def test_a_pose_weighs_by_the_mean_variance_of_its_position():
    # The inverse of [[2, 1], [1, 4]] has the trace 6/7.
    assert weights(read(b"EDGE_SE2 0 1 0 0 0 2 1 0 4 0 99")) == {("0", "1"): pytest.approx(7 / 3)}


def test_a_line_on_the_globe_is_measured_in_metres_and_a_missed_junction_is_a_warning():
    network = read(lines([[10, 0], [10, 1], [10, 2]], [[10, 1], [11, 1]]).encode())
    assert 1 / weights(network)["1", "2"] == pytest.approx(2 * 111_195, rel=1e-5)
    assert network.columns["latitude"].tolist() == [0, 2, 1, 1]
    assert "passes through a node" in network.warnings[0]


@settings(max_examples=40)
@given(st.integers(0, 999), st.sampled_from([" ", ",", "\t", ";"]), st.booleans())
def test_lists_of_neighbours_give_their_graph(seed, separator, both_ways):
    graph = nx.connected_watts_strogatz_graph(9, 4, seed % 2 / 2, seed=seed)
    rows = (separator.join(map(str, [node, *graph[node]])) for node in graph)
    text = "\n".join(rows if both_ways else nx.generate_adjlist(graph, separator))
    assert same_edges(read(text.encode()), {(str(a), str(b)): 1 for a, b in graph.edges})


@pytest.mark.parametrize(
    "text", ["a: b, c\nb: c", "a: b c\nb: c", 'node,neighbours\na,"b,c"\nb,c', "a: [b, c]\nb: [c]"]
)
def test_marked_lists_of_neighbours(text):
    assert weights(read(text.encode())) == {("a", "b"): 1, ("a", "c"): 1, ("b", "c"): 1}


@pytest.mark.parametrize("lower", [False, True])
@pytest.mark.parametrize("diagonal", [False, True])
@pytest.mark.parametrize("padded", [False, True])
def test_a_triangle_in_any_layout(lower, diagonal, padded):
    full = np.add.outer(np.arange(5.0), np.arange(5)) + 0.5
    np.fill_diagonal(full, 0)
    kept = np.tri(5, k=diagonal - 1, dtype=bool)
    cells = np.where(kept if lower else kept.T, full.astype(str), "")
    text = "\n".join(",".join(row if padded else filter(None, row)) for row in cells)
    assert read(text.encode()).weights.toarray().tolist() == full.tolist()


@settings(max_examples=60)
@given(st.integers(0, 999), st.permutations(range(5)), st.booleans(), st.booleans())
def test_the_ends_are_found_wherever_they_stand(seed, order, headed, named):
    graph = nx.connected_watts_strogatz_graph(20, 4, 0.3, seed=seed)
    graph = nx.relabel_nodes(graph, lambda node: f"n{node}" if named else str(node))
    rows = [[a, b, 1000 + at, "LINK", at / 7 + 0.01] for at, (a, b) in enumerate(graph.edges)]
    frame = pd.DataFrame(rows, columns=["this", "that", "serial", "sort", "misc"]).iloc[:, order]
    network = read(frame.to_csv(index=False, header=headed).encode(), weights="ignore")
    assert same_edges(network, dict.fromkeys(graph.edges, 1))


def test_two_pairs_that_would_both_do_are_named_with_their_options():
    rows = [f"x{at},{at % 7},{(at + 1) % 7},n{at % 5},n{(at + 2) % 5}" for at in range(14)]
    with pytest.raises(InputError, match=r"source=2 --column target=3.*source=4"):
        read("\n".join(rows).encode())


@pytest.mark.parametrize(
    ("header", "options", "weight", "passed_over"),
    [
        ("frequency,length", {}, 1 / 4, "'frequency'"),
        ("Duration,Length", {}, 1 / 4, "'Duration'"),
        ("value,std_dev_mm", {}, 1 / 16, "'value'"),
        ("distance,Variance", {}, 1 / 4, "'distance'"),
        ("sigma,weight", {}, 4, "'sigma'"),
        ("weight,sigma", {"weights": "sigma"}, 1 / 16, "'weight'"),
    ],
)
def test_the_order_of_precedence_among_weights(header, options, weight, passed_over):
    network = read(f"from,to,{header}\na,b,7,4".encode(), **options)
    assert weights(network) == {("a", "b"): weight}
    assert f"passed over {passed_over}" in network.warnings[0]


@pytest.mark.parametrize(
    ("text", "repeats", "weight"),
    [
        ("a,b,1\nb,a,3", "auto", 2),
        ("a,b,1\nb,a,3", "add", 4),
        ("a,b\nb,a\na,b", "add", 3),
        ("graph { a -- b [weight=1]; b -- a [weight=3] }", "auto", 4),
        ("graph { a -- b [weight=1]; b -- a [weight=3] }", "average", 2),
        ("digraph { a -> b [weight=1]; b -> a [weight=3] }", "auto", 2),
    ],
)
def test_repeats(text, repeats, weight):
    assert weights(read(text.encode(), repeats=repeats)) == {("a", "b"): weight}


def test_a_frame_is_matched_by_its_labels_and_rounding_is_no_edge():
    graph = nx.Graph([(5, 7, {"weight": 2}), (7, 9, {"weight": 4})])
    wanted = {("5", "7"): 2, ("7", "9"): 4}
    assert weights(read(nx.to_pandas_adjacency(graph)[[9, 5, 7]])) == wanted
    edges = nx.to_pandas_edgelist(graph)
    assert weights(read(edges.pivot(index="source", columns="target", values="weight"))) == wanted
    laplacian = np.array([[2, -2, 1e-17], [-2, 6, -4], [1e-17, -4, 4]])
    assert weights(read(laplacian)) == {("0", "1"): 2, ("1", "2"): 4}


def test_a_height_counts_on_the_globe_too():
    text = b"id,lat,lon,alt\na,50,8,0\nb,50,8,30\nc,50,8,100"
    assert weights(read(text, radius=50, columns={"z": "alt"})) == {("a", "b"): 1}


@pytest.mark.parametrize(
    ("text", "edges", "warning"),
    [
        ("s,b,c,d,All\na,1,2,,3\nb,,4,,4\nc,,,5,5\nAll,1,6,5,12", 4, "'All' of totals"),
        ("A survey,,,\n,1,1,\n,,1,\n,,,1", 4, "triangle"),
        ("My survey\na;b;c\nb;a;c\nc;a;b;d\nd;c", 4, "'My survey'"),
        ("name,bus0,bus1,length\n10,1,2,\n13,2,3,\n16,3,1,", 3, "weight 1"),
    ],
)
def test_what_stands_around_the_data_is_not_read_as_data(text, edges, warning):
    network = read(text.encode())
    assert network.edges == edges
    assert warning in " ".join(network.warnings)


def test_a_row_of_totals_is_known_by_its_sums_wherever_its_label_stands():
    network = read(b"x,y,name\n1,1,a\n2,1,b\n4,1,c\n7,3,Total")
    assert network.labels == ("a", "b", "c")
    assert "'Total'" in network.warnings[0]


def raw_network(text):
    return read_content(Content(text.encode(), "file"), Options())


def test_a_section_of_epanet_may_be_named_in_the_singular():
    singular = INP.replace("S]", "]").replace("s]", "]")
    assert weights(read(singular.encode())) == pytest.approx(PATH)


def test_links_under_an_unknown_heading_of_epanet_are_a_warning():
    network = read(INP.replace("[pumps]", "[Boosters]").encode())
    assert weights(network) == {("a", "b"): 2, ("b", "c"): 2}
    assert "Left out 1 link under '[Boosters]'" in network.warnings[0]


@pytest.mark.parametrize("section", ["[CURVES]\nq a b", "[NOTES]\nsee a map"])
def test_a_section_of_epanet_that_holds_no_links_is_no_warning(section):
    network = read(INP.replace("[END]", f"{section}\n[END]").encode())
    assert network.warnings == read(INP.encode()).warnings


def test_odometry_joins_poses_that_are_consecutive_in_order_of_id():
    pairs = ["8 10", "20 10", "8 20", "20 100"]
    rows = [f"EDGE_SE2 {pair} 0 0 0 1 0 0 1 0 1" for pair in pairs]
    rows += ["EDGE_SE2_XY 8 9 0 0 1 0 1", "VERTEX_XY 9 0 0", "VERTEX_SE2 50 0 0 0"]
    # 9 is a landmark, which does not part 8 from 10. The pose 50 does part 20 from 100.
    assert raw_network("\n".join(rows)).edge_columns["odometry"].tolist() == [1, 1, 0, 0, 0]


def test_toro_has_odometry_too():
    text = "\n".join(f"EDGE2 {pair} 0 0 0 1 0 1 1 0 0" for pair in ["0 1", "1 2", "2 0"])
    assert raw_network(text).edge_columns["odometry"].tolist() == [1, 1, 0]


def with_generators(*limits):
    rows = (f"{bus} 0 0 0 0 1 100 1 {pair}" for bus, pair in enumerate(limits, start=1))
    return read(f"{CASE}mpc.gen = [{'; '.join(rows)}];".encode())


def test_a_dispatchable_load_is_no_generator_but_storage_and_a_condenser_are():
    network = with_generators("0 -30", "5 -5", "0 0")
    assert network.columns["generator"].tolist() == [0, 1, 1, 0]
    assert any("1 dispatchable load " in notice for notice in network.notices)


def test_generators_with_no_pmin_are_no_loads():
    assert with_generators("0", "5").columns["generator"].tolist() == [1, 1, 0, 0]


@pytest.mark.parametrize(("pmax", "warned"), [("Inf", True), ("9999", False)])
def test_a_generator_with_no_limit_is_a_warning(pmax, warned):
    said = " ".join(with_generators("5 0", f"{pmax} 0").warnings)
    assert ("infinite at 1 bus, such as '2'" in said) == warned


@pytest.mark.parametrize("sort_keys", [False, True])
@pytest.mark.parametrize(
    ("kind", "coordinates", "size"),
    [
        ("LineString", [[0, 0], [1, 0], [1, 1]], (2, 1)),
        ("LineString", [[at / 1e4, 0] for at in range(6000)], (2, 1)),
        ("MultiLineString", [[[0, 0], [1, 0]], [[1, 0], [1, 1]]], (3, 2)),
        ("MultiPoint", [[0, 0], [1, 0], [3, 0]], (3, 2)),
    ],
)
def test_a_bare_geometry_is_geojson(kind, coordinates, size, sort_keys):
    shape = {"crs": {"properties": {"name": "CRS84"}}, "type": kind, "coordinates": coordinates}
    network = read(json.dumps(shape, sort_keys=sort_keys).encode())
    assert (network.format, network.nodes, network.edges) == ("geojson", *size)


def test_a_geometry_inside_a_node_does_not_make_a_file_geojson():
    node = {"id": "a", "at": {"type": "Point", "coordinates": [0, 0]}}
    document = {"nodes": [node, {"id": "b"}], "links": [{"source": "a", "target": "b"}]}
    assert read(json.dumps(document).encode()).format == "json"


@pytest.mark.parametrize(
    "name",
    [
        "version-1.json",
        "links-1.json",
        "version-1.csv",
        "83408c7/result.json",
        "83408c7/result.csv",
    ],
)
def test_a_saved_result_given_as_a_network_points_to_the_study(name):
    with pytest.raises(InputError, match=r"is a saved .*--output NAME\.study\.json"):
        read(SAVED / name)


@pytest.mark.parametrize("command", ["sweep path:4 -k 2", "evaluate path:4 --leader 1"])
def test_the_printed_json_of_a_command_points_to_the_study(command, capsys):
    main([*command.split(), "--json"])
    with pytest.raises(InputError, match="is a saved result"):
        read(capsys.readouterr().out.encode())


def test_saved_links_are_read_as_edges():
    assert weights(read(SAVED / "83408c7/links.csv")) == {("A", "D"): 1}
