"""The Python and the command that give what is on screen.

reproduce(checked, [Call("select")])
reproduce(checked, [Call("select", name="by_degree", method="degree", bound="none")])
reproduce(checked, [Call("sweep", counts=range(1, 11)), Call("evaluate", leaders=picked)])
"""

import shlex
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal

import streamlit as st

from engine.files import Options, is_study
from engine.model.settings import LARGEST, Settings
from engine.model.wording import quoted
from pages.components.choices import uploads
from pages.components.choices.address import parameter
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import GOALS
from pages.components.choices.value import NODE_LISTS, Upload
from pages.components.saving.downloads import download
from pages.components.text import markdown

_DECLARED = Settings.about() | Options.about()
_LINKING = "add_links", "links"


class Call:
    """One call of the engine, with the page's settings except where it overrides them.

    Args:
        command: "select" takes `count=` (by default N_l) or a goal; "sweep" needs `counts=`,
            whole numbers, or `budgets=`, evenly spaced; "evaluate" needs `leaders=`, labels;
            "link" needs both `count=` and `leaders=`.
        name: The Python variable for the answer, which `extra_python` can use. By default
            `result`, or `results` for a sweep.
        overrides: Those above, and any of `CheckedChoices.keywords`, such as `method="degree"`.
    """

    def __init__(
        self,
        command: Literal["select", "sweep", "evaluate", "link"],
        name: str = "",
        **overrides: Any,
    ) -> None:
        self.command, self.overrides = command, overrides
        self.name = name or ("results" if command == "sweep" else "result")


def reproduce(checked: CheckedChoices, calls: Sequence[Call], extra_python: str = "") -> None:
    """An expander with the Python and the commands for these calls.

    Args:
        extra_python: Lines to end the script with. They can use `engine`, `network` and the
            calls' names. Put users' text in them only by `repr`.
    """
    with st.expander("Reproduce this"):
        show_code(checked, calls, extra_python)


def show_code(checked: CheckedChoices, calls: Sequence[Call], extra_python: str = "") -> None:
    """The content of `reproduce`, for a place that is already folded away."""
    st.code(python(checked, calls, extra_python), language="python", wrap_lines=True)
    if calls:
        st.code(commands(checked, calls), language="bash", wrap_lines=True)
    if isinstance(upload := checked.origin, Upload):
        files = _files(upload)
        names = " and ".join(quoted(file.name) for file in files)
        st.caption(markdown(f"Run it in the folder that holds {names}."))
        if (name := files[0].name) == uploads.PASTED or name.endswith(uploads.LINKED):
            download(markdown(f"Download {name}"), partial(_content, upload), name)
    if checked.time_limit is not None:
        st.caption("With a time limit, the answer can depend on the speed of the computer.")


def python(checked: CheckedChoices, calls: Sequence[Call], extra_python: str = "") -> str:
    """A script that prints the leaders and J of each call."""
    origin = checked.origin
    if isinstance(origin, str):
        source = f"engine.generate({origin!r})"
    else:
        source = _invocation("read", [repr(_files(origin)[0].name)], _reading(origin))
    lines = ["import engine", "", f"network = {source}"]
    for call in calls:
        subject, options = _arguments(checked, call)
        positional = ["network"] if subject is None else ["network", repr(subject)]
        function, answer = _LINKING if call.command == "link" else (call.command, "leaders")
        lines.append(f"{call.name} = {_invocation(function, positional, options)}")
        if call.command == "sweep":
            lines += [f"for each in {call.name}:", "    print(each.leaders, each.objective)"]
        else:
            lines.append(f"print({call.name}.{answer}, {call.name}.objective)")
    return "\n".join([*lines, extra_python]).rstrip()


def commands(checked: CheckedChoices, calls: Sequence[Call]) -> str:
    """The same as `leaders` commands, quoted for a POSIX shell."""
    origin = checked.origin
    if isinstance(origin, str):
        source = [origin]
    else:
        file = _files(origin)[0]
        source = ["./" * file.name.startswith("-") + file.name, *_flags(_reading(origin))]
        source += ["--network-only"] if is_study(file.data) else []
    lines = []
    for call in calls:
        subject, options = _arguments(checked, call)
        if "leaders" in options:
            options["leader"] = options.pop("leaders")
        if budgets := options.pop("budgets", None):
            step = budgets[1] - budgets[0] if budgets[1:] else 1
            options["budget"] = f"{budgets[0]:.12g}:{budgets[-1]:.12g}:{step:.10g}"
        for words in _subjects(call.command, subject):
            line = ["leaders", call.command, *source, *words, *_flags(options)]
            lines.append(" ".join(map(_shell_word, line)))
    return "\n".join(lines)


def _arguments(checked: CheckedChoices, call: Call) -> tuple[Any, dict[str, Any]]:
    """What follows the network (a count, counts or labels), and the options worth writing."""
    given = checked.keywords | call.overrides
    subject: Any = given.pop("count", checked.count)
    if call.command == "link":
        asked = checked.scoring | {"seed": checked.seed, "time_limit": checked.time_limit}
        asked |= call.overrides | {"leaders": list(given["leaders"]), "count": None}
        asked |= {"important": list(checked.important), "components": None}
        own = {n: v for n, v in asked.items() if v not in (None, [], getattr(Settings, n, None))}
        whole = checked.solved is checked.network
        return subject, own if whole else own | {"components": LARGEST}
    if "budgets" in given:
        subject = None
    elif call.command == "sweep":
        counts = [int(count) for count in given.pop("counts")]
        span = range(min(counts, default=0), max(counts, default=-1) + 1)
        subject = span if counts == list(span) else counts
    elif call.command == "evaluate":
        subject = [str(label) for label in given.pop("leaders")]
        del given["method"]
    else:
        subject = None if given.keys() & {"target", *GOALS} else int(subject)
    labels = {name: [str(label) for label in given[name]] for name in NODE_LISTS}
    options = {
        name: value
        for name, value in (given | labels).items()
        if name == "mode" or value not in ([], getattr(Settings, name, None))
    }
    return subject, options


def _subjects(command: str, subject: Any) -> list[list[str]]:
    """The words that give the subject. A sweep with gaps takes a command for each count."""
    if command == "evaluate":
        return [_flags({"leader": subject})]
    if isinstance(subject, range):
        return [["-k", f"{subject.start}:{subject.stop - 1}"]]
    if isinstance(subject, list):
        return [["-k", str(count)] for count in subject]
    return [[] if subject is None else ["-k", str(subject)]]


def _files(upload: Upload) -> list[uploads.File]:
    """The file and any node table. The network on screen holds them, so they are there."""
    return list(filter(None, map(uploads.find, upload.tokens)))


def _content(upload: Upload) -> bytes:
    return _files(upload)[0].data


def _reading(upload: Upload) -> dict[str, Any]:
    return upload.changed | ({"nodes": _files(upload)[1].name} if upload.nodes else {})


def _invocation(function: str, positional: list[str], options: dict[str, Any]) -> str:
    arguments = [*positional, *(f"{name}={value!r}" for name, value in options.items())]
    return f"engine.{function}({', '.join(arguments)})"


def _flags(options: dict[str, Any]) -> list[str]:
    words = []
    for name, value in options.items():
        flag = parameter(name, _DECLARED[name]) if name in _DECLARED else name.replace("_", "-")
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
            continue
        if isinstance(value, Mapping):
            value = [f"{role}={column}" for role, column in value.items()]
        for item in value if isinstance(value, list) else [value]:
            words += [f"--{flag}", str(item)]
    return words


def _shell_word(text: str) -> str:
    """`shlex` leaves a leading = bare, but zsh would look the word up as a command."""
    word = shlex.quote(text)
    return f"'{word}'" if word.startswith("=") else word
