import numpy as np
import pytest

from engine.links.best_links import BestLinks


@pytest.fixture
def proved(monkeypatch):
    """A list of all that the stages claim as bounds. A result hides any bound above its own J."""
    claims, certify = [], BestLinks.certify

    def noted(best, bounds, name):
        claims.append(np.broadcast_to(bounds, best.bounds.shape).copy())
        certify(best, bounds, name)

    monkeypatch.setattr(BestLinks, "certify", noted)
    return claims
