"""Counting members as they end, and saying how long the rest will take."""

import time

from capri_dist.catalog.progress import Progress
from capri_dist.ensemble.members import Ended

_LEAST_SECONDS, _MOST_SECONDS = 1, 60  # between two lines; within that, one line a per cent


class Tally:
    def __init__(self, members: int, finished: int, failed: int, progress: Progress) -> None:
        self.finished, self._failed = finished, failed
        self._members, self._before, self._progress = members, finished, progress
        self._seconds = 0.0  # of all workers together
        self._last_line = (-float("inf"), 0)

    def add(self, batch: Ended) -> None:
        self.finished += batch.members
        self._failed += batch.failed
        self._seconds += batch.seconds
        now, percent = time.monotonic(), 100 * self.finished // self._members
        then, shown = self._last_line
        left = self._members - self.finished
        if left and now - then < (_LEAST_SECONDS if percent > shown else _MOST_SECONDS):
            return
        self._last_line = now, percent
        line = f"{self.finished:,} of {self._members:,} members"
        if self._failed:
            line += f", {self._failed:,} failed"
        if left:
            # The clock would mislead while the workers' first batches are ending.
            pace = self._seconds / (self.finished - self._before) / min(batch.workers, left)
            line += f", about {_duration(pace * left)} left"
        self._progress(line)


def _duration(seconds: float) -> str:
    if seconds < 100:
        return f"{max(seconds, 1):.0f} s"
    return f"{seconds / 60:.0f} min" if seconds < 6000 else f"{seconds / 3600:.1f} h"
