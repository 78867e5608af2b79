"""The paper's three examples, with the figures that it publishes for them."""

from collections.abc import Mapping
from dataclasses import dataclass

from engine.generators import parse
from engine.model.results import Result
from engine.model.settings import NOISE_CORRUPTED, NOISE_FREE


@dataclass(frozen=True)
class Series:
    """Values that the paper publishes, by number of leaders, and how to compute the same here."""

    title: str
    method: str
    published: Mapping[int, float]
    bound: str = "none"

    def value(self, result: Result) -> float | None:
        """The number in a result to compare with the published one: its objective or bound."""
        return result.objective if self.bound == "none" else result.lower_bound


@dataclass(frozen=True)
class Example:
    """A network and a problem from the paper. `count` is the number of leaders to start with."""

    title: str
    summary: str
    spec: str
    mode: str
    count: int
    series: tuple[Series, ...]

    def matches(self, specification: str) -> bool:
        """Whether a specification gives this example's network, with any seed."""
        (name, values), (own_name, own) = parse(specification), parse(self.spec)
        return name == own_name and values | {"seed": 0} == own | {"seed": 0}


_C_SHAPE_J = 337.4, 140.8, 92.5, 59.1, 53.5, 47.3, 42.3, 40.6, 38.8, 37.5
_C_SHAPE_CR2 = 43.8, 37.9, 34.7, 32.2, 30.0, 28.1, 26.4, 24.5, 22.7, 20.9

EXAMPLES = (
    Example(
        "Lattice",
        "A 9×9 lattice with noise-corrupted leaders.",
        "lattice:9x9",
        NOISE_CORRUPTED,
        3,
        (Series("J", "swap", {1: 105.5, 2: 75.2, 3: 62.9, 4: 53.9, 8: 42.3, 31: 24.7}),),
    ),
    Example(
        "Disk",
        "100 random points in a square, linked within 0.2, with noise-corrupted leaders.",
        "disk:n=100,radius=0.2,seed=1",
        NOISE_CORRUPTED,
        5,
        (
            Series("J", "swap", {5: 19.0, 40: 9.5}),
            Series("Degree J", "degree", {5: 27.8, 40: 15.0}),
        ),
    ),
    Example(
        "C-shape",
        "200 random points in a C, linked within 0.1, with noise-free leaders.",
        "c-shape:n=200,radius=0.1,seed=1",
        NOISE_FREE,
        4,
        (
            Series("J", "swap", dict(enumerate(_C_SHAPE_J, 1))),
            Series("CR2", "greedy", dict(enumerate(_C_SHAPE_CR2, 1)), bound="cr2"),
        ),
    ),
)
