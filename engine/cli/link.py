"""The command `leaders link`, which chooses links to add."""

import re
import sys
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

import engine
from engine import export
from engine.cli import options, report
from engine.cli.link_settings import FROM_STUDY, adopt_result, adopt_study, left_open
from engine.cli.saving import prepare_link_files, save_each
from engine.cli.source import Source, is_given, take_source
from engine.cli.watch import watch
from engine.files import CANDIDATE_OPTIONS, Options, is_study
from engine.links import KINDS, LinkResult, read_pairs
from engine.links.posing.weights import ERRORS
from engine.model.errors import InputError, explained_by
from engine.model.network import Network
from engine.model.settings import ALL, LARGEST, NONE
from engine.model.wording import quoted
from engine.model.work.progress import ProgressCallback


@click.command()
@click.option("-k", "count", type=int, help="The number of links to choose.")
@click.option(
    "--budget",
    type=options.AMOUNT,
    metavar="AMOUNT",
    help="Or the most to spend, such as $3,200. It needs --link-cost.",
)
@click.option(
    "--tolerance",
    type=options.AMOUNT,
    metavar="ERROR",
    help="Or the error to reach, such as 5mm, with the fewest links or the cheapest.",
)
@click.option("--target", type=float, metavar="J", help="Or the objective to reach.")
@click.option("--target-rate", type=float, metavar="RATE", help="Or the rate of convergence.")
@click.option(
    "--keep",
    metavar=f"{ALL}|{NONE}|COLUMN",
    default=ALL,
    show_default=True,
    help="The links that stay: all, none, or those with a yes in a link column, such as a pose "
    "graph's odometry. The others become the candidates.",
)
@options.settings("criterion")
@click.option(
    "--spare",
    type=click.IntRange(0, 1),
    metavar="0|1",
    default=0,
    help="With 1, the error is judged after the worst loss of any one link, kept or new.",
)
@click.option(
    "--leader",
    "leaders",
    metavar="LABEL",
    multiple=True,
    help="A leader; repeat for each. With none, the errors are from the mean of all nodes.",
)
@click.option("--leaders-from", metavar="FILE", help="Or take the leaders of a saved result.")
@click.option(
    "--candidates",
    metavar=f"{'|'.join(KINDS)}|FILE",
    default=KINDS[0],
    help="Pairs with no kept link, the network's links, all pairs, or those in a file. By default "
    "the links that are not kept, or new if there are none.",
)
@click.option("--within", type=float, metavar="DISTANCE", help="Only pairs this close.")
@click.option(
    "--times",
    type=int,
    default=1,
    metavar="N",
    show_default=True,
    help="How often one candidate may be taken.",
)
@click.option(
    "--link-weight",
    type=float,
    metavar="W",
    help="For candidates with none of their own. By default, the median weight.",
)
@click.option(
    "--link-error",
    type=options.AMOUNT,
    metavar="SIGMA",
    help="Or their error, such as 2mm: W = 1/σ².",
)
@click.option(
    "--link-error-per-km",
    type=options.AMOUNT,
    metavar="A",
    help="A part of that error that grows with the length, such as 1ppm: σ² gains (A·km)².",
)
@click.option(
    "--link-error-per-root-km",
    type=options.AMOUNT,
    metavar="B",
    help="A part that grows with the root of the length, as in levelling: σ² gains B²·km.",
)
@click.option(
    "--link-cost",
    metavar="COLUMN|PRICE|distance",
    help="What each candidate costs. The links that are kept cost nothing.",
)
@click.option(
    "--cost",
    metavar="COLUMN",
    help="A node column of what a leader costs. Leaders are then bought from the same money.",
)
@options.settings("eligible", "forbid")
@click.option(
    "--components",
    type=click.Choice([ALL, LARGEST]),
    default=ALL,
    show_default=True,
    help="Of a disconnected network, join all, or take the largest alone.",
)
@options.settings(*FROM_STUDY, "seed", "time_limit")
@options.reading
@options.candidate_reading
@options.verbose
@options.network_only
@options.outputs(export.LINK_ENDINGS)
@options.as_json
def link(as_json: bool, outputs: tuple[Path, ...], network_only: bool, **given: Any) -> None:
    """Choose the links to add or to keep, and with --cost the leaders too."""
    given["candidates"] = given["candidates"] if is_given("candidates") else None
    source, listed = take_source(given), given["candidates"] not in (None, *KINDS)
    own = Options(**{name: given.pop(f"candidate_{name}") for name in CANDIDATE_OPTIONS}).changed
    inputs = [given["candidates"] if listed else None, given["leaders_from"]]
    for output in outputs:
        export.check_link_path(output, keep=source.files + [Path(name) for name in inputs if name])
    if is_given("kappa") and is_given("leader_error"):
        raise InputError("--leader-error σ sets κ = 1/σ², so --kappa cannot. Leave one out.")
    unset = left_open()
    if not network_only and is_study(Path(source.source)):
        adopt_study(source.source, given, unset)
    found: list[LinkResult] = []
    graphs: list[export.PoseGraph | None] = []
    is_given_weight = any(given[name] is not None for name in ("link_weight", *ERRORS))

    def work(progress: ProgressCallback) -> export.Answer:
        network, only_theirs = _network(source) if listed else (source.load(), {})
        graphs.append(prepare_link_files(outputs, source, network))
        with explained_by(lambda: network.warnings):
            if given["leaders_from"] is not None:
                adopt_result(network, given, unset)
            if listed:
                given["candidates"] = read_pairs(
                    given["candidates"],
                    network,
                    only_theirs | own,
                    has_default=is_given_weight,
                    shared=source.options,
                )
            else:
                given["candidate_options"] = own
            found.append(engine.add_links(network, progress=progress, **given))
        return []

    def deliver(_: export.Answer) -> None:
        try:
            report.links(found[0], as_json)
        finally:  # a closed pipe must not cost the files
            save_each(found[0], outputs, graphs[0])

    if watch(work, deliver, many=False):
        sys.exit(130)


def _network(source: Source) -> tuple[Network, dict[str, str]]:
    """The network, and any sheet or weight column that it lacks, which is then the candidates'."""
    asked = {n: v for n in ("sheet", "weight_column") if (v := getattr(source.options, n))}
    network, said = None, ""
    try:
        network = source.load()
        said = " ".join(network.warnings)
    except InputError as error:
        if not _lacking(asked, said := str(error)):
            raise
    lacking = _lacking(asked, said)
    if network and not lacking:
        return network, {}
    left_out: dict[str, Any] = dict.fromkeys(lacking)
    network, others = _network(replace(source, options=replace(source.options, **left_out)))
    return network, lacking | others


def _lacking(asked: dict[str, str], said: str) -> dict[str, str]:
    """Those of the options `asked` of which a message says that the network has no such thing."""
    return {
        option: name
        for option, name in asked.items()
        if re.search(rf"(no column|called|The sheet) {re.escape(quoted(name))}", said)
    }
