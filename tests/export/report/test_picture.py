import re
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.export.report import picture, sample
from engine.export.report.tags import TagPlacer
from tests.export.report.reading import LINE, Report


def test_with_a_spare_both_panels_share_one_scale_of_standard_errors():
    report = Report(engine.evaluate(LINE, ["C", "D"], spare=1, mode="noise-free"))
    assert {"With no loss", "After the worst loss, of 'C'", "Lost leader"} < set(report.texts)
    assert {"A: 5", "B: 4", "A: 13", "C: 12", "Standard error (mm)", "4", "13"} < set(report.texts)
    a, b, a_after, _ = (circle["fill"] for circle in report.all("circle"))
    assert (b, a_after) == ("#3e4989", "#e5e419")  # the two ends of the scale
    assert a not in (b, a_after)


def test_a_small_network_has_every_name():
    network = engine.generate("survey:n=20")
    html = Report(engine.evaluate(network, network.labels[:2], bound="none")).html
    assert set(re.findall(r'class="tag[^"]*">([^<]*)<', html)) == set(network.labels)


@pytest.mark.parametrize(("side", "anywhere"), [(400, False), (60, True)])
def test_no_tag_covers_a_node_or_another_tag(side, anywhere):
    points = np.random.default_rng(0).uniform(0, side, (50, 2))
    placer = TagPlacer(points, np.full(50, 5.0), np.empty((0, 2)))
    tags = [placer.place(node, f"Node {node}", anywhere=anywhere) for node in range(20)]
    placed = [tag for tag in tags if tag]
    assert len(placed) >= (20 if anywhere else 15)
    for tag in placed:
        assert not (np.abs(points - tag.centre) < tag.half + 5).all(axis=1).any()
    for one, other in combinations(placed, 2):
        assert not (np.abs(one.centre - other.centre) < one.half + other.half).all()


@pytest.mark.parametrize(("placed", "which"), [(True, "random sample"), (False, "fewest hops")])
def test_a_large_network_is_sampled_and_the_caption_says_so(monkeypatch, placed, which):
    monkeypatch.setattr(sample, "MOST_NODES", 40)
    monkeypatch.setattr(sample, "MOST_PLACED", 40)
    monkeypatch.setattr(picture, "MOST_EDGES", 5)
    network = engine.generate("lattice:10x10")
    network = network if placed else replace(network, positions=None)
    report = Report(engine.select(network, 2, method="greedy", bound="none"))
    drawn = int(re.search(r"Only (\d+) of the 100 nodes are drawn: 2 leaders", report.text)[1])
    assert len(report.all("circle")) + 2 == drawn <= 42
    assert which in report.text
    assert "A random 5 of the" in report.text
