"""The network that a design starts from, which may be only names or points, and its unit."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, NamedTuple

from scipy import sparse

from engine.files import CandidateFile, read
from engine.links.pair_lists import own_candidates
from engine.links.posing import lengths_as_weights
from engine.links.posing.prices import is_one_price
from engine.links.posing.weights import ERRORS, WeightRule, has_own_weights, stated_unit
from engine.model.columns.units import unit_of_error
from engine.model.errors import InputError
from engine.model.network import Network, as_typed
from engine.model.settings import NONE
from engine.model.wording import quoted


class Start(NamedTuple):
    """The network and the user's own candidates, with their weights on one scale.

    Attributes:
        has_weights: Whether the network's links have weights that the `rule` does not replace.
    """

    network: Network
    own: CandidateFile | None
    rule: WeightRule
    has_weights: bool
    notices: list[str]


def started(asked: Mapping[str, Any]) -> Start:
    """Read the network and any candidates among the keywords `asked`, and settle their unit."""
    network = starting_network(asked["network"], asked["keep"])
    has_error = any(asked[name] is not None for name in ERRORS)
    has_default = has_error or asked["link_weight"] is not None
    options = asked["candidate_options"]
    own = own_candidates(asked["candidates"], network, options, has_default=has_default)

    by_length = any(asked[name] is not None for name in ERRORS[1:])
    if by_length or not is_one_price(asked["link_cost"]):
        network = lengths_as_weights.with_length_column(network)
    if by_length and own is not None:
        own = lengths_as_weights.without_weights_from_lengths(own)
    is_redone = by_length and bool(lengths_as_weights.km_in(as_typed(network).weight_column))
    has_weights = has_own_weights(network) and not is_redone

    # Links that stay with the weight 1 are no measurements, and so have no unit to give or take.
    is_open = is_redone or not (has_weights or (network.edges and not _is_none(asked["keep"])))
    if is_open and (has_error or (own and own.measured)):
        unit = network.unit or (own.unit if own else None) or stated_unit(asked)
        network = replace(network, measured=True, unit=unit, _built=True)
    if network.unit is None:
        _check_no_unit_is_needed(network, asked)
    rule, notices = WeightRule.of(asked, network.unit)
    if is_redone:
        network = lengths_as_weights.with_errors_by_length(network, rule)
    return Start(network, own, rule, has_weights, notices)


def starting_network(given: Any, keep: object) -> Network:
    """The network `given`. If nothing is kept, points lose the links that `read` made up."""
    network = read(given)
    if network.nodes < 2:
        raise InputError(
            f"The network has only the node {quoted(network.labels[0])}, and a link takes two. "
            "Give more nodes."
        )
    typed = as_typed(network)
    if not (_is_none(keep) and typed.assumed_links):
        return network
    return replace(
        network,
        weights=sparse.csr_array(network.weights.shape),
        notices=tuple(said for said in network.notices if said not in typed.assumed_links),
        _typed=replace(typed, assumed_links=()),
        _built=True,
    )


def has_guessed_links(network: Network) -> bool:
    """Whether the network is points that were linked with no radius given."""
    return bool(network.edges and as_typed(network).assumed_links)


def _is_none(keep: object) -> bool:
    return isinstance(keep, str) and keep == NONE


def _check_no_unit_is_needed(network: Network, asked: Mapping[str, Any]) -> None:
    """Refuse an error with a unit for bare names or points, and say how they can get one."""
    if as_typed(network).assumed_links and stated_unit(asked):
        raise InputError(
            "The points are linked to their neighbours with the weight 1, which has no unit to "
            "compare the link error with. To design from the points alone, keep no links (--keep "
            "none). Or give a plain number."
        )
    for name in ("tolerance", "leader_error") if not network.edges else ():
        if unit := unit_of_error(asked[name]):
            raise InputError(
                f"The {name.replace('_', ' ')} is {quoted(asked[name])}, but the links to be "
                f"chosen have no error with a unit. Give theirs in {unit} too (--link-error)."
            )
