"""Choose the leaders of a noisy consensus network, and prove how good the choice is.

    network = engine.read("sensors.csv", radius=7.3)
    result = engine.select(network, 5, mode="noise-free")
    result.leaders, result.objective, result.lower_bound, result.gap, result.optimal

The public API is what this module exports. The modules below it may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from engine.model.version import __version__ as __version__

if TYPE_CHECKING:
    from engine.bounds.cr2.bound import CR2Certificate
    from engine.export import save
    from engine.files import read
    from engine.generators import generate
    from engine.links import LinkResult, add_links
    from engine.model.errors import InputError, Stopped
    from engine.model.network import Network
    from engine.model.results import Certificate, Outage, Result, StageRecord, Step
    from engine.model.settings import Study
    from engine.model.work.progress import Progress
    from engine.plots.plot import plot
    from engine.simulation.dynamics import Simulation, simulate
    from engine.simulation.localization import Localization, localize
    from engine.solver.baselines import Baselines, baselines
    from engine.solver.requests import open_study
    from engine.solver.solve import evaluate, select, sweep

__all__ = [
    "Baselines",
    "CR2Certificate",
    "Certificate",
    "InputError",
    "LinkResult",
    "Localization",
    "Network",
    "Outage",
    "Progress",
    "Result",
    "Simulation",
    "StageRecord",
    "Step",
    "Stopped",
    "Study",
    "add_links",
    "baselines",
    "evaluate",
    "generate",
    "localize",
    "open_study",
    "plot",
    "read",
    "save",
    "select",
    "simulate",
    "sweep",
]

# A name is loaded when it is first used, so that the command can answer Ctrl-C while NumPy loads.
_MODULES = {
    "bounds.cr2.bound": "CR2Certificate",
    "export": "save",
    "files": "read",
    "generators": "generate",
    "links": "LinkResult add_links",
    "model.errors": "InputError Stopped",
    "model.network": "Network",
    "model.work.progress": "Progress",
    "model.results": "Certificate Outage Result StageRecord Step",
    "model.settings": "Study",
    "plots.plot": "plot",
    "simulation.dynamics": "Simulation simulate",
    "simulation.localization": "Localization localize",
    "solver.baselines": "Baselines baselines",
    "solver.requests": "open_study",
    "solver.solve": "evaluate select sweep",
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names.split():
                globals()[name] = getattr(import_module(f"engine.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'engine' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
