"""Every command in the README and the recipes runs as typed, and its answer is true."""

import json
import re
import shlex
from itertools import combinations
from pathlib import Path

import numpy as np
import pytest

import engine
from engine.cli.main import main

ROOT = Path(__file__).parents[2]


def commands_in(page):
    """The commands of a page, whether between backquotes or on an indented line."""
    return re.findall(r"(?m)(?:`|^ +)(leaders [a-z]+ [^`\n]+)", (ROOT / page).read_text("utf-8"))


README, RECIPES = commands_in("README.md"), commands_in("docs/recipes.md")


def objective(network, options, leaders):
    """The objective of these leaders from its definition, with no loss."""
    leads = np.isin(network.labels, leaders)
    matrix, kept = network.laplacian.toarray(), np.ones(network.nodes, dtype=bool)
    if options.get("--mode") == "noise-free":
        kept = ~leads
    elif "--leader-error" in options:
        matrix += np.diag(leads / float(options["--leader-error"]) ** 2)
    else:
        matrix += np.diag(leads * network.degrees)
    importance = network.columns[options["--importance"]] if "--importance" in options else 1
    weighted = np.linalg.inv(matrix[np.ix_(kept, kept)]) * (importance * kept)[kept]
    return {
        "variance": weighted.trace(),
        "worst": weighted.diagonal().max(),
        "convergence": np.linalg.eigvals(weighted).real.max(),
    }[options.get("--criterion", "variance")]


def check_leaders(network, options, answer):
    leaders = answer["leaders"]
    surviving = combinations(leaders, len(leaders) - int(options.get("--spare", 0)))
    expected = max(objective(network, options, left) for left in surviving)
    assert answer["objective"] == pytest.approx(expected)
    assert 2 <= len(leaders) <= network.nodes // 3
    assert len(leaders) == int(options.get("-k", len(leaders)))
    if "--tolerance" in options:
        assert expected**0.5 <= float(options["--tolerance"])
    if "--target-rate" in options:
        assert 1 / expected >= float(options["--target-rate"])
    if "--cost" in options:
        prices = network.columns[options["--cost"]][np.isin(network.labels, leaders)]
        assert answer["cost"] == prices.sum() <= float(options.get("--budget", "inf"))


def check_links(network, options, answer):
    matrix, nodes = network.laplacian.toarray(), np.eye(network.nodes)
    for first, second in answer["links"]:
        difference = nodes[network.index(first)] - nodes[network.index(second)]
        matrix += np.outer(difference, difference)
    assert len(answer["links"]) == int(options["-k"])
    assert answer["objective"] == pytest.approx(np.linalg.pinv(matrix, hermitian=True).trace())
    assert answer["objective"] < answer["before"]


def check_budgets(network, options, answers):
    first, last, step = map(int, options["--budget"].split(":"))
    for budget, answer in zip(range(first, last + 1, step), answers, strict=True):
        check_leaders(network, options | {"--budget": budget}, answer)


CHECKS = {"select": check_leaders, "link": check_links, "sweep": check_budgets}


def test_the_commands_are_found():
    assert len(README) >= 5
    assert len(RECIPES) >= 4


@pytest.mark.parametrize("line", README + RECIPES)
def test_a_command_runs_as_typed_and_its_answer_is_true(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, command, source, *rest = shlex.split(line)
    main([command, source, *rest, "--output", "answer.json"])  # A failure raises SystemExit.
    assert capsys.readouterr().out
    options = dict(zip(rest[::2], rest[1::2], strict=True))
    answer = json.loads(Path("answer.json").read_text("utf-8"))
    CHECKS[command](engine.generate(source), options, answer)
    assert all(each["warnings"] == [] for each in (answer if command == "sweep" else [answer]))
    assert Path(options.get("--output", "answer.json")).stat().st_size
