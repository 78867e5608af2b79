"""Readers of adjacency and Laplacian matrices in the files of numerical software."""
