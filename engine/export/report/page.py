"""The frame of a report: its head, its warnings at the top, and its notes at the end."""

from collections.abc import Iterable

from engine.export.report.markup import bullets
from engine.export.report.style import STYLE
from engine.model.markup import escaped
from engine.model.version import __version__
from engine.model.wording import cautions, without_bracketed_flags


def page(title: str, format_version: int, notices: Iterable[str], body: Iterable[str]) -> bytes:
    """One HTML file with the parts of the `body`. It has no script, and nothing to fetch."""
    title, notices = escaped(title), dict.fromkeys(notices)
    warnings = cautions(notices)
    parts = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="format_version" content="{format_version}">',
        f'<meta name="version" content="{__version__}">',
        f"<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        *bullets("Warnings", list(map(without_bracketed_flags, warnings)), "warnings"),
        *body,
        *bullets("Notes", [notice for notice in notices if notice not in warnings], "method"),
        f"<footer>Made with Leader Selection Explorer {__version__}.</footer>",
        "</body>\n</html>\n",
    ]
    return "\n".join(parts).encode()
