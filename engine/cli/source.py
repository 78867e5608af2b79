"""Loads a command's SOURCE argument: a file, a generator, or a study with its settings."""

import os
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import click
from click.core import ParameterSource

import engine
from engine import generators
from engine.cli.terminal import say
from engine.files import Options, is_study, saved_goal
from engine.model.criteria import CRITERIA
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.settings import Settings
from engine.model.wording import quoted

GOALS = "count", "budget", "target", "tolerance", "target_rate"  # `select` takes one of them
_MOST_LISTED = 16


@dataclass(frozen=True)
class Source:
    """A file or a generator's specification, with its node table and reading options.

    If a file has the name of a generator, the file is read.
    """

    source: str
    nodes: str | None
    options: Options

    @property
    def files(self) -> list[Path]:
        return [Path(name) for name in (self.source, self.nodes) if name]

    def load(self) -> Network:
        settings: dict[str, Any] = self.options.keywords | {"nodes": self.nodes}
        # Unlike Path.is_file, this accepts any text, however long.
        if os.path.isfile(self.source):  # noqa: PTH113
            return engine.read(self.source, **settings)
        if generators.is_spec(self.source):
            network = generators.generate(self.source)
            for name in ("radius", "format", "sheet", "header"):
                if settings[name] is not None:
                    raise InputError(
                        f"--{name} is for files. Leave it out, and give a generator its "
                        "parameters after a colon, as in disk:n=100,radius=0.2."
                    )
            return engine.read(network, **settings)
        if not os.path.exists(self.source):  # noqa: PTH110
            raise InputError(
                f"There is no file or generator {quoted(self.source)}. Check the path, or choose "
                f"one of {', '.join(generators.GENERATORS)}."
            )
        return engine.read(self.source, **settings)


def take_source(given: dict[str, Any]) -> Source:
    """Remove the source and its reading options from a command's arguments, and return them."""
    options = Options(**{name: given.pop(name) for name in Options.about()})
    return Source(given.pop("source"), given.pop("nodes"), options)


def is_given(name: str) -> bool:
    """Whether the command has this option, and the user gave it."""
    return click.get_current_context().get_parameter_source(name) is ParameterSource.COMMANDLINE


def adopt_settings(source: Source, given: dict[str, Any]) -> None:
    """If the source is a study, put its settings in `given` for the options that were left out."""
    if not is_study(Path(source.source)):
        return
    study = engine.open_study(source.source)
    saved = dict(study.settings)
    context = click.get_current_context()
    # Of two settings that exclude each other, the study's gives way to the user's.
    clashing = ["spare"] * (not CRITERIA[given["criterion"]].takes_spare)
    clashing += ["criterion"] * bool(
        given["spare"] and not CRITERIA[saved["criterion"]].takes_spare
    )
    clashing += ["kappa"] * is_given("leader_error") + ["leader_error"] * is_given("kappa")
    flags = {parameter.name: parameter.opts[0] for parameter in context.command.params}
    for name in clashing:
        if saved.pop(name) != getattr(Settings, name):
            say(f"Note: The study's {flags[name]} is left out, as it clashes with your options.")
    criterion = (given if is_given("criterion") else given | saved)["criterion"]
    if any(map(is_given, GOALS)):
        saved = {name: value for name, value in saved.items() if name not in GOALS}
    elif "count" in given and (goal := saved_goal(study, criterion)):
        saved |= {"count": None, "budget": None, **goal}
    adopted = {
        name: value
        for name, value in saved.items()
        if context.get_parameter_source(name) is ParameterSource.DEFAULT and value != given[name]
    }
    given |= adopted
    if adopted:
        said = [
            flags[name] + f" {quoted(item) if isinstance(item, str) else item}" * (item is not True)
            for name, value in adopted.items()
            for item in (value if isinstance(value, tuple) else [value])
        ]
        more = f" and {len(said) - _MOST_LISTED:,} more" if said[_MOST_LISTED:] else ""
        say(f"Note: The study sets {' '.join(said[:_MOST_LISTED])}{more}. Your options come first.")
