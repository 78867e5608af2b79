"""Fit the choices to a network, leaving out only the values that make the problem invalid."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from engine import InputError, Network
from engine.model.settings import Settings
from engine.model.wording import counted, quoted
from engine.solver import Problem, checked_count, checked_problem
from pages.components.choices.checked import CheckedChoices, posed, with_network
from pages.components.choices.value import NODE_LISTS, Choices, Upload

_MOST_BISECTIONS = 5  # of a list of nodes, to find those that make the problem invalid
_MOST_NAMED = 5


@dataclass
class FittedChoices:
    """The part of the choices that can be solved, and messages about the rest.

    Attributes:
        checked: The valid choices that the page gets.
        kept: The choices without the values that this network has no use for.
        dropped: A message for each value that is not kept.
        set_aside: A message for each value that only clashes with another. Such a value is not
            used, but stays in its control.
        recounted: Why the number of leaders was changed, if it was.
    """

    checked: CheckedChoices
    kept: Choices
    dropped: list[str] = field(default_factory=list)
    set_aside: list[str] = field(default_factory=list)
    recounted: str | None = None


def fitted(
    network: Network, origin: str | Upload, chosen: Choices, previous: CheckedChoices | None = None
) -> FittedChoices:
    """Fit as much of `chosen` as possible to the network.

    `previous` is what was on screen before the last change.
    """
    fit = FittedChoices(with_network(network, origin, chosen), chosen)
    _drop_missing_nodes(fit)
    try:
        _ = fit.checked.problem
    except InputError:
        _leave_out_invalid_settings(fit)
    if network.edges:  # Otherwise no leaders are chosen.
        _leave_out_unsuited_algorithms(fit)
        _fit_count(fit, previous)
    return fit


def _drop(fit: FittedChoices, name: str, rest: object, why: str) -> None:
    change: dict[str, Any] = {name: rest}
    fit.kept, fit.checked = replace(fit.kept, **change), replace(fit.checked, **change)
    fit.dropped.append(why)


def _drop_missing_nodes(fit: FittedChoices) -> None:
    network = fit.checked.network
    lists = {name: labels for name in NODE_LISTS if (labels := getattr(fit.kept, name))}
    known = set(network.labels if lists else ())
    for name, labels in lists.items():
        if gone := [label for label in labels if label not in known]:
            noun = "node" if len(gone) == 1 else "nodes"
            said = f"This network has no {noun} {_label_list(gone)}."
            rest = tuple(label for label in labels if label in known)
            _drop(fit, name, rest, f"{said} {_removal_sentence(name, len(gone))}")


def _leave_out_invalid_settings(fit: FittedChoices) -> None:
    """Add the settings to the defaults one at a time, and leave out those that are refused.

    A setting may be valid only with a later one, so the passes repeat until one adds nothing.
    """
    network, waiting, used = fit.checked.network, fit.kept.changed, dict[str, Any]()
    while True:
        before = len(used)
        for name, value in list(waiting.items()):
            if not _posing_error(network, used | {name: value}):
                used[name] = waiting.pop(name)
        if len(used) == before:
            break
    for name, value in waiting.items():
        why = _posing_error(network, used | {name: value})
        alone = _posing_error(network, {name: value})
        rest = _usable_labels(network, used, name, value) if name in NODE_LISTS else ()
        # A column that is there stays chosen: reading the file in another way may mend it.
        is_column = name not in NODE_LISTS and value in [*network.columns, *network.text_columns]
        if is_column or not (alone or rest):
            fit.set_aside.append(f"{why} Until then, the page does without {_title(name)}.")
            fit.checked = replace(fit.checked, left_out=_title(name))
        elif name in NODE_LISTS:
            used[name], gone = rest, [label for label in value if label not in set(rest)]
            _drop(fit, name, rest, f"{why} {_removal_sentence(name, len(gone), _label_list(gone))}")
        else:
            default = getattr(Settings, name)
            now = "empty" if default is None else quoted(default)
            _drop(fit, name, default, f"{alone} {_title(name)} is now {now}; the rest is kept.")
    fit.checked = replace(fit.checked, **Settings(**used).keywords)


def _usable_labels(
    network: Network, used: dict[str, Any], name: str, labels: tuple[str, ...]
) -> tuple[str, ...]:
    """The labels of a list that a few bisections show to be valid beside the settings `used`."""
    good: tuple[str, ...] = ()
    parts = [(labels, _MOST_BISECTIONS)]
    while parts:
        part, halvings = parts.pop()
        if not _posing_error(network, used | {name: good + part}):
            good += part
        elif halvings and (half := len(part) // 2):
            parts += [(part[half:], halvings - 1), (part[:half], halvings - 1)]
    return good


def _leave_out_unsuited_algorithms(fit: FittedChoices) -> None:
    """Replace a method or a bound that does not suit the problem by the automatic one."""
    asked = {n: v for n, v in fit.checked.changed.items() if n in ("method", "bound")}
    if not asked:
        return
    used = Settings.among(vars(fit.checked) | {name: getattr(Settings, name) for name in asked})
    for name, value in asked.items():
        try:
            tried = replace(used, **{name: value})
            checked_problem(fit.checked.network, tried, by_cost=fit.checked.has_budget)
        except InputError as error:
            fit.set_aside.append(f"{error} Until then, the page chooses the {name} itself.")
        else:
            used = tried
    if used.keywords != fit.checked.keywords:
        fit.checked = replace(fit.checked, **used.keywords)


def _fit_count(fit: FittedChoices, previous: CheckedChoices | None) -> None:
    """Make the count valid: adjust it if the problem changed, and report it if it was typed."""
    problem, kept = fit.checked.problem, fit.kept
    if previous is not None and _should_refit_count(fit, previous):
        asked = kept.asked_count or kept.count
        count, why = _count_for(problem, asked)
        fit.kept = replace(kept, count=count, asked_count=None if count == asked else asked)
        fit.checked = replace(fit.checked, count=count)
        if count != kept.count:
            fit.recounted = f"The number of leaders is now {count:,}, {why}."
    try:
        checked_count(problem, fit.kept.count)
    except InputError as error:
        allowed = problem.counts
        count = min(max(previous.count if previous else Choices.count, allowed[0]), allowed[-1])
        fit.checked = replace(fit.checked, count=count)
        if not fit.checked.goal:
            fit.set_aside.append(f"{error} Until then, the page shows {counted(count, 'leader')}.")
            fit.checked = replace(fit.checked, left_out="your number of leaders")


def _should_refit_count(fit: FittedChoices, previous: CheckedChoices) -> bool:
    """Whether the last change altered which counts are allowed, rather than the count itself."""
    now = fit.checked
    moved = previous.network is not now.network or previous.components != now.components
    if fit.kept.asked_count is None:
        return moved and previous.count == now.count
    return moved or previous.problem.counts != now.problem.counts


def _count_for(problem: Problem, asked: int) -> tuple[int, str]:
    """The allowed number of leaders that replaces the one `asked` for, and the reason."""
    allowed, needed = problem.counts, int(problem.lacking(()).sum())
    count, why = asked, "as you had asked"
    if asked < needed and problem.is_disconnected:
        each = 1 + problem.settings.spare
        count = min(needed + max(asked - each, 0), allowed[-1])
        why = f"{'two' if each > 1 else 'one'} for each component that is solved"
        why += f" and {count - needed:,} to share"
    if count < allowed[0]:
        return allowed[0], "the fewest that these settings allow"
    if count > allowed[-1]:
        return allowed[-1], "the most that this network allows"
    return count, why


def _posing_error(network: Network, keywords: dict[str, Any]) -> str | None:
    try:
        posed(network, Settings(**keywords))
    except InputError as error:
        return str(error)
    return None


def _title(name: str) -> str:
    return f"“{Settings.about()[name].title}”"


def _label_list(labels: list[str]) -> str:
    more = f" and {len(labels) - _MOST_NAMED:,} more" * (len(labels) > _MOST_NAMED)
    return ", ".join(map(quoted, labels[:_MOST_NAMED])) + more


def _removal_sentence(name: str, count: int, which: str = "") -> str:
    subject = f"{which or 'It'} is" if count == 1 else f"{which or 'They'} are"
    return f"{subject} taken off {_title(name)}; the rest is kept."
