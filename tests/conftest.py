import pytest
from fastapi.testclient import TestClient
from hypothesis import HealthCheck, settings

from tests.support import SHARED, need
from waverisk.api.app import create_app
from waverisk.api.settings import Settings

pytest_plugins = ["tests.example_results"]
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=50,
    database=None,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def client(tmp_path_factory):
    app = create_app(Settings(data_dir=tmp_path_factory.mktemp("data")))
    with TestClient(app, base_url="http://127.0.0.1") as client:
        yield client


@pytest.fixture(scope="session")
def answer(client):
    """Post JSON to a route and return its result."""

    def post(route, /, **body):
        response = client.post(f"/v1{route}", json=body)
        assert response.status_code == 200, response.text
        return response.json()

    return post


@pytest.fixture(scope="session")
def refusal(client):
    """Post JSON to a route and return its 422 problem."""

    def post(route, /, **body):
        response = client.post(f"/v1{route}", json=body)
        assert response.status_code == 422, response.text
        assert response.headers["content-type"] == "application/problem+json"
        return response.json()

    return post


@pytest.fixture(scope="session")
def shared():
    """The folder of public reference data, which is not ours to redistribute."""
    need(SHARED.is_dir(), "the reference data in ../shared")
    return SHARED
