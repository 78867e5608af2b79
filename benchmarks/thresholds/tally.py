"""Counts of what went wrong. Each fault and refusal is also written to standard error."""

import sys
import traceback
from dataclasses import dataclass

import engine
from benchmarks.thresholds.questions import Answer, Question, ask

HEADER = (
    "Asked",
    "With no limit",
    "Refused",
    "Inverted",
    "Tracebacks",
    "Not as asked",
    "Wrong objectives",
    "Bounds above",
    "Largest error",
)
_TOLERANCE = 1e-6  # of the objective


@dataclass
class Tally:
    asked: int = 0
    unlimited: int = 0
    refused: int = 0
    inverted: int = 0
    tracebacks: int = 0
    not_allowed: int = 0
    wrong: int = 0
    bounds_above: int = 0
    largest_error: float = 0.0

    @property
    def row(self) -> list[str]:
        """In the order of `HEADER`."""
        *counts, error = vars(self).values()
        return [*(f"{count:,}" for count in counts), f"{error:.0e}"]

    def ask(
        self, question: Question, network: engine.Network, noise_free: bool, limit: float | None
    ) -> None:
        self.asked += 1
        self.unlimited += limit is None
        try:
            answer = ask(question, network, noise_free, limit)
        except engine.InputError as refusal:
            self.refused += 1
            said = f"Refused: {refusal}"
        except Exception:
            self.tracebacks += 1
            said = traceback.format_exc()
        else:
            said = f"Fault: {answer}" if self.has_fault(answer) else ""
        if said:
            asked = f"{network.name}, {question}, {noise_free=}, {limit=}"
            print(asked, said, sep="\n", file=sys.stderr, flush=True)

    def has_fault(self, answer: Answer) -> bool:
        """Count the answer. An estimate is wrong if it is off by twice its 95% margin."""
        true = answer.objective if answer.true is None else answer.true
        error, slack = abs(answer.objective - true), _TOLERANCE * true
        wrong = not error <= slack + 2 * answer.margin < float("inf")
        above = not answer.bound <= min(true, answer.optimum) + slack
        self.inverted += answer.true is not None
        self.not_allowed += not answer.is_allowed
        self.wrong += wrong
        self.bounds_above += above
        if true and not answer.margin:
            self.largest_error = max(self.largest_error, error / true)
        return wrong or above or not answer.is_allowed
