"""Ready-made networks, named by a specification such as "disk:n=100,radius=0.2,seed=1".

The app's links hold specifications, so a default must never change, nor the network that a
specification gives.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass

from engine.generators import drawn, fixed, invented
from engine.model.errors import InputError
from engine.model.network import MAX_NODES, Network
from engine.model.wording import quoted


@dataclass(frozen=True)
class Parameter:
    """A number that a generator takes. It must be whole if its default is."""

    name: str
    title: str
    default: float
    minimum: float
    maximum: float
    help: str = ""

    def read(self, text: str) -> float:
        """Parse `text` as this parameter's value. Raises an InputError if it is out of range."""
        whole = isinstance(self.default, int)
        try:
            value = int(text) if whole else float(text)
        except ValueError:
            value = float("nan")
        if not self.minimum <= value <= self.maximum:
            raise InputError(
                f"The parameter {self.name} is {quoted(text)}. Give a "
                f"{'whole ' if whole else ''}number from {self.minimum:,} to {self.maximum:,}."
            )
        return value


@dataclass(frozen=True)
class Generator:
    """A family of networks. `build` takes the parameters by name."""

    title: str
    summary: str
    parameters: tuple[Parameter, ...]
    build: Callable[..., fixed.Graph]


def _nodes(default: int, minimum: int = 2, maximum: int = MAX_NODES) -> Parameter:
    return Parameter("n", "Nodes (n)", default, minimum, maximum)


def _radius(default: float) -> Parameter:
    meaning = "Points this close are linked. Its unit is the side of the square that holds them."
    return Parameter("radius", "Radius", default, 0.0001, 1.5, meaning)


_MOST_INVENTED = 1_000_000
_SEED = Parameter("seed", "Seed", 1, 0, 2**32 - 1)
_ROWS = Parameter("rows", "Rows", 9, 1, MAX_NODES)
_COLUMNS = Parameter("columns", "Columns", 9, 1, MAX_NODES)
_NEIGHBOURS = Parameter("neighbours", "Neighbours on each side", 2, 1, 100)
_REWIRE = Parameter("rewire", "Share of edges rewired", 0.1, 0.0, 1.0)
_CHANCE = Parameter("p", "Chance of a link (p)", 0.08, 1e-06, 1.0)
_LINKS = Parameter("links", "Links made by each node", 2, 1, 100)
_GROUPS = Parameter("groups", "Communities", 4, 2, 1000)
_MIXING = Parameter("mixing", "Share of links between communities", 0.05, 0.001, 1.0)

GENERATORS = {
    "lattice": Generator(
        "Lattice", "A grid, with nodes named (row,column).", (_ROWS, _COLUMNS), fixed.lattice
    ),
    "disk": Generator(
        "Random disk graph",
        "Random points in the unit square, linked when they lie within the radius.",
        (_nodes(100), _radius(0.2), _SEED),
        drawn.disk,
    ),
    "c-shape": Generator(
        "C-shaped region",
        "Random points along three sides of the unit square, linked within the radius.",
        (_nodes(200), _radius(0.1), _SEED),
        drawn.c_shape,
    ),
    "path": Generator("Path", "Nodes in a line, as in a platoon.", (_nodes(20),), fixed.path),
    "ring": Generator("Ring", "A path with its ends joined.", (_nodes(30, 3),), fixed.ring),
    "star": Generator("Star", "One hub, linked to every other node.", (_nodes(20),), fixed.star),
    "complete": Generator(
        "Complete graph", "Every pair is linked.", (_nodes(12, 2, 10_000),), fixed.complete
    ),
    "erdos-renyi": Generator(
        "Erdős–Rényi",
        "Each pair of nodes is linked with the same chance.",
        (_nodes(100), _CHANCE, _SEED),
        drawn.erdos_renyi,
    ),
    "small-world": Generator(
        "Small world",
        "A ring in which some edges are moved at random, making shortcuts.",
        (_nodes(100, 3), _NEIGHBOURS, _REWIRE, _SEED),
        drawn.small_world,
    ),
    "scale-free": Generator(
        "Scale free",
        "New nodes prefer to link to well-connected ones, so a few hubs grow.",
        (_nodes(100), _LINKS, _SEED),
        drawn.scale_free,
    ),
    "communities": Generator(
        "Communities",
        "Close-knit groups with few links between them.",
        (_nodes(120, 4), _GROUPS, _MIXING, _SEED),
        drawn.communities,
    ),
    "karate": Generator(
        "Zachary's karate club", "Friendships among a club's 34 members.", (), fixed.karate
    ),
    "les-miserables": Generator(
        "Les Misérables", "The novel's characters, linked when they meet.", (), fixed.les_miserables
    ),
    "survey": Generator(
        "Survey (invented)",
        "Invented stations with prices, and baselines with errors in mm.",
        (_nodes(28, 3, _MOST_INVENTED), _SEED),
        invented.survey,
    ),
    "ligands": Generator(
        "Ligands (invented)",
        "Invented ligands, and differences in binding free energy with errors in kcal/mol.",
        (_nodes(36, 3, _MOST_INVENTED), _SEED),
        invented.ligands,
    ),
    "power-grid": Generator(
        "Power grid (invented)",
        "An invented grid with wind and solar plants, and susceptances per unit.",
        (_nodes(36, 3, _MOST_INVENTED), _SEED),
        invented.power_grid,
    ),
}


def is_spec(text: str) -> bool:
    """Whether `text` names a generator, with valid parameters or not."""
    return text.partition(":")[0].strip().lower() in GENERATORS


def parse(text: str) -> tuple[str, dict[str, float]]:
    """Split a specification into the generator's name and every parameter, defaults included."""
    name, _, rest = (part.strip() for part in str(text).lower().partition(":"))
    if name not in GENERATORS:
        raise InputError(
            f"There is no generator {quoted(name)}. Choose one of {', '.join(GENERATORS)}."
        )
    known = {parameter.name: parameter for parameter in GENERATORS[name].parameters}
    values = {key: parameter.default for key, parameter in known.items()}
    if name == "lattice":
        rest = re.sub(r"^(\d+)\s*[x×]\s*(\d+)$", r"rows=\1,columns=\2", rest)
        rest = re.sub(r"^(\d+)$", r"rows=\1,columns=\1", rest)
    elif "n" in known:
        rest = re.sub(r"^(?=[-\d])", "n=", rest)
    unused = dict(known)
    for item in rest.split(",") if rest else ():
        key, _, value = (part.strip() for part in item.partition("="))
        if key not in unused:
            cause = f"is given {key} twice" if key in known else f"cannot use {quoted(item)}"
            raise InputError(f"The generator {name} {cause}. Write it like {spec(name, values)}")
        values[key] = unused.pop(key).read(value)
    return name, values


def spec(name: str, values: Mapping[str, float]) -> str:
    """The specification of a generator with these values. It is the inverse of `parse`."""
    full = {p.name: values.get(p.name, p.default) for p in GENERATORS[name].parameters}
    if name == "lattice":
        return f"lattice:{full['rows']}x{full['columns']}"
    listed = ",".join(f"{key}={value}" for key, value in full.items())
    return f"{name}:{listed}" if listed else name


def title_of(network: Network) -> str:
    """The network's name, or for a generated one its generator's title."""
    family = network.name.partition(":")[0] if network.format == "generator" else ""
    return GENERATORS[family].title if family in GENERATORS else network.name


def generate(specification: str) -> Network:
    """Build a ready-made network, such as a lattice or a random disk graph.

    Args:
        specification: A generator's name, then any parameters after a colon: "lattice:9x9",
            "path:5" or "disk:n=50,radius=0.3,seed=2". A parameter that is left out has its
            default. The names are lattice, disk, c-shape, path, ring, star, complete,
            erdos-renyi, small-world, scale-free, communities, karate and les-miserables. Three
            more are invented examples with units and columns: survey, ligands and power-grid.

    Returns:
        A connected Network, which is always the same for the same specification. Its nodes are
        labelled "1", "2", …, except in a lattice, "(row,column)". Those of les-miserables and of
        the invented examples have names.

    Raises:
        InputError: The name is unknown, a parameter is invalid, or no random draw was connected.

    Example:
        >>> import engine
        >>> network = engine.generate("lattice:2x3")
        >>> network.nodes, network.edges
        (6, 7)
        >>> engine.generate("path:3").labels
        ('1', '2', '3')
        >>> survey = engine.generate("survey:n=12")
        >>> survey.unit, list(survey.columns), list(survey.link_columns)
        ('mm', ['price'], ['sigma (mm)', 'length (m)', 'price'])
    """
    name, values = parse(specification)
    graph = GENERATORS[name].build(**values)
    return Network(
        graph.labels or tuple(map(str, range(1, graph.weights.shape[0] + 1))),
        graph.weights,
        positions=graph.positions,
        columns=graph.columns,
        name=specification,
        format="generator",
        notices=graph.notices,
        measured=graph.unit is not None,
        unit=graph.unit,
        _typed=graph.typed,
    )
