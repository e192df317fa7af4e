"""Watching folders for files that have finished arriving."""

import signal
import sys
import time
from collections.abc import Iterator
from pathlib import Path

from printmap.batch.jobs import Dispatcher, Job
from printmap.batch.ledger import stamp

POLL_SECONDS = 0.5
SETTLE_SECONDS = 2.0


def is_being_written(path: Path) -> bool:
    """Whether a program here has the file open for writing. Only Linux can tell, by refusing a read lease."""
    if sys.platform != "linux":
        return False
    import fcntl

    try:
        with path.open("rb") as file:
            fcntl.fcntl(
                file, fcntl.F_SETSIG, signal.SIGURG
            )  # or a writer that came now would end this process
            fcntl.fcntl(file, fcntl.F_SETLEASE, fcntl.F_RDLCK)
    except OSError as error:
        return isinstance(error, BlockingIOError)
    return False


def arrivals(dispatcher: Dispatcher) -> Iterator[list[Job]]:
    """Jobs for the files that have stopped changing, for ever. A file comes again whenever it changes."""
    last_change: dict[Path, tuple[str | None, float]] = {}
    handled: dict[Path, str | None] = {}
    while True:
        ready, now = [], time.monotonic()
        stamps = {found: stamp(found.path) for found in dispatcher.inputs()}
        for found, current in stamps.items():
            previous, since = last_change.get(found.path, (None, now))
            if current != previous or is_being_written(found.path):
                last_change[found.path] = current, now
            elif now - since >= SETTLE_SECONDS and handled.get(found.path) != current:
                handled[found.path] = current
                ready.append(found)
        for gone in last_change.keys() - {found.path for found in stamps}:
            del last_change[gone]
            handled.pop(gone, None)
        if ready:
            yield dispatcher.jobs(ready)
        time.sleep(POLL_SECONDS)
