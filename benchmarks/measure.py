"""Timing, tables and the networks that the sections share."""

import csv
import os
import platform
import re
import sys
import time
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ProcessPoolExecutor
from importlib.metadata import version
from multiprocessing import get_context
from pathlib import Path
from typing import TypeVar

import engine

T = TypeVar("T")
ROOT = Path(__file__).parent.parent
CASES = ROOT / "tests" / "cases"


class MissingInput(Exception):
    """A section needs public network files, or a release, that are not at hand."""


def timed(work: Callable[[], T], repeats: int = 1) -> tuple[float, T]:
    """The least wall-clock time over the repeats, and what the work returned."""
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        outcome = work()
        times.append(time.perf_counter() - started)
    return min(times), outcome


def alone(work: Callable[..., T], *args: object) -> T:
    """The work in a fresh process, so that its peak memory is its own."""
    print(*args, file=sys.stderr, flush=True)
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        return pool.submit(work, *args).result()


def peak_memory() -> float:
    """The most bytes that this process has held; NaN where the system does not say."""
    status = Path("/proc/self/status")
    peak = re.search(r"VmHWM:\s*(\d+) kB", status.read_text("utf-8")) if status.exists() else None
    return 1024 * float(peak[1] if peak else "nan")


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def duration(seconds: float) -> str:
    return f"{1000 * seconds:.3g} ms" if seconds < 0.9995 else f"{seconds:.3g} s"


def cases(name: str) -> list[dict[str, str]]:
    with (CASES / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file, delimiter="\t"))


def path_of(source: str) -> Path:
    folder, _, name = source.partition("/")
    if folder == "cases":
        return CASES / name
    if not os.environ.get("LEADERS_NETWORKS"):
        raise MissingInput("set LEADERS_NETWORKS to the folder of public network files.")
    networks = Path(os.environ["LEADERS_NETWORKS"])
    return (networks.parent / "field" if folder == "field" else networks) / name


def network_of(source: str, radius: str = "", weights: str = "auto") -> engine.Network:
    """A fresh network, with nothing cached, for a generator or a `source` of the case tables."""
    if "/" not in source:
        return engine.generate(source)
    return engine.read(path_of(source), radius=float(radius) if radius else None, weights=weights)


def hardware() -> str:
    info = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", info.read_text("utf-8")) if info.exists() else None
    libraries = ", ".join(f"{name} {version(name)}" for name in ("NumPy", "SciPy", "CVXPY"))
    return (
        f"Measured on {model[1] if model else platform.processor()} with {os.cpu_count()} cores, "
        f"{platform.system()}, Python {platform.python_version()}, {libraries}."
    )
