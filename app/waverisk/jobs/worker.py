"""The program of a worker process: it takes a step, and gives its outcome."""

import faulthandler
import json
import os
import pkgutil
import traceback
from functools import cache, lru_cache
from typing import Any

from waverisk.calculations.framework.base import Result
from waverisk.calculations.framework.chunked import AnyCalculation
from waverisk.calculations.framework.problems import problem_of
from waverisk.calculations.framework.screening import Screening, screen_request
from waverisk.jobs.pipes import Parent, serve_parent
from waverisk.jobs.steps import Outcome, Step, versions_of

NICENESS = 5  # direct routes get the processor first


def perform(step: Step) -> Outcome:
    calculation: Any = _load(step.calculation)
    if step.versions != (own := versions_of(calculation)):
        return Outcome("postponed", f"A worker runs {own}, but the service runs {step.versions}.")
    try:
        screening = _screen(calculation.request_type, step.request)
        with screening.explaining_refusals():
            return _outcome(calculation, screening, step)
    except Exception as error:
        if problem := problem_of(error):
            return Outcome("problem", problem.model_dump_json())
        traceback.print_exc()
        return Outcome("crash", f"it raised {type(error).__name__}")


def _outcome(calculation: Any, screening: Screening[Any], step: Step) -> Outcome:
    request = screening.request
    if step.action == "plan":
        return Outcome("plan", calculation.plan(request).model_dump_json())
    plan = _parse(calculation.plan_type, step.plan)
    if step.action == "chunk":
        return Outcome("tally", calculation.chunk(request, plan, step.position).model_dump_json())
    after = calculation.finish(request, plan, calculation.tally_type.model_validate_json(step.tally))
    if isinstance(after, Result):
        return Outcome("result", screening.checked(after).model_dump_json(by_alias=True))
    return Outcome("plan", after.model_dump_json(by_alias=True))


@cache
def _load(name: str) -> AnyCalculation:
    calculation: AnyCalculation = pkgutil.resolve_name(name)()
    return calculation


@lru_cache(maxsize=16)
def _parse(model: Any, text: str) -> Any:
    return model.model_validate_json(text)


@lru_cache(maxsize=16)
def _screen(model: Any, text: str) -> Screening[Any]:
    return screen_request(model.model_validate_json(text))


def main(parent: Parent) -> None:
    if hasattr(os, "nice"):
        os.nice(NICENESS)
    while True:
        step = Step(*json.loads(parent.receive()))
        _load(step.calculation)
        parent.send(b"begun")
        faulthandler.dump_traceback_later(step.timeout_seconds, exit=True)
        outcome = perform(step)
        faulthandler.cancel_dump_traceback_later()
        parent.send(json.dumps(outcome).encode())


if __name__ == "__main__":
    serve_parent(main)
