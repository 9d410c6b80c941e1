"""There may be no Docker engine, so the file is linted and its commands are run outside a container."""

import os
import shlex
import shutil
import subprocess
import sys
from contextlib import ExitStack

import httpx
import pytest
import yaml

from tests.jobs.servers import is_listening, running_postgresql
from tests.jobs.support import Api, monte_carlo, until
from tests.support import ROOT, free_port, need

pytestmark = pytest.mark.system


@pytest.fixture(scope="module")
def compose():
    need(shutil.which("docker-compose"), "docker-compose")
    environment = {"PATH": os.environ["PATH"], "WAVERISK_API_KEYS": "key"}
    lint = subprocess.run(["docker-compose", "config"], cwd=ROOT, env=environment, capture_output=True)
    assert lint.returncode == 0, lint.stderr
    return yaml.safe_load(lint.stdout)


def test_only_the_api_can_be_reached_from_outside(compose):
    inside = {name for name, network in compose["networks"].items() if network.get("internal")}
    services = compose["services"].items()
    assert [name for name, s in services if "ports" in s or set(s.get("networks", ())) - inside] == ["api"]


def test_its_commands_make_a_cluster_that_runs_a_job(compose, tmp_path, answer):
    api_port, dask_port = free_port(), free_port()
    with running_postgresql() as postgresql, ExitStack() as stack:
        on_loopback = {
            "/data/": f"{tmp_path}/",
            "0.0.0.0": "127.0.0.1",
            "//scheduler:": "//127.0.0.1:",
            "8786": str(dask_port),
            "@database:5432/waverisk": "@" + postgresql.new_database().partition("@")[2],
        }

        def here(text):
            for there, instead in on_loopback.items():
                text = text.replace(there, instead)
            return text

        def start(name):
            service = compose["services"][name]
            words = (
                shlex.split(service["command"]) if isinstance(service["command"], str) else service["command"]
            )
            if words[0] in ("waverisk", "dask"):
                words = [sys.executable, "-m", *words]
            environment = {key: here(value) for key, value in service.get("environment", {}).items()}
            environment["WAVERISK_PORT"] = str(api_port)
            process = subprocess.Popen(map(here, words), cwd=tmp_path, env=os.environ | environment)
            stack.callback(process.wait)
            stack.callback(process.kill)
            return process

        assert start("certificate").wait() == 0
        certificate = (tmp_path / "cert.pem").read_bytes()
        assert (start("certificate").wait(), (tmp_path / "cert.pem").read_bytes()) == (0, certificate)
        for name in ("api", "scheduler", "worker", "worker"):
            start(name)
        until(lambda: is_listening(api_port))
        client = httpx.Client(base_url=f"http://127.0.0.1:{api_port}", timeout=120, trust_env=False)
        client.headers["Authorization"] = "Bearer key"
        api, request = Api(stack.enter_context(client)), monte_carlo(3_000_000)
        until(lambda: api.metric("waverisk_job_workers") == 2)
        assert api.result(api.submit(request)) == answer("/reliability/monte-carlo", **request)
