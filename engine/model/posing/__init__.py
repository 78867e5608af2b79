"""Checks a user's settings, and turns them and the network into a `Problem`."""
