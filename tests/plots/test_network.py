import numpy as np

import engine
from engine.model.network import Network, symmetric_weights
from engine.plots.network import Mark, network_figure
from engine.plots.sample import sample_sentence
from tests.oracles import from_dense

PATH = from_dense(np.array([[0, 1, 0], [1, 0, 2], [0, 2, 0]]))
POSITIONS = np.array([[0.0, 0], [1, 5], [2, 0]])


def test_leaders_differ_by_shape_and_followers_carry_the_values():
    figure = network_figure(
        PATH, POSITIONS, leaders=["1"], values=np.array([7.0, 8, 9]), colour_range=(0, 10)
    )
    edges, followers, leaders = figure.data
    np.testing.assert_array_equal(edges.x, [0, 1, np.nan, 1, 2, np.nan])
    assert followers.marker.color.tolist() == [7, 9]
    assert (followers.marker.cmin, followers.marker.cmax) == (0, 10)
    assert leaders.marker.symbol != followers.marker.symbol
    assert leaders.customdata.tolist() == [[1, 2, 8]]  # index, neighbours, value
    assert figure.layout.yaxis.scaleanchor == "x"


def test_rounding_errors_are_not_stretched_over_the_colour_scale():
    marker = network_figure(PATH, POSITIONS, values=np.array([2, 2 - 1e-15, 2])).data[1].marker
    assert (marker.cmin, marker.cmax) == (0, 2)


def test_edges_meet_their_nodes_on_a_map_far_from_its_origin():
    edges, followers, _ = network_figure(PATH, POSITIONS / 100 + 5e6).data
    assert edges.x[1] == followers.x[1]


def test_only_large_networks_use_webgl():
    large = engine.generate("lattice:40x40")
    assert {trace.type for trace in network_figure(large, large.positions).data} == {"scattergl"}
    assert {trace.type for trace in network_figure(PATH, POSITIONS).data} == {"scatter"}


def test_a_diverging_scale_is_centred_on_zero():
    figure = network_figure(PATH, POSITIONS, values=np.array([-1.0, 0, 3]), diverging=True)
    assert (figure.data[1].marker.cmin, figure.data[1].marker.cmax) == (-3, 3)


def test_a_huge_network_is_drawn_as_a_fixed_sample_with_every_leader_and_marked_node():
    nodes = np.arange(100_000)
    path = Network(tuple(map(str, nodes)), symmetric_weights(len(nodes), nodes[:-1], nodes[1:]))
    places = np.column_stack([nodes, nodes]).astype(float)
    plain = network_figure(path, places).data[1].text
    leader, marked = sorted(set(path.labels) - set(plain))[:2]

    figure = network_figure(path, places, leaders=[leader], marks=[Mark("", (marked,), "x", "red")])
    edges, followers, leaders, mark = figure.data
    assert len(plain) == 30_000
    assert set(followers.text) == {*plain, marked}
    assert (leaders.text, mark.text) == ((leader,), (marked,))
    assert [str(int(index)) for index in followers.customdata[:, 0]] == list(followers.text)
    drawn = {*map(int, followers.text), int(leader)}
    assert edges.x[::3].tolist() == sorted(node for node in drawn if node + 1 in drawn)
    assert "30,000 of the 100,000 nodes" in sample_sentence(path)


def test_a_dense_network_keeps_every_node_and_a_sample_of_its_edges():
    complete = from_dense(1 - np.eye(500))
    edges, followers, _ = network_figure(complete, np.arange(1000.0).reshape(500, 2)).data
    assert len(followers.x) == 500
    assert len(set(zip(edges.x[::3], edges.x[1::3], strict=True))) == 100_000
    assert "100,000 of the 124,750 edges" in sample_sentence(complete)
    assert sample_sentence(PATH) == ""


def test_important_nodes_are_marked_even_when_they_lead():
    key = network_figure(PATH, POSITIONS, leaders=PATH.labels[:1], importance=np.array([1.0, 0, 1]))
    assert key.data[-1].name == "Important"
    assert np.column_stack([key.data[-1].x, key.data[-1].y]).tolist() == POSITIONS[::2].tolist()


def test_degrees_of_importance_are_explained_in_the_legend():
    figure = network_figure(PATH, POSITIONS, importance=np.array([1.0, 2, 3]))
    assert (figure.data[-1].name, figure.data[-1].x) == ("Larger: more important", (None,))
