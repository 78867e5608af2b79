"""How far the work behind a chart has come, so that its sentence claims no more than is known."""

from collections.abc import Iterable
from enum import IntEnum


class Completion(IntEnum):
    """Whether work is done, still running, or cut short by Stop, a time limit or an error."""

    DONE = 0
    CUT_SHORT = 1
    RUNNING = 2

    @classmethod
    def of_all(cls, parts: Iterable["Completion"]) -> "Completion":
        """The state of several jobs: running if any is, and done only if every one is."""
        return max(parts, default=cls.DONE)

    @property
    def suffix(self) -> str:
        """Words to add to the label of a number that more work could change, such as " so far"."""
        return ("", " (cut short)", " so far")[self]

    def qualified(self, sentence: str) -> str:
        """The sentence, opened by words such as "So far" unless the work is done."""
        if self is Completion.DONE:
            return sentence
        opening = "So far" if self is Completion.RUNNING else "As far as the work went"
        if sentence[1].islower():  # A word loses its capital, but a symbol such as J keeps it.
            sentence = sentence[0].lower() + sentence[1:]
        return f"{opening}, {sentence}"

    def why_missing(self, what: str, when_done: str = "") -> str:
        """A sentence on why there is no `what` to show. Finished work gives `when_done`."""
        return (
            when_done or f"There is no {what}.",
            f"The work ended before it gave any {what}.",
            f"Still computing: there is no {what} yet.",
        )[self]
