"""Derives a specification from another: the next random draw, or a smaller network."""

import math

from engine.generators import GENERATORS, parse, spec


def redrawn(specification: str) -> str | None:
    """The specification with the next seed, or None if the network is not random."""
    name, values = parse(specification)
    if "seed" not in values:
        return None
    return spec(name, values | {"seed": (values["seed"] + 1) % (_maximum(name, "seed") + 1)})


def shrunk(specification: str, nodes: int) -> str:
    """The specification of a network of the same family with at most `nodes` nodes.

    A network of fixed size, such as karate, stays as it is.
    """
    name, values = parse(specification)
    if name == "lattice":
        short, long = sorted(values, key=values.__getitem__)
        scale = min(1.0, math.sqrt(nodes / (values[short] * values[long])))
        values[short] = max(1, int(values[short] * scale))
        values[long] = min(values[long], nodes // values[short])
    elif values.get("n", 0) > nodes:
        if "radius" in values:  # The mean degree goes with n × radius², and is kept.
            radius = float(f"{values['radius'] * math.sqrt(values['n'] / nodes):.2g}")
            values["radius"] = min(radius, _maximum(name, "radius"))
        room = {"n": nodes, "neighbours": (nodes - 1) // 2, "links": nodes - 1}
        room["groups"] = max(2, nodes // 20)  # Many tiny communities seldom connect.
        values = {key: min(value, room.get(key, value)) for key, value in values.items()}
    return spec(name, values)


def _maximum(name: str, parameter: str) -> float:
    return next(p.maximum for p in GENERATORS[name].parameters if p.name == parameter)
