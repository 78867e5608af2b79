"""CR2, the paper's semidefinite relaxation. Callers use `bound`, which drives `admm`."""
