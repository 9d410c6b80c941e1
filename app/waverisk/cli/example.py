"""`waverisk example`."""

import argparse
from pathlib import Path

from waverisk.records.example import example_record


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help="the CSV file to create")


def run(arguments: argparse.Namespace) -> None:
    path: Path = arguments.file
    # Never over a real record; writing the example again is harmless.
    if not (path.is_file() and path.read_bytes() == example_record()):
        with path.open("xb") as file:
            file.write(example_record())
    print(f"Wrote a synthetic record of 30 years to {path}")
