"""Random calls of `add_links`, each with the same question for the oracle."""

import math
from dataclasses import dataclass
from itertools import combinations

import numpy as np

import engine
from tests.links.design.oracle import GROUND, Question

CHOICES = {
    "keep": ["all", "none", "column"],
    "criterion": ["variance", "worst", "convergence"],
    "goal": ["count", "budget", "error", "target"],
    "prices": ["none", "one", "each", "zeros"],
    "leaders": ["none", "noisy", "exact", "bought", "more"],
    "spare": [0, 1],
    "times": [1, 2],
    "importance": ["even", "uneven", "zeros"],
    "candidates": ["default", "listed", "existing", "all"],
    "decades": [0, 1, 4],
}
LABELS = "ABCDEF"
_MOST_DESIGNS = 330


@dataclass(frozen=True)
class Call:
    """The arguments of `add_links`, and what they mean.

    Attributes:
        table: The amount and the objective of every design. The amount is money if `by_cost`.
        amount, level: The most that may be spent, or else the objective to reach.
    """

    network: object
    keywords: dict
    question: Question
    priced: bool
    by_cost: bool
    table: np.ndarray
    amount: float | None
    level: float | None

    def optimum(self, amount):
        return self.table[self.table[:, 0] <= amount * (1 + 1e-12), 1].min()

    def cheapest(self, level):
        return self.table[self.table[:, 1] <= level, 0].min(initial=math.inf)


def random_call(seed, **choices):
    """Choices that cannot go together are changed: a budget gets prices, for example."""
    if choices["leaders"] in ("bought", "more") and choices["goal"] == "count":
        choices["goal"] = "budget"
    needs_prices = choices["goal"] == "budget" or choices["leaders"] in ("bought", "more")
    if needs_prices and choices["prices"] == "none":
        choices["prices"] = "each"
    rng = np.random.default_rng(seed)
    for nodes in (6, 5, 5, 4, 4, 4, 3)[seed % 3 :]:
        network, keywords, question = _random_question(rng, nodes, choices)
        if math.prod(times + 1 for times in question.times) <= _MOST_DESIGNS and question.items:
            break
    priced = choices["prices"] != "none"
    by_cost = priced and choices["goal"] != "count"
    amount_of = question.cost if by_cost else len
    table = np.array([(amount_of(each), question.objective(each)) for each in question.designs()])
    goal, amount, level = _random_goal(rng, choices["goal"], question, table, keywords["model"])
    return Call(network, keywords | goal, question, priced, by_cost, table, amount, level)


def _random_question(rng, nodes, choices):
    keep, prices, kind = choices["keep"], choices["prices"], choices["candidates"]
    pairs = [tuple(pair) for pair in rng.permutation(list(combinations(range(nodes), 2))).tolist()]

    def weight():
        return 10 ** (choices["decades"] * rng.uniform(-0.5, 0.5))

    def price():
        return 0.0 if prices == "zeros" and rng.random() < 0.3 else int(rng.integers(3, 20)) / 10

    ends = set(pairs[: int(rng.integers(1, nodes + 3))][: len(pairs) - 1])
    ends |= {next(p for p in pairs if n in p) for n in range(nodes)}
    stays = {"all": 1, "none": 0, "column": 0.4}[keep]
    rows = [(*pair, weight(), price(), rng.random() < stays) for pair in sorted(ends)]
    text = "source,target,weight,price,fixed\n" + "".join(
        f"{LABELS[i]},{LABELS[j]},{w!r},{p},{'yes' if fixed else 'no'}\n"
        for i, j, w, p, fixed in rows
    )
    network = engine.read(text.encode(), weights="strength", weight_column="weight")
    keywords = {
        "keep": "fixed" if keep == "column" else keep,
        "model": str(rng.choice(["measurement", "dynamics"])),
        **{name: choices[name] for name in ("criterion", "spare", "times")},
    }

    dropped = [row[:4] for row in rows if not row[4]]
    if kind == "listed":
        offers = [
            (*pairs[at], weight(), price()) for at in rng.integers(len(pairs), size=nodes + 2)
        ]
        width = 4 if prices in ("each", "zeros") else 3
        keywords["candidates"] = [(LABELS[i], LABELS[j], *more)[:width] for i, j, *more in offers]
    elif kind == "existing" or (kind == "default" and dropped):
        offers = dropped if kind == "default" else [row[:4] for row in rows]
        keywords["candidates"] = None if kind == "default" else kind
        keywords["link_cost"] = "price" if prices in ("each", "zeros") else None
    else:
        taken = ends if kind == "default" else {row[:2] for row in dropped}
        keywords |= {"candidates": None if kind == "default" else kind, "link_weight": weight()}
        offers = dropped + [(*p, keywords["link_weight"], 0) for p in pairs if p not in taken]
        prices = "none" if prices == "none" else "one"
    if prices == "one":
        keywords["link_cost"] = 0.0 if choices["prices"] == "zeros" and rng.random() < 0.3 else 0.7
        offers = [(*offer[:3], keywords["link_cost"]) for offer in offers]

    leaders, order = choices["leaders"], rng.permutation(nodes).tolist()
    given = [] if leaders in ("none", "bought") else order[: int(rng.integers(1, 3))]
    gains = [weight() for _ in range(nodes)]
    keywords["leaders"] = [LABELS[node] for node in given]
    if leaders == "exact":
        keywords["mode"] = "noise-free"
    elif leaders != "none":
        keywords["kappa"] = dict(zip(LABELS, gains, strict=False))
    times = [choices["times"]] * len(offers)
    if leaders in ("bought", "more"):
        keywords["cost"] = {label: price() for label in LABELS[:nodes]}
        for_sale = [node for node in order[-2:] if node not in given]
        keywords["forbid"] = [LABELS[n] for n in order if n not in (*given, *for_sale)]
        offers += [(n, GROUND, gains[n], keywords["cost"][LABELS[n]]) for n in for_sale]
        times += [1] * len(for_sale)

    omega = np.ones(nodes) if choices["importance"] == "even" else rng.uniform(0.2, 3, nodes)
    if choices["importance"] == "zeros":
        omega[rng.permutation(nodes)[: int(rng.integers(1, nodes - 1))]] = 0
    if choices["importance"] != "even":
        keywords["importance"] = dict(zip(LABELS, omega.tolist(), strict=False))
    anchors = [(node, GROUND, gains[node]) for node in given if leaders != "exact"]
    question = Question(
        importance=tuple(omega.tolist()),
        criterion=choices["criterion"],
        kept=(*(row[:3] for row in rows if row[4]), *anchors),
        items=tuple(offer[:3] for offer in offers),
        prices=tuple(offer[3] for offer in offers),
        times=tuple(times),
        held=tuple(given) if leaders == "exact" else (),
        spare=bool(choices["spare"]),
    )
    return network, keywords, question


def _random_goal(rng, goal, question, table, model):
    """A goal that some design meets exactly or with room, or now and then one that none meets."""
    finite = table[table[:, 1] < math.inf]
    amount, objective = rng.choice(finite) if len(finite) else (table[-1, 0], 1.0)
    is_hard = len(finite) and rng.random() < 0.35
    if is_hard:
        amount, objective = finite[:, 0].min(), finite[:, 1].min()
    if goal == "count":
        count = max(int(amount) - int(is_hard and rng.random() < 0.4), 1)
        return {"count": count}, count, None
    if goal == "budget":
        budget = max(round(float(amount + rng.choice([0, 0, 0.25, -0.1])), 6), 0.1)
        return {"budget": budget}, budget, None
    level = float(objective * rng.choice([1, 1.07, 0.97])) or 1.0
    if goal == "target":
        return {"target": level}, None, level
    if question.criterion == "convergence":
        return {"target_rate": 1 / level}, None, level
    mass = sum(question.importance) if question.criterion == "variance" else 1
    return {"tolerance": math.sqrt(level / mass / (2 if model == "dynamics" else 1))}, None, level
