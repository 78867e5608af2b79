"""Checks the keywords of `add_links`, and states them as a `Brief`.

`start` reads the network and settles its unit, `kept` splits its links, and `offers` lists the
candidates. `weights` and `prices` fill in what those lack, `leaders` and `goal` check the rest, and
`briefing` puts it all together.
"""
