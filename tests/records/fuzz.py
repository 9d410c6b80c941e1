"""A seeded mutation fuzzer for our own parsers of text and JSON. It needs Linux, and is not part of CI:

    python -m tests.records.fuzz --count 20000 --seed 1 --out findings

It starts from the synthetic files that the tests upload, so a new producer's test is a new seed. A finding is
an exception other than `InputError`, a `RuntimeWarning`, a hang, a huge allocation or a number that is not
finite. Each distinct one is shrunk and written to the folder. Keep it in `test_fuzz_findings.py`.
"""

import argparse
import contextlib
import io
import json
import random
import re
import resource
import signal
import tempfile
import traceback
import warnings
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path
from unittest import mock

import psutil
import pytest
from pydantic import BaseModel

from tests.records.mutations import mutate, shorten
from tests.support import ROOT
from waverisk.calculations.catalogue import CATALOGUE
from waverisk.engine.errors import InputError
from waverisk.records.formats.isolated import Isolation
from waverisk.records.formats.uploads import UploadedFile

GAUGES = "/records/water-levels"
# Each route, with the call by which it starts to read.
READERS = {
    "/records/peaks": "records.peaks.read_record",
    GAUGES: "records.water_levels.read_levels",
    "/sea-state/scatter/table": "sea_state.scatter.table.read_cells",
}
SHARES = (4, 5, 1)  # of the inputs, by route
SEED_TESTS = ("tests/records", "tests/calculations/seastate/test_uploads.py")
MAX_SECONDS = 1  # of processor time for one input, which usually takes a hundredth
MAX_BYTES = 500_000_000  # of further address space
SHRINK_TRIES = 100


@dataclass(frozen=True)
class Case:
    route: str
    content: bytes
    options: BaseModel


class Hang(BaseException):
    """No `Exception`, so that no reader turns it into a refusal."""


class SeedCollector:
    """A pytest plugin that keeps the text which each test uploads, and refuses it to save the reading."""

    def __init__(self):
        self.seeds = {route: {} for route in READERS}

    def pytest_collection_modifyitems(self, items):
        others = re.compile(r"test_(fuzz|limits|netcdf)")
        items[:] = [
            one for one in items if not others.search(one.nodeid) and "shared" not in one.fixturenames
        ]

    def reader(self, route):
        def keep(files, options, *_):
            kind = CATALOGUE[route].request_type
            for file in files if isinstance(files, list | tuple) else [files]:
                with file.open() as stream:
                    content = shorten(stream.read())
                if content:
                    case = Case(route, content, options if isinstance(options, kind) else kind())
                    self.seeds[route].setdefault(content[:300], case)
            raise InputError("Kept as a seed.")

        return keep


def collect_seeds():
    collector = SeedCollector()
    with contextlib.ExitStack() as stack, contextlib.redirect_stdout(io.StringIO()):
        for route, name in READERS.items():
            stack.enter_context(mock.patch(f"waverisk.calculations.{name}", collector.reader(route)))
        keep = collector.reader(GAUGES)  # the tests of producers call the reader itself
        stack.enter_context(
            mock.patch(
                "waverisk.records.gauges.reading.read_gauge",
                lambda files, choices: keep(files, CATALOGUE[GAUGES].request_type(level_units=choices.units)),
            )
        )
        pytest.main(["--tb=no", "-p", "no:cacheprovider", *(str(ROOT / p) for p in SEED_TESTS)], [collector])
    return [list(cases.values()) for cases in collector.seeds.values()]


def in_process(_, reader, stream, *arguments, folder):
    """The isolated reader is slow to start, and would report a fault of our JSON reader as a damaged file."""
    if reader.__name__ != "json_as_text":
        raise InputError("The parsers of other projects are not fuzzed here.")
    (path := Path(folder, "upload")).write_bytes(stream.read())
    return reader(path, *arguments)


def read(case):
    result = CATALOGUE[case.route].run(case.options, {"files": [UploadedFile("file", case.content)]})
    json.dumps(result.model_dump(), allow_nan=False, default=str)
    if not re.search(rb"(?i)nan|inf", case.content):
        for warning in result.warnings:
            if re.search(r"\b(nan|inf)\b", warning.message):
                raise ValueError(f"{warning.code}: {warning.message}")


def outcome_of(case):
    """`read`, `refused`, or the type and place of a fault; and the fault's traceback."""
    signal.setitimer(signal.ITIMER_PROF, MAX_SECONDS)
    try:
        read(case)
    except InputError:
        return "refused", ""
    except (Exception, Hang) as error:
        frames = traceback.extract_tb(error.__traceback__)
        last = next((each for each in reversed(frames) if "/waverisk/" in each.filename), frames[-1])
        return f"{type(error).__name__}-{Path(last.filename).stem}-{last.lineno}", traceback.format_exc()
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
    return "read", ""


def shrink(case, fault):
    """Delete ever shorter runs of lines while the fault stays."""
    lines = case.content.splitlines(keepends=True)
    size, end = len(lines) // 2, len(lines)
    for _ in range(0 if fault.startswith("Hang") else SHRINK_TRIES):
        if not size:
            break
        fewer = lines[: max(end - size, 0)] + lines[end:]
        if outcome_of(replace(case, content=b"".join(fewer)))[0] == fault:
            lines = fewer
        if (end := end - size) <= 0:
            size, end = size // 2, len(lines)
    return replace(case, content=b"".join(lines))


def fuzz(seeds, count, seed, out):
    outcomes = Counter()
    for number in range(count):
        rng = random.Random(f"{seed} {number}")
        (cases,) = rng.choices(seeds, SHARES)
        case = rng.choice(cases)
        case = replace(case, content=mutate(case.content, rng.choice(cases).content, rng))
        outcome, trace = outcome_of(case)
        outcomes[outcome] += 1
        if trace and outcomes[outcome] == 1:
            (out / f"{outcome}.bin").write_bytes(shrink(case, outcome).content)
            options = case.options.model_dump_json(exclude_defaults=True)
            (out / f"{outcome}.txt").write_text(f"{case.route} {options}\n{trace}", errors="replace")
            print(f"Input {number}: {outcome}", flush=True)
    return outcomes


def _hang(*_):
    raise Hang


def main():
    parser = argparse.ArgumentParser(description="Fuzz the readers of text and JSON.")
    parser.add_argument("--count", type=int, default=10_000, help="how many inputs to try")
    parser.add_argument("--seed", type=int, default=0)
    parser.add_argument("--out", type=Path, required=True, help="the folder for the findings")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    seeds = collect_seeds()
    print("Seeds:", dict(zip(READERS, map(len, seeds), strict=True)), flush=True)
    warnings.simplefilter("error", RuntimeWarning)
    signal.signal(signal.SIGPROF, _hang)
    resource.setrlimit(resource.RLIMIT_AS, (psutil.Process().memory_info().vms + MAX_BYTES,) * 2)
    with (
        tempfile.TemporaryDirectory() as folder,
        mock.patch.object(Isolation, "run", lambda *given: in_process(*given, folder=folder)),
    ):
        outcomes = fuzz(seeds, arguments.count, arguments.seed, arguments.out)
    print(dict(outcomes.most_common()))
    raise SystemExit(bool(outcomes.keys() - {"read", "refused"}))


if __name__ == "__main__":
    main()
