"""Says what a power grid's short-circuit ratio assumes, and when a rate is not that ratio."""

from engine.model.criteria import CONVERGENCE, is_capacity_pu
from engine.model.network import Network, all_node_columns
from engine.model.settings import NOISE_FREE, Settings
from engine.model.wording import Caution, quoted

AS_STIFF_AS_BRANCHES = "Each leader is taken to be as stiff as all its branches together"
_NO_WEIGHTS = Caution(
    "The links have no weights, so the short-circuit ratio takes every branch to have a reactance "
    "of 1 per unit. For a real grid, give each branch's susceptance as its weight."
)


def ratio_notices(network: Network, settings: Settings) -> list[str]:
    """The notices for a rate of convergence that is weighted by generators' capacities.

    With susceptances as the weights and capacities as the importance, both per unit on one base,
    the rate is the generalised short-circuit ratio.
    """
    column = settings.importance
    if settings.criterion != CONVERGENCE or not isinstance(column, str):
        return []
    if is_capacity_pu(column):
        return _assumptions(settings) + [_NO_WEIGHTS] * (not network.weighted)
    per_unit = [name for name in all_node_columns(network) if is_capacity_pu(name)]
    if column.casefold() != "capacity" or not per_unit:
        return []
    return [
        Caution(
            f"With {quoted(column)} as the importance, the rate is per MW, and is not the "
            f"short-circuit ratio. For the ratio, set the importance to {quoted(per_unit[0])} "
            f"(--importance {per_unit[0]})."
        )
    ]


def _assumptions(settings: Settings) -> list[str]:
    is_free = settings.mode == NOISE_FREE
    leader = (
        "is an infinite bus"
        if is_free
        else "stands behind a reactance of 1/κ, with its own capacity still counted"
    )
    assumed = (
        f"The short-circuit ratio assumes that each leader {leader}, and that the weights are "
        "susceptances on the same base as the capacities. Transformer taps are ignored."
    )
    if is_free or settings.kappa != "degree" or settings.leader_error is not None:
        return [assumed]
    return [
        assumed,
        Caution(
            f"{AS_STIFF_AS_BRANCHES} (κ = degree), which models no real inverter. Set the gain to "
            "1 over the inverter's reactance, per unit on the grid's base (--kappa), or make the "
            "leaders infinite buses with the noise-free mode (--mode noise-free)."
        ),
    ]
