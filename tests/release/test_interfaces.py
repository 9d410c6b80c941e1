"""A program written against a release keeps working."""

import copy
import gzip
import json
import subprocess
import sys
from pathlib import Path

import pytest

from tests.api.test_contract import OPENAPI
from tests.release.contract_breaks import contract_breaks
from tests.release.surface import command_flags, library_signatures
from waverisk import __version__
from waverisk.cli import COMMANDS, main, spell_out

RELEASES = sorted(path.parent for path in Path(__file__).parent.glob("*/surface.json"))
ROUTES = {
    "study": "/studies",
    "storm_peaks": "/records/peaks",
    "fit": "/fits",
    "design_height": "/design-height",
    "encounter": "/encounter",
    "form": "/reliability/form",
    "monte_carlo": "/reliability/monte-carlo",
}


def each_release_with(pattern):
    """The early releases lack some fixtures."""
    releases = [release for release in RELEASES if any(release.glob(pattern))]
    return pytest.mark.parametrize("release", releases, ids=lambda folder: folder.name)


each_release = each_release_with("surface.json")


def stored(release, name):
    return gzip.decompress((release / f"{name}.gz").read_bytes()).decode()


def contract_of(release):
    return json.loads(stored(release, "openapi.json"))


@each_release
def test_the_contract_breaks_no_client(release):
    # Without `toe`, which no request of 0.1.0 has, an angle that is left out is still 0.
    harmless = {"OvertoppingRequest.angle: the default changed"} if release.name == "0.1.0" else set()
    assert set(contract_breaks(contract_of(release), OPENAPI)) <= harmless


@pytest.mark.system
@each_release
def test_the_released_examples_still_run(client, release):
    contract = contract_of(release)
    for path, item in contract["paths"].items():
        body = item.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json")
        if body and not path.startswith(("/v1/jobs", "/v1/reports/")):
            schema = contract["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
            assert client.post(path, json=schema["examples"][0]).status_code == 200, path


def released_fields(release, route):
    """Whether each field of the route's request was required."""
    contract = contract_of(release)
    (body,) = contract["paths"][f"/v1{route}"]["post"]["requestBody"]["content"].values()
    schema = contract["components"]["schemas"][body["schema"]["$ref"].rpartition("/")[2]]
    return {name: name in schema.get("required", ()) for name in schema["properties"] if name != "files"}


@each_release
def test_the_library_keeps_its_names_and_parameters(release):
    now = library_signatures()
    for name, released in json.loads((release / "surface.json").read_text())["library"].items():
        by_position = [parameter for parameter in released if "positional" in parameter]
        assert now[name][: len(by_position)] == by_position, name
        unnamed = {each for each in released if each.endswith(" var_keyword") and name in ROUTES}
        assert set(released) - unnamed <= set(now[name]), name
        added = {each.split()[0]: each for each in set(now[name]) - set(released)}
        fields = released_fields(release, ROUTES[name]) if unnamed else {}
        assert fields.keys() <= added.keys(), name  # what `**` took then has a name now
        assert all(new.endswith("?") or fields.get(key) for key, new in added.items()), name


def test_the_version_differs_from_every_release():
    """Or stored tallies of the release would be mixed with those of changed code."""
    assert __version__ not in [release.name for release in RELEASES]


@each_release
def test_the_commands_keep_their_flags(release):
    commands = json.loads((release / "surface.json").read_text())["commands"]
    assert commands.keys() <= COMMANDS.keys()
    now = command_flags(commands)
    for command, released in commands.items():
        for flag, kind in released.items():
            assert now[command][flag] in (kind, kind.replace("required", "optional")), (command, flag)
        assert not [f for f, kind in now[command].items() if "required" in kind and f not in released]


def meant_by(word, flags):
    """As argparse reads a word: as a whole flag, or else as the start of one."""
    return [word] if word in flags else [flag for flag in flags if flag.startswith(word)]


@each_release
def test_the_abbreviations_of_flags_keep_their_meaning(release):
    commands = json.loads((release / "surface.json").read_text())["commands"]
    now = command_flags(commands)
    for command, released in commands.items():
        starts = {flag[:end] for flag in released if flag.startswith("--") for end in range(3, len(flag))}
        for word in starts:
            if len(meant := meant_by(word, released)) == 1:
                assert meant_by(spell_out([command, word])[1], now[command]) == meant, (command, word)


def test_an_abbreviation_takes_its_value_and_leaves_file_names_alone(capsys):
    assert main(["study", "--lifetime-y", "50", "--pro=0.2", "--date", "day_first", "--", "--pro"]) == 2
    assert "--pro: No such file" in capsys.readouterr().err


def field(document, schema, name):
    return document["components"]["schemas"][schema]["properties"][name]


@pytest.mark.parametrize(
    ("change", "found"),
    [
        (lambda d: d["paths"].pop("/v1/encounter"), "the route is gone"),
        (lambda d: d["paths"]["/v1/fits"]["post"].update(operationId="fit"), "operationId changed"),
        (lambda d: d["components"]["schemas"]["FitResult"]["properties"].pop("seed"), "the field is gone"),
        (lambda d: d["components"]["schemas"]["FitRequest"]["required"].append("seed"), "now required"),
        (lambda d: d["components"]["schemas"]["FitResult"]["required"].remove("seed"), "now optional"),
        (lambda d: field(d, "FitRequest", "seed").update(minimum=1), "minimum is now 1"),
        (lambda d: field(d, "FitRequest", "seed").update(default=7), "the default changed"),
        (lambda d: field(d, "FitResult", "seed").update(type="string"), "the type changed"),
        (
            lambda d: field(d, "FitResult", "seed").update(anyOf=[{"type": "integer"}, {"type": "null"}]),
            "be null",
        ),
        (lambda d: field(d, "FitRequest", "method")["enum"].pop(), "the values changed"),
        (lambda d: field(d, "FitSummary", "method")["enum"].append("new"), "the values changed"),
    ],
)
def test_each_kind_of_break_is_found(change, found):
    old = contract_of(RELEASES[0])
    change(new := copy.deepcopy(old))
    assert any(found in line for line in contract_breaks(old, new))


def test_the_library_never_loads_the_web_framework():
    program = """
import sys, waverisk
waverisk.calculate("waves/steepness", significant_height=4, period=9)
assert not {"fastapi", "starlette"} & set(sys.modules)
"""
    subprocess.run([sys.executable, "-c", program], check=True)
