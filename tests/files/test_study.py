import json
from pathlib import Path

import numpy as np
import pytest

import engine
from engine.files import is_study, study_bytes

SAMPLE = (Path(__file__).parents[1] / "samples" / "version-1.study.json").read_bytes()


def opened(data):
    return engine.open_study(data)


def test_a_version_1_study_opens_with_its_settings_and_constraints():
    study = opened(SAMPLE)
    result = engine.select(study.network, **study.settings)
    assert [study.settings[name] for name in ("seed", "kappa", "time_limit")] == [7, "gain", 60]
    assert result.leaders == ("<b>x</b>", 'it\'s "$HOME" & é')
    assert result.objective == pytest.approx(1 / (1 + 0.5) + 1 / 4)


def test_a_version_1_study_is_written_as_it_was_read():
    assert json.loads(study_bytes(opened(SAMPLE))) == json.loads(SAMPLE)


def test_a_study_restores_every_digit_of_the_network():
    drawn, random = engine.generate("disk:n=30,radius=0.4"), np.random.default_rng(0)
    network = engine.Network(
        (" two  spaces\n", *drawn.labels[1:]),
        drawn.weights * np.pi,
        positions=drawn.positions,
        columns={"name": random.random(30)},
    )
    data = study_bytes(engine.Study(network, {"count": 3, "time_limit": np.inf}))
    assert opened(data).network.fingerprint == engine.read(data).fingerprint == network.fingerprint


def test_reading_a_study_as_a_network_recalls_the_first_assumptions():
    assert "Before the study was saved: Dropped 1 self-loop." in engine.read(SAMPLE).notices


def test_a_study_is_known_by_its_content_even_when_cut_short():
    assert is_study(b"\xef\xbb\xbf" + SAMPLE[:80])
    assert not is_study(b'{"nodes": []}')
    assert not is_study(b"leader-selection-study,b\n")
    with pytest.raises(engine.InputError, match="cut short"):
        opened(SAMPLE[:80])


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"format_version": 1', '"format_version": 5, "more": 0', "made by a newer version"),
        ('"format_version": 1', '"format_version": "one"', "must be 1"),
        ('"leader-selection-study"', '"other"', "not a study"),
        ('"count": 2,', "", "no 'count'"),
        ('"count": 2', '"count": true', "whole number"),
        ('"count": 2', '"count": 4', "cannot be opened.* 3"),
        ('"seed"', '"sead"', "not one of count"),
        ('"seed": 7', '"seed": 9007199254740992', "whole number"),
        ('"exact"', '["exact"]', "must be text"),
        ('"exact"', '"best"', "no method 'best'"),
        ("60.0", "NaN", "must be a number"),
        ('["**x**"]', '["nobody"]', "no node 'nobody'"),
        ('"alone"', '"=1+1"', "2 nodes are called"),
        ("[1,2,3]", "[1,2]", "2 entries in place of 3"),
        ("[1,2,3]", "[1,2,5]", "from 0 to 4"),
        ("[1,2,3]", "[1,0,3]", "listed twice"),
        ("[1,2,3]", "[1,2,2]", "to itself"),
        ("[1,2,3]", f"[1,2,{10**400}]", "too large"),
        ("[1.0,0.5,4.0]", "[1.0,-0.5,4.0]", "must be positive"),
        ("[1.0,0.5,4.0]", '[1.0,"0.5",4.0]', "list of numbers"),
        ('"y": [0.0,0.5,0.0,0.5,null],', "", "'y' has 0 entries"),
    ],
    ids=lambda text: text[:20],
)
def test_a_damaged_study_is_refused_with_the_cause(old, new, cause):
    with pytest.raises(engine.InputError, match=cause):
        opened(SAMPLE.replace(old.encode(), new.encode()))


def test_a_study_keeps_the_ids_that_a_node_table_is_joined_by():
    network = engine.read(b"source,target\n1,2\n2,3\n", nodes=b"id,name\n1,a\n2,b\n3,c\n")
    data = study_bytes(engine.Study(network, {"count": 1}))
    assert json.loads(data)["format_version"] == 2
    again = engine.read(data, nodes=b"id,load\n3,30\n1,10\n2,20\n")
    assert (again.labels, tuple(again.ids)) == (("a", "b", "c"), ("1", "2", "3"))
    assert again.columns["load"].tolist() == [10, 20, 30]
