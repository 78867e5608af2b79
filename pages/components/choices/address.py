"""Convert the choices to a link's parameters and back. Every setting and option has one."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from contextlib import suppress
from typing import Any, TypeAlias

from engine import InputError, generators
from engine.files import Options
from engine.model.settings import LABELS, NUMBER, PAIRS, SWITCH, WHOLE, About, Settings
from engine.model.wording import quoted
from engine.solver import CHOICES
from pages.components.choices.goals import GOALS
from pages.components.choices.value import PICK, UPLOAD, YOUR_PICK, Choices, Upload

Query: TypeAlias = dict[str, list[str]]

GOAL_FIELDS = {name: About(goal.title, goal.help, NUMBER) for name, goal in GOALS.items()}
_FIELDS = {"count": About("Number of leaders", "", WHOLE)} | Settings.about()
_ASKED_COUNT = {"asked_count": About("Number asked for", "", WHOLE)}
_SWITCHES = {"true": True, "false": False}


def parameter(name: str, about: About) -> str:
    """The name of a field's parameter in a link, which is also that of its command-line flag."""
    name = name.removesuffix("s") if about.kind is PAIRS else name
    return {"count": "leaders", "asked_count": "asked-leaders"}.get(name, name.replace("_", "-"))


# Any other parameter belongs to a page's controls.
_RESERVED = {"network", "file", "nodes", "undo"} | {
    parameter(*each) for each in (_FIELDS | _ASKED_COUNT | GOAL_FIELDS | Options.about()).items()
}


def to_query(chosen: Choices) -> Query:
    """The link's parameters for these choices.

    The first version's settings are written even at their defaults, so that a link keeps its
    meaning if a default changes.
    """
    origin = chosen.origin
    query: Query = {"network": [origin if isinstance(origin, str) else UPLOAD]}
    if isinstance(origin, Upload):
        query |= {"file": _texts(origin.file or None), "nodes": _texts(origin.nodes)}
        query |= to_parameters(origin.changed, Options.about())
    oldest = {name: getattr(chosen, name) for name, about in _FIELDS.items() if about.since == 1}
    query |= to_parameters(oldest | chosen.changed, _FIELDS)
    query |= to_parameters(chosen.goals, GOAL_FIELDS)
    query |= to_parameters({"asked_count": chosen.asked_count}, _ASKED_COUNT)
    query |= {name: list(texts) for name, texts in page_controls(chosen.screen).items()}
    query["undo"] = _texts(chosen.undo)
    return {name: texts for name, texts in query.items() if texts}


def from_query(query: Mapping[str, Sequence[str]]) -> tuple[Choices, list[str]]:
    """The choices that a link gives, and a message for each parameter that cannot be used."""
    errors: list[str] = []
    last = {name: texts[-1] for name, texts in query.items() if texts}
    found = from_parameters(query, _FIELDS | _ASKED_COUNT, errors)
    if last.get("network") == UPLOAD:
        options = from_parameters(query, Options.about(), errors)
        upload = Upload(last.get("file", ""), last.get("nodes"), **options)
        found |= {"source": UPLOAD, "upload": upload}
    elif "network" in last:
        try:
            found["spec"] = generators.spec(*generators.parse(last["network"]))
        except InputError as error:
            errors.append(_unused_message("network", last["network"], error))
    screen = page_controls(query)
    if PICK in screen:
        screen.setdefault("view", (YOUR_PICK,))
    goals = from_parameters(query, GOAL_FIELDS, errors)
    return Choices(**found, goals=goals, screen=screen, undo=last.get("undo")), errors


def page_controls(query: Mapping[str, Sequence[str]]) -> dict[str, tuple[str, ...]]:
    """The parameters that belong to the pages' own controls."""
    return {name: tuple(texts) for name, texts in query.items() if name not in _RESERVED}


def to_parameters(values: Mapping[str, Any], fields: Mapping[str, About]) -> Query:
    """The parameters for these values of declared fields."""
    return {parameter(name, fields[name]): _texts(value) for name, value in values.items()}


def from_parameters(
    query: Mapping[str, Sequence[str]], fields: Mapping[str, About], errors: list[str]
) -> dict[str, Any]:
    """The values that a query gives these fields. What cannot be used is added to `errors`."""
    found = {}
    for name, about in fields.items():
        if texts := query.get(parameter(name, about)):
            try:
                found[name] = _value(name, about, texts)
            except InputError as error:
                errors.append(_unused_message(parameter(name, about), texts[-1], error))
    return found


def _unused_message(name: str, text: str, error: InputError) -> str:
    return f"The link gives {name} as {quoted(text)}, which was not used. {error}"


def _texts(value: object) -> list[str]:
    if isinstance(value, Mapping):
        return [f"{role}={column}" for role, column in value.items()]
    if isinstance(value, bool):
        return [str(value).lower()]
    return [] if value is None else list(map(str, value if isinstance(value, tuple) else [value]))


def _value(name: str, about: About, texts: Sequence[str]) -> object:
    if about.kind is LABELS:
        return tuple(texts)
    if about.kind is PAIRS:
        if not all("=" in text for text in texts):
            raise InputError(f"Give each as {about.word}.")
        return dict(text.split("=", 1) for text in texts)
    if (known := CHOICES.get(name, about.choices)) and texts[-1] not in known:
        raise InputError(f"Choose from {', '.join(known)}.")
    with suppress(ValueError):
        text = texts[-1]
        value = _SWITCHES.get(text.lower()) if about.kind is SWITCH else about.kind.parse(text)
        if about.kind.holds(value):
            return value
    raise InputError(f"Give {about.kind.wanted}.")
