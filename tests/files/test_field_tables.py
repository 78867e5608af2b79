"""Commands on tables as people type them, against values that were worked out apart."""

import csv
import json

import pytest

from tests.files.test_field import BRACKET, FIELD, OF_SOLVING

with (FIELD / "tables.tsv").open(encoding="utf-8") as file:
    ROWS = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))

each_row = pytest.mark.parametrize("row", ROWS, ids=lambda row: row["name"])


@each_row
def test_a_command_has_its_known_outcome(row, run):
    found, messages = run(row["args"])
    if row["outcome"] == "names":
        assert found is None
        assert row["expect"] in messages[-1]
        return
    assert found is not None, messages  # None of these files leaves a doubt.
    if row["outcome"] == "warns":
        assert row["expect"] in " ".join(found["warnings"])
        return
    for name, value in json.loads(row["expect"].partition(" | ")[0]).items():
        assert found[name] == (pytest.approx(value) if isinstance(value, float) else value)


def check_remedies(run, arguments):
    """Try each remedy that the command's messages give a value for. Returns how many there are."""
    remedies = [
        (remedy, message)
        for message in run(arguments)[1]
        for remedy in BRACKET.findall(message)
        if remedy not in OF_SOLVING and not remedy.endswith(("column", "sheet", "leader-error"))
    ]
    for remedy, message in remedies:
        found, messages = run(f"{arguments} {remedy}")
        assert found is not None, (remedy, messages)
        assert message not in messages, remedy
    return len(remedies)


@each_row
def test_every_remedy_that_a_command_names_works(row, run):
    check_remedies(run, row["args"])
