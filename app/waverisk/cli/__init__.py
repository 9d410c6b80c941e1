"""The `waverisk` command."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from pydantic import ValidationError

from waverisk import __version__
from waverisk.calculations.framework.problems import problem_of
from waverisk.calculations.framework.threads import use_one_blas_thread
from waverisk.cli.console import expand_wildcards, never_fail_on_encoding

# Each is a module with `configure(parser)` and `run(arguments)`, loaded only when it is asked for.
COMMANDS = {
    "study": "from wave record files to a design height",
    "basis": "from wave and water-level files to a design basis",
    "breakwater": "from wave files and a site to a rubble mound section",
    "example": "write a synthetic wave record to try",
    "run": "run any calculation from a JSON request",
    "serve": "serve the HTTP API",
}


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    never_fail_on_encoding()
    parser = argparse.ArgumentParser(prog="waverisk", description="Design wave heights and reliability.")
    parser.add_argument("--version", action="version", version=f"waverisk {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, summary in COMMANDS.items():
        subparser = commands.add_parser(name, help=summary, description=summary)
        if words[:1] == [name]:
            command = importlib.import_module(f"waverisk.cli.{name}")
            command.configure(subparser)
    arguments = parser.parse_args(words)
    use_one_blas_thread()
    try:
        expand_wildcards(arguments)
        command.run(arguments)
    except KeyboardInterrupt:
        return 130
    except (ValueError, OSError) as error:
        print(f"waverisk: {_explain(error)}", file=sys.stderr)
        return 2
    return 0


def _explain(error: ValueError | OSError) -> str:
    if isinstance(error, OSError):
        return f"{error.filename}: {error.strerror}" if error.filename else str(error)
    if problem := problem_of(error):
        return problem.detail
    if isinstance(error, ValidationError):
        return "; ".join(
            ": ".join([*map(str, fault["loc"]), fault["msg"].removeprefix("Value error, ")])
            for fault in error.errors()
        )
    raise error
