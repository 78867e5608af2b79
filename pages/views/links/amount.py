"""How many links: a number, as many as a budget buys, or the fewest that reach a level."""

from functools import partial
from typing import Any

import streamlit as st

from engine.model.settings import NOISE_FREE
from engine.model.wording import capitalized, counted, quoted, titled
from pages.components.choices import design, screen
from pages.components.choices.checked import CheckedChoices
from pages.components.choices.goals import BUDGET, goal_for
from pages.components.choices.state import choices, choose
from pages.components.choices.widgets import control
from pages.components.sidebar.roles import guessed_column
from pages.components.sidebar.settings import column_names, setting_control
from pages.components.text import markdown
from pages.views.links.fields import amount_control
from pages.views.links.pool import Pool

NUMBER, _BUDGET, _FEWEST = _WAYS = "Number", "Budget", "Fewest"
_TARGET, _DISTANCE = "target", "distance"
_A_NUMBER = "number"  # the option of the list of prices that stands for one price
_MOST = 10_000_000  # links
_ROW: dict[str, Any] = {"horizontal": True, "gap": "xsmall", "vertical_alignment": "bottom"}


def amount_controls(checked: CheckedChoices, pool: Pool) -> dict[str, Any]:
    """Ask for the goal and the prices, as keywords of `add_links`. The count can be 0."""
    given = [name for name, parameter in design.GOALS.items() if screen.text(parameter)]
    implied = _BUDGET if BUDGET in given else _FEWEST if given else NUMBER
    way = screen.one_of(design.WAY, _WAYS, implied)
    st.segmented_control(
        "How many links",
        _WAYS,
        required=True,
        width="stretch",
        help="A number of them, as many as a budget buys, or as few as will do for a tolerance. "
        "With prices, that is the cheapest design.",
        **control(design.WAY, way, partial(_set_way, pool), default="default"),
    )
    count = screen.number(design.COUNT, int, _MOST)
    count = pool.start.usual_count(pool.pairs) if count is None else count
    if way == NUMBER:
        tie = screen.tie(design.COUNT, count, default="value")
        st.number_input("Links to add", 0, _MOST, label_visibility="collapsed", **tie)
        return {"count": count} | (_price_controls(pool) if screen.text(design.PRICE) else {})
    with st.container(wrap=False, **_ROW):
        name = BUDGET if way == _BUDGET else _level_control(checked, pool, given)
        amount = amount_control(
            "Budget" if way == _BUDGET else _level_titles(checked, pool)[name],
            design.GOALS[name],
            "To spend" if way == _BUDGET else "To reach",
            label_visibility="visible" if way == _BUDGET else "collapsed",
            width="stretch",
        )
        is_beside = way == _BUDGET and not _is_one_price(pool)  # Three boxes do not fit in a row.
        own = _price_controls(pool) if is_beside else {}
    own |= {} if is_beside else _price_controls(pool)
    buying = _buying_controls(checked, pool)
    if amount is not None:
        return {name: amount} | own | buying
    wanted = "a budget" if way == _BUDGET else "a level to reach"
    shown = counted(count, "link") + ", and buys no leader" * bool(buying)
    st.caption(f"Until you give {wanted}, the page shows {shown}.")
    return {"count": count} | own


def _level_titles(checked: CheckedChoices, pool: Pool) -> dict[str, str]:
    """The levels that can be asked for with the sidebar's criterion, by keyword."""
    measure, level = checked.problem.measure, goal_for(checked.criterion)
    unit = measure.unit or (None if pool.start.network.unit else pool.unit)
    title = titled("Tolerance", unit) if measure.is_error else capitalized(measure.rate_noun)
    return ({level: title} if level else {}) | {_TARGET: f"Target {measure.symbol}"}


def _level_control(checked: CheckedChoices, pool: Pool, given: list[str]) -> str:
    """Ask in which figure the level is given: the error or the rate, or the objective itself."""
    titles = _level_titles(checked, pool)
    usual = next((name for name in titles if name in given), next(iter(titles)))
    widget_args = {"format_func": titles.__getitem__, "label_visibility": "collapsed", "width": 165}
    return screen.select("Reach", design.REACH, list(titles), usual, **widget_args)


def _usual_price(pool: Pool) -> str:
    """The link cost that a budget starts with: a column named like prices, the distance, or 1."""
    by_place = _DISTANCE if pool.start.network.positions is not None else "1"
    return guessed_column("cost", pool.columns) or by_place


def _set_way(pool: Pool, way: str) -> None:
    """Ask in another way. A budget needs prices, and a level takes those that the links have."""
    usual = {_BUDGET: _usual_price(pool), _FEWEST: guessed_column("cost", pool.columns)}
    price = screen.text(design.PRICE) or usual.get(way)
    choose(screen=screen.with_values({design.WAY: way, design.PRICE: price}))


def _is_one_price(pool: Pool) -> bool:
    """Whether the price of a link is a number, and not a column or the length."""
    price = screen.text(design.PRICE)
    return price not in ("", _DISTANCE, *pool.columns) and any(map(str.isdigit, price))


def _price_controls(pool: Pool) -> dict[str, Any]:
    """Ask where the price of a link comes from, and for the price itself if all have one."""
    price, is_named = screen.text(design.PRICE), not _is_one_price(pool)
    has_lengths = pool.start.network.positions is not None or bool(pool.columns)
    titles = {"": "None"} | {name: name for name in pool.columns}
    titles |= {_DISTANCE: "Its length"} if has_lengths else {}
    shown = price if is_named else _A_NUMBER
    titles |= {_A_NUMBER: "A number"}
    titles.setdefault(shown, shown)

    def store(new: str) -> None:
        screen.store(design.PRICE, "1" if new == _A_NUMBER else new)

    with st.container(wrap=False, **_ROW):
        st.selectbox(
            "Price of a link",
            list(titles),
            format_func=titles.__getitem__,
            help="A column of the candidates, their length, or one price for all. The links that "
            "are kept cost nothing.",
            **control(f"{design.PRICE}-from", shown, store, options=list(titles)),
        )
        if not is_named:
            widget_args = {"label_visibility": "collapsed", "width": 64}
            return {"link_cost": amount_control("Price", design.PRICE, "", **widget_args)}
    if price in ("", _DISTANCE) and (column := guessed_column("cost", pool.columns)):
        st.caption(markdown(f"The links' column {quoted(column)} is not used. Choose it above."))
    return {"link_cost": price} if price else {}


def _buying_controls(checked: CheckedChoices, pool: Pool) -> dict[str, Any]:
    """Ask whether leaders come from the same money. Their prices and limits are the sidebar's."""
    network, buys = checked.network, screen.one_of(design.BUY, (True, False), False)
    if not (buys or (column_names(network) and checked.mode != NOISE_FREE)):
        return {}
    store = partial(_set_buying, guessed_column("cost", column_names(network)), _usual_price(pool))
    with st.container(wrap=False, **_ROW):
        st.checkbox(
            "Buy leaders too",
            help="Leaders and links then compete for the same money. The leaders named above the "
            "picture are there already, and cost nothing.",
            **control(design.BUY, buys, store, default="value"),
        )
        if buys:
            setting_control("cost", network, "links-", "Price of a leader")
    if not buys:
        return {}
    if checked.cost is None:
        st.caption("No leader is bought until you choose the node column with its price.")
        return {}
    return {"cost": checked.cost, "eligible": checked.eligible, "forbid": checked.forbid}


def _set_buying(column: str | None, usual_price: str, buys: bool) -> None:
    """Buy leaders or not. Buying needs both kinds of price, and replaces the solver's leaders."""
    values: dict[str, object] = {design.BUY: buys or None}
    if buys:
        values[design.PRICE] = screen.text(design.PRICE) or usual_price
        if screen.text(design.WHOSE) in ("", design.CHOSEN_LEADERS):
            values[design.WHOSE] = design.NO_LEADERS
    choose(screen=screen.with_values(values), cost=choices().cost or (column if buys else None))
