"""Maximum likelihood for a batch of samples: the highest point within the shape bounds."""

from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.estimators.gev_profile import refine_gev
from waverisk.engine.extremes.estimators.likelihood import Likelihood
from waverisk.engine.extremes.estimators.moments import fit_moments
from waverisk.engine.extremes.estimators.newton import maximise
from waverisk.engine.extremes.estimators.pareto_profile import fit_pareto_excesses
from waverisk.engine.extremes.families import Variate

# A lone sample is climbed from every start, unless it is so long that its likelihood has one summit.
THOROUGH_SIZE = 1000


@dataclass(frozen=True)
class Summit:
    """The best point of each sample, NaN where none was found, and the box it was sought in."""

    point: Floats
    value: Floats
    lower: Floats
    upper: Floats


def fit_maximum_likelihood(samples: Floats, assumptions: Assumptions) -> dict[str, Floats]:
    parameters = _fit_quickly(samples, assumptions) if assumptions.free_shape and len(samples) > 1 else None
    if parameters is None:
        return _fit_any(samples, assumptions)
    lower, upper = assumptions.tail_bounds
    if (unsettled := ~((parameters["shape"] > lower) & (parameters["shape"] < upper))).any():
        for name, values in _fit_any(samples[unsettled], assumptions).items():
            parameters[name][unsettled] = values
    return parameters


def find_summit(likelihood: Likelihood) -> Summit:
    lower, upper = likelihood.box()
    count = lower.shape[1]
    summit = Summit(np.full(lower.shape, np.nan), np.full(count, -np.inf), lower, upper)
    rows = np.arange(count)
    if likelihood.variate is Variate.SMALLEST and not likelihood.logarithmic:
        _climb_weibull(likelihood, summit)
        return summit
    _climb_from_typical(likelihood, summit, rows)
    if likelihood.assumptions.tail_bounds[0] < -0.5:
        _climb_short_tail(likelihood, summit)
    return summit


def _fit_any(samples: Floats, assumptions: Assumptions) -> dict[str, Floats]:
    likelihood = Likelihood(samples, assumptions)
    return likelihood.parameters(list(find_summit(likelihood).point), np.arange(len(samples)))


def _fit_quickly(samples: Floats, assumptions: Assumptions) -> dict[str, Floats] | None:
    """The two families that are refitted most have solvers of their own."""
    if assumptions.family.name == "gev" and assumptions.truncated_at is None:
        return refine_gev(samples, fit_moments(samples, replace(assumptions, method="l_moments")))
    if assumptions.family.name != "generalized_pareto":
        return None
    fixed = assumptions.fixed_location
    location = samples.min(axis=1) if fixed is None else np.full(len(samples), fixed)
    scale, shape = fit_pareto_excesses(samples, location)
    return {"location": location, "scale": scale, "shape": shape}


def _climb(likelihood: Likelihood, summit: Summit, starts: Floats, rows: Integers) -> None:
    """Climb from each start, and keep what beats its sample's summit."""
    if not len(rows):
        return
    found = maximise(
        lambda point, problems: likelihood(point, rows[problems]),
        starts,
        summit.lower[:, rows],
        summit.upper[:, rows],
    )
    order = np.argsort(found.value)  # of several starts on one sample, the best is written last
    better = order[(found.converged & (found.value > summit.value[rows]))[order]]
    summit.point[:, rows[better]], summit.value[rows[better]] = found.point[:, better], found.value[better]


def _climb_from_typical(likelihood: Likelihood, summit: Summit, rows: Integers) -> None:
    if not len(rows):
        return
    least, most = summit.lower[2, rows[0]], summit.upper[2, rows[0]]
    tails = np.unique(np.clip([-0.4, -0.15, 0.1, 0.4, 0.9], least, most))
    shares = (0.0,) if likelihood.threshold is None else (0.0, 0.5, 0.95)
    typical = np.array([likelihood.expected_point(tail, share) for tail in tails for share in shares]).T
    starts = np.clip(typical[:, :, None], summit.lower[:, None, rows], summit.upper[:, None, rows])
    if len(summit.value) > 1 or likelihood.size > THOROUGH_SIZE:
        best = likelihood(list(starts), rows).argmax(axis=0)
        _climb(likelihood, summit, starts[:, best, np.arange(len(rows))], rows)
        lost = np.isinf(summit.value[rows])
        starts, rows = starts[:, :, lost], rows[lost]
    _climb(likelihood, summit, starts.reshape(3, -1), np.tile(rows, typical.shape[1]))


@np.errstate(all="ignore")
def _climb_short_tail(likelihood: Likelihood, summit: Summit) -> None:
    """A second summit can stand at the lowest shape, where the distribution ends at the largest value."""
    tail, rows = summit.lower[2], np.arange(len(summit.value))
    # At ξ = −1 the distance below the largest value is exponential, with its mean as the scale.
    start = np.clip(np.log(1 - likelihood.scaled.mean(axis=1)), summit.lower[0], summit.upper[0])
    starts = np.array([start, np.log(-np.log((1 + tail) / likelihood.size) - start), tail])
    margin = 0.5 if likelihood.threshold is None else 2.0  # the start knows nothing of truncation
    rivals = likelihood(list(starts), rows) > summit.value - margin
    _climb(likelihood, summit, starts[:, rivals], rows[rivals])


def _climb_weibull(likelihood: Likelihood, summit: Summit) -> None:
    """With k ≤ 1 the likelihood grows without end as the location nears the smallest value.

    Where there is no summit with k > 1, the smallest value is held at its expected probability, 1/(n + 1).
    """
    least, most = likelihood.assumptions.tail_bounds
    if least < 1:
        summit.upper[2] = min(most, 1)
        _climb_from_typical(likelihood, summit, np.arange(len(summit.value)))
    rows = np.flatnonzero(~(summit.point[2] < 0.98) | (summit.point[0] <= summit.lower[0]))
    summit.point[:, rows], summit.value[rows], summit.upper[2] = np.nan, -np.inf, most
    summit.lower[0, rows] = summit.upper[0, rows] = np.log(np.log1p(1 / likelihood.size))
    _climb_from_typical(likelihood, summit, rows)
