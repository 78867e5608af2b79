"""Fills the options of `leaders link` that were left out, from a study or an earlier result."""

from typing import Any

import engine
from engine.cli.source import is_given
from engine.cli.terminal import say
from engine.links.posing.earlier import GAINS, earlier_leaders, leader_kind
from engine.model.network import Network
from engine.model.settings import Settings
from engine.model.wording import counted, first_of

FROM_STUDY = "mode", *GAINS, "model", "importance", "important"


def left_open() -> set[str]:
    """The options that a saved file may set: those not given, nor overruled by one that is."""
    names = {name for name in (*FROM_STUDY, "leaders") if not is_given(name)}
    names -= set(GAINS if any(map(is_given, GAINS)) else ())
    return names - {"leaders"} if is_given("leaders_from") else names


def adopt_study(path: str, given: dict[str, Any], names: set[str]) -> None:
    """Set the options `names` from a study. Its required nodes are the leaders."""
    saved = engine.open_study(path).settings
    saved["leaders"] = required = saved["require"]
    _adopt("The study", {n: saved[n] for n in (*FROM_STUDY, "leaders") if n in names}, given)
    if saved["criterion"] != Settings.criterion and not is_given("criterion"):
        say(
            f"Note: The study's criterion {saved['criterion']} is for its leaders, and the links "
            f"are chosen for {given['criterion']}. To change that, add --criterion "
            f"{saved['criterion']}."
        )
    if "leaders" in names and given["cost"] is None and saved.get("count") != len(required):
        used = f"only its {counted(len(required), 'required node')}" if required else "no leaders"
        say(
            "Warning: A study holds the question, and not the leaders that answer it, so the "
            f"links are chosen with {used}. For the links that suit those leaders, save the "
            "result of select (--output result.json) and add --leaders-from result.json.",
            loud=True,
        )


def adopt_result(network: Network, given: dict[str, Any], names: set[str]) -> None:
    """Read the result in --leaders-from, and give its leaders their mode and gain again.

    Only the options `names` are set. Gains by node are left to the warning of `add_links`.
    """
    given["leaders_from"] = saved = earlier_leaders(given["leaders_from"], network)
    _adopt(saved.name, {n: value for n, value in leader_kind(saved).items() if n in names}, given)


def _adopt(source: str, saved: dict[str, Any], given: dict[str, Any]) -> None:
    adopted = {name: value for name, value in saved.items() if value != given[name]}
    given |= adopted
    if said := ", ".join(
        f"{name.replace('_', ' ')} {first_of(value, 8) if isinstance(value, tuple) else value}"
        for name, value in adopted.items()
        if value is not None
    ):
        say(f"Note: {source} sets {said}. Your options come first.")
