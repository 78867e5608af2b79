"""Name tags, measured in pixels on a picture of 600 × 450."""

from itertools import combinations

import numpy as np
import pytest

import engine
from engine.plots.network import Mark, network_figure


def boxes(figure, positions):
    """The nodes' places, and each tag's lower left and upper right corner, by its text."""
    span = np.ptp(positions, axis=0)
    scale = min([600, 450] / (span + 0.14 * span.max()))
    found = {}
    for note in figure.layout.annotations:
        size = np.array([6 * len(note.text) + 4, 16])
        at = scale * np.array([note.x, note.y])
        at += note.xshift + (note.ax or 0), note.yshift - (note.ay or 0)
        share = {"left": 0, "bottom": 0, "center": 0.5, "middle": 0.5, "right": 1, "top": 1}
        low = at - size * [share[note.xanchor], share[note.yanchor]]
        found[note.text] = low, low + size
    return scale * positions, found


@pytest.mark.parametrize("spec", ["survey", "ligands", "power-grid", "lattice:6x6"])
def test_tags_cover_no_node_and_no_other_tag_even_where_leaders_crowd(spec):
    network = engine.generate(spec)
    positions = network.positions
    if positions is None:
        positions = np.random.default_rng(0).random((network.nodes, 2))
    middle = np.argsort(np.linalg.norm(positions - positions.mean(axis=0), axis=1))[:6]
    figure = network_figure(network, positions, leaders=[network.labels[at] for at in middle])
    nodes, tags = boxes(figure, positions)
    radius = figure.data[1].marker.size / 2
    assert len(tags) == 6
    for low, high in tags.values():
        assert np.linalg.norm(nodes - nodes.clip(low, high), axis=1).min() >= radius
    for one, other in combinations(tags.values(), 2):
        assert (np.maximum(one[0], other[0]) >= np.minimum(one[1], other[1])).any()


def test_a_tag_with_no_room_beside_its_node_stands_off_on_a_line():
    # Eight nodes ring the leader 27 pixels away, and two more set the size of the picture.
    ring = 0.07 * np.exp(1j * np.pi / 4 * np.arange(8))
    positions = np.array(
        [[0, 0], *zip(ring.real, ring.imag, strict=True), [-0.5, -0.5], [0.5, 0.5]]
    )
    [note] = network_figure(engine.generate("star:11"), positions, leaders=["1"]).layout.annotations
    assert note.showarrow
    assert np.hypot(note.xshift + note.ax, note.yshift - note.ay) > 27 + 9


def test_with_no_free_place_a_leaders_tag_is_dropped_but_not_one_that_was_asked_for():
    lattice = engine.generate("lattice:21x21")
    found = Mark("Found", ("(11,12)",), "circle-open", "red", True)
    figure = network_figure(
        lattice, lattice.positions, leaders=["(11,11)", "(1,11)"], marks=[found]
    )
    named = {note.text: note.name for note in figure.layout.annotations}
    assert named == {"(11,12)": "Found", "(1,11)": "Leader"}
    assert all(note.yshift for note in figure.layout.annotations)  # A saved picture needs this.


def test_among_the_dots_of_a_large_network_a_leader_keeps_its_tag():
    lattice = engine.generate("lattice:41x41")
    [note] = network_figure(lattice, lattice.positions, leaders=["(21,21)"]).layout.annotations
    assert note.font.color  # dark on a solid ground, whatever the theme


def test_the_ends_of_proposed_links_are_named():
    result = engine.add_links(engine.generate("path:5"), 1, leaders=["3"], mode="noise-free")
    assert {note.text for note in engine.plot(result).layout.annotations} == {"1", "3", "5"}
