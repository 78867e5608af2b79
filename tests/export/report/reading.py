"""Reads a report back, as its text and its tables."""

from html.parser import HTMLParser

import engine
from engine.export.report import to_html
from engine.export.report.design import design_html

# A line of levelling. Variances along it add up, so every error can be worked out by hand.
LINE = engine.read(b"from,to,sigma (mm)\nA,B,3\nB,C,4\nC,D,12\n")


class Report(HTMLParser):
    def __init__(self, answer):
        super().__init__()
        self.elements, self.texts, self.tables, self._cell = [], [], [], False
        write = design_html if isinstance(answer, engine.LinkResult) else to_html
        self.html = write(answer).decode()
        self.feed(self.html)
        self.text = "\n".join(self.texts)

    def handle_starttag(self, tag, attributes):
        self.elements.append((tag, dict(attributes)))
        if tag == "table":
            self.tables.append([])
        elif tag == "tr":
            self.tables[-1].append([])
        elif tag in ("th", "td"):
            self.tables[-1][-1].append("")
            self._cell = True

    def handle_endtag(self, tag):
        self._cell &= tag not in ("th", "td")

    def handle_data(self, data):
        self.texts.append(data)
        if self._cell:
            self.tables[-1][-1][-1] += data

    def all(self, tag):
        return [attributes for name, attributes in self.elements if name == tag]

    def rows(self, first):
        """The table whose first column has this heading: each row's other cells, by its first."""
        [table] = [table for table in self.tables if first in (row[0] for row in table[:2])]
        return {row[0]: row[1:] for row in table if row[0]}
