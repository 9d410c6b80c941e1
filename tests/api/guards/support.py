"""The guards in front of a few routes that a test can hold, break or stream from."""

import asyncio
from dataclasses import dataclass, field

from fastapi import APIRouter, FastAPI, Request
from fastapi.responses import StreamingResponse
from fastapi.testclient import TestClient

from waverisk.api.guards import Caller, GuardSettings, install_guards
from waverisk.api.problems import install_problem_handlers
from waverisk.api.routes import health, metrics

router = APIRouter()


@router.post("/echo")
async def echo(request: Request, caller: Caller):
    return {"caller": caller, "size": len(await request.body())}


@router.post("/hold/{name}")
async def hold(name: str, request: Request):
    request.app.state.started.append(name)
    await request.app.state.release.acquire()


@router.post("/fail")
def fail():
    raise RuntimeError("a secret of ours")


@router.get("/jobs/{job_id}")
@router.get("/jobs/{job_id}/record")
@router.post("/jobs/{job_id}/cancel")
async def poll(job_id: str):
    return job_id


@router.get("/jobs/{job_id}/events")
async def follow(job_id: str):
    async def events():
        yield "data: 1\n\n"
        await asyncio.Event().wait()

    return StreamingResponse(events(), media_type="text/event-stream")


def guarded(quick_paths=(), **settings):
    app = FastAPI()
    app.state.started, app.state.release = [], asyncio.Semaphore(0)
    install_problem_handlers(app)
    install_guards(app, GuardSettings(**settings), quick_paths)
    app.include_router(router, prefix="/v1")
    app.include_router(health.router)
    app.include_router(metrics.router)
    return app


def guarded_client(**settings):
    return TestClient(guarded(**settings), base_url="http://127.0.0.1:8000")


def bearer(key):
    return {"authorization": f"Bearer {key}"}


def code(response):
    assert response.headers["content-type"] == "application/problem+json"
    return response.status_code, response.json()["type"].rpartition(":")[2]


@dataclass
class Call:
    """One request, driven message by message."""

    incoming: asyncio.Queue = field(default_factory=asyncio.Queue)
    sent: list = field(default_factory=list)
    task: asyncio.Task | None = None

    def write(self, body, more=False):
        self.incoming.put_nowait({"type": "http.request", "body": body, "more_body": more})

    def leave(self):
        self.incoming.put_nowait({"type": "http.disconnect"})

    async def status(self):
        await asyncio.wait_for(self.task, 60)
        return self.sent[0]["status"] if self.sent else None

    async def receive_response(self, message):
        self.sent.append(message)


async def start(app, path, *, method="POST", headers=None, body=b""):
    """Let a request run until it is answered or has to wait. With `body=None`, none is sent yet."""
    call = Call()
    if body is not None:
        call.write(body)
    raw = [(name.encode(), str(value).encode()) for name, value in (headers or {}).items()]
    scope = {"type": "http", "method": method, "path": path, "headers": raw, "query_string": b""}
    call.task = asyncio.create_task(app(scope, call.incoming.get, call.receive_response))
    await settle()
    return call


async def settle():
    for _ in range(30):
        await asyncio.sleep(0)
