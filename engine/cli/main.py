"""Defines the subcommands of `leaders`, and turns their errors into messages and exit statuses."""

import gc
import io
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import click

import engine
from engine import export
from engine.cli import options, ranges, report
from engine.cli.app import LOOPBACK, serve
from engine.cli.link import link
from engine.cli.saving import save_each
from engine.cli.source import GOALS, adopt_settings, is_given, take_source
from engine.cli.terminal import say
from engine.cli.watch import watch
from engine.model.errors import InputError, Stopped, explained_by
from engine.model.settings import ALL
from engine.model.work.progress import ProgressCallback

BAD_INPUT, INTERRUPTED = 2, 130


@click.group(invoke_without_command=True, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(engine.__version__)
@click.pass_context
def leaders(context: click.Context) -> None:
    """Choose the leaders of a noisy consensus network, and prove how good the choice is.

    With no command, open the explorer. SOURCE is a file, a saved study, or a generator such as
    lattice:9x9, karate or disk:n=100,radius=0.2,seed=1.
    """
    if context.invoked_subcommand is None:
        serve(None, browser=True)


@leaders.command()
@click.option("--port", type=click.IntRange(1, 65535), help="[default: first free from 8501]")
@click.option("--no-browser", is_flag=True, help="Print the address without opening it.")
@click.option(
    "--host",
    default=LOOPBACK,
    show_default=True,
    metavar="ADDRESS",
    help="Where to listen. 0.0.0.0 serves other computers too, with no sign-in.",
)
@click.option(
    "--allow-host",
    "names",
    multiple=True,
    metavar="NAME",
    help="A name by which browsers may ask for the app, such as a proxy's; repeat for more.",
)
def app(port: int | None, no_browser: bool, host: str, names: tuple[str, ...]) -> None:
    """Open the explorer in a browser."""
    serve(port, browser=not no_browser, host=host, names=names)


@leaders.command()
@options.reading
@options.as_json
def inspect(as_json: bool, **given: Any) -> None:
    """Show what was read, and every assumption made."""
    report.network(take_source(given).load(), as_json)


@leaders.command()
@click.option("-k", "count", type=int, help="The number of leaders.")
@click.option("--budget", type=options.AMOUNT, help="Or the most that they may cost, with --cost.")
@click.option(
    "--target",
    type=float,
    metavar="J",
    help="Or the fewest leaders that reach J (for convergence, 1/λ).",
)
@click.option(
    "--tolerance",
    type=options.AMOUNT,
    metavar="ERROR",
    help="Or the fewest that bring the typical or the worst error down to this, such as 2mm.",
)
@click.option(
    "--target-rate",
    type=float,
    metavar="RATE",
    help="Or, for convergence, the fewest that reach λ.",
)
@options.method
@options.solving
def select(**given: Any) -> None:
    """Choose the leaders that make J small, or convergence fast."""
    _solve(engine.select, given)


@leaders.command()
@click.option("-k", "span", metavar="FIRST:LAST", help="Both ends are included.")
@click.option("--budget", "amounts", metavar="FIRST:LAST:STEP", help="Or a range of budgets.")
@options.method
@options.solving
def sweep(span: str | None, amounts: str | None, **given: Any) -> None:
    """Choose leaders for each number, or each budget, in a range."""
    if (span is None) == (amounts is None):
        raise InputError("Give either -k FIRST:LAST or --budget FIRST:LAST:STEP: one of the two.")
    over = (
        {"counts": ranges.counts(span)}
        if span is not None
        else {"budgets": ranges.budgets(amounts or "")}
    )
    _solve(partial(engine.sweep, **over), given, many=True)


@leaders.command()
@click.option(
    "--leader",
    "labels",
    metavar="LABEL",
    multiple=True,
    required=True,
    help="A leader; repeat for each.",
)
@options.solving
def evaluate(labels: tuple[str, ...], **given: Any) -> None:
    """Find J for leaders of your own choice."""
    _solve(partial(engine.evaluate, leaders=labels), given)


leaders.add_command(link)


def _solve(solver: Callable[..., Any], given: dict[str, Any], many: bool = False) -> None:
    """Call `solver` on the source with the `given` options, then print and save its answer.

    `many` says that the answer is a list, as from a sweep.
    """
    source = take_source(given)
    as_json: bool = given.pop("as_json")
    variances: bool = given.pop("variances")
    outputs: tuple[Path, ...] = given.pop("outputs")
    for output in outputs:
        export.check_path(output, keep=source.files)
    if is_given("kappa") and is_given("leader_error"):
        raise InputError("--leader-error σ sets κ = 1/σ², so --kappa cannot. Leave one out.")
    if not given.pop("network_only"):
        adopt_settings(source, given)
    if "count" in given and sum(given[name] is not None for name in GOALS) != 1:
        source.load()  # The goal may be in a study that is missing or damaged: report that first.
        raise InputError(
            "Give either -k N, the number of leaders, a --budget, or what they must reach: one of "
            "--tolerance, --target and --target-rate."
        )

    def work(progress: ProgressCallback) -> export.Answer:
        network = source.load()
        solved = network if given.get("components") == ALL else network.largest_component
        with explained_by(lambda: solved.warnings):
            for output in outputs:
                export.check_suits(output, network)
            answer: export.Answer = solver(network, progress=progress, **given)
        return answer

    def deliver(answer: export.Answer) -> None:
        try:
            report.answer(answer, as_json, variances)
        finally:  # The files are saved even if the output pipe was closed.
            save_each(answer, outputs if answer else ())

    if watch(work, deliver, many):
        sys.exit(INTERRUPTED)


def main(arguments: list[str] | None = None) -> None:
    """Run the command, turning each expected failure into one message and an exit status."""
    gc.freeze()  # Searching the imported modules for garbage would slow every exit.
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    try:
        # Labels may hold * and ?, which Click would expand as file patterns on Windows.
        leaders.main(arguments, "leaders", standalone_mode=False, windows_expand_args=False)
    except click.ClickException as error:
        message, status = f"Error: {error.format_message()} See --help.", BAD_INPUT
    except InputError as error:
        for warning in getattr(error, "__notes__", ()):
            say(f"Warning: {warning}", loud=True)
        message, status = f"Error: {error}", BAD_INPUT
    except MemoryError:
        message = "Error: Out of memory. Use a smaller network, or --bound none."
        status = BAD_INPUT
    except (Stopped, click.Abort):
        message, status = "Stopped before there was an answer.", INTERRUPTED
    else:
        return
    say(message)
    sys.exit(status)
