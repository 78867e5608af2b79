"""Public files as their authors saved them, against the counts in the folder's MANIFEST.tsv."""

import csv
import os

import numpy as np
import pytest

import engine
from engine.model.geometry import layout
from engine.plots.network import network_figure
from tests.oracles import real_network

pytestmark = pytest.mark.extended

COUNTS = ("nodes", "edges", "largest_nodes", "largest_edges")


def marked(*kinds):
    if not os.environ.get("LEADERS_NETWORKS"):
        return []  # With no parameters, pytest skips the test.
    with real_network("MANIFEST.tsv").open(encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        return [pytest.param(row, id=row["file"]) for row in rows if row["expect"] in kinds]


@pytest.mark.parametrize("row", marked("read", "read or refuse"))
def test_a_file_has_its_counts_and_can_be_solved_and_drawn(row):
    network = engine.read(real_network(row["file"]))
    part = network.largest_component
    found = network.nodes, network.edges, part.nodes, part.edges
    assert found == tuple(int(row[name]) for name in COUNTS)
    if network.nodes <= 5000:
        result = engine.select(network, 3, method="swap", bound="spectral")
        assert 0 < result.lower_bound <= result.objective
        figure = network_figure(part, layout.positions(part), leaders=result.leaders)
        assert np.isfinite(figure.data[1].x).sum() == part.nodes - 3


@pytest.mark.parametrize("row", marked("points"))
def test_points_are_linked_into_one_network(row):
    network = engine.read(real_network(row["file"]), format="points")
    assert (network.nodes, network.components) == (int(row["nodes"]), 1)
    assert engine.read(real_network(row["file"])).edges == network.edges


@pytest.mark.parametrize("row", marked("node table"))
def test_a_node_table_joins_its_edges(row):
    name = row["file"].replace("nodes", "edges").replace("stations", "connections")
    network = engine.read(real_network(name), nodes=real_network(row["file"]))
    assert network.nodes == int(row["nodes"])
    assert (network.positions is not None) == (row["positions"] != "no")


@pytest.mark.parametrize("row", marked("refuse"))
def test_a_damaged_file_is_refused(row):
    with pytest.raises(engine.InputError, match=r"cut|trunc"):
        engine.read(real_network(row["file"]))


@pytest.mark.parametrize(
    "files",
    [
        ("newman_power.gml", "out.opsahl-powergrid"),
        ("matlab_suitesparse_494_bus.mat", "suitesparse_494_bus.mtx"),
    ],
)
def test_one_network_in_two_formats_has_one_objective(files):
    one, other = (
        engine.select(engine.read(real_network(file)), 3, method="greedy", bound="none").objective
        for file in files
    )
    assert one == pytest.approx(other, rel=1e-8)
