"""Runs the sections asked for, or all, and rewrites their part of docs/benchmarks.md."""

import re
import sys
from collections.abc import Callable

from benchmarks import (
    gaps,
    large,
    links,
    optima,
    practice,
    reading,
    redraw,
    rounding,
    sizes,
    speed,
    thresholds,
    time_limits,
    variants,
)
from benchmarks.measure import ROOT, MissingNetworks, hardware


def _peers() -> str:
    from benchmarks import peers  # Only this section needs their packages.

    return peers.against_packages()


SECTIONS: dict[str, Callable[[], str]] = {
    "gaps": gaps.by_default,
    "gaps-with-time": gaps.with_time,
    "exact": optima.against_enumeration,
    "rounding": rounding.against_search,
    "speed": speed.against_peers,
    "large": large.public_networks,
    "sizes": sizes.over_the_table,
    "lattices": sizes.against_size,
    "peers": _peers,
    "variants": variants.all_three,
    "cover": practice.by_cover_bound,
    "budget": practice.under_a_budget,
    "links": links.beside_greedy,
    "growth": large.growth,
    "thresholds": thresholds.at_true_size,
    "time-limits": time_limits.against_the_promise,
    "threshold-list": thresholds.listed,
    "redraw": redraw.moving_the_count,
    "reading": reading.against_pandas,
}


def main(names: list[str]) -> None:
    if unknown := set(names) - set(SECTIONS):
        sys.exit(f"There is no section {min(unknown)!r}. Choose from {', '.join(SECTIONS)}.")
    for name in names or SECTIONS:
        print(f"## {name}", flush=True)
        try:
            measured = SECTIONS[name]()
        except MissingNetworks as reason:
            print(f"Left as it was: {reason}")
            continue
        print(measured, flush=True)
        _rewrite(name, measured)
        _rewrite("hardware", hardware())


def _rewrite(name: str, text: str) -> None:
    page = ROOT / "docs" / "benchmarks.md"
    begin, end = f"<!-- {name} -->", f"<!-- /{name} -->"
    pattern = re.compile(f"{begin}.*?{end}", re.DOTALL)
    old = page.read_text(encoding="utf-8")
    page.write_text(pattern.sub(lambda _: f"{begin}\n{text}\n{end}", old), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
