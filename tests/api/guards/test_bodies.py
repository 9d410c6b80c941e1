import json
import random
from unittest import mock

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.api.guards.support import code, guarded, guarded_client, start
from waverisk.api.guards.bodies import MAX_JSON_BYTES
from waverisk.api.guards.json_shape import MAX_JSON_STRUCTURES, MAX_JSON_VALUES, JsonShape

UPLOAD = {"content-type": "multipart/form-data; boundary=x"}
SMALL_UPLOAD_BYTES = MAX_JSON_BYTES + 1000
LIMITS = [({}, MAX_JSON_BYTES), (UPLOAD, SMALL_UPLOAD_BYTES)]
DOCUMENTS = st.recursive(
    st.integers() | st.text('",:[{\\é'),
    lambda inner: st.lists(inner) | st.dictionaries(st.text('",:[{\\'), inner),
    max_leaves=12,
)


@pytest.fixture(autouse=True, scope="module")
def _small_uploads():
    with mock.patch("waverisk.api.guards.bodies.MAX_UPLOAD_BYTES", SMALL_UPLOAD_BYTES):
        yield


@pytest.fixture(scope="module")
def post():
    client = guarded_client()
    return lambda body, headers=None: client.post("/v1/echo", content=body, headers=headers)


@pytest.mark.parametrize(("headers", "limit"), LIMITS)
def test_a_body_at_the_limit_arrives_whole(post, headers, limit):
    assert post(b" " * limit, headers).json()["size"] == limit


@pytest.mark.anyio
@pytest.mark.parametrize(("headers", "limit"), LIMITS)
async def test_a_declared_excess_is_refused_unread(headers, limit):
    call = await start(guarded(), "/v1/echo", headers={**headers, "content-length": limit + 1})
    assert (await call.status(), call.incoming.qsize()) == (413, 1)


@pytest.mark.anyio
@pytest.mark.parametrize(("headers", "limit"), LIMITS)
async def test_a_chunked_body_is_cut_off_at_the_limit(headers, limit):
    call = await start(guarded(), "/v1/echo", headers=headers, body=None)
    for piece in (b" " * limit, b" ", b"unread"):
        call.write(piece, more=True)
    assert (await call.status(), call.incoming.qsize()) == (413, 1)


@pytest.mark.anyio
async def test_a_body_that_stalls_times_out():
    call = await start(guarded(body_timeout_seconds=0.01), "/v1/echo", body=None)
    call.write(b"{", more=True)
    assert await call.status() == 408


@pytest.mark.anyio
async def test_half_a_body_is_never_passed_on():
    call = await start(guarded(), "/v1/echo", body=None)
    call.write(b"{}", more=True)
    call.leave()
    assert await call.status() is None


def test_a_full_disk_is_overload(post, monkeypatch, tmp_path):
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path / "missing"))
    assert code(post(b" " * 10**6)) == (503, "overloaded")


def test_the_largest_sample_fits_at_full_precision(post):
    draw = random.Random(0).random
    sample = {name: [draw() for _ in range(100_000)] for name in ("values", "times", "directions")}
    assert post(json.dumps({"sample": sample}, indent=2)).status_code == 200


@pytest.mark.parametrize(
    "body",
    [
        b"[" + b"1," * MAX_JSON_VALUES + b"1]",
        b"[" + b"[]," * MAX_JSON_STRUCTURES + b"1]",
        b"{" + b'"a":1,' * MAX_JSON_STRUCTURES + b'"a":1}',
        json.dumps(["∀"] + [[]] * MAX_JSON_STRUCTURES, ensure_ascii=False).encode("utf-16"),
    ],
    ids=["values", "lists", "fields", "utf-16"],
)
def test_json_that_is_dear_to_parse_is_refused(post, body):
    assert code(post(body)) == (413, "body_too_large")


def tally(node):
    """Commas and structures, from the parsed document."""
    if not isinstance(node, list | dict):
        return 0, 0
    named = isinstance(node, dict)
    inner = [tally(child) for child in (node.values() if named else node)]
    return max(len(node) - 1, 0) + sum(c for c, _ in inner), 1 + named * len(node) + sum(s for _, s in inner)


@given(DOCUMENTS, st.integers(1, 9))
def test_the_count_agrees_with_a_parser_however_the_text_is_cut(document, size):
    text, count = json.dumps(document).encode(), JsonShape()
    for offset in range(0, len(text), size):
        count.check(text[offset : offset + size])
    assert (count.commas, count.structures) == tally(document)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [({f"field{n}": "1" for n in range(201)}, "Too many fields"), ({"column": "a" * 70_000}, "maximum size")],
)
def test_the_fields_of_a_form_are_bounded(client, fields, cause):
    response = client.post("/v1/records/peaks", files={"files": b"1"}, data=fields)
    assert code(response) == (422, "invalid_input")
    assert cause in response.json()["detail"]
