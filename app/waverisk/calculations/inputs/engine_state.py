"""`Kept[T]`: a dataclass of the engine as a field of a job's plan or tally, read back to the last bit."""

import dataclasses
from typing import Annotated, Any, TypeAlias, TypeVar

import numpy as np
from pydantic import PlainSerializer, PlainValidator, TypeAdapter

from waverisk.calculations.framework.chunked import StoredArray
from waverisk.engine.breakwater.mass_runs import MassRound
from waverisk.engine.errors import Caution
from waverisk.engine.reliability.design.search import DesignOutcome, DesignRound, Tallies
from waverisk.engine.reliability.design.target import Trial
from waverisk.engine.reliability.sampling.curves import CountedCurve
from waverisk.engine.reliability.sampling.diagnostics import VariableSensitivity
from waverisk.engine.reliability.sampling.mixture import Mixture
from waverisk.engine.reliability.sampling.run import ProbabilityOutcome
from waverisk.engine.reliability.sampling.samplers import Sampler
from waverisk.engine.reliability.sampling.schedule import SamplingRound
from waverisk.engine.reliability.sampling.tally import SampledProbability, Tally

# Stored text can name only these. A class that is renamed or gains a field needs a new `version`.
CLASSES: dict[str, type[Any]] = {
    each.__name__: each
    for each in (
        *(Caution, CountedCurve, DesignOutcome, DesignRound, Mixture, ProbabilityOutcome),
        *(SampledProbability, Sampler, SamplingRound, Tallies, Tally, Trial, VariableSensitivity),
        MassRound,
    )
}
ARRAYS = TypeAdapter(StoredArray)


def _encode(value: object) -> object:
    """Whatever JSON has no form for becomes an object with one key, which names its type."""
    if isinstance(value, np.ndarray):
        return {"array": ARRAYS.dump_python(value, mode="json")}
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, float) and not np.isfinite(value):
        return {"float": repr(value)}
    if isinstance(value, list | tuple):
        items = [_encode(item) for item in value]
        return items if isinstance(value, list) else {"tuple": items}
    if isinstance(value, dict):
        return {"dict": [[key, _encode(item)] for key, item in value.items()]}
    if dataclasses.is_dataclass(value):
        fields = {field.name: _encode(getattr(value, field.name)) for field in dataclasses.fields(value)}
        return {CLASSES[type(value).__name__].__name__: fields}
    return value


def _decode(value: object) -> object:
    if isinstance(value, list):
        return [_decode(item) for item in value]
    if not isinstance(value, dict):
        return value
    try:
        ((kind, content),) = value.items()
        match kind:
            case "array":
                return ARRAYS.validate_python(content)
            case "float":
                return float(content)
            case "tuple":
                return tuple(map(_decode, content))
            case "dict":
                return {key: _decode(item) for key, item in content}
        return CLASSES[kind](**{name: _decode(item) for name, item in content.items()})
    except (AttributeError, KeyError, TypeError) as error:
        raise ValueError("This is not a stored state of the engine.") from error


T = TypeVar("T")
Kept: TypeAlias = Annotated[T, PlainValidator(_decode), PlainSerializer(_encode, when_used="json")]
