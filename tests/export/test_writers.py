import csv
import io
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine
from engine.export import LINK_WRITERS, WRITERS

SAMPLES = Path(__file__).parents[1] / "samples"
STUDY = engine.open_study(SAMPLES / "version-1.study.json")
RESULT = engine.select(STUDY.network, **STUDY.settings)


def written(ending, answer=RESULT):
    return WRITERS[ending].write(answer)


def graph(data):
    return nx.read_graphml(io.BytesIO(data))


@pytest.mark.parametrize("version", [1, 2])
def test_every_name_of_each_version_is_still_written(version):
    result = (
        RESULT
        if version == 1
        else engine.select(SAMPLES / "version-2.geojson", tolerance=3, leader_error=1)
    )
    names = {
        ".json": lambda data: set(json.loads(data)),
        ".csv": lambda data: set(next(csv.reader(data.decode("utf-8-sig").splitlines()))),
        ".graphml": lambda data: {*graph(data).graph, *next(iter(graph(data).nodes.values()))},
    }
    for ending, named in names.items():
        old = named((SAMPLES / f"version-{version}{ending}").read_bytes())
        assert {"format_version", "objective"} <= old <= named(written(ending, result))


def test_networkx_finds_the_leaders_variances_and_positions():
    found = graph(written(".graphml"))
    assert [label for label, leads in found.nodes(data="leader") if leads] == list(RESULT.leaders)
    assert found.nodes["=1+1"] == pytest.approx(
        {"label": "=1+1", "x": 1, "y": 0.5, "leader": False, "variance": 1 / 1.5 / 2, "gain": 2}
    )
    assert found.edges["<b>x</b>", "=1+1"]["weight"] == 1


def test_graphml_reads_back_with_the_same_objective():
    back = engine.read(written(".graphml"))
    grounded = [[1 + 1, -1, 0, 0], [-1, 1.5, -0.5, 0], [0, -0.5, 4.5 + 3, -4], [0, 0, -4, 4]]
    objective = engine.evaluate(back, RESULT.leaders, kappa="gain").objective
    assert objective == pytest.approx(np.trace(np.linalg.inv(grounded)))


def test_graphml_keeps_awkward_labels_and_a_column_whose_name_is_taken():
    links = engine.generate("path:3").weights
    network = engine.Network(("a\n\tb ", "]]>&amp;", "\x01"), links, columns={"leader": [5, 6, 7]})
    found = graph(written(".graphml", engine.select(network, 1)))
    assert dict(found.nodes(data="input_leader")) == {"a\n\tb ": 5, "]]>&amp;": 6, "\\x01": 7}
    assert found.graph["positions"] == "layout"


def test_a_sweep_has_every_count_in_graphml():
    results = engine.sweep(engine.generate("path:5"), [1, 2], mode="noise-free")
    found = graph(written(".graphml", results))
    assert found.graph["objective_1"] == pytest.approx(1 + 1 + 2 + 2)
    assert sum(leads for _, leads in found.nodes(data="leader_2")) == 2


def test_every_file_has_the_error_and_the_least_error_and_reads_back():
    places = b"id,latitude,longitude,error\na,51.5,-0.1,7\nb,51.6,-0.2,8\nc,51.7,-0.1,9\n"
    network = engine.read(b"from,to,sigma (mm)\na,b,3\nb,c,4\n", nodes=places)
    asked = {"mode": "noise-free", "criterion": "worst"}
    result = engine.evaluate(network, ["a"], **asked)
    expected = pytest.approx([5, 4])  # from a, √(3² + 4²); from b, the longer link
    [row] = csv.DictReader(written(".csv", result).decode("utf-8-sig").splitlines())
    assert list(row)[-2:] == ["error", "least_error"]
    graphml, geojson = written(".graphml", result), written(".geojson", result)
    for figures in (row, graph(graphml).graph, json.loads(geojson)["results"][0]):
        assert [float(figures["error"]), float(figures["least_error"])] == expected
    for back in map(engine.read, (graphml, geojson)):
        assert back.columns["error"].tolist() == [7, 8, 9]
        assert engine.evaluate(back, ["a"], **asked).error == pytest.approx(5)


def test_a_rate_has_no_error():
    result = engine.select(engine.generate("path:3"), 1, criterion="convergence")
    [row] = csv.DictReader(written(".csv", result).decode("utf-8-sig").splitlines())
    assert (row["error"], row["least_error"]) == ("", "")
    assert "error" not in graph(written(".graphml", result)).graph


def test_the_files_of_links_have_the_error_but_for_the_table_of_links():
    result = engine.add_links(engine.generate("path:3"), 1, leaders=["1"], mode="noise-free")
    error = pytest.approx(((2 / 3 + 2 / 3) / 2 / 3) ** 0.5)  # a triangle; the dynamics halve Σᵢᵢ
    [row] = csv.DictReader(LINK_WRITERS[".csv"].write(result).decode("utf-8-sig").splitlines())
    assert "error" not in row  # A reader would take it for the link's own.
    for figures in (result.to_dict(), graph(LINK_WRITERS[".graphml"].write(result)).graph):
        assert float(figures["error"]) == error
        assert float(figures["least_error"]) == error


def test_exports_keep_the_ids_and_the_degrees_of_latitude(tmp_path):
    places = b"id,name,latitude,longitude\n7,Ash,51.5,-0.1\n8,Elm,51.6,-0.2\n9,Oak,51.7,-0.1\n"
    network = engine.read(b"source,target\n7,8\n8,9\n", nodes=places)
    result = engine.select(network, 1, mode="noise-free")
    for ending in ("csv", "geojson", "graphml", "json"):
        engine.save(result, tmp_path / f"a.{ending}")
    [row] = csv.DictReader((tmp_path / "a.csv").read_text("utf-8-sig").splitlines())
    assert [row[key] for key in ("id", "latitude", "longitude")] == ["8", "51.6", "-0.2"]
    assert json.loads((tmp_path / "a.json").read_text("utf-8"))["leader_ids"] == ["8"]
    assert nx.read_graphml(tmp_path / "a.graphml").nodes[result.leaders[0]]["latitude"] == 51.6
    features = json.loads((tmp_path / "a.geojson").read_text("utf-8"))["features"]
    [leader] = [each for each in features if each["properties"].get("leader")]
    assert leader["geometry"] == {"type": "Point", "coordinates": [-0.2, 51.6]}
    assert [each["geometry"]["type"] for each in features].count("LineString") == 2


def test_geojson_is_refused_without_degrees(tmp_path):
    with pytest.raises(engine.InputError, match="needs latitudes"):
        engine.save(engine.select(engine.generate("lattice:2x2"), 1), tmp_path / "a.geojson")


def test_the_version_1_map_opens_whole():
    network = engine.read(SAMPLES / "version-1.geojson")
    assert network.labels == ("Ash", "Elm", "Oak")
    assert network.columns["latitude"].tolist() == [51.5, 51.6, 51.7]
    result = engine.evaluate(network, ["Elm"], mode="noise-free")
    assert result.objective == pytest.approx(1 / 2 + 1 / 4)
