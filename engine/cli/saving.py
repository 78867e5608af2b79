"""Saves the files that --output asks for."""

from pathlib import Path

import engine
from engine import export
from engine.cli.source import Source
from engine.cli.terminal import say
from engine.links import LinkResult
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.wording import quoted


def prepare_link_files(
    outputs: tuple[Path, ...], source: Source, network: Network
) -> export.PoseGraph | None:
    """Refuse, before solving, a file that cannot hold a design of this network.

    Returns the source's own lines, if a g2o file is to be saved.
    """
    graph = None
    for output in outputs:
        if not export.is_pose_graph(output):
            export.check_suits(output, network)
            continue
        try:
            graph = graph or export.PoseGraph.of(Path(source.source), network, source.options)
        except InputError as error:
            raise InputError(f"Cannot save to {quoted(output)}: {error}") from None
    return graph


def save_each(
    answer: export.Answer | LinkResult,
    outputs: tuple[Path, ...],
    graph: export.PoseGraph | None = None,
) -> None:
    """Write every file that can be written, and then raise one InputError for any that failed."""
    failures = []
    for output in outputs:
        try:
            if graph and isinstance(answer, LinkResult) and export.is_pose_graph(output):
                export.write(output, graph.thinned(answer))
                for notice in graph.notices(answer):
                    say(f"Warning: {notice}", loud=True)
            else:
                engine.save(answer, output)
        except InputError as error:
            failures.append(str(error))
    if failures:
        raise InputError(" ".join(failures))
