"""Designing a network from a pool of links and leaders. docs/design.md has the method.

A link of weight w between i and j adds wbbᵀ to M = Σ⁻¹, with b = eᵢ − eⱼ. A leader is a link to
the ground. Either is an *item*, and a *design* is a set of items, added to what is kept.
"""
