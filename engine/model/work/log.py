"""The solver's log as `verbose` prints it: a line for each stage, on standard error."""

import sys
from collections.abc import Callable

import numpy as np

from engine.model.errors import InputError
from engine.model.results import StageRecord
from engine.model.wording import quoted

_HEADING = f"{'Seconds':>8}  {'Stage':<15}{'Best':>13}{'Bound':>13}{'Gap':>9}  Part"


def stage_printer(verbose: object) -> Callable[[StageRecord], None]:
    """If `verbose`, print the heading and return what prints each stage under it."""
    if not isinstance(verbose, bool | np.bool_):
        raise InputError(f"verbose is {quoted(verbose)}. Give True or False.")
    if not verbose:
        return lambda _: None
    print(_HEADING, file=sys.stderr)
    return lambda stage: print(_line(stage), file=sys.stderr, flush=True)


def _line(stage: StageRecord) -> str:
    """A stage inside a part of the problem shows that part's figures, and ends with its name."""
    objective, bound = stage.objective, stage.bound
    if stage.part:
        objective, bound = stage.part_objective, stage.part_bound
    best, least = ("-" if value is None else f"{value:.7g}" for value in (objective, bound))
    gap = f"{1 - max(bound, 0) / objective:.2%}" if objective and bound is not None else "-"
    line = f"{stage.seconds:8.2f}  {stage.name:<15}{best:>13}{least:>13}{gap:>9}"
    return f"{line}  {stage.part}".rstrip()
