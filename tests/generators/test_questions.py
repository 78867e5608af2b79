from functools import cache
from itertools import combinations

import numpy as np
import pytest

import engine
from engine.generators import parse, spec
from engine.generators.questions import QUESTIONS
from engine.model.settings import Settings

BY_TITLE = {question.title: question for question in QUESTIONS}


@cache
def answered(title):
    question = BY_TITLE[title]
    network = engine.generate(question.spec)
    return network, engine.select(network, **question.settings, **question.goal)


def variances(network, leaders, error):
    information = network.laplacian.toarray()
    information[leaders, leaders] += error**-2
    return np.diag(np.linalg.inv(information))


@pytest.mark.parametrize("title", BY_TITLE)
def test_a_question_is_asked_of_the_default_network_and_has_a_proved_answer(title):
    question, (_, result) = BY_TITLE[title], answered(title)
    assert question.spec == spec(parse(question.spec)[0], {})
    assert Settings(**question.settings).changed == question.settings
    assert 3 <= len(result.leaders) <= 7
    assert result.optimal
    assert result.warnings == ()


def test_no_cheaper_control_points_keep_the_survey_within_6_mm():
    survey, result = answered("Survey")
    prices = survey.columns["price"]

    def passes(chosen):
        left = combinations(chosen, max(len(chosen) - 1, 0))
        return len(chosen) > 1 and all(variances(survey, kept, 2).max() <= 6**2 for kept in left)

    def cheaper(chosen, money):
        yield chosen
        for station in range(max(chosen, default=-1) + 1, survey.nodes):
            if prices[station] < money:
                yield from cheaper([*chosen, station], money - prices[station])

    leaders = list(map(survey.index, result.leaders))
    assert passes(leaders)
    assert not any(map(passes, cheaper([], prices[leaders].sum())))


@pytest.mark.extended
def test_no_four_ligands_are_better_to_measure():
    ligands, result = answered("Ligands")
    sets = combinations(range(ligands.nodes), 4)
    assert result.objective == pytest.approx(min(variances(ligands, s, 0.3).sum() for s in sets))
