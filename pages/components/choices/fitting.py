"""From choices to a problem that can be posed, so that one bad value costs only itself."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import Any

from engine import InputError, Network
from engine.model.settings import Settings
from engine.model.wording import counted, quoted
from engine.solver import Problem, checked_count, checked_problem, pose
from pages.components.choices.checked import CheckedChoices, with_network
from pages.components.choices.value import NODE_LISTS, Choices, Upload

_HALVINGS = 5  # of a list of nodes, in search of those that are at fault
_MOST_NAMED = 5


@dataclass
class Fit:
    """What can be solved, and what that leaves out.

    Attributes:
        kept: The choices without the values that this network has no use for.
        dropped: A message for each of those.
        set_aside: One for each value that only clashes with another. It stays in its control.
        recounted: Why the number of leaders was changed, if it was.
    """

    checked: CheckedChoices
    kept: Choices
    dropped: list[str] = field(default_factory=list)
    set_aside: list[str] = field(default_factory=list)
    recounted: str | None = None


def fitted(
    network: Network, origin: str | Upload, chosen: Choices, previous: CheckedChoices | None = None
) -> Fit:
    """As much of the choices as can be used. `previous` was on screen before the last change."""
    fit = Fit(with_network(network, origin, chosen), chosen)
    _drop_missing_nodes(fit)
    try:
        _ = fit.checked.problem
    except InputError:
        _leave_out_faults(fit)
    _leave_out_misfits(fit)
    _fit_count(fit, previous)
    return fit


def _drop(fit: Fit, name: str, rest: object, why: str) -> None:
    change: dict[str, Any] = {name: rest}
    fit.kept, fit.checked = replace(fit.kept, **change), replace(fit.checked, **change)
    fit.dropped.append(why)


def _drop_missing_nodes(fit: Fit) -> None:
    network = fit.checked.network
    lists = {name: labels for name in NODE_LISTS if (labels := getattr(fit.kept, name))}
    known = set(network.labels if lists else ())
    for name, labels in lists.items():
        if gone := [label for label in labels if label not in known]:
            said = f"This network has no {'node' if len(gone) == 1 else 'nodes'} {_named(gone)}."
            rest = tuple(label for label in labels if label in known)
            _drop(fit, name, rest, f"{said} {_taken_off(name, len(gone))}")


def _leave_out_faults(fit: Fit) -> None:
    """Add the settings to the defaults one by one. Some need a later one, so go round again."""
    network, waiting, used = fit.checked.network, fit.kept.changed, dict[str, Any]()
    while True:
        before = len(used)
        for name, value in list(waiting.items()):
            if not _fault(network, used | {name: value}):
                used[name] = waiting.pop(name)
        if len(used) == before:
            break
    for name, value in waiting.items():
        why, alone = _fault(network, used | {name: value}), _fault(network, {name: value})
        rest = _usable(network, used, name, value) if name in NODE_LISTS else ()
        if not (alone or rest):
            fit.set_aside.append(f"{why} Until then, the page does without {_title(name)}.")
            fit.checked = replace(fit.checked, left_out=_title(name))
        elif name in NODE_LISTS:
            used[name], gone = rest, [label for label in value if label not in set(rest)]
            _drop(fit, name, rest, f"{why} {_taken_off(name, len(gone), _named(gone))}")
        else:
            default = getattr(Settings, name)
            now = "empty" if default is None else quoted(default)
            _drop(fit, name, default, f"{alone} {_title(name)} is now {now}; the rest is kept.")
    fit.checked = replace(fit.checked, **Settings(**used).keywords)


def _usable(
    network: Network, used: dict[str, Any], name: str, labels: tuple[str, ...]
) -> tuple[str, ...]:
    """As many of a list of nodes as a few halvings show to be sound."""
    good: tuple[str, ...] = ()
    parts = [(labels, _HALVINGS)]
    while parts:
        part, halvings = parts.pop()
        if not _fault(network, used | {name: good + part}):
            good += part
        elif halvings and (half := len(part) // 2):
            parts += [(part[half:], halvings - 1), (part[:half], halvings - 1)]
    return good


def _leave_out_misfits(fit: Fit) -> None:
    """A method or a bound that does not suit the problem gives way to the automatic one."""
    asked = {n: v for n, v in fit.checked.changed.items() if n in ("method", "bound")}
    if not asked:
        return
    used = Settings.among(vars(fit.checked) | {name: getattr(Settings, name) for name in asked})
    for name, value in asked.items():
        try:
            tried = replace(used, **{name: value})
            checked_problem(fit.checked.network, tried, spends=fit.checked.spends)
        except InputError as error:
            fit.set_aside.append(f"{error} Until then, the page chooses the {name} itself.")
        else:
            used = tried
    if used.keywords != fit.checked.keywords:
        fit.checked = replace(fit.checked, **used.keywords)


def _fit_count(fit: Fit, previous: CheckedChoices | None) -> None:
    """A count that suited the last network follows this one. One that was typed is pointed out."""
    problem, kept = fit.checked.problem, fit.kept
    if previous is not None and _count_follows(fit, previous):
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


def _count_follows(fit: Fit, previous: CheckedChoices) -> bool:
    """Whether the last change was to what the count must suit, and not to the count."""
    now = fit.checked
    moved = previous.network is not now.network or previous.components != now.components
    if fit.kept.asked_count is None:
        return moved and previous.count == now.count
    return moved or previous.problem.counts != now.problem.counts


def _count_for(problem: Problem, asked: int) -> tuple[int, str]:
    """The number of leaders that stands for the one asked for in this problem, and why."""
    allowed, needed = problem.counts, int(problem.lacking(()).sum())
    count, why = asked, "as you had asked"
    if asked < needed and problem.in_pieces:
        each = 1 + problem.settings.spare
        count = min(needed + max(asked - each, 0), allowed[-1])
        why = f"{'two' if each > 1 else 'one'} for each component that is solved"
        why += f" and {count - needed:,} to share"
    if count < allowed[0]:
        return allowed[0], "the fewest that these settings allow"
    if count > allowed[-1]:
        return allowed[-1], "the most that this network allows"
    return count, why


def _fault(network: Network, keywords: dict[str, Any]) -> str | None:
    try:
        pose(network, Settings(**keywords))
    except InputError as error:
        return str(error)
    return None


def _title(name: str) -> str:
    return f"“{Settings.about()[name].title}”"


def _named(labels: list[str]) -> str:
    more = f" and {len(labels) - _MOST_NAMED:,} more" * (len(labels) > _MOST_NAMED)
    return ", ".join(map(quoted, labels[:_MOST_NAMED])) + more


def _taken_off(name: str, count: int, which: str = "") -> str:
    subject = f"{which or 'It'} is" if count == 1 else f"{which or 'They'} are"
    return f"{subject} taken off {_title(name)}; the rest is kept."
