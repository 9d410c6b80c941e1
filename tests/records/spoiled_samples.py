"""Sound samples and pairs of many kinds, the faults that spoil them, and a cheap request for each route.

A spoiler returns a new sample, or None where its fault cannot happen to this one.
"""

import numpy as np
from scipy import signal, stats

HOUR = 1 / 8766
FEET = 1 / 0.3048
COLUMNS = ("values", "times", "directions")


def _excesses(rng, size):
    """Of a storm over its threshold, for a scale of 1."""
    family = rng.choice(["pareto", "weibull", "lognormal", "hurricanes"], p=[0.45, 0.25, 0.15, 0.15])
    if family == "pareto":
        return stats.genpareto.rvs(rng.uniform(-0.3, 0.1), size=size, random_state=rng)
    if family == "weibull":
        return rng.weibull(rng.uniform(0.9, 1.5), size)
    if family == "lognormal":
        return 4 * (np.exp(0.35 * stats.truncnorm.rvs(1, np.inf, size=size, random_state=rng) - 0.35) - 1)
    return rng.exponential(np.where(rng.random(size) < 0.08, rng.uniform(1.5, 4), 0.8))


def _rounded(rng, values):
    step = rng.choice([0.001, 0.01, 0.05, 0.1, 0.03048, 0.25], p=[0.15, 0.45, 0.05, 0.25, 0.05, 0.05])
    return np.round(np.round(values / step) * step, 3)


def sound_sample(rng, kind=None):
    """Peaks or annual maxima of one sea. Most have times and directions, as finely as a record gives them."""
    kind = kind or rng.choice(["peaks", "annual_maxima"], p=[0.75, 0.25])
    threshold = round(rng.uniform(2, 6), 1)
    scale, stormy = threshold * rng.uniform(0.1, 0.2), rng.random()
    years = int(rng.integers(8, 60) if kind == "peaks" else rng.integers(15, 80))
    size = max(rng.poisson(years * np.exp(rng.uniform(0, 2.5))), 20) if kind == "peaks" else years
    season = (stormy + rng.vonmises(0, rng.uniform(0, 3), size) / (2 * np.pi) + 0.5) % 1
    if kind == "peaks":
        values = _rounded(rng, threshold + scale * _excesses(rng, size))
        times = np.sort(1960 + rng.integers(0, years, size) + season)
        kept = (np.diff(times, prepend=0) > rng.choice([24, 48, 96]) * HOUR) & (values > threshold)
        sample = {"kind": "peaks", "years": years, "threshold": threshold if rng.random() < 0.85 else None}
    else:
        values = _rounded(rng, threshold + scale * _excesses(rng, 5 * size).reshape(5, -1).max(axis=0))
        times, kept = 1940 + rng.integers(12) / 12 + np.arange(size) + season, np.ones(size, bool)
        sample = {"kind": "annual_maxima"}
    step = rng.choice([0.1, 1, 10, 22.5], p=[0.3, 0.5, 0.1, 0.1])
    directions = np.degrees(rng.vonmises(rng.uniform(-np.pi, np.pi), rng.uniform(1, 12), size))
    columns = {"values": values}
    if (detail := rng.random()) < 0.75:
        columns["times"] = np.round(times, rng.choice([7, 4, 3, 2], p=[0.6, 0.2, 0.1, 0.1]))
        columns["directions"] = np.round(np.round(directions / step) * step % 360, 1)
    elif detail < 0.8:
        columns["times"] = np.floor(times)
    sample |= {name: column[kept].tolist() for name, column in columns.items()}
    if detail > 0.93:
        sample["values"].sort(reverse=True)
    return sample


def _rows(sample, at):
    return sample | {name: [sample[name][i] for i in at] for name in COLUMNS if name in sample}


def _with(sample, name, at, value):
    column = np.array(sample[name])
    column[at] = value
    return sample | {name: column.tolist()}


def _some(rng, size, fewest, share):
    return rng.choice(size, rng.integers(fewest, max(fewest, int(share * size)) + 1), replace=False)


def _stretch(rng, size, shortest=0.15):
    length = max(int(size * rng.uniform(shortest, 0.5)), 4)
    start = rng.choice([0, size - length, rng.integers(size - length)])
    return np.arange(start, start + length)


def missing_value_codes(sample, rng):
    code = rng.choice([9.99, 99, 99.9, 999, 9999] + [-999, -99.9, -9.99] * (not sample.get("threshold")))
    return _with(sample, "values", _some(rng, len(sample["values"]), 3 if code == 9.99 else 1, 0.1), code)


def low_threshold(sample, rng):
    if sample.get("threshold"):
        return sample | {"threshold": round(sample["threshold"] * rng.uniform(0, 0.8), 1)}
    return None


def several_maxima_a_year(sample, rng):
    if sample["kind"] == "peaks" and "times" in sample and len(sample["values"]) > 1.5 * sample["years"]:
        return {"kind": "annual_maxima"} | {name: sample[name] for name in COLUMNS if name in sample}
    return None


def hours_as_storms(sample, rng):
    """Each storm rises to its peak and falls again, and every value above the threshold is sent."""
    values = np.array(sample["values"])
    if not sample.get("threshold") or (np.diff(values) <= 0).all():
        return None
    step, fall = rng.choice([1, 3]), sample["threshold"] * rng.uniform(0.01, 0.025)
    hours = step * np.arange(-36 // step, 36 // step + 1)
    noise = 0.01 * rng.standard_normal((values.size, hours.size))
    series = np.minimum(values[:, None] * (1 + noise * (hours != 0)) - fall * np.abs(hours), values[:, None])
    storm, hour = np.nonzero(series.round(2) > sample["threshold"])
    spoiled = _rows(sample, storm) | {"values": series.round(2)[storm, hour].tolist()}
    if "directions" in sample:
        spoiled["times"] = np.round(np.array(spoiled["times"]) + hours[hour] * HOUR, 7).tolist()
    return spoiled


def duplicated_storms(sample, rng):
    size = len(sample["values"])
    again = np.arange(size) if rng.random() < 0.5 else _stretch(rng, size, 0.3)
    return _rows(sample, np.r_[np.arange(size), again])


def wrong_years(sample, rng):
    if sample["kind"] == "peaks" and "times" in sample:
        return sample | {"years": float(sample["years"] * rng.choice([1 / 12, 0.1, 3, 10, 12, 365]))}
    return None


def radians(sample, rng):
    if "directions" in sample:
        return sample | {"directions": np.radians(sample["directions"]).round(rng.integers(2, 5)).tolist()}
    return None


def filler_directions(sample, rng):
    if "directions" in sample:
        return _with(sample, "directions", _stretch(rng, len(sample["values"])), 0)
    return None


def other_unit(sample, rng):
    size = len(sample["values"])
    at = _stretch(rng, size) if rng.random() < 0.7 else _some(rng, size, 4, 0.4)
    return _with(sample, "values", at, (np.array(sample["values"])[at] * rng.choice([FEET, 100])).round(2))


def ceiling(sample, rng):
    values = np.sort(sample["values"])
    top = values[-max(int(values.size * rng.uniform(0.03, 0.25)), 4)]
    return sample | {"values": np.minimum(sample["values"], top).tolist()}


def noisy_ceiling(sample, rng):
    values = np.array(sample["values"])
    top = np.sort(values)[-max(int(values.size * rng.uniform(0.1, 0.25)), 8)]
    return _with(
        sample, "values", values >= top, rng.normal(top, 0.002 * top, (values >= top).sum()).round(2)
    )


def highest_waves(sample, rng):
    if "times" not in sample:
        return None
    at = _stretch(rng, len(sample["values"]), 0.25)
    return _with(sample, "values", at, (np.array(sample["values"])[at] * 1.8).round(2))


def turned_directions(sample, rng):
    if "directions" not in sample:
        return None
    at = _stretch(rng, len(sample["values"]), 0.25)
    return _with(sample, "directions", at, (np.array(sample["directions"])[at] + 180) % 360)


FAULTS = {
    "missing-value codes": (missing_value_codes, {"missing_value_code"}),
    "a threshold far too low": (low_threshold, {"missing_threshold"}),
    "several annual maxima a year": (several_maxima_a_year, {"maxima_share_a_year"}),
    "hours sent as storms": (hours_as_storms, {"not_declustered"}),
    "duplicated storms": (duplicated_storms, {"duplicated_storms"}),
    "years that contradict the times": (wrong_years, {"years_differ"}),
    "directions in radians": (radians, {"directions_not_in_degrees"}),
    "a filler direction": (filler_directions, {"filler_dropped"}),
    "a part in another unit": (other_unit, {"scale_changes"}),
    "values at a ceiling": (ceiling, {"sensor_saturated"}),
    "a ceiling with noise": (noisy_ceiling, {"sensor_saturated"}),
    "highest waves for a part": (highest_waves, {"scale_changes"}),
    "a part of the directions turned": (turned_directions, {"directions_turn"}),
}


def sound_pairs(rng):
    """Wave heights with surges, wind speeds or rain. They may depend on each other and on the last pair."""
    size, rho, memory = int(np.exp(rng.uniform(6, 8.5))), rng.uniform(-0.2, 0.9), rng.choice([0, 0.5, 0.8])
    one, other = signal.lfilter([np.sqrt(1 - memory**2)], [1, -memory], rng.standard_normal((2, size)))
    scores = rho * one + np.sqrt(1 - rho**2) * other
    winter = 1 + rng.uniform(0, 0.35) * np.cos(2 * np.pi * np.arange(size) / 705)
    heights = 0.2 + rng.uniform(1, 3) * winter * stats.weibull_min.ppf(
        stats.norm.cdf(one), rng.uniform(1.2, 2)
    )
    second = [
        (0.15 * winter * (scores + 0.15 * scores**2)).round(rng.integers(2, 4)),
        stats.weibull_min.ppf(stats.norm.cdf(scores), 2, scale=9).round(rng.integers(0, 2)),
        (8 * np.maximum(scores, 0) ** 1.7).round(1),
    ][rng.choice(3, p=[0.6, 0.25, 0.15])]
    return {"first": _rounded(rng, heights).tolist(), "second": second.tolist(), "quantile": 0.9}


def _names(rng):
    return [["first"], ["second"], ["first", "second"]][rng.integers(3)]


def _filled(pairs, at, values):
    for name, value in values.items():
        pairs = _with(pairs, name, at, value)
    return pairs


def codes_in_pairs(pairs, rng):
    code = rng.choice([99.99, 999, -999, 9999])
    return _filled(pairs, _some(rng, len(pairs["first"]), 2, 0.05), dict.fromkeys(_names(rng), code))


def sorted_pairs(pairs, rng):
    falling = bool(rng.integers(2))
    return pairs | {name: sorted(pairs[name], reverse=falling) for name in ("first", "second")}


def identical_pairs(pairs, rng):
    return pairs | {"second": (np.array(pairs["first"]) * rng.choice([1, FEET])).round(3).tolist()}


def filled_pairs(pairs, rng):
    at = _stretch(rng, len(pairs["first"]), 0.05)
    if rng.random() < 0.5:
        return _filled(pairs, at, {"first": 0, "second": 0})
    return _filled(pairs, at, {name: round(np.mean(pairs[name]), 2) for name in _names(rng)})


def other_unit_in_pairs(pairs, rng):
    at, name = _stretch(rng, len(pairs["first"])), _names(rng)[0]
    return _with(pairs, name, at, (np.array(pairs[name])[at] * rng.choice([FEET, 100])).round(3))


def ceiling_in_pairs(pairs, rng):
    name = _names(rng)[0]
    top = np.quantile(pairs[name], rng.uniform(0.95, 0.985), method="lower")
    return pairs | {name: np.minimum(pairs[name], top).tolist()}


PAIR_FAULTS = {
    "missing-value codes": (codes_in_pairs, {"missing_value_code"}),
    "both lists sorted": (sorted_pairs, {"values_not_paired"}),
    "one list given twice": (identical_pairs, {"values_not_paired"}),
    "gaps filled with a constant": (filled_pairs, {"filler_value"}),
    "a part in another unit": (other_unit_in_pairs, {"scale_changes"}),
    "values at a ceiling": (ceiling_in_pairs, {"sensor_saturated"}),
}


def sample_requests(sample):
    """By route, for every route that takes a sample like this one."""
    peaks = sample["kind"] == "peaks"
    family = "gumbel" if not sample.get("threshold") else "exponential"
    life = {"lifetime_years": 50, "probabilities": [0.2]}
    fit = {"sample": sample, "distribution": family}
    requests = {
        "/design-height": {"sample": sample, **life, "approaches": ["calibrated"]},
        "/design-height/populations": {"populations": [{"name": "storms", "sample": sample}], **life},
        "/design-height/update": {
            "sample": sample,
            "evidence": [{"kind": "not_exceeded", "height": 2 * max(sample["values"]), "years": 1}],
            **life,
        },
        "/fits": {**fit, "return_periods_years": [100]},
        "/fits/compare": {"sample": sample, "candidates": [{"distribution": family}], "replicates": 99},
        "/fits/diagnostics": {**fit, "replicates": 99},
    }
    if peaks:
        requests["/fits/thresholds"] = {"sample": sample, "thresholds": [min(sample["values"])]}
    if peaks and "directions" in sample:
        halves = [{"from_direction": 0, "to_direction": 180}, {"from_direction": 180, "to_direction": 360}]
        requests["/design-height/sectors"] = {"sample": sample, "sectors": halves, **life}
    if sample.get("threshold") or not peaks:
        load = {"kind": "climate", "sample": sample, "data_cov": 0}
        armour = {
            "load": load,
            "structure": {
                "formula": "hudson",
                "cot_slope": 2,
                "stability_coefficient": 4,
                "height_ratio": 1,
                "formula_cov": 0.2,
            },
        }
        rough = {"lifetime_years": 50, "target_cov": 0.2}
        factors = {"k_alpha": 0.03, "k_beta": 40}
        requests |= {
            "/breakwater/model": {**armour, "mass": 20_000},
            "/breakwater/reliability": {**armour, **rough, "mass": 20_000},
            "/breakwater/life-cycle": {**armour, **rough, "mass": 20_000},
            "/breakwater/comparison": {**armour, **rough, "probability": 0.2, "pianc": factors},
        }
    return requests


def pair_requests(pairs):
    return {"/joint/dependence": pairs}
