"""The `waverisk` command."""

import argparse
import importlib
import sys
from collections.abc import Sequence

from waverisk import __version__
from waverisk.calculations.framework.threads import use_one_blas_thread
from waverisk.cli.console import expand_wildcards, explain, never_fail_on_encoding

# Each is a module with `configure(parser)` and `run(arguments)`, loaded only when it is asked for.
COMMANDS = {
    "study": "from wave record files to a design height",
    "basis": "from wave and water-level files to a design basis",
    "breakwater": "from wave files and a site to a rubble mound section",
    "sites": "study many sites, into one table",
    "rerun": "run a study again from its saved result, with a check of its files",
    "example": "write a synthetic wave record to try",
    "run": "list the calculations, or run any from a JSON request",
    "serve": "serve the HTTP API",
}
# Abbreviations that worked in a release, and that later flags would make ambiguous.
ABBREVIATIONS = {
    "study": {**dict.fromkeys(["--pr", "--pro"], "--probability"), "--u": "--units"},
    **{command: {"--u": "--units"} for command in ("basis", "breakwater", "sites")},
    "run": dict.fromkeys(["--r", "--re"], "--report"),
    "serve": dict.fromkeys(["--n", "--no", "--no-"], "--no-allow-anonymous"),
}


def spell_out(words: Sequence[str]) -> list[str]:
    """The command and its arguments, with each of `ABBREVIATIONS` in full."""
    known = ABBREVIATIONS.get(words[0], {}) if words else {}
    end = words.index("--") if "--" in words else len(words)
    parts = (word.partition("=") for word in words[:end])
    return [*(known.get(flag, flag) + equals + value for flag, equals, value in parts), *words[end:]]


def main(argv: Sequence[str] | None = None) -> int:
    words = spell_out(sys.argv[1:] if argv is None else argv)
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
        return command.run(arguments) or 0
    except KeyboardInterrupt:
        return 130
    except (ValueError, OSError) as error:
        print(f"waverisk: {explain(error)}", file=sys.stderr)
        return 2
