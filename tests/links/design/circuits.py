"""Random questions for the oracle, and the same as the engine's circuits."""

from itertools import combinations

import numpy as np

from engine.links.candidates import Links
from engine.links.design.circuit import Circuit
from engine.model.criteria import CRITERIA
from engine.model.losses import Losses
from tests.links.design.oracle import GROUND, Question


def random_question(
    seed,
    criterion,
    *,
    nodes=5,
    items=8,
    kept="some",
    leaders="none",
    priced=False,
    times=1,
    spare=False,
    importance="even",
    decades=1,
):
    """`kept` is none, some or joined. `leaders` is none, given, held or bought."""
    rng = np.random.default_rng(seed)

    def weighed(pairs):
        return [(int(i), int(j), 10 ** (decades * rng.uniform(-0.5, 0.5))) for i, j in pairs]

    pairs = rng.permutation(list(combinations(range(nodes), 2)))
    tree = [(rng.integers(node), node) for node in range(1, nodes)]
    old = {"none": [], "some": tree[::2], "joined": [*tree, *pairs[len(pairs) - nodes // 2 :]]}[
        kept
    ]
    new = list(pairs[:items])
    if leaders == "given":
        old = [*old, (rng.integers(nodes), GROUND)]
    if leaders == "bought":
        new[-2:] = (0, GROUND), (nodes - 1, GROUND)
    omega = np.ones(nodes) if importance == "even" else rng.uniform(0.2, 3, nodes)
    if importance == "zeros":
        omega[rng.permutation(nodes)[: nodes // 2]] = 0
    return Question(
        importance=tuple(omega.tolist()),
        criterion=criterion,
        kept=tuple(weighed(old)),
        items=tuple(weighed(new)),
        prices=tuple(int(rng.integers(4, 20)) / 10 if priced else 1.0 for _ in new),
        times=tuple(times if j != GROUND and at < 3 else 1 for at, (_, j) in enumerate(new)),
        held=(0, nodes - 1) if leaders == "held" else (),
        spare=spare,
        rational=decades > 4,
    )


def copies_of(question):
    """For each item of the circuit, the question's item of which it is a copy."""
    return np.repeat(np.arange(len(question.items)), question.times)


def circuit_of(question):
    free = [node for node in range(question.nodes) if node not in question.held]
    place = dict.fromkeys([GROUND, *question.held], len(free)) | {n: i for i, n in enumerate(free)}

    def listed(links):
        ends = np.array([(place[i], place[j]) for i, j, _ in links], dtype=np.int64).reshape(-1, 2)
        may_fail = np.array([j != GROUND for _, j, _ in links], dtype=bool)
        return Links(*ends.T, np.array([weight for *_, weight in links], dtype=float)), may_fail

    copies = copies_of(question)
    kept, kept_may_fail = listed(question.kept)
    items, may_fail = listed([question.items[item] for item in copies])
    return Circuit(
        importance=np.array([question.importance[n] for n in free] + [0.0] * question.grounded),
        grounded=question.grounded,
        quantity=CRITERIA[question.criterion].quantity,
        losses=Losses.ANY_LINK if question.spare else Losses.NONE,
        kept=kept,
        kept_may_fail=kept_may_fail,
        items=items,
        may_fail=may_fail,
        prices=np.array(question.prices)[copies],
        is_repeat=np.diff(copies, prepend=-1) == 0,
    )
