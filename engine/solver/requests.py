"""Checks that settings, given as keywords or in a study, ask for something that can be done."""

from collections.abc import Collection
from typing import Any

from engine.files import read_study
from engine.model.criteria import CRITERIA
from engine.model.errors import InputError
from engine.model.network import Network
from engine.model.posing.leaders import checked_budget, checked_count
from engine.model.posing.pose import pose
from engine.model.problem import Problem
from engine.model.settings import AUTO, NONE, Settings, Study
from engine.model.wording import quoted
from engine.solver.bounds import BOUNDS
from engine.solver.connected import solver_of
from engine.solver.methods import METHODS

# The values of each setting that is a choice, the default first.
CHOICES: dict[str, Collection[str]] = {
    **{name: about.choices for name, about in Settings.about().items() if about.choices},
    "criterion": CRITERIA.keys(),
    "method": (AUTO, *METHODS),
    "bound": (AUTO, NONE, *BOUNDS),
}


def checked_problem(network: Network, settings: Settings, *, by_cost: bool = False) -> Problem:
    """Pose the problem, and refuse a criterion, method or bound that does not suit it.

    With `by_cost`, the method and the bound must also apply to a budget.
    """
    problem, method = _named_problem(network, settings), settings.method
    if problem.largest_size > (most := solver_of(problem).max_nodes):
        raise InputError(
            f"The criterion {settings.criterion} takes at most {most:,} nodes, and this network "
            f"has {problem.largest_size:,}. Choose another criterion."
        )
    if method in METHODS and (misfit := METHODS[method].misfit(problem)):
        others = ", ".join(name for name, other in METHODS.items() if not other.misfit(problem))
        raise InputError(f"The method {method} {misfit}. Choose the method {others} or auto.")
    for kind, table in (("method", METHODS), ("bound", BOUNDS)):
        if by_cost and (name := getattr(settings, kind)) in table and not table[name].takes_budget:
            fitting = [
                n for n, row in table.items() if row.takes_budget and not row.misfit(problem)
            ]
            raise InputError(
                f"The {kind} {name} is for a number of leaders, and does not apply to a budget, "
                f"or to a target with costs. Choose the {kind} {', '.join(fitting)} or auto."
            )
    if settings.bound in BOUNDS:
        _check_fit(problem, settings.bound)
    return problem


def open_study(source: Any, *, name: str | None = None) -> Study:
    """Open a saved study, given as a path, bytes or an open file.

    `name` is what messages call a file that is given as bytes.

    Returns:
        A `Study`: its `network`, and its `settings` as the keywords of `select`.

    Raises:
        InputError: It is no study, is damaged, or poses no problem that can be solved.

    Example:
        >>> import engine, pathlib, tempfile
        >>> result = engine.select(engine.generate("path:5"), 1)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     engine.save(result, file := pathlib.Path(folder, "path.study.json"))
        ...     study = engine.open_study(file)
        >>> engine.select(study.network, **study.settings).leaders
        ('3',)
    """
    study = read_study(source, name)
    if not study.network.edges:  # Its question is about links, and no leaders can be chosen yet.
        return study
    try:
        problem = _named_problem(study.network, Settings.among(study.settings))
        if "budget" in study.settings:
            checked_budget(problem, study.settings["budget"])
        else:
            checked_count(problem, study.settings["count"])
    except InputError as error:
        raise InputError(f"The study cannot be opened. {error}") from None
    return study


def _named_problem(network: Network, settings: Settings) -> Problem:
    for name in ("method", "bound"):
        value, known = getattr(settings, name), CHOICES[name]
        if not (isinstance(value, str) and value in known):
            raise InputError(
                f"There is no {name} {quoted(value)}. Choose one of {', '.join(known)}."
            )
    return pose(network, settings)


def _check_fit(problem: Problem, name: str) -> None:
    bound = BOUNDS[name]
    others = ", ".join(other for other in BOUNDS if BOUNDS[other].fits(problem))
    if misfit := bound.misfit(problem):
        remedy = "Choose" if problem.mode in bound.modes else "Change the mode, or choose"
        raise InputError(f"The bound {name} {misfit}. {remedy} the bound {others} or auto.")
