"""Reads tables of edges, points or nodes, and matrices typed as tables. Start at `reader`."""
