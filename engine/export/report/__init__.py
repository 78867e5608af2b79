"""Writes a result as a report in one HTML file, with no script and nothing to fetch.

It is for a client to read, on a screen or on A4 paper: the question, the verdict, the picture,
every node, and last the method. Only the method speaks in the solver's terms.
"""

from engine.export.documents import Answer, format_version, listed
from engine.export.report.markup import bullets, heading, paragraph
from engine.export.report.method import method_section
from engine.export.report.node_errors import NodeErrors
from engine.export.report.nodes import nodes_section
from engine.export.report.picture import network_figure
from engine.export.report.question import allowance, question_section
from engine.export.report.style import STYLE
from engine.export.report.sweep import sweep_section
from engine.export.report.verdict import (
    leaders_section,
    outages_section,
    sweep_verdict,
    verdict_section,
)
from engine.generators import title_of
from engine.model.markup import escaped
from engine.model.wording import cautions, without_bracketed_flags


def to_html(answer: Answer) -> bytes:
    """The report of a result, or of a sweep with its last result in full."""
    results = listed(answer)
    result, errors = results[-1], NodeErrors.of(results[-1])
    title = escaped(f"Leaders of {title_of(result.network)}")
    notices = dict.fromkeys(notice for each in results for notice in each.notices)
    warnings, sweep = cautions(notices), []
    if len(results) > 1:
        sweep = [paragraph(sweep_verdict(results), "verdict"), *sweep_section(results)]
        sweep.append(heading(f"With {allowance(result)}"))
    page = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="format_version" content="{format_version(answer)}">',
        f'<meta name="version" content="{result.version}">',
        f"<title>{title}</title>\n<style>{STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        *bullets("Warnings", list(map(without_bracketed_flags, warnings)), "warnings"),
        *question_section(results),
        heading("The answer"),
        *sweep,
        *verdict_section(result),
        heading("The network"),
        network_figure(errors),
        *leaders_section(result),
        *outages_section(result),
        *nodes_section(errors),
        *method_section(result),
        *bullets("Notes", [notice for notice in notices if notice not in warnings], "method"),
        f"<footer>Made with Leader Selection Explorer {result.version}.</footer>",
        "</body>\n</html>\n",
    ]
    return "\n".join(page).encode()
