import json

import pytest

from tests.contract import DOCUMENT, current_document

OPENAPI = json.loads(current_document())
JSON_ROUTES = {
    path: body["schema"]
    for path, operations in OPENAPI["paths"].items()
    if (body := operations.get("post", {}).get("requestBody", {}).get("content", {}).get("application/json"))
}


def example_of(path):
    return OPENAPI["components"]["schemas"][JSON_ROUTES[path]["$ref"].rsplit("/", 1)[-1]]["examples"][0]


def test_the_committed_document_is_current():
    assert json.loads(DOCUMENT.read_text(encoding="utf-8")) == OPENAPI, "run `make openapi`"


def with_defaults(value, schema):
    """As generated clients send it: every field that has a default is given."""
    if "$ref" in schema:
        schema = OPENAPI["components"]["schemas"][schema["$ref"].rsplit("/", 1)[-1]]
    if isinstance(value, dict) and (tag := schema.get("discriminator")):
        return with_defaults(value, {"$ref": tag["mapping"][value[tag["propertyName"]]]})
    if "anyOf" in schema:
        return with_defaults(value, schema["anyOf"][0])
    if isinstance(value, list):
        return [with_defaults(item, schema.get("items", {})) for item in value]
    if not (isinstance(value, dict) and (fields := schema.get("properties"))):
        return value
    defaults = {name: field["default"] for name, field in fields.items() if "default" in field}
    return defaults | {name: with_defaults(given, fields[name]) for name, given in value.items()}


@pytest.mark.parametrize("path", JSON_ROUTES)
def test_the_example_of_each_route_runs_and_stating_its_defaults_changes_nothing(client, path):
    parameters = OPENAPI["paths"][path]["post"].get("parameters", ())
    url = path.format(**{p["name"]: p["schema"]["examples"][0] for p in parameters if p["in"] == "path"})
    response = client.post(url, json=example_of(path))
    assert response.is_success, response.text
    if not path.startswith("/v1/jobs"):
        assert client.post(url, json=with_defaults(example_of(path), JSON_ROUTES[path])).text == response.text


def test_no_two_schemas_share_a_name():
    """Pydantic would tell them apart by their modules, and clients would depend on our layout."""
    assert not [name for name in OPENAPI["components"]["schemas"] if "__" in name]


def test_every_field_and_parameter_has_a_description():
    described = {
        f"{name}.{field}": content
        for name, schema in OPENAPI["components"]["schemas"].items()
        for field, content in schema.get("properties", {}).items()
    } | {
        f"{path} {parameter['name']}": parameter
        for path, operations in OPENAPI["paths"].items()
        for operation in operations.values()
        for parameter in operation.get("parameters", ())
    }
    assert [name for name, content in described.items() if not content.get("description")] == []
