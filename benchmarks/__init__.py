"""Measurements for the docs. Run them with `python run.py benchmark [SECTION ...]`."""
