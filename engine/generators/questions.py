"""A question of its trade for each invented network, ready to be answered."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from engine.model.criteria import CAPACITY_PU, CONVERGENCE, WORST
from engine.model.settings import NOISE_FREE, NONE


@dataclass(frozen=True)
class Question:
    """A network and what to ask of it: `select(generate(spec), **settings, **goal)` answers it.

    Attributes:
        title: A word or two, for a button.
        summary: The question in one sentence.
        settings: Keywords of `Settings`.
        goal: One keyword of `select`: count, tolerance, budget or target_rate.
    """

    title: str
    summary: str
    spec: str
    settings: Mapping[str, Any]
    goal: Mapping[str, Any]


QUESTIONS = (
    Question(
        "Survey",
        "Which are the cheapest control points that keep every station within 6 mm, even if one "
        "is lost?",
        "survey:n=28,seed=1",
        {"criterion": WORST, "leader_error": 2.0, "spare": 1, "cost": "price"},
        {"tolerance": 6.0},
    ),
    Question(
        "Ligands",
        "Which four ligands should be measured, to 0.3 kcal/mol, so that all are known best?",
        "ligands:n=36,seed=1",
        {"leader_error": 0.3},
        {"count": 4},
    ),
    Question(
        "Power grid",
        "How few plants need grid-forming inverters for a short-circuit ratio of 3?",
        "power-grid:n=36,seed=1",
        {
            "criterion": CONVERGENCE,
            "mode": NOISE_FREE,
            "importance": CAPACITY_PU,
            "eligible": "generator",
        },
        {"target_rate": 3.0},
    ),
)


@dataclass(frozen=True)
class Design:
    """A network and the links to ask for: `add_links(generate(spec), **settings, **links)`.

    Attributes:
        title, summary: As for a `Question`.
        settings: Keywords of `Settings`. A number that could also be a column is given as text.
        links: The other keywords of `add_links`.
    """

    title: str
    summary: str
    spec: str
    settings: Mapping[str, Any]
    links: Mapping[str, Any]


DESIGNS = (
    Design(
        "Survey plan",
        "Which baselines and control points are the cheapest that give a typical error of 4 mm?",
        "survey:n=28,seed=1",
        {"leader_error": "2", "cost": "price"},
        {"keep": NONE, "tolerance": 4, "link_cost": "price"},
    ),
    Design(
        "Ligand map",
        "Which 45 of the 64 feasible calculations rank the ligands best?",
        "ligands:n=36,seed=1",
        {"leader_error": "0.3"},
        {"keep": NONE, "count": 45},
    ),
)
