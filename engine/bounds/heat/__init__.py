"""The heat bound, which needs only the slow modes. Callers use `bound`; `split` has the proof."""
