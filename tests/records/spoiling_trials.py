"""Sound data are spoiled at random and posted to the routes that take them, to count what is noticed."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from tests.records import spoiled_gauges, spoiled_samples, spoiled_waves
from tests.support import ROOT
from waverisk.engine.warning_codes import GRADED

SEVERITIES = ("note", "caution", "critical")
# A figure that moves further needs a caution, and a critical warning.
NOTICEABLE, GROSS = 0.05, 0.25
SITE = json.loads((ROOT / "examples/site.json").read_text()) | {"shore_normal": None, "costs": None}


@dataclass(frozen=True)
class Kind:
    sound: Callable
    faults: dict
    requests: Callable
    """Of some data, the arguments of a post by route. `figures` are taken from the first route."""
    figures: Callable


def wave_requests(table):
    files = {"files": spoiled_waves.as_csv(table)}
    options = {
        "/design-basis": {"depth": 80, "sectors": 4},
        "/records/peaks": {},
        "/studies": {"lifetime_years": 50, "probability": 0.2, "replicates": 200},
        "/contours": {},
        "/sea-state/scatter/record": {},
        "/sea-state/storm-maxima": {"depth": 80},
        "/breakwater/studies": {"site": json.dumps(SITE), "target_cov": 0.2},
    }
    return {route: {"files": files, "data": data} for route, data in options.items()}


def wave_figures(basis):
    """The 100-year height, its period and its crest, its contour's wind, and each sector's height."""
    level, crests = basis["return_levels"][-1], (basis["individual_waves"] or {}).get("crests")
    winds = basis["wind_contours"] and basis["wind_contours"]["contours"][-1]["points"]
    sectors = [(each["return_levels"][-1] or {}).get("value") or 0 for each in basis["sectors"] or ()]
    return [
        level["value"],
        (level["period"] or {}).get("value"),
        crests and crests[-1]["value"],
        winds and max(point["wind_speed"] for point in winds),
        # A sector's height counts by its change as a share of the whole record's.
        *(level["value"] + height for height in sectors or [np.nan] * 4),
    ]


def gauge_requests(table):
    levels = spoiled_gauges.as_csv(table)
    waves = spoiled_waves.sound_waves(np.random.default_rng(2), years=8)
    waves["time"] = waves["time"] - waves["time"][0] + table["time"].min()
    both = {"files": spoiled_waves.as_csv(waves), "level_files": levels}
    site = SITE | {"water_levels": None}
    return {
        "/records/water-levels": {"files": {"files": levels}},
        "/design-basis": {"files": both},
        "/breakwater/studies": {"files": both, "data": {"site": json.dumps(site), "target_cov": 0.2}},
    }


def gauge_figures(result):
    """The 50-year still water level above the true mean level."""
    levels = {each["return_period_years"]: each["value"] for each in result["still_water_levels"]}
    return [levels.get(50, np.nan) - spoiled_gauges.MEAN_LEVEL]


def _as_json(requests):
    return lambda data: {route: {"json": body} for route, body in requests(data).items()}


KINDS = {
    "Wave records": Kind(spoiled_waves.sound_waves, spoiled_waves.FAULTS, wave_requests, wave_figures),
    "Tide gauges": Kind(spoiled_gauges.sound_gauge, spoiled_gauges.FAULTS, gauge_requests, gauge_figures),
    "Samples": Kind(
        spoiled_samples.sound_sample,
        spoiled_samples.FAULTS,
        _as_json(spoiled_samples.sample_requests),
        lambda result: [result["designs"][0]["height"]["calibrated"]],
    ),
    "Pairs": Kind(
        spoiled_samples.sound_pairs,
        spoiled_samples.PAIR_FAULTS,
        _as_json(spoiled_samples.pair_requests),
        lambda result: [1 + result["chi"], *result["thresholds"]],
    ),
}


@dataclass(frozen=True)
class Trial:
    named: dict
    """By route, whether the data were refused or a warning named the cause."""
    moved: float
    """How far the figure that moves most is off, as a share of it."""
    too_quiet: bool


class Trials:
    def __init__(self, client, kind):
        self._client, self._kind, self._turn = client, kind, 0
        self._sound_figures = cache(self._figures_of_sound)

    def _sound(self, seed):
        return self._kind.sound(np.random.default_rng(seed))

    def _post(self, data, others):
        """The first route's answer, and those of the next `others` in turn. None for a refusal."""
        first, *rest = (requests := self._kind.requests(data))
        self._turn += others
        routes = [first, *(rest[(self._turn + n) % len(rest)] for n in range(min(others, len(rest))))]
        responses = {route: self._client.post(f"/v1{route}", **requests[route]) for route in routes}
        assert {each.status_code for each in responses.values()} <= {200, 422}
        return {route: each.json() if each.is_success else None for route, each in responses.items()}

    def _figures(self, answers):
        return np.array(self._kind.figures(next(iter(answers.values()))), float)

    def _figures_of_sound(self, seed):
        return self._figures(self._post(self._sound(seed), 0))

    def false_alarm(self, seed):
        """The worst severity of the screen's warnings of sound data, "refused", or None."""
        (answer,) = self._post(self._sound(seed), 0).values()
        if answer is None:
            return "refused"
        codes = GRADED.union(*(codes for _, codes in self._kind.faults.values()))
        found = [each["severity"] for each in answer["warnings"] if each["code"] in codes]
        return max(found, key=SEVERITIES.index, default=None)

    def spoiled(self, fault, seed, others=1):
        """None where the fault cannot happen to these data."""
        spoil, codes = self._kind.faults[fault]
        if (data := spoil(self._sound(seed), np.random.default_rng([seed, *fault.encode()]))) is None:
            return None
        answers = self._post(data, others)
        if (first := next(iter(answers.values()))) is None:
            codes = codes | {"part_left_out"}  # a design basis goes on without a gauge that is refused
        named = {
            route: answer is None or any(each["code"] in codes for each in answer["warnings"])
            for route, answer in answers.items()
        }
        if first is None:
            return Trial(named, 0.0, False)
        # A figure that is lost counts as a noticeable change.
        sound = self._sound_figures(seed)
        changes = np.abs(self._figures(answers) / sound - 1)[~np.isnan(sound)]
        moved = float(np.nan_to_num(changes, nan=2 * NOTICEABLE).max(initial=0))
        given = [SEVERITIES.index(w["severity"]) for w in first["warnings"] if w["code"] in codes | GRADED]
        return Trial(named, moved, max(given, default=0) < (moved > NOTICEABLE) + (moved > GROSS))
