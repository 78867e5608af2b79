import re
import zlib

import numpy as np
import pytest

from engine.generators import GENERATORS, generate, parse, spec
from engine.model.errors import InputError

# Recorded, not derived: links hold specifications, so these must never change.
PINNED = {
    "lattice": 2093760384,
    "disk": 1858802059,
    "c-shape": 3295362273,
    "path": 1291156896,
    "ring": 109897060,
    "star": 480705510,
    "complete": 92873311,
    "erdos-renyi": 2284492802,
    "small-world": 1173690856,
    "scale-free": 3666482368,
    "communities": 1681027612,
    "karate": 673907606,
    "les-miserables": 835317335,
    "survey": 4223965715,
    "ligands": 3453476728,
    "power-grid": 1402563488,
}


@pytest.mark.parametrize("name", GENERATORS)
def test_a_specification_gives_the_same_connected_network_for_ever(name):
    network = generate(spec(*parse(name)))
    assert network.components == 1
    assert zlib.crc32(network.weights.toarray().astype("uint8").tobytes()) == PINNED[name]


@pytest.mark.parametrize(
    ("text", "nodes", "edges"),
    [
        ("lattice:3x4", 12, 17),
        ("ring:5", 5, 5),
        ("complete:5", 5, 10),
        ("karate", 34, 78),
        ("les-miserables", 77, 254),
        ("scale-free:50,links=3", 50, 47 * 3),
        ("small-world:10,rewire=0", 10, 20),
    ],
)
def test_sizes(text, nodes, edges):
    network = generate(text)
    assert (network.nodes, network.edges) == (nodes, edges)


def test_the_radius_suggested_for_scattered_points_connects_them():
    with pytest.raises(InputError) as error:
        generate("disk:n=20,radius=0.01")
    radius = re.search(r"radius of (\S+)", str(error.value))[1]
    assert generate(f"disk:n=20,radius={radius}").components == 1


@pytest.mark.parametrize(
    "text",
    [
        "torus",
        "path:1",
        "path:2.5",
        "disk:radius=nan",
        "disk:m=3",
        "ring:n=4,n=5",
        "lattice:9999x9999",
        "scale-free:3,links=3",
    ],
)
def test_a_bad_specification_is_refused(text):
    with pytest.raises(InputError):
        generate(text)


def test_erdos_renyi_links_every_pair_equally_often():
    draws = [generate(f"erdos-renyi:n=12,p=0.7,seed={seed}") for seed in range(300)]
    shares = sum(draw.weights.toarray() for draw in draws) / len(draws)
    assert abs(shares + 0.7 * np.eye(12) - 0.7).max() < 4 * (0.7 * 0.3 / 300) ** 0.5
    assert generate("erdos-renyi:n=9,p=1").edges == 36
    with pytest.raises(InputError, match="Raise p"):
        generate("erdos-renyi:n=300,p=0.001")
