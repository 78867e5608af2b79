"""Splits the DOT language into tokens."""

from __future__ import annotations

import re

from engine.files.content import Content
from engine.files.graphs import common
from engine.model.errors import InputError
from engine.model.wording import quoted

NAME, END = "name", "end"

_TOKEN = re.compile(
    r"""(?sx) (?: [\s\ufeff]++ | (?://|\#)[^\n]*+ | /\*.*?\*/ )*+
    (?: (?P<mark> -> | -- | [][{}=;,:+<] )
      | " (?P<quoted> (?: [^"\\]++ | \\. )*+ ) "
      | (?P<bare> -?[\d.]++[eE][-+]\d++
               | (?: -(?=[\d.])(?<![\w.]-) )?(?: [\w.] | [^\x00-\x7f\s] )++ )
      | (?P<stray> . | \Z ) )"""
)
_KEYWORDS = frozenset(("strict", "graph", "digraph", "subgraph", "node", "edge"))
_ESCAPE = re.compile(r"(?s)\\.")
_ESCAPED = {'\\"': '"', "\\\n": ""}
_BRACKET = re.compile("[<>]")
_TAG = re.compile("<[^<>]*>")
_BREAK = re.compile(r"(?i)<(br|/td)\b[^<>]*>")


class Tokens:
    """A cursor on the tokens of a DOT file.

    The current token's `kind` is a keyword, a punctuation mark, NAME (with its `text`) or END.
    """

    def __init__(self, content: Content) -> None:
        self.content = content
        self.kind, self.text = END, ""
        self._start = self._end = 0
        self._advance()

    def take(self, *kinds: str) -> bool:
        """Step over the current token if it is of one of these kinds, and return whether it was."""
        found = self.kind in kinds
        if found:
            self._advance()
        return found

    def expect(self, *kinds: str) -> None:
        """Step over a token that must be of one of these kinds."""
        if self.kind == END:
            raise self.fault("it ends too early, and may be cut short")
        if not self.take(*kinds):
            wanted = "a name" if kinds[0] == NAME else quoted(kinds[0])
            raise self.fault(f"{quoted(self.text)} stands where {wanted} should")

    def name(self) -> str:
        """Step over a name and return it. It may be written in several parts, joined by +."""
        parts: list[str] = []
        while not parts or self.take("+"):
            parts.append(self.text)
            self.expect(NAME)
        return "".join(parts)

    def fault(self, what: str) -> InputError:
        """The error that says `what` is wrong, at the line of the current token."""
        return common.invalid(self.content, "DOT", common.line_at(self.content, self._start), what)

    def _advance(self) -> None:
        match = _TOKEN.match(self.content.text, self._end)
        assert match  # The last alternative takes anything.
        group = str(match.lastgroup)
        text = match[group]
        self._start, self._end = match.start(group), match.end()
        if group == "quoted":
            self.kind, text = NAME, _ESCAPE.sub(lambda pair: _ESCAPED.get(pair[0], pair[0]), text)
        elif group == "bare":
            self.kind = text.lower() if text.lower() in _KEYWORDS else NAME
        elif text == "<":
            self.kind, text = NAME, self._html()
        elif group == "mark":
            self.kind = text
        elif not text:
            self.kind = END
        elif text == '"':
            raise self.fault("a quotation mark is never closed, and it may be cut short")
        else:
            raise self.fault(f"{quoted(text)} stands outside quotes")
        self.text = text

    def _html(self) -> str:
        """The words of an HTML label, without its tags."""
        depth = 1
        for bracket in _BRACKET.finditer(self.content.text, self._end):
            depth += 1 if bracket[0] == "<" else -1
            if not depth:
                inner = self.content.text[self._end : bracket.start()]
                self._end = bracket.end()
                return common.unescaped(_TAG.sub("", _BREAK.sub(" ", inner)))
        raise self.fault("a '<' is never closed, and it may be cut short")
