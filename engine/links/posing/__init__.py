"""Checks the keywords of `add_links`, and states them as a `Brief`.

`kept` splits the network's links, `offers` lists the candidates, `weights` and `prices` fill in
what they lack, `goal` checks the goal, and `briefing` puts these together.
"""
