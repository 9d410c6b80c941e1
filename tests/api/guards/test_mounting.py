import pytest
from pydantic import ValidationError

from tests.api.guards.support import bearer, guarded, guarded_client, settle, start
from waverisk.api.guards import GuardSettings


@pytest.mark.parametrize("prefix", ["/tools/waverisk", "/v", "/v1", "/v1/echo"])
def test_no_prefix_lets_a_request_pass_the_key_check(prefix):
    client = guarded_client(root_path=prefix, api_keys="k")
    assert client.post("/v1/echo").status_code == 401
    assert client.post("/v1/echo", headers=bearer("k")).status_code == 200


@pytest.mark.parametrize("prefix", ["waverisk", "//host", "/a/../b", "/a b", "/<b>"])
def test_a_prefix_is_a_plain_path(prefix):
    with pytest.raises(ValidationError, match="Give a path"):
        GuardSettings(root_path=prefix)


@pytest.mark.parametrize("path", ["/healthz", "/readyz", "/", "/docs", "/v1/jobs", "/v1/jobs/unknown"])
def test_head_has_the_headers_of_get(client, path):
    head, get = (client.request(method, path, headers={"x-request-id": "a"}) for method in ("HEAD", "GET"))
    assert (head.status_code, head.headers, head.content) == (get.status_code, get.headers, b"")


@pytest.mark.anyio
async def test_only_a_small_request_takes_the_quick_lane():
    app = guarded(quick_paths={"/v1/echo"}, max_calculations=1)
    held = await start(app, "/v1/hold/long")
    large = await start(app, "/v1/echo", headers={"content-length": 20_000}, body=b" " * 20_000)
    small = await start(app, "/v1/echo", headers={"content-length": 2}, body=b"{}")
    assert await small.status() == 200
    await settle()
    assert not large.sent
    app.state.release.release()
    assert [await held.status(), await large.status()] == [200, 200]
