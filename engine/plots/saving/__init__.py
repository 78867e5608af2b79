"""Saving a figure: its numbers as a table, or its picture as a PDF."""
