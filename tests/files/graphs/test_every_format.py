import numpy as np
import pytest
from hypothesis import given, settings

import engine
from tests.files.graphs.samples import DIALECTS, LABELLED, edges, written
from tests.files.trials import labelled_edges, refusals_under_damage, same_edges
from tests.oracles import real_network

KITE = {("1", "2"): 2, ("1", "3"): 0.5, ("2", "3"): 4, ("3", "4"): 1, ("4", "5"): 8}


@pytest.mark.parametrize("dialect", LABELLED)
@settings(max_examples=15)
@given(weights=labelled_edges())
def test_awkward_labels_survive_writing_and_reading(dialect, weights):
    network = engine.read(written(dialect, weights))
    assert network.format == LABELLED[dialect][0]
    assert same_edges(network, weights)


@pytest.mark.parametrize("dialect", ["metis", "dimacs", "ieee"])
@settings(max_examples=15)
@given(weights=labelled_edges())
def test_numbered_nodes_survive_writing_and_reading(dialect, weights):
    number = {node: str(at) for at, node in enumerate(sorted(set(sum(weights, ()))), 1)}
    weights = {(number[a], number[b]): weight for (a, b), weight in weights.items()}
    expected = {"-".join(sorted(pair)): weight for pair, weight in weights.items()}
    # An IEEE file holds 1/weight to seven decimals.
    assert edges(written(dialect, weights), name="x.graph") == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_file_from_windows_reads_the_same(dialect):
    text = written(dialect, KITE).decode().replace("\n", " \r\n")
    assert same_edges(engine.read(text.encode("utf-16")), KITE)


@pytest.mark.parametrize("dialect", DIALECTS)
def test_a_damaged_file_gives_a_network_or_an_input_error(dialect, copies):
    assert refusals_under_damage(written(dialect, KITE), "kite", times=copies(60)) > 0


@pytest.mark.parametrize("dialect", sorted(DIALECTS.keys() - {"pajek"}))
def test_a_file_that_is_cut_short_is_refused(dialect):
    data = written(dialect, KITE)
    for share in (0.6, 0.7, 0.8):
        with pytest.raises(engine.InputError, match="cut short"):
            engine.read(data[: int(share * len(data))], name="kite.graph")


@pytest.mark.parametrize("format", sorted({format for format, _ in DIALECTS.values()}))
def test_an_edge_list_is_refused_as_any_other_format(format):
    with pytest.raises(engine.InputError, match=f"(?i)not (valid )?({format}|XML)"):
        engine.read(b"a b\nb c\n", format=format)


@pytest.mark.parametrize(
    "text",
    ["graph tree\ntree node\n", "c d\np q\n", "{a} b\nb c\n", "[1] b\nb c\n", "<a> b\nb c\n"],
)
def test_labels_that_resemble_another_format_stay_an_edge_list(text):
    assert engine.read(text.encode()).format == "edges"


@pytest.mark.parametrize(
    "header",
    ["*Vertices 1000000000\n*Edges\n1 2", "p sp 1000000000 1\na 1 2 3", "1000000000 1\n2\n1\n\n3"],
)
def test_a_header_that_claims_a_billion_nodes_is_refused(header):
    with pytest.raises(engine.InputError, match="limit is 5,000,000"):
        engine.read(header.encode())


@pytest.mark.parametrize(
    ("start", "level"),
    [
        ("graph [", " a ["),
        ("<graphml>", "<graph><node>"),
        ("<gexf>", "<nodes><node>"),
        ("graph {", "{"),
        ('{"nodes":', "["),
    ],
)
def test_deep_nesting_is_refused(start, level):
    with pytest.raises(engine.InputError, match="nested"):
        engine.read((start + level * 200_000).encode())


@pytest.mark.extended
def test_les_miserables_has_the_same_variance_in_four_formats():
    names = ["newman_lesmis.gml", "gephi_lesmis_viz.gexf", "json_d3_miserables.json"]
    networks = [engine.read(real_network(name)) for name in [*names, "metis_lesmis_weighted.graph"]]
    weights = networks[0].weights.toarray()
    degrees = weights.sum(axis=1)
    gains = np.where(np.isin(networks[0].labels, ["Valjean", "Myriel"]), degrees, 0)
    expected = np.trace(np.linalg.inv(np.diag(degrees + gains) - weights))
    for network in networks:
        leaders = ["12", "1"] if network.format == "metis" else ["Valjean", "Myriel"]
        result = engine.evaluate(network, leaders, bound="none")
        assert result.objective == pytest.approx(expected, rel=1e-10)
