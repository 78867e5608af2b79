"""Passes on the parser of numbers."""

from engine.model.columns.numbers import Numbers, is_number, to_numbers

__all__ = ["Numbers", "is_number", "to_numbers"]
