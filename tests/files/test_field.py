"""Files as real tools save them, against values that were worked out apart from the product."""

import csv
import json
import re
import shlex
from pathlib import Path

import pytest

from engine.cli.main import main
from tests.files.trials import refusals_under_damage
from tests.oracles import real_network

FIELD = Path(__file__).parents[1] / "field"
with (FIELD / "expected.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


each_row = pytest.mark.parametrize(
    "row",
    [
        pytest.param(row, marks=pytest.mark.extended if row["file"].startswith("public/") else ())
        for row in ROWS
    ],
    ids=lambda row: f"{row['file']} {row['options']}",
)
BRACKET = re.compile(r"""\((--(?:'[^']*'|"[^"]*"|[^)'"])*)\)""")
# A flag with no value leaves the choice to the user, so there is nothing to try.
OPEN_CHOICES = ("--column", "--sheet")
OF_SOLVING = ("--components all",)
REMEDY = re.compile(
    r"(?i)\b(set (the )?(weights?|format|repeats)|the format '|skip invalid|"
    r"is (a|no) header|name it)"
)


def arguments(row):
    folder, name = row["file"].split("/")
    path = FIELD / name if folder == "small" else real_network(f"../field/public/{name}")
    return [str(path), *shlex.split(row["options"])]


def inspected(given, capsys):
    """Whether the file is read, and the notices or else the refusal."""
    try:
        main(["inspect", *given, "--json"])
    except SystemExit:
        return False, [" ".join(capsys.readouterr().err.split())]
    return True, json.loads(capsys.readouterr().out)["notices"]


@each_row
def test_every_remedy_that_a_message_names_works_on_that_file(row, capsys):
    given = arguments(row)
    for message in inspected(given, capsys)[1]:
        assert BRACKET.search(message) or not REMEDY.search(message), message
        assert "--" not in BRACKET.sub("", message), message
        for remedy in BRACKET.findall(message):
            if remedy not in OPEN_CHOICES + OF_SOLVING:
                is_read, messages = inspected([*given, *shlex.split(remedy)], capsys)
                assert is_read, (remedy, messages)
                assert message not in messages, remedy


@each_row
def test_a_reading_has_its_known_values(row, capsys):
    given = [*arguments(row), "--json"]
    try:
        main(["inspect", *given])
    except SystemExit:
        refusal = capsys.readouterr().err
        assert row["outcome"] not in ("read", "warns"), refusal
        assert row["says"].lower() in refusal.lower()
        return
    found = json.loads(capsys.readouterr().out)
    assert found["warnings"] or row["outcome"] != "warns"
    if row["outcome"] != "read-or-names":
        # Where the user names the column and its name is plain, there is nothing to warn of.
        said = found["notices" if "--weight-column" in row["options"] else "warnings"]
        assert row["says"].lower() in " ".join(said).lower()
    if row["nodes"]:
        assert (found["nodes"], found["edges"]) == (int(row["nodes"]), int(row["edges"]))
    if row["J"]:
        main(["select", "-k", "2", *given])
        objective = json.loads(capsys.readouterr().out)["objective"]
        assert objective == pytest.approx(float(row["J"]), rel=1e-5)


@pytest.mark.parametrize(
    "name",
    [
        "six.m",
        "ring.g2o",
        "neighbours.txt",
        "neighbours.csv",
        "tuples.edgelist",
        "two_attributes.edgelist",
        "triangle.csv",
        "pivot.csv",
        "numbered_lines.csv",
        "inf_matrix.csv",
    ],
)
def test_a_damaged_copy_gives_a_network_or_an_input_error(name, copies):
    assert refusals_under_damage((FIELD / name).read_bytes(), name, times=copies(100)) > 0
