import json
import signal
import socket
import subprocess
import sys

import httpx
import pytest

from tests.support import live_service
from waverisk.api.server import listen, url_of
from waverisk.api.settings import Settings
from waverisk.cli import main

ENCOUNTER = {"return_period_years": 100, "lifetime_years": 50}


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--port", "70000"], "--port or WAVERISK_PORT: Input should be less than or equal to 65535"),
        (["--log-level", "loud"], "--log-level or WAVERISK_LOG_LEVEL: Input should be 'debug'"),
        (["--api-keys", "my secret"], "--api-keys or WAVERISK_API_KEYS: A key is printable"),
        (["--cors-origins", "*"], "waverisk: The CORS origin * needs API keys"),
        (["--host", "a..b"], "neither an IP address nor a known name"),
    ],
)
def test_a_wrong_setting_is_one_clear_line(capsys, flags, cause):
    assert main(["serve", *flags]) == 2
    [line] = capsys.readouterr().err.splitlines()
    assert cause in line
    assert "my secret" not in line


def test_a_taken_port_is_one_clear_line(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "already in use. Choose another --port" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("flags", "binds"),
    [
        ([], False),
        (["--api-keys", " ,"], False),
        (["--api-keys", "secret"], True),
        (["--allow-anonymous"], True),
    ],
)
def test_listening_beyond_loopback_needs_keys_or_the_flag(monkeypatch, capsys, flags, binds):
    addresses = []

    def note_without_binding(address, family):
        addresses.append(address)
        raise KeyboardInterrupt

    monkeypatch.setattr(socket, "create_server", note_without_binding)
    main(["serve", "--host", "0.0.0.0", *flags])
    assert addresses == [("0.0.0.0", 8000)] * binds
    assert ("--allow-anonymous" in capsys.readouterr().err) != binds


def test_responses_are_sent_without_delay():
    with listen(Settings(port=0)) as listener, socket.create_connection(listener.getsockname()):
        assert url_of(listener) == f"http://127.0.0.1:{listener.getsockname()[1]}"
        with listener.accept()[0] as connection:
            assert connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)


@pytest.mark.system
def test_the_service_tells_its_url_logs_json_and_stops_on_sigterm(tmp_path):
    key, log = "a-key-long-enough-to-keep", tmp_path / "log"
    with (
        log.open("w") as output,
        live_service(tmp_path / "data", env={"WAVERISK_API_KEYS": key}, log=output) as service,
        httpx.Client(
            base_url=service.url, headers={"authorization": f"Bearer {key}"}, trust_env=False
        ) as client,
    ):
        # Java's client offers this upgrade with every request.
        upgrade = {"connection": "Upgrade, HTTP2-Settings", "upgrade": "h2c", "http2-settings": ""}
        answered = client.post("/v1/encounter", json=ENCOUNTER, headers=upgrade, timeout=60)
        too_large = client.post("/v1/encounter", content=iter([b" " * 2**20] * 20), timeout=60)
        service.process.send_signal(signal.SIGTERM)
        assert (answered.status_code, too_large.status_code, service.process.wait(60)) == (200, 413, 0)
    entries = [json.loads(line) for line in log.read_text().splitlines()]
    assert (entries[0]["url"], entries[-1]["message"]) == (service.url, "stopped")
    assert answered.headers["x-request-id"] in {entry.get("request_id") for entry in entries}
    assert "error" not in {entry["level"] for entry in entries}
    assert key not in log.read_text()


@pytest.mark.system
@pytest.mark.parametrize(
    "start",
    [
        "from waverisk.api.app import create_app; create_app()",
        "from waverisk.cli import main; main(['example', 'record.csv'])",
    ],
)
def test_blas_gets_one_thread(tmp_path, start):
    program = (
        f"import numpy, threadpoolctl; {start};"
        "import scipy.linalg; print({pool['num_threads'] for pool in threadpoolctl.threadpool_info()})"
    )
    command = ["env", "OPENBLAS_NUM_THREADS=2", sys.executable, "-c", program]
    assert subprocess.check_output(command, text=True, cwd=tmp_path).splitlines()[-1] == "{1}"
