"""Writes a result as a report in one HTML file, with no script and nothing to fetch."""

from collections.abc import Callable, Iterable, Sequence

from engine.export.documents import Answer, format_version, listed
from engine.export.report_svg import network_picture, sweep_picture
from engine.export.shown import figure, shown_facts, shown_leaders
from engine.model import phrases
from engine.model.criteria import CRITERIA
from engine.model.markup import escaped, facts_table
from engine.model.results import Result
from engine.model.settings import NOISE_FREE, Settings, symbol
from engine.model.wording import cautions, counted, first_of

_MOST_LISTED = 1_000
_STYLE = """
body { font: 15px/1.5 system-ui, sans-serif; color: #1B2733; background: white;
  max-width: 52rem; margin: 2rem auto; padding: 0 1rem; overflow-wrap: anywhere; }
h1 { font-size: 1.6rem; margin: 0 0 0.5rem; }
h2 { font-size: 1.15rem; margin: 2rem 0 0.5rem; }
.lead { font-size: 1.15rem; margin: 0.25rem 0 1rem; }
figure { margin: 0; break-inside: avoid; }
figcaption, footer { color: #566573; font-size: 0.9rem; }
footer { margin-top: 2rem; }
svg text { font-size: 13px; fill: #1B2733; }
svg .tag { font-weight: 600; stroke: white; stroke-width: 3px; paint-order: stroke; }
table { border-collapse: collapse; width: 100%; font-variant-numeric: tabular-nums; }
th, td { text-align: left; vertical-align: top; padding: 0.3rem 0.75rem 0.3rem 0;
  border-bottom: 1px solid #DAE1E7; white-space: pre-wrap; }
th { overflow-wrap: normal; }
.sweep td:not(:last-child) { overflow-wrap: normal; }
.sweep { margin-top: 1rem; overflow-x: auto; }
"""


def to_html(answer: Answer) -> bytes:
    """The report of a result, or of a sweep with its last result in full."""
    results = listed(answer)
    result, body = results[-1], []
    title = escaped(f"Leaders of {result.network.name}")
    if len(results) > 1:
        body += _sweep_section(results)
    body += _result_section(result)
    notices = dict.fromkeys(notice for each in results for notice in each.notices)
    warnings = cautions(notices)
    body = [
        *_list("Warnings", warnings),
        *body,
        *_list("Notes", [n for n in notices if n not in warnings]),
    ]
    rivals = "of as many leaders" if result.budget is None else "within the budget"
    page = [
        '<!DOCTYPE html>\n<html lang="en">\n<head>\n<meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta name="format_version" content="{format_version(answer)}">',
        f'<meta name="version" content="{result.version}">',
        f"<title>{title}</title>\n<style>{_STYLE}</style>\n</head>\n<body>\n<h1>{title}</h1>",
        *body,
        f"<footer>{symbol(result.criterion)}: {CRITERIA[result.criterion].meaning} Smaller is "
        f"better. No allowed set {rivals} gets "
        "below the lower bound, unless that is marked as an estimate. A ± gives a 95% interval. "
        f"Made with Leader Selection Explorer {result.version}.</footer>",
        "</body>\n</html>\n",
    ]
    return "\n".join(page).encode()


def _sweep_section(results: list[Result]) -> list[str]:
    first, last, name = results[0], results[-1], symbol(results[0].criterion)
    most = f"{len(last.leaders):,}" if last.budget is None else f"{last.budget:.10g}"
    caption = (
        f"{name} is {phrases.objective(first)} with {_allowance(first)}, "
        f"and {phrases.objective(last)} with {most}."
    )
    columns: dict[str, Callable[[Result], object]] = {}
    if first.budget is not None:
        columns["Budget"] = lambda result: f"{result.budget:.10g}"
    columns["Count"] = lambda result: len(result.leaders)
    if first.cost is not None:
        columns["Cost"] = lambda result: f"{result.cost:.10g}"
    columns |= {name: phrases.objective, "Lower bound": phrases.bound, "Gap": phrases.gap}
    columns["Leaders"] = lambda result: _labels(result.leaders)
    table = _table(list(columns), ([cell(r) for cell in columns.values()] for r in results))
    return [
        _figure(sweep_picture(results), caption),
        f'<div class="sweep">{table}</div>',
        f"<h2>With {_allowance(last)}</h2>",
    ]


def _allowance(result: Result) -> str:
    """A result's count or budget in words: "3 leaders" or "a budget of 10"."""
    if result.budget is None:
        return counted(len(result.leaders), "leader")
    return f"a budget of {result.budget:.10g}"


def _result_section(result: Result) -> list[str]:
    name = symbol(result.criterion)
    price = "" if result.cost is None else f" for {phrases.spent(result)}"
    lead = (
        f"{name} = {phrases.objective(result)} with {counted(len(result.leaders), 'leader')}"
        f"{price}{', after any one is lost' * result.spare}: {result.verdict}."
    )
    headings, rows = shown_leaders(result)
    parts = [
        f'<p class="lead">{escaped(lead)}</p>',
        _figure(*network_picture(result)),
        f"<h2>Result and settings</h2>{facts_table(shown_facts(result) | _settings(result))}",
        "<h2>Leaders</h2>",
        _table(headings, rows),
    ]
    if others := [[_labels(tied)] for tied in result.ties if tied != result.leaders]:
        heading = "Also optimal" if result.optimal else "Optimal"
        parts += [f"<h2>{heading}{' (there are more)' * result.more_ties}</h2>", _table([], others)]
    return parts


def _settings(result: Result) -> dict[str, object]:
    """The settings that apply to a result, as text by title."""
    said: dict[str, object] = {}
    unused = ["kappa"] * (result.settings.get("leader_error") is not None)
    unused += ["kappa", "leader_error"] * (result.mode == NOISE_FREE)
    unused += ["spare"]  # The table of facts already shows a spare leader.
    for name, about in Settings.about().items():
        value = result.settings.get(name)
        if isinstance(value, dict):
            value = tuple(f"{label}: {figure(f'{number:g}')}" for label, number in value.items())
        elif isinstance(value, float):
            value = figure(str(value))
        title = about.title + " asked for" * (name in ("method", "bound", "model"))
        title = "Costs from" if name == "cost" else title  # "Cost" is the total, among the facts.
        if value is not None and name not in unused:
            said[title] = _labels(value) if isinstance(value, tuple) else str(value)
    return said


def _labels(labels: Sequence[str]) -> str:
    return first_of(labels, _MOST_LISTED)


def _list(heading: str, lines: Sequence[str]) -> list[str]:
    items = "".join(f"<li>{escaped(line)}</li>" for line in lines)
    return [f"<h2>{heading}</h2><ul>{items}</ul>"] if lines else []


def _figure(picture: str, caption: str) -> str:
    return f"<figure>{picture}<figcaption>{escaped(caption)}</figcaption></figure>"


def _table(headings: list[str], rows: Iterable[Sequence[object]]) -> str:
    lines = ["".join(f"<th>{escaped(heading)}</th>" for heading in headings)] if headings else []
    lines += ["".join(f"<td>{escaped(cell)}</td>" for cell in row) for row in rows]
    return "<table>" + "\n".join(f"<tr>{line}</tr>" for line in lines) + "</table>"
