"""The leaders of an earlier result, and whether they are still the same kind of leader."""

from dataclasses import replace
from typing import Any

import numpy as np

from engine.files.content import is_file
from engine.files.saved_leaders import SavedLeaders, read_leaders
from engine.links.problem import LinkProblem
from engine.model.checks import as_float
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.posing.pose import stated
from engine.model.results import BaseResult
from engine.model.settings import NOISE_FREE, Settings
from engine.model.wording import Caution, counted, first_of, quoted

GAINS = "kappa", "leader_error"


def earlier_leaders(given: object, network: Network) -> SavedLeaders:
    """The leaders of a result or of its file, if `network` has them all.

    A leader error in another unit than the network's is given with its unit.
    """
    if isinstance(given, SavedLeaders):
        saved = given
    elif isinstance(given, BaseResult):
        facts = given.settings | {"mode": given.mode, "unit": given.unit}
        saved = SavedLeaders.among("the earlier result", list(given.leaders), facts)
    elif is_file(given):
        saved = read_leaders(given)
    else:
        raise InputError(
            f"The leaders are to come from a value of type {type(given).__name__}. Give one "
            "result, or the file of one."
        )
    if not saved.labels:
        raise InputError(f"There are no leaders in {saved.name}. Name some (--leader), or none.")
    try:
        for label in saved.labels:
            network.index(label)
    except InputError as error:
        raise InputError(
            f"The leaders in {saved.name} are not all in the network. {error}"
        ) from None
    settings = {name: _number_or_same(value) for name, value in saved.settings.items()}
    error_given = as_float(settings.get("leader_error"))
    if error_given and saved.unit and network.unit not in (None, saved.unit):
        settings["leader_error"] = f"{error_given:.15g} {saved.unit}"
    return saved._replace(settings=settings)


def leader_kind(saved: SavedLeaders) -> dict[str, Any]:
    """The settings that give saved leaders their mode again, and their gain unless by node."""
    kind = {"mode": saved.settings["mode"]} if "mode" in saved.settings else {}
    gains = {name: saved.settings[name] for name in GAINS if name in saved.settings}
    if not gains or any(isinstance(value, dict) for value in gains.values()):
        return kind
    return {name: getattr(Settings, name) for name in GAINS} | kind | gains


def notices_on(saved: SavedLeaders, problem: LinkProblem) -> list[str]:
    """Which leaders were taken, with a warning if they are of another kind in `problem`."""
    notices = [
        f"Took {counted(len(saved.labels), 'leader')} from {saved.name}: "
        f"{first_of(saved.labels, 8)}."
    ]
    if saved.only_bought:
        notices.append(
            Caution(
                f"{saved.name} lists only the leaders that were bought. If others were given, name "
                "them too (--leader), or give the result as JSON."
            )
        )
    if (was := saved.settings.get("criterion")) not in (None, now := problem.settings.criterion):
        notices.append(
            f"Those leaders were chosen for the criterion {quoted(was)}, and the links are for "
            f"{now}. To change that, set the criterion (--criterion)."
        )
    then = {name: saved.settings[name] for name in ("mode", *GAINS) if name in saved.settings}
    knows_gains = then.keys() - {"mode"} or problem.mode == NOISE_FREE
    if then.get("mode", problem.mode) != problem.mode or (
        knows_gains and not _has_gains(problem, saved.labels, then)
    ):
        notices.append(
            Caution(
                f"In {saved.name} the leaders {_kind(Settings(**then))}, but here they "
                f"{_kind(problem.settings)}. To keep them as they were, set the mode, κ or leader "
                "error (--mode, --kappa, --leader-error)."
            )
        )
    elif not knows_gains:
        notices.append(
            Caution(
                f"The leaders' gains are not stated in {saved.name}. Here they "
                f"{_kind(problem.settings)}."
            )
        )
    return notices


def _has_gains(problem: LinkProblem, labels: tuple[str, ...], then: dict[str, Any]) -> bool:
    """Whether these leaders have the gains in `problem` that the settings `then` give them."""
    if problem.mode == NOISE_FREE:
        return True
    settings = replace(Settings(**then), components=problem.settings.components)
    try:
        softness = stated(problem.whole_network, settings, list(labels)).softness
    except InputError:  # as for a column that this network lacks
        return False
    nodes = list(problem.locate(labels))
    return bool(np.allclose(softness[nodes], problem.softness[nodes], rtol=1e-9, atol=0))


def _kind(settings: Settings) -> str:
    """What kind the leaders are, such as "have the leader error 3"."""
    if settings.mode == NOISE_FREE:
        return "are noise-free"
    by_error = settings.leader_error is not None
    noun, value = (
        ("leader error", settings.leader_error) if by_error else ("gain κ", settings.kappa)
    )
    if isinstance(value := _number_or_same(value), dict):
        return f"each have a {noun} of their own"
    return f"have the {noun} {f'{value:g}' if isinstance(value, float) else quoted(value)}"


def _number_or_same(value: Any) -> Any:
    """Text that is a plain number as that number, since most formats save it as text."""
    try:
        return value if isinstance(value, dict) else float(value)
    except (ValueError, OverflowError):
        return value
