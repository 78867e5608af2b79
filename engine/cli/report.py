"""Prints answers on standard output, as tables or JSON, and their notices on standard error."""

import json
import math
import sys
import textwrap
from collections.abc import Iterable
from dataclasses import replace

import numpy as np
from rich import box
from rich.table import Table

from engine.cli.terminal import console, plain, say, spelled
from engine.export import Answer, figure, links_json, listed, shown_facts, shown_leaders, to_json
from engine.links import LinkResult
from engine.links.telling import is_design
from engine.model import phrases
from engine.model.headline import Headline
from engine.model.measure import AFTER_LOSS, measure_of
from engine.model.network import Network, all_node_columns, as_typed
from engine.model.results import Result
from engine.model.version import __version__
from engine.model.wording import cautions, rounded

_MOST_ROWS = 200  # of links, or of new leaders
_WIDEST_HEADING = 13  # characters; a longer one would leave the labels no room
_LEAST_FOR_LABELS = 12  # characters, before labels are folded


def network(read: Network, as_json: bool) -> None:
    """Print a summary of a network, for `inspect`."""
    largest = read.largest_component
    _print_notices(largest.notices)
    if as_json:
        document = {
            "format": read.format,
            "nodes": read.nodes,
            "edges": read.edges,
            "components": read.components,
            "largest_nodes": largest.nodes,
            "largest_edges": largest.edges,
            "weighted": read.weighted,
            "measured": read.measured,
            "unit": read.unit,
            "has_positions": read.positions is not None,
            "node_columns": list(all_node_columns(read)),
            "link_columns": as_typed(read).link_names,
            "warnings": list(largest.warnings),
            "notices": list(largest.notices),
            "version": __version__,
        }
        print(json.dumps(document, indent=2))
        return
    columns = all_node_columns(read).values()
    title, values = phrases.link_values(read, read.weights.data)
    span = f"{values.min():g} to {values.max():g}" if values.size else "none"
    _print_facts(
        {
            "Network": phrases.described(read),
            "Format": read.format,
            "Components": f"{read.components:,}",
            "Largest component": phrases.size(largest),
            **({title: span} if read.measured else {"Weights": span if read.weighted else "none"}),
            "Positions": "no" if read.positions is None else "yes",
            "Node columns": ", ".join(column.heading for column in columns) or "none",
            "Link columns": ", ".join(as_typed(read).link_names) or "none",
            "First labels": "  ".join(read.labels[:5]),
        }
    )


def answer(found: Answer, as_json: bool, variances: bool = False) -> None:
    """Print the answer of `select`, `sweep` or `evaluate`."""
    _print_notices(notice for result in listed(found) for notice in result.notices)
    if as_json:
        print(to_json(found, variances))
        return
    if isinstance(found, Result):
        _print_result(found)
    elif found:
        _print_sweep(found)
    if variances and found:
        _print_variances(listed(found))


def links(result: LinkResult, as_json: bool) -> None:
    """Print the added links, for `link`."""
    _print_notices(result.notices)
    if as_json:
        print(links_json(result))
        return
    _print_facts(result.facts())
    if result.bought:
        table = _table(phrases.cost_title(result), first="New leader")
        for label, price in list(zip(result.bought, result.bought_prices, strict=True))[
            :_MOST_ROWS
        ]:
            table.add_row(plain(label), phrases.price(price))
        _print_table(table)
    if result.links:
        _print_links(result)
    if max(len(result.links), len(result.bought)) > _MOST_ROWS:
        print(f"The first {_MOST_ROWS} rows are shown. For all, add --output work.csv or --json.")


def _print_links(result: LinkResult) -> None:
    """Print the first links. Where there is a figure for what is kept, each shows its effect."""
    headline, so_far = Headline.of(result), result.curve[1 : _MOST_ROWS + 1]
    title, values = phrases.link_values(result.original, np.array(result.weights[:_MOST_ROWS]))
    columns = {title: [rounded(value, 4) for value in values]}
    if result.prices is not None:
        columns[phrases.cost_title(result)] = list(map(phrases.price, result.prices[:_MOST_ROWS]))
    if shows_effect := math.isfinite(result.before) or not is_design(result):
        known = [None if math.isnan(value) else value for value in so_far]
        columns[headline.axis_title] = ["" if v is None else headline.number(v, 4) for v in known]
        columns[headline.measure.symbol] = ["" if v is None else f"{v:.6g}" for v in known]
    table = _table(*columns, first="With each further link" if shows_effect else "Link")
    for (a, b), *figures in zip(result.links[:_MOST_ROWS], *columns.values(), strict=True):
        table.add_row(plain(f"{a} - {b}"), *map(_figure, figures))
    _print_table(table)


def _print_result(result: Result) -> None:
    _print_facts(shown_facts(result))
    (first, *headings), rows = shown_leaders(result)
    table = _table(*headings, first=first)
    for label, *figures in rows:
        table.add_row(plain(label), *map(_figure, figures))
    _print_table(table)
    if others := [tied for tied in result.ties if tied != result.leaders]:
        heading = "Also optimal" if result.optimal else "Optimal"
        table = _table(first=heading + (" (there are more)" if result.more_ties else ""))
        for tied in others:
            table.add_row(plain("  ".join(tied)))
        _print_table(table)


def _print_variances(results: list[Result]) -> None:
    columns = {}
    for result in results:
        count = f", k = {len(result.leaders)}" if result.budget is None else f", {result.budget:g}"
        columns[phrases.error_title(result) + count] = result.variances**0.5
        columns[phrases.variance_title(result) + count] = result.variances
    table = _table(*columns, first="Node")
    for node, label in enumerate(results[0].network.labels):
        figures = (rounded(values[node], 4) for values in columns.values())
        table.add_row(plain(label), *map(_figure, figures))
    _print_table(table)


def _print_sweep(results: list[Result]) -> None:
    first = results[0]
    facts = {"Network": phrases.described(first.network), "Mode": first.mode, "Model": first.model}
    _print_facts(facts | ({"Figures": f"{AFTER_LOSS} of a leader"} if first.spare else {}))
    measure = replace(measure_of(first), spare=False)  # The headings have no room to say it again.
    spending = [phrases.cost_title(first)] * (first.cost is not None)
    over = "Count" if first.budget is None else "Budget"
    headline = Headline(measure)
    table = _table(
        *spending, headline.axis_title, measure.symbol_title, "Lower bound", "Gap", first=over
    )
    table.add_column("Leaders", overflow="fold")
    for result in results:
        figures = [f"{result.cost:.10g}" for _ in spending]
        figures += [headline.number(result.objective)]
        figures += [phrases.objective(result), phrases.bound(result)]
        figures += ["optimal" if result.optimal else phrases.gap(result)]
        table.add_row(
            f"{len(result.leaders) if result.budget is None else result.budget:.10g}",
            *map(_figure, figures),
            plain("  ".join(result.leaders)),
        )
    _print_table(table)
    if first.outage is not None:
        table = _table(first=over)
        table.add_column("Outages", overflow="fold")
        for result in results:
            amount = len(result.leaders) if result.budget is None else result.budget
            table.add_row(f"{amount:.10g}", plain(phrases.outage_sentences(result)))
        _print_table(table)


def _figure(number: str) -> str:
    return spelled(figure(number), sys.stdout)


def _table(*figures: str, first: str) -> Table:
    """An empty table with a column of labels headed `first`, then one for each of `figures`."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False, collapse_padding=True)
    table.add_column(first, overflow="fold")
    for heading in figures:
        lines = textwrap.wrap(
            plain(spelled(heading, sys.stdout)), _WIDEST_HEADING, break_long_words=False
        )
        table.add_column("\n".join(lines), justify="right", no_wrap=True)
    return table


def _print_table(table: Table) -> None:
    """Print a table. If its figures do not fit the terminal, its lines run on, so none is cut."""
    terminal, needed = console(), 0
    for column in table.columns:
        lines = "\n".join(map(str, [column.header, *column.cells])).splitlines()
        longest = max(map(len, lines))
        needed += 2 + (longest if column.no_wrap else min(longest, _LEAST_FOR_LABELS))
    terminal.width = max(terminal.width, needed)
    terminal.print(table)


def _print_facts(facts: dict[str, str]) -> None:
    table = Table.grid(padding=(0, 2))
    table.add_column(style="bold", no_wrap=True)
    table.add_column(overflow="fold")
    for name, value in facts.items():
        table.add_row(spelled(name, sys.stdout), plain(spelled(value, sys.stdout)))
    console().print(table)


def _print_notices(notices: Iterable[str]) -> None:
    warnings = cautions(notices := list(dict.fromkeys(notices)))
    for warning in warnings:
        say(f"Warning: {warning}", loud=True)
    for notice in notices:
        if notice not in warnings:
            say(f"Note: {notice}")
