"""Lower bounds on the objective of every allowed set of leaders. `solver/bounds.py` lists them.

Each bound is valid wherever its solver is stopped. docs/bounds.md derives them. The symbols are
those of `engine.linalg`, and these words recur:

    shares      x relaxed to [0, 1]: how much of a leader each node is
    minorant    a lower bound that is linear in the leaders: J(S) ≥ constant − Σ wᵢ over i in S
    saving      wᵢ, what node i takes off a minorant if it leads
    margin      what is subtracted from a bound to cover rounding errors
"""
