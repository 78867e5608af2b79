"""A network in several components: each has a frontier, and what is spent is shared among them."""
