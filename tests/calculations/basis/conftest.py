import pytest

from waverisk.records.example import example_record


@pytest.fixture(scope="session")
def example_rows():
    """The header and ten years of the synthetic record: time, Hs, Tz and direction."""
    lines = [line for line in example_record().decode().splitlines() if not line.startswith("#")]
    return [line.split(",") for line in lines[: 1 + 10 * 2922]]


@pytest.fixture(scope="session")
def upload(client):
    """Post rows as a CSV file, and return the result or, with `status`, the problem."""

    def post(route, rows, status=200, levels=None, **form):
        files = [("files", ("record.csv", "\n".join(map(",".join, rows))))]
        if levels:
            files.append(("level_files", ("gauge.csv", levels)))
        response = client.post(f"/v1{route}", files=files, data=form)
        assert response.status_code == status, response.text
        return response.json()

    return post
