import base64
import hashlib
import re

import pytest

from tests.api.guards.support import guarded_client


def policy(response):
    directives = (part.split() for part in response.headers["content-security-policy"].split(";"))
    return {name: sources for name, *sources in directives}


@pytest.mark.parametrize("path", ["/v1/echo", "/v1/fail", "/v1/nothing"])
def test_nothing_from_the_api_can_run_a_script_or_be_cached(path):
    response = guarded_client().post(path)
    assert policy(response)["default-src"] == ["'none'"]
    assert "script-src" not in policy(response)
    assert response.headers["x-content-type-options"] == "nosniff"
    assert response.headers["cache-control"] == "no-store"


def test_pages_load_from_us_and_are_framed_only_by_listed_portals():
    allowed = policy(guarded_client(cors_origins="https://portal.example").get("/"))
    assert allowed["default-src"] == ["'self'"]
    assert allowed["frame-ancestors"] == ["'self'", "https://portal.example"]


def test_docs_may_run_their_own_script_and_no_other(client):
    response = client.get("/docs")
    script = response.text.split("<script>")[1].split("</script>")[0]
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    assert policy(response)["script-src"] == ["'self'", f"'sha256-{digest}'"]


def test_docs_need_nothing_from_the_internet(client):
    assets = re.findall(r'(?:src|href)="([^"]+)"', client.get("/docs").text)
    assert len(assets) == 3
    assert all(re.match("/[^/]", asset) and client.get(asset).status_code == 200 for asset in assets)
