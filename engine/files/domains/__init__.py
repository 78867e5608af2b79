"""Readers of the formats of particular domains: power grids, robots, maps, water and traffic.

Each reader decides which of its format's quantities becomes the weight.
"""
