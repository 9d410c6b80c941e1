"""Timing, a live service and tables."""

import statistics
import tempfile
import threading
import timeit
from contextlib import contextmanager
from itertools import chain

import httpx
import psutil

from tests.support import live_service


def medians_in_turn(works, repeats=5):
    """Wall times, after one round that warms caches. In turn, all meet the same state of the machine."""
    rounds = [[timeit.timeit(work, "gc.enable()", number=1) for work in works] for _ in range(1 + repeats)]
    return [statistics.median(times) for times in zip(*rounds[1:], strict=True)]


def median_seconds(work, repeats=5):
    return medians_in_turn([work], repeats)[0]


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


def time_and_memory(route, body):
    """One request to a new service: its seconds, the most memory that it adds in MB, and its outcome."""
    with service_client("--no-direct-workers") as client:  # all its memory is then in one process
        client.event_hooks = {}
        process, done = psutil.Process(client.service.process.pid), threading.Event()
        readings = [process.memory_info().rss]

        def watch():
            while not done.wait(0.005):
                readings.append(process.memory_info().rss)

        threading.Thread(target=watch).start()
        try:
            response = client.post(f"/v1{route}", json=body)
        finally:
            done.set()
    outcome = "answered" if response.is_success else response.json()["type"].rpartition(":")[2]
    return response.elapsed.total_seconds(), (max(readings) - readings[0]) / 1e6, outcome


def print_table(header, rows):
    for cells in chain([header, ["---"] * len(header)], rows):
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)
    print()
