"""Mixed requests from 50 clients for a minute on loopback, while a large job fills the workers."""

import random
import time
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor

import httpx
import numpy as np
import psutil

from benchmarks.support import print_table, service_client
from tests.api.test_contract import example_of
from tests.jobs.support import Api, monte_carlo
from waverisk.records.example import example_record

CLIENTS = 50
SECONDS = 60
HEALTH, JOB, STUDY = "/healthz", "/v1/jobs/reliability/monte-carlo", "/v1/studies"
MIX = {
    "/v1/encounter": 30,
    "/v1/breakwater/armour": 20,
    "/v1/fits": 15,
    "/v1/design-height": 10,
    "/v1/reliability/form": 10,
    "/v1/reliability/monte-carlo": 8,
    JOB: 5,
    STUDY: 2,
}


def send(client, path):
    if path == STUDY:
        form = {"lifetime_years": 50, "probability": 0.2}
        return client.post(path, files={"files": ("record.csv", example_record())}, data=form)
    return client.post(path, json=monte_carlo(100_000) if path == JOB else example_of(path))


def caller(url, seed, end):
    """Each sends its next request as soon as it has an answer."""
    rng, answers = random.Random(seed), []
    with httpx.Client(base_url=url, timeout=120, trust_env=False) as client:
        while time.monotonic() < end:
            path = rng.choices(list(MIX), MIX.values())[0]
            answers.append((path, send(client, path)))
    return answers


def main():
    with service_client("--workers", "2") as client, ThreadPoolExecutor(CLIENTS) as pool:
        api, process = Api(client), psutil.Process(client.service.process.pid)
        for path in MIX:
            send(client, path)
        large, start = api.submit(monte_carlo(10**11)), time.monotonic()
        callers = [pool.submit(caller, client.service.url, seed, start + SECONDS) for seed in range(CLIENTS)]
        answers, memory = defaultdict(list), []
        while not all(each.done() for each in callers):
            answers[HEALTH].append(client.get(HEALTH))
            memory.append(sum(each.memory_info().rss for each in [process, *process.children()]) / 1e6)
            time.sleep(0.2)
        elapsed = time.monotonic() - start
        for path, response in (answer for each in callers for answer in each.result()):
            answers[path].append(response)
        jobs = [response.headers["location"] for response in answers[JOB] if response.status_code == 202]
        finished = sum(api.result(job)["samples"] == 100_000 for job in jobs)
        large_state = client.get(large).json()
    rows = []
    for path in (*MIX, HEALTH):
        times = np.quantile([r.elapsed.total_seconds() for r in answers[path]], [0.5, 0.95, 1])
        failed = sum(response.is_error for response in answers[path])
        rows.append([f"`{path}`", len(answers[path]), failed, *(f"{1000 * t:,.0f} ms" for t in times)])
    print_table(["Route", "Requests", "Errors", "Median", "95 %", "Longest"], rows)
    print(f"{sum(len(answers[path]) for path in MIX) / elapsed:.0f} requests a second.")
    print(f"{finished} of {len(jobs)} small jobs finished; the large one is {large_state['status']}.")
    print("Most memory in each quarter:", ", ".join(f"{max(q):.0f} MB" for q in np.array_split(memory, 4)))
