"""Run an installed `waverisk` with nothing of the checkout on its path."""

import json
import math
import os
import re
import subprocess
from contextlib import contextmanager

import httpx
import pytest

# Nothing may lead back to the checkout, or to the settings of whoever runs the tests.
CLEAN = {k: v for k, v in os.environ.items() if not k.startswith(("PYTHONPATH", "WAVERISK_", "GIT_"))}


def run(command, folder, env=CLEAN):
    done = subprocess.run(
        command, shell=isinstance(command, str), cwd=folder, env=env, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def check_service(url, headers=None):
    with httpx.Client(base_url=url, headers=headers, trust_env=False, timeout=60) as client:
        assets = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
        assert assets
        for path in [*assets, "/openapi.json", "/readyz"]:
            assert re.match("/[^/]", path)
            assert client.get(path).status_code == 200
        result = client.post("/v1/encounter", json={"return_period_years": 100, "lifetime_years": 50})
        assert result.json()["probability"] == pytest.approx(1 - math.exp(-0.5))


@contextmanager
def serving(command, folder, env):
    """Start the command, yield the URL that it logs, and see that SIGTERM ends it well."""
    with subprocess.Popen(command, cwd=folder, env=env, stderr=subprocess.PIPE, text=True) as process:
        try:
            first = process.stderr.readline()
            assert '"url"' in first, first
            yield json.loads(first)["url"]
        finally:
            process.terminate()
            log = process.communicate(timeout=60)[1]
    assert process.returncode == 0, log
