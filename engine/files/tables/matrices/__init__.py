"""Reads tables that are matrices: square, or one triangle."""
