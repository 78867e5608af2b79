"""The Python and the command that give what is on screen.

reproduce(checked, [Call("select")])
reproduce(checked, [Call("select", name="by_degree", method="degree", bound="none")])
reproduce(checked, [Call("sweep", counts=range(1, 11)), Call("evaluate", leaders=picked)])
"""

import inspect
import shlex
from collections.abc import Mapping, Sequence
from functools import partial
from typing import Any, Literal

import streamlit as st

import engine
from engine.files import Options, is_study
from engine.model.settings import Settings
from engine.model.wording import quoted
from pages.components.choices import uploads
from pages.components.choices.address import parameter
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import GOALS
from pages.components.choices.value import NODE_LISTS, Upload
from pages.components.saving.collection import collection
from pages.components.saving.downloads import download
from pages.components.text import markdown

_DECLARED = Settings.about() | Options.about()
_LINKING = "add_links", "links"
_LINK_DEFAULTS = inspect.signature(engine.add_links).parameters


class Call:
    """One call of the engine, with the visitor's choices except where it overrides them.

    Args:
        command: "select" takes `count=` (by default N_l) or a goal; "sweep" needs `counts=`,
            whole numbers, or `budgets=`, evenly spaced; "evaluate" needs `leaders=`, labels;
            "link" takes only the keywords of `add_links` that it is given, with a goal among them.
        name: The Python variable for the answer, which `extra_python` can use. By default
            `result`, or `results` for a sweep.
        overrides: The keywords that `command` takes, and any of `CheckedChoices.keywords`, such as
            `method="degree"`.
    """

    def __init__(
        self,
        command: Literal["select", "sweep", "evaluate", "link"],
        name: str = "",
        **overrides: Any,
    ) -> None:
        self.command, self.overrides = command, overrides
        self.name = name or ("results" if command == "sweep" else "result")


def reproduce(
    checked: CheckedChoices,
    calls: Sequence[Call],
    extra_python: str = "",
    other_files: Sequence[uploads.File] = (),
) -> None:
    """Offer the Python and the commands for these calls, in the page's menu for saving.

    Args:
        extra_python: Lines to end the script with. They can use `engine`, `network` and the
            calls' names. Put users' text in them only by `repr`.
        other_files: Files that the calls name, besides the network's own.
    """
    collection().draw_code = partial(_show_code, checked, calls, extra_python, other_files)


def _show_code(
    checked: CheckedChoices,
    calls: Sequence[Call],
    extra_python: str,
    others: Sequence[uploads.File],
) -> None:
    st.code(python(checked, calls, extra_python), language="python", wrap_lines=True)
    if calls:
        st.code(commands(checked, calls), language="bash", wrap_lines=True)
    own = _files(checked.origin) if isinstance(checked.origin, Upload) else []
    if files := [*own, *others]:
        names = " and ".join(quoted(file.name) for file in files)
        st.caption(markdown(f"Run it in the folder that holds {names}."))
    made_here = [f for f in own[:1] if f.name == uploads.PASTED or f.name.endswith(uploads.LINKED)]
    for file in (*made_here, *others):  # The others may have come in a study.
        download(markdown(f"Download {file.name}"), partial(_content, file.token), file.name)
    if checked.time_limit is not None:
        st.caption("With a time limit, the answer can depend on the speed of the computer.")


def python(checked: CheckedChoices, calls: Sequence[Call], extra_python: str = "") -> str:
    """A script that prints the leaders and J of each call."""
    origin = checked.origin
    if isinstance(origin, str):
        source = f"engine.generate({origin!r})"
    else:
        source = _invocation("read", [repr(_files(origin)[0].name)], _reading_keywords(origin))
    lines = ["import engine", "", f"network = {source}"]
    for call in calls:
        main_argument, options = _arguments(checked, call)
        positional = ["network"] if main_argument is None else ["network", repr(main_argument)]
        function, answer = _LINKING if call.command == "link" else (call.command, "leaders")
        lines.append(f"{call.name} = {_invocation(function, positional, options)}")
        if call.command == "sweep":
            lines += [f"for each in {call.name}:", "    print(each.leaders, each.objective)"]
        else:
            lines.append(f"print({call.name}.{answer}, {call.name}.objective)")
    return "\n".join([*lines, extra_python]).rstrip()


def commands(checked: CheckedChoices, calls: Sequence[Call]) -> str:
    """The `leaders` commands that make these calls, quoted for a POSIX shell."""
    origin = checked.origin
    if isinstance(origin, str):
        source = [origin]
    else:
        file = _files(origin)[0]
        source = ["./" * file.name.startswith("-") + file.name, *_flags(_reading_keywords(origin))]
        source += ["--network-only"] if is_study(file.data) else []
    lines = []
    for call in calls:
        main_argument, options = _arguments(checked, call)
        if "leaders" in options:
            options["leader"] = options.pop("leaders")
        reading = _flags(options.pop("candidate_options", {}), "candidate-")
        if budgets := options.pop("budgets", None):
            step = budgets[1] - budgets[0] if budgets[1:] else 1
            options["budget"] = f"{budgets[0]:.12g}:{budgets[-1]:.12g}:{step:.10g}"
        for words in _main_argument_words(call.command, main_argument):
            line = ["leaders", call.command, *source, *words, *_flags(options), *reading]
            lines.append(" ".join(map(_shell_word, line)))
    return "\n".join(lines)


def _arguments(checked: CheckedChoices, call: Call) -> tuple[Any, dict[str, Any]]:
    """A call's main argument (a count, counts or labels), and the options worth writing."""
    given = checked.keywords | call.overrides
    main_argument: Any = given.pop("count", checked.count)
    if call.command == "link":
        own = {
            name: list(value) if isinstance(value, tuple) else value
            for name, value in call.overrides.items()
            if value != _LINK_DEFAULTS[name].default
        }
        return own.pop("count", None), own
    if "budgets" in given:
        main_argument = None
    elif call.command == "sweep":
        counts = [int(count) for count in given.pop("counts")]
        span = range(min(counts, default=0), max(counts, default=-1) + 1)
        main_argument = span if counts == list(span) else counts
    elif call.command == "evaluate":
        main_argument = [str(label) for label in given.pop("leaders")]
        del given["method"]
    else:
        main_argument = None if given.keys() & {"target", *GOALS} else int(main_argument)
    labels = {name: [str(label) for label in given[name]] for name in NODE_LISTS}
    options = {
        name: value
        for name, value in (given | labels).items()
        if name == "mode" or value not in ([], getattr(Settings, name, None))
    }
    return main_argument, options


def _main_argument_words(command: str, main_argument: Any) -> list[list[str]]:
    """The main argument as words, for each command. A sweep with gaps takes one for each count."""
    if command == "evaluate":
        return [_flags({"leader": main_argument})]
    if isinstance(main_argument, range):
        return [["-k", f"{main_argument.start}:{main_argument.stop - 1}"]]
    if isinstance(main_argument, list):
        return [["-k", str(count)] for count in main_argument]
    return [[] if main_argument is None else ["-k", str(main_argument)]]


def _files(upload: Upload) -> list[uploads.File]:
    """The uploaded file and any node table. They exist, since the loaded network holds them."""
    return list(filter(None, map(uploads.find, upload.tokens)))


def _content(token: str) -> bytes:
    file = uploads.find(token)
    assert file is not None  # It is in use on the page that offers it.
    return file.data


def _reading_keywords(upload: Upload) -> dict[str, Any]:
    return upload.changed | ({"nodes": _files(upload)[1].name} if upload.nodes else {})


def _invocation(function: str, positional: list[str], options: dict[str, Any]) -> str:
    arguments = [*positional, *(f"{name}={value!r}" for name, value in options.items())]
    return f"engine.{function}({', '.join(arguments)})"


def _flags(options: dict[str, Any], prefix: str = "") -> list[str]:
    words = []
    for name, value in options.items():
        flag = parameter(name, _DECLARED[name]) if name in _DECLARED else name.replace("_", "-")
        flag = prefix + flag
        if isinstance(value, bool):
            words.append(f"--{flag}" if value else f"--no-{flag}")
            continue
        if isinstance(value, Mapping):
            value = [f"{role}={column}" for role, column in value.items()]
        for item in value if isinstance(value, list) else [value]:
            words += [f"--{flag}", str(item)]
    return words


def _shell_word(text: str) -> str:
    """Quote a word for the shell, even one that begins with =, which zsh would look up."""
    word = shlex.quote(text)
    return f"'{word}'" if word.startswith("=") else word
