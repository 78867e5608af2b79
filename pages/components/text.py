"""Keeping users' text as text in Markdown. For Plotly see `engine.plots.style.plain`."""

import re

_PUNCTUATION = re.compile(r"[!-/:-@\[-`{-~]")
# Streamlit rewrites these after the escapes are read: emoji and icon codes, links, and arrows.
_REWRITTEN = re.compile(r"(?<=:)(?=\S)|(?<=www)(?=\.)|(?<=\S)(?=@)|(?<=[<>~-])(?=[-=>])", re.I)
_WORD_JOINER = "\u2060"


def markdown(text: object) -> str:
    """`text` on one line, escaped so that labels, captions and alerts show it as typed."""
    line = _REWRITTEN.sub(_WORD_JOINER, " ".join(str(text).split()))
    return _PUNCTUATION.sub(r"\\\g<0>", line)
