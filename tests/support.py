"""Helpers that tests and benchmarks share."""

import os
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import httpx
import pytest

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def need(present, what):
    """Skip without `what`, except in CI, where everything must run."""
    if not present:
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"needs {what}")


def codes(result):
    return {warning["code"] for warning in result["warnings"]}


def long_request(samples=7 * 10**6):
    """A route and a body that keep a direct worker busy for seconds."""
    variables = {f"x{n}": {"distribution": "normal", "mean": 0, "std": 1} for n in range(2)}
    definitions = {f"d{n}": f"sin(x0 * {n + 1}) * cos(x1) + tan(x0 * x1 * {n})" for n in range(60)}
    model = {
        "variables": variables,
        "definitions": definitions,
        "limit_state": "900 - " + " - ".join(definitions),
    }
    return "/v1/reliability/monte-carlo", {"model": model, "method": "crude", "samples": samples}


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@dataclass
class Service:
    url: str
    process: subprocess.Popen


@contextmanager
def live_service(data_dir, *flags, env=None, log=subprocess.DEVNULL):
    """`waverisk serve` as a real process on loopback."""
    port = free_port()
    command = [sys.executable, "-m", "waverisk", "serve", "--port", str(port), "--data-dir", str(data_dir)]
    process = subprocess.Popen([*command, *flags], env={**os.environ, **(env or {})}, stdout=log, stderr=log)
    try:
        service = Service(f"http://127.0.0.1:{port}", process)
        _await_health(service)
        yield service
    finally:
        process.terminate()
        try:
            process.wait(30)
        except subprocess.TimeoutExpired:
            process.kill()


def _await_health(service):
    deadline = time.monotonic() + 120
    while service.process.poll() is None and time.monotonic() < deadline:
        try:
            httpx.get(f"{service.url}/healthz", trust_env=False)
            return
        except httpx.TransportError:
            time.sleep(0.1)
    raise RuntimeError(f"the service did not start (exit code {service.process.poll()})")
