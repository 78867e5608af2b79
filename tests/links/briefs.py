"""Poses a question about links as `add_links` does, without answering it."""

import inspect

import engine
from engine.links.posing.briefing import briefed

# A square with a diagonal. The built links have no price, and a–c is measured twice.
SURVEY = b"""from,to,sigma (mm),built,price
a,b,1,yes,
b,c,2,yes,
c,d,1,no,$30
d,a,4,no,$0
a,c,2,no,"$1,200"
a,c,4,no,$50
"""
# The sides of the triangle are 3, 4 and 5 km.
TRIANGLE = b"name,x,y\na,0,0\nb,3000,0\nc,0,4000\n"


def posed(*arguments, **keywords):
    call = inspect.signature(engine.add_links).bind(*arguments, **keywords)
    call.apply_defaults()
    return briefed(call.arguments)


def offered(brief):
    """The listed candidates as their two labels run together, such as 'ab', and their weights."""
    links = brief.candidates.links
    return ["".join(pair) for pair in links.labelled(brief.source.labels)], links.weights.tolist()


def said(brief):
    return " ".join(brief.problem.notices)
