import json
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import pytest

import engine
from engine.cli import report
from engine.files import study_bytes

SAVE = "select net.csv -k 2 --mode noise-free --require a --forbid c --output s.study.json"


def test_output_writes_each_kind_of_file_by_its_ending(run, tmp_path):
    starts = {"o.CSV": '"count"', "o.json": "[", "o.graphml": "<?xml", "o.html": "<!DOCTYPE"}
    starts["o.study.json"] = '{\n  "format": "leader-selection-study"'
    assert run("sweep net.csv -k 1:2" + "".join(f" --output {name}" for name in starts))[0] == 0
    for name, start in starts.items():
        assert (tmp_path / name).read_text("utf-8-sig").startswith(start)


def test_a_study_sets_the_defaults_and_says_so(run):
    run(SAVE)
    _, out, err = run("select s.study.json --json")
    assert json.loads(out)["leaders"] == ["a", "[red]b"]
    assert json.loads(out)["objective"] == pytest.approx(1 / 2 + 1)
    assert "The study sets -k 2 --mode 'noise-free' --require 'a' --forbid 'c'." in err
    assert json.loads(run("inspect s.study.json --json")[1])["nodes"] == 6


def test_options_override_a_study_even_with_their_default_values(run):
    run(SAVE)
    found = json.loads(run("select s.study.json -k 1 --mode noise-corrupted --json")[1])
    assert (found["mode"], found["leaders"]) == ("noise-corrupted", ["a"])
    assert json.loads(run("select s.study.json --target 7 --json")[1])["leaders"] == ["a"]
    assert run("evaluate s.study.json --leader c")[0] == 2
    assert run("evaluate s.study.json --leader c --network-only")[0] == 0


@pytest.mark.parametrize("path", ["o.png", "absent/o.html", "net.csv"])
def test_a_bad_path_is_refused_before_solving(run, monkeypatch, path):
    monkeypatch.setattr(engine, "select", lambda *_, **__: pytest.fail("It was solved."))
    status, _, err = run(f"select net.csv -k 1 --output {path}")
    assert status == 2
    assert "Cannot save" in err


def test_a_folder_that_goes_during_the_work_costs_only_its_own_file(run, monkeypatch, tmp_path):
    (tmp_path / "gone").mkdir()
    select = engine.select
    monkeypatch.setattr(
        engine, "select", lambda *a, **k: (tmp_path / "gone").rmdir() or select(*a, **k)
    )
    status, out, _ = run("select path:5 -k 1 --json --output gone/o.csv --output o.json")
    assert status == 2
    assert json.loads(out) == json.loads((tmp_path / "o.json").read_text("utf-8"))


def test_the_terminal_marks_estimates(capsys):
    guess = engine.Certificate(name="spectral", value=3, certified=False)
    exact = engine.select(engine.generate("path:5"), 1, mode="noise-free")
    result = replace(exact, objective_error=0.25, certificate=guess, optimal=False)
    for answer in (result, [result]):
        report.answer(answer, as_json=False)
        out = capsys.readouterr().out
        assert "6 ± 0.25 (estimate)" in out
        assert "3 (spectral, estimate)" in out


def test_a_plain_select_loads_no_library_that_it_does_not_need():
    code = (
        "import sys; from engine.cli.main import main; main(['select', 'path:5', '-k', '1']);"
        "print({'pandas', 'networkx', 'plotly', 'streamlit'} & sys.modules.keys())"
    )
    assert subprocess.check_output([sys.executable, "-c", code]).split()[-1] == b"set()"


@pytest.mark.parametrize(
    ("cost", "proof", "least", "version"),
    [("", "fewest_possible", 2, 2), ("--cost price", "cheapest_possible", 5, 3)],
)
def test_a_study_asks_for_its_target_rate_again(run, tmp_path, cost, proof, least, version):
    # On a path of five, one leader gives λ = 0.38 at best, and 2 and 4 or 2 and 5 give 1.
    (tmp_path / "nodes.csv").write_text("id,price\n1,9\n2,2\n3,9\n4,9\n5,3\n", "utf-8")
    asked = f"--mode noise-free --criterion convergence --target-rate 0.9 {cost}"
    run(f"select path:5 --nodes nodes.csv {asked} --output s.study.json")
    assert json.loads((tmp_path / "s.study.json").read_bytes())["format_version"] == version
    _, out, err = run("select s.study.json --json")
    assert (json.loads(out)["target_rate"], json.loads(out)[proof]) == (0.9, least)
    assert "--target-rate 0.9" in err
    for other in ("-k 3", "--criterion variance", "--spare 1 --target 99"):
        assert json.loads(run(f"select s.study.json {other} --json")[1])["target_rate"] is None
    assert run("sweep s.study.json -k 1:2")[0] == 0


@pytest.mark.parametrize(
    ("screen", "rate"), [({}, 0.9), ({"budget": ("3",)}, None)], ids=["alone", "after a budget"]
)
def test_the_target_rate_of_a_study_from_the_app_counts_as_it_did_there(run, screen, rate):
    save_rate_study({"target-rate": ("0.9",), **screen})
    assert json.loads(run("select s.study.json --json")[1])["target_rate"] == rate


@pytest.mark.parametrize("text", ["fast", "-1", "nan"])
def test_a_damaged_target_rate_is_refused_unless_a_count_is_given(run, text):
    save_rate_study({"target-rate": (text,)})
    assert f"target-rate is '{text}'. Make it a positive number" in run("select s.study.json")[2]
    assert run("select s.study.json -k 1")[0] == 0


def save_rate_study(screen):
    settings = {"count": 1, "criterion": "convergence", "mode": "noise-free"}
    study = engine.Study(engine.generate("path:5"), settings, screen)
    Path("s.study.json").write_bytes(study_bytes(study))
