import pytest

from tests.api.guards.support import bearer, code, guarded_client

PORTAL, FOREIGN = "https://portal.example", "https://foreign.example"


@pytest.fixture(scope="module")
def local():
    return guarded_client(cors_origins=PORTAL, allowed_hosts="Waves.Example")


@pytest.mark.parametrize(
    "headers",
    [
        {},
        {"origin": "http://127.0.0.1:8000"},
        {"origin": "http://127.0.0.1:8000", "sec-fetch-site": "same-origin"},
        {"origin": "https://waves.example", "sec-fetch-site": "same-origin"},  # a proxy changed Host
        {"sec-fetch-site": "none"},
        {"origin": PORTAL, "sec-fetch-site": "cross-site"},
        *({"host": name} for name in ("LOCALHOST:1", "[::1]:8000", "[::1]", "a.localhost", "waves.example.")),
    ],
)
def test_programs_our_page_and_listed_portals_are_served(local, headers):
    assert local.post("/v1/echo", headers=headers).status_code == 200


@pytest.mark.parametrize(
    "headers",
    [
        {"origin": FOREIGN},
        {"origin": "null"},
        {"origin": "http://127.0.0.1:9000"},
        {"origin": PORTAL + ".foreign.example"},
        {"origin": "http://127.0.0.1:9000", "sec-fetch-site": "same-site"},
        {"sec-fetch-site": "cross-site"},
    ],
)
def test_a_foreign_page_cannot_upload_or_read(local, headers):
    assert code(local.post("/v1/echo", headers=headers, files={"files": b"1"})) == (403, "origin_not_allowed")
    assert code(local.get("/v1/jobs/1", headers=headers)) == (403, "origin_not_allowed")


@pytest.mark.parametrize("host", ["foreign.example:8000", "127.0.0.1.foreign.example", "notlocalhost", ""])
def test_a_rebound_name_reaches_only_the_health_check(local, host):
    headers = {"host": host, "sec-fetch-site": "same-origin"}
    assert code(local.post("/v1/echo", headers=headers)) == (403, "host_not_allowed")
    assert code(local.get("/metrics", headers=headers)) == (403, "host_not_allowed")
    assert local.get("/healthz", headers=headers).status_code == 200


def test_a_link_from_another_site_opens_the_documentation(client):
    assert client.get("/docs", headers={"sec-fetch-site": "cross-site"}).status_code == 200


def test_with_keys_any_name_will_do():
    headers = {"host": "waves.example", **bearer("secret")}
    assert guarded_client(api_keys="secret").post("/v1/echo", headers=headers).status_code == 200


@pytest.mark.parametrize(("origin", "allowed"), [(PORTAL, PORTAL), (FOREIGN, None)])
def test_only_a_listed_origin_passes_the_preflight_and_reads_refusals(origin, allowed):
    client = guarded_client(api_keys="secret", cors_origins=PORTAL)
    asking = {"access-control-request-method": "POST", "access-control-request-headers": "authorization"}
    preflight = client.options("/v1/echo", headers={"origin": origin, **asking})
    refused = client.post("/v1/echo", headers={"origin": origin})
    failed = client.post("/v1/fail", headers={"origin": origin, **bearer("secret")})
    assert (preflight.is_success, refused.status_code, failed.status_code) == (bool(allowed), 401, 500)
    for response in (preflight, refused, failed):
        assert response.headers.get("access-control-allow-origin") == allowed


def test_no_origin_is_allowed_by_default(client):
    assert "access-control-allow-origin" not in client.get("/healthz", headers={"origin": PORTAL}).headers
