"""A design's figures in the words that the terminal, the app and the report share."""

import math
from collections import Counter
from typing import Protocol

from engine.model import phrases
from engine.model.criteria import VARIANCE
from engine.model.headline import Headline
from engine.model.network import Network, as_typed
from engine.model.told import ToldLinks
from engine.model.wording import counted, first_of

Pair = tuple[str, str]
_MOST_NAMED = 20  # leaders


class Design(ToldLinks, Protocol):
    """The fields of a `LinkResult` that are told. It calls this module, so is not imported here."""

    @property
    def source(self) -> Network: ...
    @property
    def original(self) -> Network: ...
    @property
    def kept_rows(self) -> tuple[int, ...]: ...
    @property
    def source_rows(self) -> tuple[int | None, ...]: ...
    @property
    def weights(self) -> tuple[float, ...]: ...
    @property
    def left_out(self) -> tuple[Pair, ...]: ...
    @property
    def mode(self) -> str: ...
    @property
    def criterion(self) -> str: ...
    @property
    def candidates(self) -> int: ...
    @property
    def before(self) -> float: ...
    @property
    def bound(self) -> str: ...
    @property
    def typical_error(self) -> float: ...
    @property
    def worst_loss(self) -> Pair | None: ...
    @property
    def intact_objective(self) -> float | None: ...
    @property
    def seconds(self) -> float: ...


def is_design(result: Design) -> bool:
    """Whether more was asked than the best k links for J, beside links that all stay."""
    asked = result.settings
    usual = {"keep": "all", "criterion": VARIANCE, "spare": 0, "times": 1}
    is_more = result.cost is not None or result.target is not None
    is_more |= not result.original.edges
    return is_more or any(asked.get(name, value) != value for name, value in usual.items())


def kept(result: Design) -> int:
    """How many links were kept. Parallel ones count apart, as they do among those left out."""
    table = as_typed(result.original).links
    return result.original.edges if table is None else len(table.separate().weights)


def repeats(result: Design) -> dict[Pair, int]:
    """Each pair that is added, by its first mention, and how often it is."""
    first = {frozenset(pair): pair for pair in reversed(result.links)}
    return Counter(first[frozenset(pair)] for pair in result.links)


def tally(result: Design) -> str:
    """The links by their fate, such as '12 kept, 5 added on 4 pairs, 30 left out'."""
    pairs, added = len(repeats(result)), f"{len(result.links):,} added"
    parts = [f"{kept(result):,} kept"] * bool(kept(result))
    parts += [added if pairs == len(result.links) else f"{added} on {counted(pairs, 'pair')}"]
    parts += [f"{len(result.left_out):,} left out"] * bool(result.left_out)
    return ", ".join(parts)


def facts(result: Design) -> dict[str, str]:
    """What was found, by heading. The figure that was asked about comes first."""
    headline = Headline.of(result)
    measure, margin = headline.measure, phrases.margin(result)
    said = {"Network": phrases.described(result.source), **phrases.lead(result)}
    if result.before < math.inf or not is_design(result):
        said[headline.title] += f", from {headline.text(result.before)}"
    said["Result"] = phrases.verdict(result)
    if result.target is not None:
        said["Target"] = phrases.target_verdict(result)
    if result.cost is not None:
        said["Cost"] = phrases.spent(result)
    if is_design(result):
        said["Design"] = tally(result)
    if result.bought:
        said["New leaders"] = first_of(result.bought, _MOST_NAMED)
    if result.worst_loss is not None:
        said["Worst loss"] = f"the link from {phrases.link_name(result.worst_loss)}"
    if result.intact_objective is not None:
        intact = Headline(measure.intact, headline.limit)
        said[intact.title] = intact.text(result.intact_objective)
    if not measure.is_short_circuit_ratio:  # A grid's buses have no errors to speak of.
        typical = phrases.error_text(result.typical_error, result.unit)
        said.setdefault(f"Typical error{measure.intact.when}", typical)
    if result.before < math.inf:
        said[f"{measure.symbol} before"] = f"{result.before:.6g}{margin}"
    elif not is_design(result):
        said[f"{measure.symbol} before"] = "infinite"
    none = "none" + ", so the errors are from the mean" * (not measure.is_short_circuit_ratio)
    leaders = f"{first_of(result.leaders, _MOST_NAMED)} ({result.mode})"
    estimate = ", estimate" * (not result.certified)
    return said | {
        measure.symbol_title: phrases.objective(result),
        "Lower bound": f"{result.lower_bound:.6g} ({result.bound}{estimate})",
        "Leaders": leaders if result.leaders else none,
        "Model": result.model,
        "Candidates": f"{result.candidates:,}",
        "Time": f"{result.seconds:.2f} s",
    }
