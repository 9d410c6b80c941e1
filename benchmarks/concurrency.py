"""How direct requests share the cores: each figure is a ratio of two timings of one service."""

import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from statistics import median

import httpx
import psutil

from benchmarks.support import print_table, service_client
from tests.api.test_contract import example_of
from tests.jobs.support import monte_carlo
from tests.support import long_request
from waverisk.records.example import example_record

ROUNDS = 3
LONG_ROUTE, LONG_BODY = long_request(3 * 10**6)
STUDY = {"files": {"files": ("r.csv", example_record())}, "data": {"lifetime_years": 50, "probability": 0.2}}
MIX = {
    "/v1/reliability/form": {"json": example_of("/v1/reliability/form")},
    "/v1/reliability/monte-carlo": {"json": monte_carlo(5 * 10**6)},
    "/v1/studies": STUDY,
}


def timed(work, *arguments, **keywords):
    start = time.perf_counter()
    work(*arguments, **keywords)
    return time.perf_counter() - start


def measure(client, threads):
    def mixed(count):
        for route in [*MIX] * count:
            client.post(route, **MIX[route]).raise_for_status()

    def long(timeout=600):
        with suppress(httpx.ReadTimeout):
            client.post(LONG_ROUTE, json=LONG_BODY, timeout=timeout).raise_for_status()

    def small():
        client.post("/v1/encounter", json=example_of("/v1/encounter")).raise_for_status()

    one, four = timed(mixed, 12), timed(lambda: list(threads.map(mixed, [3] * 4)))
    alone = timed(long)
    running = [threads.submit(long) for _ in range(4)]
    time.sleep(alone / 4)
    wait = max(timed(small) for _ in range(10))
    for each in running:
        each.result()
    list(threads.map(long, [alone / 4] * 4))
    fifth = timed(long)
    time.sleep(8)  # the workers that were ended are replaced
    return one / four, wait / alone, fifth / alone, one


def megabytes(process):
    return sum(each.memory_full_info().pss for each in [process, *process.children()]) / 1e6


def main():
    columns = []
    for flags in ([], ["--no-direct-workers"]):
        with service_client(*flags) as client, ThreadPoolExecutor(4) as threads:
            process = psutil.Process(client.service.process.pid)
            time.sleep(10)
            list(threads.map(lambda route, c=client: c.post(route, **MIX[route]), [*MIX] * 4))
            rounds, memory = [], []
            for _ in range(1 if flags else ROUNDS):
                rounds.append(measure(client, threads))
                memory.append(f"{megabytes(process):.0f}")
        gain, wait, fifth, one = map(median, zip(*rounds, strict=True))
        columns.append(
            [f"{gain:.2f}", f"{wait:.1%}", f"{fifth:.2f}", f"{one:.1f} s", f"{', '.join(memory)} MB"]
        )
    names = [
        "Throughput of four clients over that of one",
        "Longest wait of a small request beside four long ones, over one of those",
        "Time of a long request after four are abandoned, over its time alone",
        "One client's 36 requests",
        "Memory after each round",
    ]
    print_table(["", "With direct workers", "Without"], zip(names, *columns, strict=True))
