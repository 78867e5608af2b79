"""How far the work behind a chart has come, so that its sentence claims no more than is known."""

from collections.abc import Iterable
from enum import IntEnum


class Completion(IntEnum):
    """Work is cut short by Stop, by a time limit or by an error."""

    DONE = 0
    CUT_SHORT = 1
    RUNNING = 2

    @classmethod
    def of_all(cls, parts: Iterable["Completion"]) -> "Completion":
        """Running if any part is, and done only if every part is."""
        return max(parts, default=cls.DONE)

    @property
    def suffix(self) -> str:
        """What follows the label of a number that more work could change."""
        return ("", " (cut short)", " so far")[self]

    def finding(self, sentence: str) -> str:
        """A sentence about the results at hand, limited to those if others are missing."""
        if self is Completion.DONE:
            return sentence
        opening = "So far" if self is Completion.RUNNING else "As far as the work went"
        if sentence[1].islower():  # A word, and not a symbol such as J.
            sentence = sentence[0].lower() + sentence[1:]
        return f"{opening}, {sentence}"

    def lacking(self, what: str, when_done: str = "") -> str:
        """Why there is no `what` to show. Only finished work can say `when_done`."""
        return (
            when_done or f"There is no {what}.",
            f"The work ended before it gave any {what}.",
            f"Still computing: there is no {what} yet.",
        )[self]
