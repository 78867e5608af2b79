"""Builds the options that the subcommands share."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, TypeAlias

import click

from engine.export import WRITERS
from engine.files import CANDIDATE_OPTIONS, FORMATS, Options
from engine.model.settings import (
    LABELS,
    LARGEST_WHOLE,
    NUMBER,
    PAIRS,
    SWITCH,
    WHOLE,
    ZERO_OR_ONE,
    Declared,
    Settings,
)
from engine.solver import CHOICES

_Decorator: TypeAlias = Callable[[Callable[..., None]], Callable[..., None]]


class _Amount(click.types.FloatParamType):
    """A number, or one such as 2mm or $3,200, which stays text until the data's unit is known."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        try:
            return super().convert(value, param, ctx)
        except click.BadParameter:
            if re.search(r"\d", str(value)):
                return value
            raise


AMOUNT = _Amount()


def _together(*decorators: _Decorator) -> _Decorator:
    """One decorator that applies several, so that their options appear in this order."""

    def decorate(command: Callable[..., None]) -> Callable[..., None]:
        for decorator in reversed(decorators):
            command = decorator(command)
        return command

    return decorate


def _roles(_: click.Context, __: click.Parameter, given: tuple[str, ...]) -> dict[str, str] | None:
    """Parse repeated ROLE=NAME values into a dictionary, or None if there are none."""
    roles: dict[str, str] = {}
    for text in given:
        role, equals, column = text.partition("=")
        if not equals or role.lower() in roles:
            raise click.BadParameter("Give each role once, as in --column source=From.")
        roles[role.lower()] = column
    return roles or None


def _option(owner: type[Declared], name: str, prefix: str = "") -> _Decorator:
    """The Click option for the field `name` of `Settings` or of the reading `Options`.

    With a `prefix`, it is the same option for another file.
    """
    about, default, own = owner.about()[name], getattr(owner, name), prefix + name
    flag, text = f"--{own.replace('_', '-')}", about.help
    form: dict[str, Any] = {"default": default, "show_default": isinstance(default, str)}
    if choices := CHOICES.get(name, about.choices):
        form["type"] = click.Choice(list(choices), case_sensitive=False)
    elif about.kind in (WHOLE, NUMBER):
        form["type"] = click.IntRange(0, LARGEST_WHOLE) if about.kind is WHOLE else float
    elif about.kind is ZERO_OR_ONE:
        form["type"] = click.IntRange(0, 1)
    elif about.kind is SWITCH:
        flag += f"/--no-{flag[2:]}" * (default is None)
        form["is_flag"] = True
    elif about.kind in (LABELS, PAIRS):
        form, text = {"multiple": True}, f"{text} Repeatable."
        if about.kind is PAIRS:
            flag, form["callback"] = flag.removesuffix("s"), _roles
    text += f" One of {', '.join(FORMATS)}." * (name == "format")
    if prefix:
        text = f"As --{flag[2 + len(prefix) :].partition('/')[0]}, for the file of candidates."
    return click.option(flag, own, metavar=about.word, help=text, **form)


def settings(*names: str) -> _Decorator:
    """A decorator that adds the options for these fields of `Settings`."""
    return _together(*(_option(Settings, name) for name in names))


def outputs(endings: Iterable[str]) -> _Decorator:
    """A decorator that adds --output, for files with these endings."""
    text = f"Save by its ending: {', '.join(endings)}. Repeatable."
    return click.option("--output", "outputs", type=Path, metavar="FILE", multiple=True, help=text)


verbose = click.option("--verbose", is_flag=True, help="Print each stage of the solver as it ends.")
network_only = click.option(
    "--network-only", is_flag=True, help="Leave out the settings of a study."
)
as_json = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
method = _option(Settings, "method")
reading = _together(
    click.argument("source"),
    *(_option(Options, name) for name in Options.about()),
    click.option("--nodes", metavar="FILE", help="A table of nodes, with positions or gains."),
)
candidate_reading = _together(*(_option(Options, name, "candidate_") for name in CANDIDATE_OPTIONS))
solving = _together(
    *(_option(Settings, name) for name in Settings.about() if name != "method"),
    reading,
    click.option("--variances", is_flag=True, help="Also give every node's variance."),
    verbose,
    network_only,
    outputs(WRITERS),
    as_json,
)
