"""Writes a design as a report for a client: the question, the verdict, the work, every node."""

from engine.export.link_documents import format_version
from engine.export.report.design.picture import design_picture
from engine.export.report.design.text import method_section, question_section, verdict_section
from engine.export.report.design.work import alternatives_section, work_section
from engine.export.report.markup import heading
from engine.export.report.node_errors import NodeErrors
from engine.export.report.nodes import nodes_section
from engine.export.report.page import page
from engine.generators import title_of
from engine.links import LinkResult
from engine.model.measure import measure_of


def design_html(result: LinkResult) -> bytes:
    """The report of a design."""
    errors = NodeErrors.of_design(result)
    is_grid = measure_of(result).is_short_circuit_ratio  # Its buses have no errors to speak of.
    body = [
        *question_section(result),
        heading("The answer"),
        *verdict_section(result),
        heading("The design"),
        design_picture(result, errors),
        *work_section(result),
        *alternatives_section(result),
        *([] if is_grid else nodes_section(errors)),
        *method_section(result),
    ]
    title = f"A design for {title_of(result.source)}"
    return page(title, format_version(result), result.notices, body)
