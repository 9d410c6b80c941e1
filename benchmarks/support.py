"""Timing, a live service and tables."""

import statistics
import tempfile
import time
from contextlib import contextmanager

import httpx

from tests.support import live_service


def median_seconds(work, repeats=5):
    """Wall time, after one run that warms caches."""
    work()
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return statistics.median(times)


@contextmanager
def service_client(*flags):
    """A client of a new `waverisk serve`, which raises on any error status."""
    with (
        tempfile.TemporaryDirectory() as folder,
        live_service(folder, *flags) as service,
        httpx.Client(
            base_url=service.url, timeout=600, trust_env=False, event_hooks={"response": [_succeeded]}
        ) as client,
    ):
        client.service = service
        yield client


def _succeeded(response):
    if response.is_error:
        raise RuntimeError(f"{response.status_code}: {response.read().decode()}")


def print_table(header, rows):
    for cells in (header, ["---"] * len(header), *rows):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print()
