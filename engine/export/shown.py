"""Formats a result's figures for the report and the terminal, with ∞ for Python's "inf"."""

from engine.model import phrases
from engine.model.results import Result

_WORDS = {"inf": "∞", "nan": "unknown"}


def figure(number: str) -> str:
    """A formatted number with "inf" as ∞ and "nan" as "unknown".

    Do not pass it a label, since a node may be called "inf".
    """
    return _WORDS.get(number, number)


def shown_facts(result: Result) -> dict[str, str]:
    """What was solved and what was found, by heading."""
    return {heading: figure(text) for heading, text in phrases.facts(result).items()}


def shown_leaders(result: Result) -> tuple[list[str], list[list[str]]]:
    """The table of leaders: its headings, and a row for each leader."""
    headings, rows = phrases.leader_table(result)
    return headings, [[label, *map(figure, cells)] for label, *cells in rows]
