"""Monte Carlo runs of the noisy dynamics and of sensor localization, to compare with J."""

from engine.simulation.localization import CONFIDENCE, noise_unit
from engine.simulation.system import MAX_NODES

__all__ = ["CONFIDENCE", "MAX_NODES", "noise_unit"]
