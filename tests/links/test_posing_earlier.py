"""Leaders that are taken from an earlier result."""

from pathlib import Path

import pytest

import engine
from engine.files.saved_leaders import read_leaders
from engine.model.wording import cautions
from tests.links.briefs import posed, said

SAMPLES = Path(__file__).parents[1] / "samples"
ODD = "<b>x</b>", 'it\'s "$HOME" & é'
ENDINGS = "json", "csv", "graphml", "geojson"
NETWORK = engine.read(
    b"from,to,sigma (mm)\n=a,b,1\nb,c,2\nc,d,1\nd,e,1\n",
    nodes=b"id,lat,lon\n=a,1,1\nb,1,2\nc,2,2\nd,2,3\ne,3,3\n",
)


@pytest.mark.parametrize(
    ("name", "leaders", "mode"),
    [
        *((f"version-1.{ending}", ODD, "noise-free") for ending in ENDINGS[:3]),
        ("version-1.geojson", ("Elm",), "noise-free"),
        *((f"version-2.{ending}", ("A", "C"), "noise-corrupted") for ending in ENDINGS),
        *((f"83408c7/result.{ending}", ("B", "C"), "noise-free") for ending in ENDINGS),
        *((f"83408c7/links.{e}", ("A",), "noise-free") for e in ("json", "graphml", "study.json")),
        *((f"links-1.{ending}", ("L1",), "noise-corrupted") for ending in ("json", "graphml")),
    ],
)
def test_every_released_result_gives_its_leaders(name, leaders, mode):
    saved = read_leaders(SAMPLES / name)
    assert (saved.labels, saved.settings["mode"]) == (leaders, mode)


@pytest.mark.parametrize("error", [3, [1, 2, 3, 4, 5]])
@pytest.mark.parametrize("ending", [*ENDINGS, None])
def test_leaders_of_another_kind_get_a_warning_and_the_same_kind_none(tmp_path, ending, error):
    earlier = engine.evaluate(NETWORK, ["=a", "d"], leader_error=error, criterion="worst")
    if ending:
        engine.save(earlier, earlier := tmp_path / f"result.{ending}")
    same = posed(NETWORK, 1, leaders_from=earlier, leader_error=error)
    assert (same.settings["leaders"], cautions(same.problem.notices)) == (("=a", "d"), ())
    assert same.settings["leaders_from"] == (ending and str(earlier))
    assert "chosen for the criterion 'worst'" in said(same)
    other = posed(NETWORK, 1, leaders_from=earlier, leader_error=2, leaders=["e"])
    assert other.settings["leaders"] == ("=a", "d", "e")
    assert "but here they have the leader error 2." in cautions(other.problem.notices)[0]
    assert "here they are noise-free" in said(
        posed(NETWORK, 1, leaders_from=earlier, mode="noise-free")
    )


@pytest.mark.extended
@pytest.mark.parametrize("ending", [*ENDINGS, "study.json"])
def test_a_design_gives_the_leaders_that_it_was_given_and_those_that_it_bought(tmp_path, ending):
    asked = {"leaders": ["b"], "leader_error": 1, "link_cost": 9, "cost": [9, 9, 9, 9, 1]}
    engine.save(engine.add_links(NETWORK, budget=1, **asked), file := tmp_path / f"plan.{ending}")
    brief = posed(NETWORK, 1, leaders_from=file, leader_error=1)
    assert brief.settings["leaders"] == (("e",) if ending == "csv" else ("b", "e"))
    warnings = " ".join(cautions(brief.problem.notices))
    assert "only the leaders that were bought" in warnings if ending == "csv" else not warnings


def test_a_csv_that_a_spreadsheet_saved_again_still_gives_its_leaders():
    saved = read_leaders(b"sep=;\ncount;leader;mode;leader_error\n2;007;m;1,5\n2;'=a;m;1,5\n")
    assert (saved.labels, saved.settings["leader_error"]) == (("007", "=a"), "1.5")


def test_a_leader_error_in_another_unit_is_not_taken_for_the_same():
    earlier = engine.evaluate(NETWORK, ["b"], leader_error=3)
    in_cm = b"from,to,sigma (cm)\nb,c,1\nc,d,1\n"
    assert "leader error '3 mm', but" in said(posed(in_cm, 1, leaders_from=earlier, leader_error=3))
    assert "but here" not in said(posed(in_cm, 1, leaders_from=earlier, leader_error=0.3))


@pytest.mark.parametrize("ending", ENDINGS)
def test_a_sweep_has_no_one_set_of_leaders(tmp_path, ending):
    engine.save(engine.sweep(NETWORK, [1, 2]), file := tmp_path / f"sweep.{ending}")
    with pytest.raises(engine.InputError, match="holds 2 results"):
        posed(NETWORK, 1, leaders_from=file)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        (SAMPLES / "links-1.csv", "lists links, and not their leaders"),
        (SAMPLES / "version-2.study.json", "holds a question"),
        (SAMPLES / "version-2.json", "are not all in the network. The network has no node 'A'"),
        (SAMPLES / "nothing.json", "There is no file"),
        (b'{"leaders": []}', "There are no leaders in"),
        (b'{"leaders": "b"}', "has no list of leaders"),
        (b'{"leaders": ["b"', "is no saved result, or is damaged"),
        (b"[1, 2]", "is no saved result"),
        (b"from,to\na,b\n", "is no saved result"),
        (["b"], "a value of type list"),
    ],
)
def test_what_holds_no_leaders_of_this_network_is_refused(given, message):
    with pytest.raises(engine.InputError, match=message):
        posed(NETWORK, 1, leaders_from=given)


def test_a_study_that_is_read_for_its_network_alone_gets_a_warning():
    study = SAMPLES / "version-2.study.json"
    assert "leaders_from" in cautions(posed(study, 1).problem.notices)[-1]
    assert "leaders_from" not in said(posed(study, 1, leaders=["a"]))


@pytest.mark.parametrize("ending", ["graphml", "geojson"])
def test_leaders_of_a_design_with_one_gain_are_not_said_to_have_their_own(tmp_path, ending):
    design = engine.add_links(NETWORK, 1, leaders=["b", "d"], leader_error=2)
    engine.save(design, file := tmp_path / f"plan.{ending}")
    assert "have the gain κ 0.25, but" in said(posed(NETWORK, 1, leaders_from=file, kappa=1))
