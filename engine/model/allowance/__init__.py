"""Which sets of leaders are allowed: a given number of them, or as many as a budget pays for."""

from engine.model.allowance.base import Allowance
from engine.model.allowance.budget import Budget
from engine.model.allowance.count import Count
from engine.model.allowance.prices import PriceList

__all__ = ["Allowance", "Budget", "Count", "PriceList"]
