"""Keeping users' text as text in Markdown. For Plotly see `engine.plots.style.plain`."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit rewrites these after the escapes are read: emoji and icon codes, links, and arrows.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=\S)(?=@)|(?<=[<>~-])(?=[-=>])", re.I)
_ACTIVE = re.compile(r"[*_`~$:<>&@\[\\]|www")
_WORD_JOINER = "\u2060"


def markdown(text: object) -> str:
    """`text` on one line, escaped so that labels, captions and alerts show it as typed."""
    line = _REWRITTEN.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)


def figure(text: str) -> str:
    """A number or a title with its unit, for a metric or a label.

    It is escaped only if the unit could be read as Markdown.
    """
    return markdown(text) if _ACTIVE.search(text) else text
