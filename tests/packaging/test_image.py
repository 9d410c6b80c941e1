"""The Dockerfile's own commands, run outside a container: its folders are moved under a temporary one."""

import json
import re
import shutil
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest

from tests.packaging.support import CLEAN, check_service, run, serving
from tests.support import ROOT, free_port

pytestmark = pytest.mark.system


@dataclass
class Image:
    root: Path
    env: dict
    command: list
    health_check: list


@pytest.fixture(scope="module")
def image(checkout, tmp_path_factory):
    root = tmp_path_factory.mktemp("image")
    text = (checkout / "Dockerfile").read_text().replace("\\\n", " ")
    text = re.sub(r"(?<=[ =])(?=/(opt/waverisk|source|data)\b)", str(root), text)
    build, final = (
        [line.split(maxsplit=1) for line in stage.splitlines()[1:] if line.strip()]
        for stage in text.split("FROM ")[1:]
    )
    env = {**CLEAN, "PATH": f"{Path(sys.executable).parent}:{CLEAN['PATH']}"}
    source = Path(dict(build)["WORKDIR"])
    source.mkdir()
    for instruction, argument in build:
        if instruction == "RUN":
            run(argument, source, env)
        elif instruction == "COPY":
            *names, target = argument.split()
            for name in names:
                assert f"!{Path(name).parts[0]}" in (checkout / ".dockerignore").read_text().split()
                (shutil.copytree if (checkout / name).is_dir() else shutil.copy)(
                    checkout / name, source / target
                )
    shutil.rmtree(source)  # the final stage does not have it
    # Its one RUN makes the user and the data folder, which needs root.
    final = dict(final)
    Path(final["VOLUME"]).mkdir()
    variables = dict(pair.split("=", 1) for pair in final["ENV"].replace("$PATH", "/usr/bin:/bin").split())
    health_check = json.loads(final["HEALTHCHECK"].partition("CMD")[2])
    return Image(root, variables, json.loads(final["CMD"]), health_check)


def test_the_dockerfile_passes_hadolint():
    lint = subprocess.run(
        [Path(sys.executable).with_name("hadolint"), ROOT / "Dockerfile"], capture_output=True
    )
    assert (lint.returncode, lint.stdout) == (0, b"")


def test_the_image_serves_and_its_health_check_tells_when(image):
    local = {"WAVERISK_HOST": "127.0.0.1", "WAVERISK_PORT": str(free_port()), "WAVERISK_API_KEYS": "k" * 16}
    env = {**image.env, **local}
    with serving(image.command, image.root, env) as url:
        check_service(url, {"authorization": f"Bearer {'k' * 16}"})
        run(image.health_check, image.root, env)
    assert subprocess.run(image.health_check, env=env, capture_output=True).returncode == 1
