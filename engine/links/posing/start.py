"""The network that a design starts from, which may be only names or points, and its unit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from scipy import sparse

from engine.files import CandidateFile, read
from engine.links.posing.weights import ERRORS, has_own_weights, stated_unit
from engine.model.errors import InputError
from engine.model.network import Network, as_typed
from engine.model.settings import NONE
from engine.model.wording import quoted


def starting_network(given: Any, keep: object) -> Network:
    """The network `given`. If nothing is kept, points lose the links that `read` made up."""
    network = read(given)
    if network.nodes < 2:
        raise InputError(
            f"The network has only the node {quoted(network.labels[0])}, and a link takes two. "
            "Give more nodes."
        )
    typed = as_typed(network)
    if not (isinstance(keep, str) and keep == NONE and typed.assumed_links):
        return network
    return replace(
        network,
        weights=sparse.csr_array(network.weights.shape),
        notices=tuple(said for said in network.notices if said not in typed.assumed_links),
        _typed=replace(typed, assumed_links=()),
        _built=True,
    )


def with_stated_unit(
    network: Network, asked: Mapping[str, Any], own: CandidateFile | None
) -> Network:
    """The network as one of measurements, if it has no weights and its candidates have errors.

    Its unit is then that of the file of candidates `own`, or else that of the link error.
    """
    keeps_none = isinstance(asked["keep"], str) and asked["keep"] == NONE
    if has_own_weights(network) or (network.edges and not keeps_none):
        return network
    if not (any(asked[name] is not None for name in ERRORS) or (own and own.measured)):
        return network
    unit = network.unit or (own.unit if own else None) or stated_unit(asked)
    return replace(network, measured=True, unit=unit, _built=True)
