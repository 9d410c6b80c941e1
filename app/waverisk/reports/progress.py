"""A progress bar for long runs. It stays out of pipes and logs, and out of runs that end at once."""

import shutil
import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

from waverisk.calculations.framework.chunked import Progress

QUIET_SECONDS = 1.0
REDRAW_SECONDS = 0.1
BAR_WIDTH = 20


@contextmanager
def progress_bar(wanted: bool = True) -> Iterator[Callable[[Progress], None]]:
    """Yields the `report` of `ChunkedCalculation.run`."""
    start = time.monotonic()
    next_draw = QUIET_SECONDS
    drawn = False

    def report(progress: Progress) -> None:
        nonlocal next_draw, drawn
        elapsed = time.monotonic() - start
        if elapsed >= next_draw and wanted and (sys.stderr.isatty() or "ipykernel" in sys.modules):
            next_draw, drawn = elapsed + REDRAW_SECONDS, True
            _overwrite(describe(progress, elapsed))

    try:
        yield report
    finally:
        if drawn:
            _overwrite("")


def _overwrite(line: str) -> None:
    """With spaces, as the older console of Windows prints escape codes as they are."""
    width = shutil.get_terminal_size().columns - 1
    print(f"\r{line[:width]:<{width}}\r", end="", file=sys.stderr, flush=True)


def describe(progress: Progress, elapsed: float) -> str:
    filled = round(BAR_WIDTH * progress.share)
    parts = [f"[{'#' * filled:-<{BAR_WIDTH}}] {100 * progress.share:3.0f} %"]
    if (left := progress.seconds_left(elapsed)) is not None:
        parts.append(f"{timedelta(seconds=round(left))} left")
    if estimate := progress.estimate:
        parts.append(f"{estimate.quantity} {estimate.value:.4g}")
        if estimate.lower is not None and estimate.upper is not None:
            parts.append(f"({estimate.lower:.3g} to {estimate.upper:.3g})")
    return "  ".join(parts)
