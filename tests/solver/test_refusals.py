"""A refusal names its true cause, and only remedies that can help."""

import networkx as nx
import pytest

import engine

PATH = nx.Graph(["ab", "bc"])
SPLIT = nx.Graph(["ab", "bc", "de"])
WITH_LONE_NODE = nx.compose(PATH, nx.empty_graph("z"))
ALL = {"components": "all"}


@pytest.mark.parametrize(
    ("graph", "asked", "said", "unsaid"),
    [
        (PATH, {"count": 4}, "the network has 3 nodes", "component"),
        (SPLIT, {"count": 4}, "largest component has 3 nodes.*--components all", "network has"),
        (SPLIT, {"count": 0}, "from 1 to 3", "--components"),
        (SPLIT, {"count": 6, **ALL}, "the network has 5 nodes", "component"),
        (SPLIT, {"count": 3, "forbid": ["a"]}, "only 2 nodes.*--components all", "eligible"),
        (SPLIT, {"forbid": [*"abc"]}, "largest component is forbidden.*--components", "eligible"),
        (PATH, {"count": 3, "eligible": [1, 1, 0]}, "the rest are not eligible", "forbid"),
        (PATH, {"count": 2, "eligible": [1, 1, 0], "forbid": ["a"]}, "forbidden or not", "comp"),
        (SPLIT, {"eligible": [1, 1, 1, 0, 0], **ALL}, "of 'd' is not eligible", "forbid"),
        (PATH, {"spare": 1, "forbid": [*"ab"]}, "except one are forbidden", "importance"),
        (SPLIT, {"spare": 1, "forbid": ["d"], **ALL}, "component of 'd' has no room", "Link"),
        (WITH_LONE_NODE, {"spare": 1, **ALL}, "'z' has no links", "Allow"),
    ],
)
def test_too_few_nodes_to_choose_from(graph, asked, said, unsaid):
    with pytest.raises(engine.InputError, match=said) as refusal:
        engine.select(graph, **{"count": 2} | asked)
    assert unsaid not in str(refusal.value)


def test_a_given_leader_that_is_not_eligible_is_not_called_forbidden():
    with pytest.raises(engine.InputError, match="'c' is not eligible"):
        engine.evaluate(PATH, ["c"], eligible=[1, 1, 0])
