"""The overlap bound. Callers use `bound`; `split` has the proof, and `ascent` improves it."""
