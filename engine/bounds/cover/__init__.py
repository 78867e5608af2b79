"""The cover bound: cuts that every set must satisfy to reach a level, and no allowed set can.

A level is a value of the objective, and a set reaches it if its own objective is no higher. A cut
is an inequality Σ aᵢxᵢ ≥ 1 on the indicator x of the leaders. docs/bounds.md has the derivation.
"""
