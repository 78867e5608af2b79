"""The files that release 83408c7 wrote, of the line A–B–C–D with errors of 1, 2 and 1 mm."""

import csv
import json
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import engine

SAMPLES = Path(__file__).parents[1] / "samples" / "83408c7"
LINE = np.array([[0, 1, 0, 0], [1, 0, 1 / 4, 0], [0, 1 / 4, 0, 1], [0, 0, 1, 0]])
RING = LINE + np.eye(4, k=3) + np.eye(4, k=-3)
NETWORKS = ["result.study.json", "result.graphml", "result.geojson"]
NETWORKS += ["links.study.json", "links.graphml"]


def content(path):
    """A file's values by name, but for those that differ between runs or releases."""
    if path.suffix == ".csv":
        found = next(csv.DictReader(path.read_text("utf-8-sig").splitlines()))
    elif path.suffix == ".graphml":
        graph = nx.read_graphml(path)
        found = graph.graph | graph.nodes["B"]
    else:
        found = json.loads(path.read_bytes())
    return {name: v for name, v in found.items() if name not in ("seconds", "stages", "version")}


@pytest.mark.parametrize("name", NETWORKS)
def test_each_network_opens_with_its_weights_places_costs_and_unit(name):
    network = engine.read(SAMPLES / name)
    assert (network.labels, network.measured, network.unit) == (tuple("ABCD"), True, "mm")
    assert network.weights.toarray() == pytest.approx(RING if "links" in name else LINE)
    assert network.columns["price"].tolist() == [3, 1, 2, 3]
    assert network.columns["latitude"].tolist() == [1, 1, 2, 2]


def test_the_study_opens_with_its_whole_question():
    study = engine.open_study(SAMPLES / "result.study.json")
    asked = {"budget": 3, "criterion": "worst", "cost": "price", "forbid": ("D",), "seed": 7}
    assert ({name: study.settings[name] for name in asked}, study.tolerance) == (asked, 1.1)
    result = engine.select(study.network, **study.settings)
    assert (result.leaders, result.worst_error) == (("B", "C"), pytest.approx(1))


def test_the_study_of_the_links_gives_their_objective():
    study = engine.open_study(SAMPLES / "links.study.json")
    result = engine.select(study.network, **study.settings)
    assert result.objective == pytest.approx((1 * 6 + 5 * 2 + 6 * 1) / 7)  # on a ring of 7
    assert result.objective == pytest.approx(content(SAMPLES / "links.json")["objective"])


@pytest.mark.parametrize("sample", sorted(SAMPLES.iterdir()), ids=lambda path: path.name)
def test_each_file_is_still_written_with_its_names_and_its_version(sample, tmp_path):
    study = engine.open_study(SAMPLES / "result.study.json")
    if sample.name.startswith("links"):
        answer = engine.add_links(study.network, 1, leaders=["A"], mode="noise-free", link_error=1)
    else:
        asked = study.settings | {"budget": None, "tolerance": study.tolerance}
        answer = engine.select(study.network, **asked)
    engine.save(answer, tmp_path / sample.name)
    was, now = content(sample), content(tmp_path / sample.name)
    version = 3 if ".study" in sample.name else 1 if "links" in sample.name else 2
    assert int(was["format_version"]) == int(now["format_version"]) == version
    assert was.keys() <= now.keys()
    assert float(now.get("objective", 0)) == pytest.approx(float(was.get("objective", 0)))
