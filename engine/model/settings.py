"""The settings of a problem, declared once.

The command's options, the app's controls, links, studies and result files are all made from the
fields of `Settings`. A public function names them as keywords, and a test keeps the two in step.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cache
from typing import Annotated, Any, NamedTuple, Self, TypeAlias, get_type_hints

from engine.model.arrays import FloatArray
from engine.model.criteria import CRITERIA, VARIANCE
from engine.model.network import Network

NOISE_CORRUPTED, NOISE_FREE = MODES = "noise-corrupted", "noise-free"
DYNAMICS, MEASUREMENT = "dynamics", "measurement"
LARGEST, ALL = "largest", "all"
AUTO, NONE = "auto", "none"
GIVEN = "given"  # the method, where the leaders are the user's own
LARGEST_WHOLE = 2**53 - 1  # the largest integer that a browser, and any JSON reader, holds exactly

PerNode: TypeAlias = str | float | Sequence[float] | FloatArray | Mapping[Any, float]


class Kind(NamedTuple):
    """The type of a setting's value.

    Attributes:
        wanted: The type in words, for a message.
        holds: Whether a value read from JSON is of this type.
        parse: Turns the text of a link's parameter into a value.
    """

    wanted: str
    holds: Callable[[Any], bool]
    parse: Callable[[str], Any] = str


def list_of(value: object, *types: type) -> bool:
    """Whether `value` is a list whose items all have exactly one of these types."""
    return isinstance(value, list) and set(map(type, value)) <= set(types)


TEXT = Kind("text", lambda value: isinstance(value, str))
LABELS = Kind("a list of texts", lambda value: list_of(value, str))
WHOLE = Kind(
    f"a whole number from 0 to {LARGEST_WHOLE:,}",
    lambda value: type(value) is int and 0 <= value <= LARGEST_WHOLE,
    int,
)
ZERO_OR_ONE = Kind("0 or 1", lambda value: type(value) is int and value in (0, 1), int)
NUMBER = Kind(
    "a number, 0 or more", lambda value: type(value) in (int, float) and 0 <= value < 1e308, float
)
SWITCH = Kind("true or false", lambda value: isinstance(value, bool))
PAIRS = Kind("an object", lambda value: isinstance(value, dict))


class About(NamedTuple):
    """How a setting is shown and stored.

    Attributes:
        word: The placeholder for the value in the command's help, such as COLUMN.
        choices: The values allowed. Methods and bounds have tables in `engine.solver` instead.
        since: The first version of the study format that has the setting.
    """

    title: str
    help: str
    kind: Kind = TEXT
    word: str | None = None
    choices: tuple[str, ...] = ()
    since: int = 1


class Declared:
    """A dataclass whose settings are the fields annotated with an `About`."""

    @classmethod
    @cache
    def about(cls) -> dict[str, About]:
        """The `About` of each setting, by the setting's name."""
        hints = get_type_hints(cls, include_extras=True).items()
        return {name: hint.__metadata__[0] for name, hint in hints if hasattr(hint, "__metadata__")}

    @classmethod
    def among(cls, values: Mapping[str, Any]) -> Self:
        """An instance from the entries of `values` that name a field, as in a call's `locals()`."""
        names = (each.name for each in fields(cls))  # type: ignore[arg-type]
        return cls(**{name: values[name] for name in names if name in values})

    @property
    def keywords(self) -> dict[str, Any]:
        """Every setting, as a keyword argument."""
        return {name: getattr(self, name) for name in self.about()}

    @property
    def changed(self) -> dict[str, Any]:
        """The settings that differ from their defaults, as keyword arguments."""
        return {name: v for name, v in self.keywords.items() if v != getattr(type(self), name)}


@dataclass(frozen=True, kw_only=True)
class Settings(Declared):
    """The options of a request, apart from the network and the number of leaders.

    `engine.select` explains each one.
    """

    mode: Annotated[
        str,
        About(
            "Kind of leader",
            "Noise-corrupted leaders measure the truth, like a GPS receiver, and are disturbed "
            "like every node. Noise-free leaders hold it exactly, like a surveyed anchor.",
            choices=MODES,
        ),
    ] = NOISE_CORRUPTED
    kappa: Annotated[
        PerNode,
        About(
            "Leader gain (κ)",
            "How hard a noise-corrupted leader pulls toward the truth, in the units of the edge "
            "weights: degree, a positive number, or the name of a node column.",
        ),
    ] = "degree"
    method: Annotated[str, About("Method", "How the leaders are chosen.")] = AUTO
    bound: Annotated[str, About("Lower bound", "How the lower bound is proved.")] = AUTO
    require: Annotated[
        tuple[Any, ...], About("Required nodes", "A node that must lead.", LABELS, "LABEL")
    ] = ()
    forbid: Annotated[
        tuple[Any, ...], About("Forbidden nodes", "A node that must not lead.", LABELS, "LABEL")
    ] = ()
    seed: Annotated[int, About("Solver seed", "For the methods that draw at random.", WHOLE)] = 0
    time_limit: Annotated[
        float | None,
        About("Time limit (seconds)", "Work this long, or until proved.", NUMBER, "SECONDS"),
    ] = None
    criterion: Annotated[
        str,
        About(
            "Criterion",
            "What to make small. variance: the typical error of a node, by the total variance J. "
            "worst: the error of the worst node. convergence: the time in which errors die out.",
            since=2,
        ),
    ] = VARIANCE
    importance: Annotated[
        PerNode | None,
        About(
            "Importance (ω)",
            "A node column that says how much each node's variance counts, from 0 up.",
            word="COLUMN",
            since=2,
        ),
    ] = None
    important: Annotated[
        tuple[Any, ...],
        About(
            "Important nodes", "A node that counts; the others do not.", LABELS, "LABEL", since=2
        ),
    ] = ()
    components: Annotated[
        str,
        About(
            "Components",
            "Of a disconnected network, solve the largest, or share the leaders among all.",
            choices=(LARGEST, ALL),
            since=2,
        ),
    ] = LARGEST
    model: Annotated[
        str,
        About(
            "Model",
            "Where the errors come from. Dynamics: noise drives each node, whose variance is "
            "Σᵢᵢ/2. Measurement: each link measures a difference, and a node's variance is Σᵢᵢ. "
            "Auto takes measurement for standard errors, variances or information.",
            choices=(AUTO, DYNAMICS, MEASUREMENT),
            since=3,
        ),
    ] = AUTO
    leader_error: Annotated[
        PerNode | None,
        About(
            "Leader error (σ)",
            "The standard error of a leader's own reading: a number in the unit of the links' "
            "errors, one with its unit such as 2 mm, or a node column's name. It sets κ = 1/σ².",
            word="SIGMA",
            since=3,
        ),
    ] = None
    spare: Annotated[
        int,
        About(
            "Spare leader",
            "With a spare (1), the error is judged after the worst loss of any one leader.",
            ZERO_OR_ONE,
            "0|1",
            since=3,
        ),
    ] = 0
    eligible: Annotated[
        PerNode | None,
        About(
            "Eligible nodes",
            "A node column. Only nodes with a yes, an x or a positive number in it may lead.",
            word="COLUMN",
            since=3,
        ),
    ] = None
    cost: Annotated[
        PerNode | None,
        About(
            "Prices",
            "A node column that says what it costs to make each node a leader, from 0 up.",
            word="COLUMN",
            since=3,
        ),
    ] = None
    outages: Annotated[
        bool,
        About(
            "Outages",
            "Also find the link whose loss hurts most, and those whose loss cuts nodes off from "
            "every leader. It does not change which leaders are chosen.",
            SWITCH,
            since=4,
        ),
    ] = False


@dataclass(frozen=True)
class Study:
    """A network and a question about it: `select(study.network, **study.settings)` answers it.

    Attributes:
        network: The whole network, with all its components.
        settings: Keywords of `select`, with the number of leaders as `count`, or else a `budget`.
        screen: What the app's own controls held, as the parameters of a link.
        tolerance: The error that the count in `settings` was chosen to reach, if it was.
    """

    network: Network
    settings: dict[str, Any]
    screen: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    tolerance: float | None = None


def resolved_model(network: Network, settings: Settings) -> str:
    """The error model, "dynamics" or "measurement": as asked for, or as "auto" resolves it."""
    if settings.model != AUTO:
        return settings.model
    return MEASUREMENT if network.measured or settings.leader_error is not None else DYNAMICS


def variance_factor(model: str) -> float:
    """A node's variance divided by Σᵢᵢ: 1 for measurements, and 1/2 in the dynamics."""
    return 1.0 if model == MEASUREMENT else 0.5


def symbol(criterion: str) -> str:
    """The symbol of the criterion's objective, such as J."""
    return CRITERIA[criterion].symbol


def as_json(settings: Mapping[str, Any]) -> dict[str, Any]:
    """Checked settings in JSON's own types, which have no tuple and no infinity."""
    return {
        name: list(value) if isinstance(value, tuple) else None if value == math.inf else value
        for name, value in settings.items()
    }
