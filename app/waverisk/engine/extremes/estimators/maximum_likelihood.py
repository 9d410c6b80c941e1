"""Maximum likelihood for a batch of samples: the global maximum within the shape bounds."""

from dataclasses import dataclass, replace

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.extremes.assumptions import Assumptions
from waverisk.engine.extremes.estimators.gev_profile import refine_gev
from waverisk.engine.extremes.estimators.grouped_likelihood import likelihood_of
from waverisk.engine.extremes.estimators.likelihood import Likelihood
from waverisk.engine.extremes.estimators.moments import fit_moments
from waverisk.engine.extremes.estimators.newton import maximise
from waverisk.engine.extremes.estimators.pareto_profile import fit_pareto_excesses
from waverisk.engine.extremes.families import Variate

# A single sample is optimised from every start, unless it is so long that its likelihood has one maximum.
THOROUGH_SIZE = 1000


@dataclass(frozen=True)
class LikelihoodMaximum:
    """The best point of each sample, NaN where none was found, and the box it was sought in."""

    point: Floats
    value: Floats
    lower: Floats
    upper: Floats


def fit_maximum_likelihood(samples: Floats, assumptions: Assumptions) -> dict[str, Floats]:
    is_batch = assumptions.free_shape and len(samples) > 1 and assumptions.grid is None
    parameters = _fit_quickly(samples, assumptions) if is_batch else None
    if parameters is None:
        return _fit_any(samples, assumptions)
    lower, upper = assumptions.tail_bounds
    if (unsettled := ~((parameters["shape"] > lower) & (parameters["shape"] < upper))).any():
        for name, values in _fit_any(samples[unsettled], assumptions).items():
            parameters[name][unsettled] = values
    return parameters


def find_maximum(likelihood: Likelihood) -> LikelihoodMaximum:
    lower, upper = likelihood.box()
    count = lower.shape[1]
    best = LikelihoodMaximum(np.full(lower.shape, np.nan), np.full(count, -np.inf), lower, upper)
    rows = np.arange(count)
    if likelihood.assumptions.grid:  # a grouped likelihood is bounded, and needs neither special case
        _optimise_from_typical(likelihood, best, rows)
        return best
    if likelihood.variate is Variate.SMALLEST and not likelihood.logarithmic:
        _optimise_weibull(likelihood, best)
        return best
    _optimise_from_typical(likelihood, best, rows)
    if likelihood.assumptions.tail_bounds[0] < -0.5:
        _optimise_short_tail(likelihood, best)
    return best


def _fit_any(samples: Floats, assumptions: Assumptions) -> dict[str, Floats]:
    likelihood = likelihood_of(samples, assumptions)
    return likelihood.parameters(list(find_maximum(likelihood).point), np.arange(len(samples)))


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


def _optimise_locally(
    likelihood: Likelihood, best: LikelihoodMaximum, starts: Floats, rows: Integers
) -> None:
    """Optimise from each start, and keep the result where it improves on the sample's best so far."""
    if not len(rows):
        return
    found = maximise(
        lambda point, problems: likelihood(point, rows[problems]),
        starts,
        best.lower[:, rows],
        best.upper[:, rows],
    )
    order = np.argsort(found.value)  # of several starts on one sample, the best is written last
    better = order[(found.converged & (found.value > best.value[rows]))[order]]
    best.point[:, rows[better]], best.value[rows[better]] = found.point[:, better], found.value[better]


def _optimise_from_typical(likelihood: Likelihood, best: LikelihoodMaximum, rows: Integers) -> None:
    if not len(rows):
        return
    least, most = best.lower[2, rows[0]], best.upper[2, rows[0]]
    tails = np.unique(np.clip([-0.4, -0.15, 0.1, 0.4, 0.9], least, most))
    shares = (0.0,) if likelihood.threshold is None else (0.0, 0.5, 0.95)
    typical = np.array([likelihood.expected_point(tail, share) for tail in tails for share in shares]).T
    starts = np.clip(typical[:, :, None], best.lower[:, None, rows], best.upper[:, None, rows])
    if len(best.value) > 1 or likelihood.size > THOROUGH_SIZE:
        likeliest = likelihood(list(starts), rows).argmax(axis=0)
        _optimise_locally(likelihood, best, starts[:, likeliest, np.arange(len(rows))], rows)
        lost = np.isinf(best.value[rows])
        starts, rows = starts[:, :, lost], rows[lost]
    _optimise_locally(likelihood, best, starts.reshape(3, -1), np.tile(rows, typical.shape[1]))


@np.errstate(all="ignore")
def _optimise_short_tail(likelihood: Likelihood, best: LikelihoodMaximum) -> None:
    """A second maximum can lie at the lowest shape, where the distribution ends at the largest value."""
    tail, rows = best.lower[2], np.arange(len(best.value))
    # At ξ = −1 the distance below the largest value is exponential, with its mean as the scale.
    start = np.clip(np.log(1 - likelihood.scaled.mean(axis=1)), best.lower[0], best.upper[0])
    starts = np.array([start, np.log(-np.log((1 + tail) / likelihood.size) - start), tail])
    margin = 0.5 if likelihood.threshold is None else 2.0  # the start knows nothing of truncation
    rivals = likelihood(list(starts), rows) > best.value - margin
    _optimise_locally(likelihood, best, starts[:, rivals], rows[rivals])


def _optimise_weibull(likelihood: Likelihood, best: LikelihoodMaximum) -> None:
    """With k ≤ 1 the likelihood grows without end as the location nears the smallest value.

    Without a local maximum at k > 1, the smallest value is held at its expected probability, 1/(n + 1).
    """
    least, most = likelihood.assumptions.tail_bounds
    if least < 1:
        best.upper[2] = min(most, 1)
        _optimise_from_typical(likelihood, best, np.arange(len(best.value)))
    rows = np.flatnonzero(~(best.point[2] < 0.98) | (best.point[0] <= best.lower[0]))
    best.point[:, rows], best.value[rows], best.upper[2] = np.nan, -np.inf, most
    best.lower[0, rows] = best.upper[0, rows] = np.log(np.log1p(1 / likelihood.size))
    _optimise_from_typical(likelihood, best, rows)
