import socket
import threading
from contextlib import contextmanager

import httpx
import pytest

from tests.api.guards.support import guarded
from waverisk.api.server import Server, listen, url_of
from waverisk.api.settings import Settings

pytestmark = pytest.mark.system


@contextmanager
def running(**options):
    server = Server(guarded(), **options)
    with listen(Settings(port=0)) as listener:
        thread = threading.Thread(target=server.run, args=[[listener]])
        thread.start()
        try:
            yield server, listener
        finally:
            server.should_exit = True
            thread.join()


def test_stopping_ends_an_open_event_stream_cleanly(caplog):
    with (
        running() as (server, listener),
        httpx.stream("GET", f"{url_of(listener)}/v1/jobs/1/events", trust_env=False, timeout=60) as stream,
    ):
        events = stream.iter_lines()
        assert next(events) == "data: 1"
        server.should_exit = True
        assert list(events) == [""]
    assert not caplog.records


@pytest.mark.parametrize(
    ("proxies", "scheme"), [((), "http"), (["10.0.0.0/8"], "http"), (["127.0.0.0/8"], "https")]
)
def test_forwarded_headers_count_only_from_a_named_proxy(proxies, scheme):
    with running(proxies=proxies) as (_, listener):
        response = httpx.get(
            f"{url_of(listener)}/metrics/", headers={"x-forwarded-proto": "https"}, trust_env=False
        )
    assert response.headers["location"].startswith(f"{scheme}://")


@pytest.mark.parametrize("sent", [b"", b"GET /healthz HTTP/1.1\r\nHost: local"])
def test_a_connection_that_never_finishes_its_headers_is_closed(sent):
    with (
        running(idle_seconds=1) as (_, listener),
        socket.create_connection(listener.getsockname(), 60) as client,
    ):
        client.sendall(sent)
        assert client.recv(1) == b""
