"""The small records inside a result: a lower bound, an outage, a move, a line of the log."""

from dataclasses import dataclass, field

from engine.model.arrays import FloatArray, PlainFields


@dataclass(frozen=True, eq=False, kw_only=True)
class Certificate(PlainFields):
    """A lower bound on J over all allowed sets of leaders, and how it was reached.

    Attributes:
        name: The name of the method that gave the bound.
        value: No allowed set has a smaller J. It holds whether or not the solver converged.
        converged: Whether the solver reached its tolerance. If not, more time raises the value.
        certified: False if the value rests on an estimate, and so is no proof.
        relaxed: Each node's share of leadership in the relaxed solution, from 0 to 1
            (x, or 1 − y for CR2), if the bound has one.
    """

    name: str
    value: float
    converged: bool = True
    certified: bool = True
    iterations: int = 0
    relaxed: FloatArray | None = field(default=None, repr=False)
    notices: tuple[str, ...] = ()


@dataclass(frozen=True, kw_only=True)
class Outage(PlainFields):
    """What the loss of any one link does, with every leader in place and the same gains.

    Attributes:
        link: The ends of the link whose loss hurts most without cutting a node off from every
            leader. It is None if there is no such link, and then so are `objective` and `error`.
        objective: The objective of the criterion after that loss.
        error: That objective as an error, in the result's `unit`; None for convergence.
        splitting: The links whose loss cuts a node of some importance off from every leader.
        parallel: Whether `link` is one of several between its ends, of which the others remain.
        estimated: Whether the network was too large to be sure of the worst link and its figures.
    """

    link: tuple[str, str] | None = None
    objective: float | None = None
    error: float | None = None
    splitting: tuple[tuple[str, str], ...] = ()
    parallel: bool = False
    estimated: bool = False


@dataclass(frozen=True)
class Step(PlainFields):
    """One move of a heuristic: a node joins the leaders, and in a swap another leaves."""

    joined: str
    left: str | None
    objective: float


@dataclass(frozen=True)
class StageRecord(PlainFields):
    """A line of the solver's log: how things stood when a stage ended.

    Attributes:
        seconds: Since the call began.
        objective, bound: The best so far for the whole network, or None if there was none yet.
        part: The part of the problem that the stage worked on, such as a component or one of the
            counts that a target tried. It is "" for a stage of the whole.
        part_objective, part_bound: The best so far for that part alone.
    """

    name: str
    seconds: float
    objective: float | None
    bound: float | None
    part: str = ""
    part_objective: float | None = None
    part_bound: float | None = None
