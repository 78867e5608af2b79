"""Writes a result as a report in one HTML file, with no script and nothing to fetch.

It is for a client to read, on a screen or on A4 paper: the question, the verdict, the picture,
every node, and last the method. Only the method speaks in the solver's terms.
"""

from engine.export.documents import Answer, format_version, listed
from engine.export.report.markup import heading, paragraph
from engine.export.report.method import method_section
from engine.export.report.node_errors import NodeErrors
from engine.export.report.nodes import nodes_section
from engine.export.report.page import page
from engine.export.report.picture import network_figure
from engine.export.report.question import allowance, question_section
from engine.export.report.sweep import sweep_section
from engine.export.report.verdict import (
    leaders_section,
    outages_section,
    sweep_verdict,
    verdict_section,
)
from engine.generators import title_of


def to_html(answer: Answer) -> bytes:
    """The report of a result, or of a sweep with its last result in full."""
    results = listed(answer)
    result, errors = results[-1], NodeErrors.of(results[-1])
    sweep = []
    if len(results) > 1:
        sweep = [paragraph(sweep_verdict(results), "verdict"), *sweep_section(results)]
        sweep.append(heading(f"With {allowance(result)}"))
    body = [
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
    ]
    notices = (notice for each in results for notice in each.notices)
    return page(f"Leaders of {title_of(result.network)}", format_version(answer), notices, body)
