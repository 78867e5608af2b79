"""The linear algebra that gives Σ and J for a set of leaders.

The symbols are the same throughout this folder and `engine.bounds`:

    n, k    the numbers of nodes and of leaders
    L       the Laplacian
    R, Q    its pseudoinverse L⁺, and R²
    s       each node's softness: 1/κ for a leader of gain κ, and 0 in the noise-free mode
    Σ       (L + diag(x/s))⁻¹, with x the indicator of the leaders
    ω, Ω    each node's importance, and diag ω
    J       tr ΩΣ

A leader's reference is the true value that it is pulled toward. In the electrical analogy, weights
are conductances, and a leader is a node with a link of conductance κ to ground. A pinned node is
held at zero, as a noise-free leader is. The slow modes are the eigenvectors of L with the smallest
positive eigenvalues, and so those of R with the largest. Arrays hold vectors as rows.
"""
