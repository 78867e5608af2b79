"""Prints answers on standard output, as tables or JSON, and their notices on standard error."""

import json
import sys
from collections.abc import Iterable

from rich import box
from rich.table import Table

from engine.cli.terminal import console, plain, say, spelled
from engine.export import Answer, figure, links_json, listed, shown_facts, shown_leaders, to_json
from engine.links import LinkResult
from engine.model import phrases
from engine.model.network import Network, all_node_columns, as_typed
from engine.model.results import Result
from engine.model.settings import MEASUREMENT, symbol
from engine.model.version import __version__
from engine.model.wording import cautions, rounded, titled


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
    weights, columns = read.weights.data, all_node_columns(read).values()
    _print_facts(
        {
            "Network": phrases.described(read),
            "Format": read.format,
            "Components": f"{read.components:,}",
            "Largest component": phrases.size(largest),
            "Weights": f"{weights.min():g} to {weights.max():g}" if read.weighted else "none",
            **({"Links": titled("measurements", read.unit)} if read.measured else {}),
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
    table = _table("Weight", "J so far", first="Link")
    for (a, b), weight, j in zip(result.links, result.weights, result.curve[1:], strict=True):
        table.add_row(plain(f"{a} - {b}"), f"{weight:g}", _figure(f"{j:.6g}"))
    console().print(table)


def _print_result(result: Result) -> None:
    _print_facts(shown_facts(result))
    (first, *headings), rows = shown_leaders(result)
    table = _table(*headings, first=first)
    for label, *figures in rows:
        table.add_row(plain(label), *map(_figure, figures))
    console().print(table)
    if others := [tied for tied in result.ties if tied != result.leaders]:
        heading = "Also optimal" if result.optimal else "Optimal"
        table = _table(first=heading + (" (there are more)" if result.more_ties else ""))
        for tied in others:
            table.add_row(plain("  ".join(tied)))
        console().print(table)


def _print_variances(results: list[Result]) -> None:
    columns = {}
    for result in results:
        count = f", k = {len(result.leaders)}" if result.budget is None else f", {result.budget:g}"
        columns[phrases.variance_title(result) + count] = result.variances
        if result.model == MEASUREMENT:
            columns[titled("Error", result.unit) + count] = result.variances**0.5
    table = _table(*columns, first="Node")
    for node, label in enumerate(results[0].network.labels):
        figures = (rounded(values[node], 4) for values in columns.values())
        table.add_row(plain(label), *map(_figure, figures))
    console().print(table)


def _print_sweep(results: list[Result]) -> None:
    first = results[0]
    _print_facts(
        {"Network": phrases.described(first.network), "Mode": first.mode, "Model": first.model}
    )
    errors = [titled("Typical error", first.unit)] * (first.model == MEASUREMENT)
    spending = ["Cost"] * (first.cost is not None)
    over = "Count" if first.budget is None else "Budget"
    table = _table(*spending, symbol(first.criterion), "Lower bound", "Gap", *errors, first=over)
    table.add_column("Leaders", overflow="fold")
    for result in results:
        figures = [f"{result.cost:.10g}" for _ in spending]
        figures += [phrases.objective(result), phrases.bound(result), phrases.gap(result)]
        figures += [rounded(result.typical_error)] * len(errors)
        table.add_row(
            f"{len(result.leaders) if result.budget is None else result.budget:.10g}",
            *map(_figure, figures),
            plain("  ".join(result.leaders)),
        )
    console().print(table)


def _figure(number: str) -> str:
    return spelled(figure(number), sys.stdout)


def _table(*figures: str, first: str) -> Table:
    """An empty table with a column of labels headed `first`, then one for each of `figures`."""
    table = Table(box=box.SIMPLE_HEAD, pad_edge=False)
    table.add_column(first, overflow="fold")
    for heading in figures:
        table.add_column(plain(spelled(heading, sys.stdout)), justify="right", no_wrap=True)
    return table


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
