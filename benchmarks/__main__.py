"""Runs the sections asked for, or all, and rewrites their tables in the pages of results."""

import re
import sys
from collections.abc import Callable
from pathlib import Path

from benchmarks import (
    enumerators,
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
    waits,
)
from benchmarks.links import design
from benchmarks.measure import ROOT, MissingInput, hardware

PAGES = (ROOT / "docs" / "benchmarks.md", ROOT / "benchmarks" / "README.md")


def _peers() -> str:
    from benchmarks import peers  # Only this section needs their packages.

    return peers.against_packages()


SECTIONS: dict[str, Callable[[], str]] = {
    "waits": waits.beside_the_release,
    "large-waits": waits.on_large_lattices,
    "minute": waits.with_a_minute,
    "page-waits": redraw.beside_the_release,
    "gaps": gaps.by_default,
    "gaps-with-time": gaps.with_time,
    "exact": optima.against_enumeration,
    "enumerators": enumerators.against_the_plain_driver,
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
    "design": design.against_the_best_known,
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
    # Finding the pages first reports missing markers before any time is spent on measuring.
    pages = {name: _page_of(name) for name in names or SECTIONS}
    for name, page in pages.items():
        print(f"## {name}", flush=True)
        try:
            measured = SECTIONS[name]()
        except MissingInput as reason:
            print(f"Left as it was: {reason}")
            continue
        print(measured, flush=True)
        _rewrite(page, name, measured)
        _rewrite(page, "hardware", hardware())


def _markers(name: str) -> re.Pattern[str]:
    """A pattern for a section's text, whose two groups are its opening and closing markers."""
    return re.compile(f"(<!-- {name} -->).*?(<!-- /{name} -->)", re.DOTALL)


def _page_of(name: str) -> Path:
    """The page that has the section's markers. The program exits if none has them."""
    for page in PAGES:
        if _markers(name).search(page.read_text(encoding="utf-8")):
            return page
    places = " or ".join(map(str, PAGES))
    sys.exit(f"Add the markers <!-- {name} --> and <!-- /{name} --> to {places}.")


def _rewrite(page: Path, name: str, text: str) -> None:
    old = page.read_text(encoding="utf-8")
    new = _markers(name).sub(lambda found: f"{found[1]}\n{text}\n{found[2]}", old)
    page.write_text(new, encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1:])
