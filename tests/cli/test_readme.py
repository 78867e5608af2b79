"""Every command in the README and the recipes runs as typed, and its answer is true."""

import json
import re
import shlex
from collections import Counter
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


def links_objective(network, options, links, leaders):
    """The objective of a network with just these links, each (a, b, weight), by its definition."""
    matrix, nodes = np.zeros((network.nodes, network.nodes)), np.eye(network.nodes)
    for first, second, weight in links:
        difference = nodes[network.index(first)] - nodes[network.index(second)]
        matrix += weight * np.outer(difference, difference)
    leads = np.isin(network.labels, leaders)
    if options.get("--mode") == "noise-free":
        matrix = matrix[np.ix_(~leads, ~leads)]
    elif leaders:
        error = options.get("--leader-error")
        matrix += np.diag(leads * (network.degrees if error is None else float(error) ** -2))
    assert np.linalg.matrix_rank(matrix) == len(matrix) - (not leaders)
    covariance = np.linalg.pinv(matrix, rcond=1e-12, hermitian=True)
    return {
        "variance": covariance.trace(),
        "worst": covariance.diagonal().max(),
        "convergence": np.linalg.eigvalsh(covariance).max(),
    }[options.get("--criterion", "variance")]


def check_links(network, options, answer):
    given, keep = network.link_frame(), options.get("--keep", "all")
    stays = given[keep] > 0 if keep in given else np.full(len(given), keep == "all")
    pool = {frozenset((row["source"], row["target"])): row for _, row in given[~stays].iterrows()}
    unit_link = {"weight": 1}
    chosen = [pool[frozenset(pair)] if pool else unit_link for pair in answer["links"]]
    links = given[stays][["source", "target", "weight"]].values.tolist()
    links += [(*pair, row["weight"]) for pair, row in zip(answer["links"], chosen, strict=True)]
    surviving = combinations(links, len(links) - int(options.get("--spare", 0)))
    expected = max(links_objective(network, options, left, answer["leaders"]) for left in surviving)
    assert answer["objective"] == pytest.approx(expected)
    assert answer["objective"] < (answer["before"] or np.inf)
    assert len(chosen) == int(options.get("-k", len(chosen)))
    assert max(Counter(map(frozenset, answer["links"])).values()) <= int(options.get("--times", 1))
    if "--tolerance" in options:
        nodes = 1 if options.get("--criterion") == "worst" else network.nodes
        assert (expected / nodes) ** 0.5 <= float(options["--tolerance"])
    if "--link-cost" in options:
        cost = sum(row[options["--link-cost"]] for row in chosen)
        if "--cost" in options:
            bought = np.isin(network.labels, list({*answer["leaders"]} - {options.get("--leader")}))
            cost += network.columns[options["--cost"]][bought].sum()
        assert answer["cost"] == cost <= float(options.get("--budget", "inf"))
    if options.get("--output", "").endswith(".g2o"):
        thinned = engine.read(options["--output"]).link_frame()
        assert sorted(thinned["weight"]) == pytest.approx(sorted(link[2] for link in links))


def check_budgets(network, options, answers):
    first, last, step = map(int, options["--budget"].split(":"))
    for budget, answer in zip(range(first, last + 1, step), answers, strict=True):
        check_leaders(network, options | {"--budget": budget}, answer)


CHECKS = {"select": check_leaders, "link": check_links, "sweep": check_budgets}


def test_the_commands_are_found():
    assert len(README) >= 5
    assert len(RECIPES) >= 4


def network_of(source):
    """A generator's network, or that of a file, which the recipe that names it writes first."""
    if "." not in source:
        return engine.generate(source)
    page = (ROOT / "docs/recipes.md").read_text("utf-8")
    (recipe,) = (code for code in re.findall(r"(?s)```python\n(.*?)```", page) if source in code)
    exec(recipe, {})
    return engine.read(source)


@pytest.mark.parametrize(
    "line",
    [
        pytest.param(line, marks=[pytest.mark.extended] * ("--keep" in line))
        for line in README + RECIPES
    ],
)
def test_a_command_runs_as_typed_and_its_answer_is_true(line, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    _, command, source, *rest = shlex.split(line)
    network = network_of(source)
    main([command, source, *rest, "--output", "answer.json"])  # A failure raises SystemExit.
    assert capsys.readouterr().out
    valued = [word for word in rest if word != "--outages"]
    options = dict(zip(valued[::2], valued[1::2], strict=True))
    answer = json.loads(Path("answer.json").read_text("utf-8"))
    CHECKS[command](network, options, answer)
    assert all(each["warnings"] == [] for each in (answer if command == "sweep" else [answer]))
    assert Path(options.get("--output", "answer.json")).stat().st_size
