"""Several sweeps of one problem, joined into what they prove together at each count."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from engine.model.choice import is_no_higher
from engine.model.results import Certificate, Result


@dataclass(frozen=True)
class Bracket:
    """The least J possible with `count` leaders lies between `lower` and `upper`.

    Attributes:
        lower: The highest lower bound, if there is one yet.
        optimum: That least J, if it is proved.
    """

    count: int
    upper: float
    lower: Certificate | None
    optimum: float | None

    @property
    def gap(self) -> float | None:
        """(upper − lower) / upper, and at most 1."""
        return None if self.lower is None else relative_gap(self.upper, self.lower.value)


def gap_between(upper: float, lower: float) -> float:
    """upper − lower, or 0 if they differ only by rounding."""
    return 0.0 if is_no_higher(upper, lower) else upper - lower


def relative_gap(upper: float, lower: float) -> float:
    """The share of `upper` that other leaders could save: at most 1, as J is never negative."""
    return gap_between(upper, max(lower, 0)) / upper if upper else 0.0


def brackets(
    uppers: Iterable[Result], lowers: Sequence[Result], proofs: Sequence[Result] = ()
) -> list[Bracket]:
    """A bracket for each count in `uppers`: their least J, and the highest bound in `lowers`.

    `proofs` count toward both ends, but add no count of their own.
    """
    by_count: dict[int, list[Result]] = {}
    for result in uppers:
        by_count.setdefault(len(result.leaders), []).append(result)
    joined = []
    for count, found in sorted(by_count.items()):
        found += [result for result in proofs if len(result.leaders) == count]
        upper = min(result.objective for result in found)
        bounds = [
            r.certificate for r in (*lowers, *proofs) if len(r.leaders) == count and r.certificate
        ]
        proved = [result.objective for result in found if result.optimal]
        bounds += [Certificate(name="exact", value=value) for value in proved]
        if any(bound.certified and not relative_gap(upper, bound.value) for bound in bounds):
            proved.append(upper)
        lower = max(bounds, key=lambda bound: bound.value, default=None)
        joined.append(Bracket(count, upper, lower, min(proved, default=None)))
    return joined
