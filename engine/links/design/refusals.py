"""Why no design can be had, with the node or the link that stands in the way."""

import math

import numpy as np

from engine.links.design import joining
from engine.links.design.stock import Stock, objective_of
from engine.links.design.workshop import Workshop
from engine.model.arrays import IntArray
from engine.model.errors import InputError
from engine.model.target import Target
from engine.model.wording import capitalized, counted, quoted, rounded_toward

_SURVIVES = "that survives the loss of any one link"


def check_joinable(stock: Stock) -> None:
    """Refuse a stock whose items all together leave a node cut off, at once or by a loss."""
    circuit, labels = stock.circuit, stock.brief.problem.network.labels
    groups = circuit.groups(circuit.links(circuit.pool))
    if groups.any():
        main = groups[-1] if circuit.grounded else np.bincount(groups).argmax()
        apart = np.flatnonzero(groups != main)
        others = f", nor {counted(len(apart) - 1, 'other node')}" * (len(apart) > 1)
        source, remedy = stock.brief.source, "leave such nodes out"
        if source.edges and source.components > 1:
            remedy = "take the largest component alone (--components largest)"
        raise InputError(
            f"No candidates join the node {quoted(labels[stock.nodes[apart[0]]])} to "
            f"{'a leader' if circuit.grounded else 'the rest'}{others}. Allow more pairs, or "
            f"{remedy}."
        )
    if not (splitting := joining.splitting(circuit, circuit.pool)).size:
        return
    # The circuit lists the kept links, its leaders, and then the items that are links.
    links, lost = stock.problem(stock.purchase(circuit.pool))[1], int(splitting[0])
    groups = circuit.groups(
        circuit.links(circuit.pool).at(
            np.delete(np.arange(len(circuit.kept.weights) + circuit.size), lost)
        )
    )
    lost -= int((~circuit.kept_may_fail[:lost]).sum())
    main = groups[-1] if circuit.grounded else np.bincount(groups).argmax()
    cut = stock.nodes[np.flatnonzero((groups != main) & (circuit.importance > 0))[0]]
    ends = " and ".join(quoted(labels[end[lost]]) for end in links[:2])
    more = f" There are {len(splitting):,} such links." * (len(splitting) > 1)
    raise InputError(
        f"No design survives the loss of the link between {ends}: no candidate offers the node "
        f"{quoted(labels[cut])} another way to {'a leader' if circuit.grounded else 'the rest'}."
        f"{more} Allow more pairs, let a pair be measured twice (--times), or do without the spare."
    )


def too_little(shop: Workshop, amount: float, least: float) -> InputError:
    """The refusal of an amount that is proved too small for any finite design."""
    circuit, found = shop.circuit, shop.circuit.cost(joining.cheapest(shop.circuit))
    aim = "reach a leader from every node" if circuit.grounded else "join all the nodes"
    aim += ", and survive the loss of any one link" * bool(circuit.losses)
    takes = "at least " * (found > least) + _amount(shop, least, -1)
    return InputError(
        f"{_asked(shop, amount)} too {'small' if shop.stock.by_cost else 'few'}: it takes {takes} "
        f"to {aim}. {_remedy(shop, found)}"
    )


def none_found(shop: Workshop, amount: float, least: float) -> InputError:
    """The refusal of an amount for which no design with a spare is found."""
    found = shop.circuit.cost(joining.cheapest(shop.circuit))
    if shop.proofs.at(amount)[0] == math.inf:
        said = f"{_asked(shop, amount)} too {'small' if shop.stock.by_cost else 'few'} for any"
        return InputError(f"{said} design {_SURVIVES}. {_remedy(shop, found)}")
    return InputError(
        f"No design {_SURVIVES} was found for {_amount(shop, amount)}. There may be one: only less "
        f"than {_amount(shop, least, -1)} is ruled out. {_remedy(shop, found)}"
    )


def out_of_reach(shop: Workshop, target: Target, design: IntArray) -> InputError:
    """The refusal of a target that this design misses, which has every item."""
    stock, labels = shop.stock, shop.stock.brief.problem.network.labels
    scored, links = stock.score(purchase := stock.purchase(design)), stock.problem(purchase)[1]
    outcome = target.reached(objective_of(scored))
    if scored.binding is not None:
        outcome += f", at the node {quoted(labels[scored.binding])}"
    if scored.worst is not None:
        ends = " and ".join(quoted(labels[end[scored.worst]]) for end in links[:2])
        outcome += f", when the link between {ends} is lost"
    remedy = (
        f"{target.easing}, let pairs be measured again (--times), or allow better links or leaders."
    )
    if stock.is_sample:
        return InputError(
            f"{capitalized(target.wanted)} was not reached: a sample of {len(design):,} of the "
            f"pairs gives {outcome}. {target.easing}, or list the candidates."
        )
    everything = "every candidate" + " and every leader" * bool(stock.brief.buyable.size)
    return InputError(
        f"{capitalized(target.wanted)} is out of reach: even {everything} together gives "
        f"{outcome}. {remedy}"
    )


def _amount(shop: Workshop, amount: float, side: int = 1) -> str:
    """An amount in words, rounded up or down so that what is said of it holds."""
    if not shop.stock.by_cost:
        return counted(round(amount), "link")
    amount = float(f"{amount:.13g}")
    return f"{rounded_toward(amount, 10, side):.10g} {shop.stock.brief.currency or ''}".strip()


def _asked(shop: Workshop, amount: float) -> str:
    if shop.stock.by_cost:
        return f"A budget of {_amount(shop, amount)} is"
    return f"{_amount(shop, amount)} {'is' if amount == 1 else 'are'}"


def _remedy(shop: Workshop, enough: float) -> str:
    verb = "Raise the budget to" if shop.stock.by_cost else "Ask for"
    other = ", or do without the spare" if shop.circuit.losses else ""
    return f"{verb} {_amount(shop, enough)} or more{other}."
