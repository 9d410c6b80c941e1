"""A lifetime risk of about 5 % against a plain numpy simulation of every storm of every life, and memory."""

import time
import tracemalloc

import numpy as np

import waverisk
from benchmarks.support import print_table
from tests import lives

COV = 0.01  # so that the 95 % interval lies within 2 % of the risk
PLAIN_LIVES = 20_000  # its time grows in proportion to the lives, so a part of them is timed


def assess(request):
    return waverisk.calculate("/reliability/lifetime", **request)


def seconds(work, *arguments):
    """Processor time, as every run has one thread."""
    start = time.process_time()
    return work(*arguments), time.process_time() - start


def against_plain(name, request, plain):
    assess(request)
    ours, theirs, found, failed = [], [], [], []
    for seed in range(5):
        result, taken = seconds(assess, request | {"target_cov": COV, "seed": seed})
        share, plain_taken = seconds(plain, PLAIN_LIVES, seed)
        found.append(result.probability), failed.append(share), ours.append(taken), theirs.append(plain_taken)
    needed = (1 / np.mean(found) - 1) / COV**2
    own, peer = np.median(ours), np.median(theirs) * needed / PLAIN_LIVES
    risks = f"{np.mean(found):.2%}", f"{np.mean(failed):.2%}"
    return name, *risks, f"{own:.2f}", f"{peer:.2f}", f"{peer / own:.0f}"


def memory(cov):
    tracemalloc.start()
    result = assess(lives.worked(damage="wear", target_cov=cov))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return f"{result.lives:,}", f"{peak / 1e6:.0f}"


def main():
    problems = [
        ("Rock armour, 400 storms, a single storm", lives.armour(8300), lives.plain_armour(8300)),
        (
            "The same, damage adding up",
            lives.armour(11900, damage="wear"),
            lives.plain_armour(11900, summed=True),
        ),
        ("R − H, 150 storms, a single storm", lives.worked(7.25), lives.plain_worked(7.25)),
        (
            "The same, damage adding up",
            lives.worked(7.85, damage="wear"),
            lives.plain_worked(7.85, summed=True),
        ),
    ]
    print_table(
        ["Problem", "Risk", "Plain risk", "waverisk (s)", "Plain (s)", "Ratio"],
        (against_plain(*problem) for problem in problems),
    )
    print_table(["Lives", "Peak memory (MB)"], map(memory, (0.01, 0.004, 0.002)))
