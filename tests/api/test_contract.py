import json

import pytest

from tests.contract import DOCUMENT, current_document

OPENAPI = json.loads(current_document())
JSON_ROUTES = {
    path: body["schema"]
    for path, operations in OPENAPI["paths"].items()
    if (body := operations.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json"))
}


def test_the_committed_document_is_current():
    assert json.loads(DOCUMENT.read_text(encoding="utf-8")) == OPENAPI, "run `make openapi`"


@pytest.mark.parametrize("path", JSON_ROUTES)
def test_the_example_of_each_route_runs(client, path):
    schema = OPENAPI["components"]["schemas"][JSON_ROUTES[path]["$ref"].rsplit("/", 1)[-1]]
    parameters = OPENAPI["paths"][path]["post"].get("parameters", ())
    path = path.format(**{p["name"]: p["schema"]["examples"][0] for p in parameters if p["in"] == "path"})
    response = client.post(path, json=schema["examples"][0])
    assert response.is_success, response.text


def test_no_two_schemas_share_a_name():
    """Pydantic would tell them apart by their modules, and clients would depend on our layout."""
    assert not [name for name in OPENAPI["components"]["schemas"] if "__" in name]
