"""Reword the engine's messages for the app, with the names of controls in place of flags."""

import re

from engine.files import Options
from engine.model.settings import Settings
from engine.model.wording import QUOTED_TEXT, without_bracketed_flags
from pages.components.choices.address import GOAL_FIELDS, parameter
from pages.components.text import markdown

_TITLES = {
    parameter(name, about): about.title
    for name, about in (Settings.about() | Options.about() | GOAL_FIELDS).items()
} | {"nodes": "Node table"}

_FLAGS = re.compile(rf"{QUOTED_TEXT}|--(?:no-)?({'|'.join(_TITLES)})(?![\w-])")


def message(text: object) -> str:
    """An error or a notice of the engine's, as Markdown that shows users' text as typed."""
    return markdown(without_flags(str(text)))


def named_options(text: str) -> list[str]:
    """The settings and reading options whose flags a message names, outside users' own text."""
    flags = (found[1] for found in _FLAGS.finditer(text))
    return list(dict.fromkeys(flag.replace("-", "_") for flag in flags if flag))


def without_flags(text: str) -> str:
    """Remove flags in brackets, which repeat a remedy, and replace others by a control's title."""

    def reworded(found: re.Match[str]) -> str:
        return f"“{_TITLES[found[1]]}”" if found[1] else found[0]

    return _FLAGS.sub(reworded, without_bracketed_flags(text))
