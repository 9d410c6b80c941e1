"""`waverisk run`."""

import argparse
import json
import sys
from pathlib import Path

from waverisk.calculations.catalogue import LONG_CALCULATIONS
from waverisk.cli.output import add_report_flags, check_report, finish
from waverisk.cli.progress import progress_bar

CALCULATIONS = {c.path.removeprefix("/"): c for c in LONG_CALCULATIONS if c.json_twin}


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = "It runs in this process, needs no service, and prints the result as JSON."
    parser.add_argument(
        "path",
        metavar="PATH",
        type=lambda path: path.strip("/").removeprefix("v1/").removeprefix("jobs/"),
        choices=CALCULATIONS,
        help="the calculation's route: %(choices)s",
    )
    parser.add_argument("request", metavar="REQUEST.json", help="the route's body, or - for standard input")
    add_report_flags(parser)


def run(arguments: argparse.Namespace) -> None:
    calculation = CALCULATIONS[arguments.path]
    check_report(arguments, calculation.result_type)
    body = sys.stdin.buffer.read() if arguments.request == "-" else Path(arguments.request).read_bytes()
    # Windows editors and shells write a byte order mark, or UTF-16.
    text = body.decode(json.detect_encoding(body), errors="replace")
    request = calculation.request_type.model_validate_json(text)
    with progress_bar() as report:
        result = calculation.run(request, report=report)
    print(result.model_dump_json(indent=2, by_alias=True))
    finish(arguments, result, request)
