"""Readers of general graph formats, such as GML, GraphML and DOT: one module for each."""
