"""The one count of the work that a request has done, in the unit of `costs`."""

from __future__ import annotations


class Meter:
    """The total work of a request. Each step adds its cost here."""

    def __init__(self) -> None:
        self.total = 0.0

    def add(self, work: float) -> None:
        self.total += work

    def allow(self, work: float) -> Quota:
        """A quota of `work`, counted from now on."""
        return Quota(self, work)


class Quota:
    """An amount of work, and how much of it has been done."""

    def __init__(self, meter: Meter, work: float) -> None:
        self._meter, self._start, self._work = meter, meter.total, work

    @property
    def spent(self) -> float:
        return self._meter.total - self._start

    @property
    def left(self) -> float:
        return self._work - self.spent

    @property
    def exceeded(self) -> bool:
        return self.left < 0
