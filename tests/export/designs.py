"""A small survey to design, and its variances by direct inversion."""

from functools import cache

import numpy as np

import engine

# A ring A–B–C–D–E with two chords. The first link exists already.
BASELINES = b"""from,to,sigma (mm),price (EUR),exists,route
A,B,1,50,yes,road
B,C,2,10,no,=1+1
C,D,2,10,no,<b>ford</b>
D,E,2,10,no,path
E,A,2,10,no,path
A,C,9,90,no,ridge
B,D,9,95,no,ridge
"""
STATIONS = b"""id,latitude,longitude,fee (EUR)
A,50,8,99
B,50,8.1,99
C,50.1,8.15,99
D,50.15,8.05,5
E,50.1,7.95,99
"""
ASKED = {"keep": "exists", "link_cost": "price", "leaders": ["A"], "leader_error": 1}
RING = {frozenset(pair) for pair in ("BC", "CD", "DE", "EA")}


def survey():
    return engine.read(BASELINES, nodes=STATIONS)


@cache
def ring():
    """The ring and the leader D, which are all that 45 EUR buys, scored after a loss."""
    return engine.add_links(survey(), budget=45, cost="fee", criterion="worst", spare=1, **ASKED)


def variances(links, gains, labels="ABCDE"):
    """diag M⁻¹ for links given as (a, b, weight), and the leaders' gains by label."""
    matrix = np.diag([float(gains.get(label, 0)) for label in labels])
    for a, b, weight in links:
        across = np.array([(label == a) - (label == b) for label in labels])
        matrix += weight * np.outer(across, across)
    return np.linalg.pinv(matrix).diagonal()


RING_LINKS = [("A", "B", 1), *((*pair, 1 / 4) for pair in ("BC", "CD", "DE", "EA"))]
INTACT = variances(RING_LINKS, {"A": 1, "D": 1})
AFTER_LOSS = np.array(
    [variances(RING_LINKS[:at] + RING_LINKS[at + 1 :], {"A": 1, "D": 1}) for at in range(5)]
)
