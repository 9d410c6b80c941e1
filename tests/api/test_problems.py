import pytest

JSON = {"content-type": "application/json"}


@pytest.mark.parametrize(
    ("body", "pointer"),
    [
        (b'{"return_period_years": NaN, "lifetime_years": 5}', "/return_period_years"),
        (b'{"return_period_years": 1e999, "lifetime_years": 5}', "/return_period_years"),
        (b'{"return_period_years": "100", "lifetime_years": 5}', "/return_period_years"),
        (b'{"return_period_years": true, "lifetime_years": 5}', "/return_period_years"),
        (b'{"return_period_years": 100, "lifetime_years": 5, "modle": "annual"}', "/modle"),
        (b'{"return_period_years": 100, "lifetime_years": 5, "model": "\\ud800"}', "/model"),
        (b'{"return_period_years": 100, "lifetime_years": 5, "model": "events"}', "/events_per_year"),
        (b'{"a/b": 1}', "/a~1b"),
        (b'{"\\ud800": 1}', ""),
        (b'{"return_period_years": ', ""),
        (b"\xff\xfe\xfd", ""),
        (b"[" * 100_000, ""),
        (b"", ""),
    ],
    ids=range(13),
)
def test_a_bad_body_is_a_problem_with_a_pointer(client, body, pointer):
    response = client.post("/v1/encounter", content=body, headers=JSON)
    assert response.status_code == 422
    assert response.headers["content-type"] == "application/problem+json"
    assert response.json()["errors"][0]["pointer"] == pointer


def test_json_sent_as_a_form_names_the_content_type(client):
    response = client.post("/v1/encounter", content=b"{}", headers={"content-type": "text/plain"})
    assert "application/json" in response.json()["detail"]


@pytest.mark.parametrize(("path", "status"), [("/v1/nothing", 404), ("/v1/encounter", 405)])
def test_a_wrong_route_is_a_problem(client, path, status):
    response = client.get(path)
    assert (response.status_code, response.json()["status"]) == (status, status)
