"""The GEV's likelihood in two dimensions, with the location solved for, and exact derivatives.

With z the sample scaled to 0..1, r the inverse scale at its smallest value and w = ln(1 + ξrz)/ξ, the mean
log-likelihood is ln r − 1 − (1 + ξ) mean(w) − ln mean(exp(−w)). Newton steps on (ln r, ξ) are several times
quicker than the general solver, which takes over wherever they do not converge.
"""

from collections.abc import Mapping

import numpy as np

from waverisk.engine.arrays import Floats, Integers
from waverisk.engine.distributions.tail_shape import apply_shape
from waverisk.engine.extremes.estimators.likelihood import CACHE_BLOCK

NEAR_ZERO = 1e-4  # the derivatives cancel at ξ = 0, though their limits are ordinary
TOLERANCE = 1e-3  # the last step is applied as well, and leaves an error of its square
MAX_STEPS = 12


@np.errstate(all="ignore")
def refine_gev(samples: Floats, start: Mapping[str, Floats]) -> dict[str, Floats]:
    """The maximum nearest to each start; a shape of NaN where the global maximum may lie elsewhere."""
    low = samples.min(axis=1)
    span = samples.max(axis=1) - low
    scaled = (samples - low[:, None]) / span[:, None]
    tail = start["shape"].copy()
    rate = span / np.maximum(start["scale"] + tail * (low - start["location"]), 0.2 * start["scale"])
    tail = np.maximum(tail, -0.95 / rate)
    log_mean_weight, log_likelihood = np.full(len(low), np.nan), np.full(len(low), np.nan)
    rows = np.arange(len(low))
    for _ in range(MAX_STEPS):
        r, xi = rate[rows], np.where(np.abs(tail[rows]) < NEAR_ZERO, NEAR_ZERO, tail[rows])
        mean_weight, w, q, qq, pw, pq, pqq, pwq, pww = _means(scaled, rows, r, xi)
        # q is ∂w/∂ln r and v is ∂w/∂ξ. A leading p marks a mean under the weights exp(−w).
        v, pv = (q - w) / xi, (pq - pw) / xi
        var_q, cov_qw, var_w = pqq - pq**2, pwq - pw * pq, pww - pw**2
        by_rate, by_tail = 1 + pq - (1 + xi) * q, pv - (1 + xi) * v - w
        a = var_q + (1 + xi) * (q - xi * qq) - (pq - xi * pqq)
        b = (var_q - cov_qw) / xi + pqq - (1 + xi) * qq + q
        c = (var_q - 2 * cov_qw + var_w) / xi**2 + (pqq + 2 * pv - (1 + xi) * (qq + 2 * v)) / xi + 2 * v
        determinant = a * c - b**2
        steps = np.array([c * by_rate - b * by_tail, a * by_tail - b * by_rate]) / determinant
        length = np.abs(steps).max(axis=0)
        steps /= np.maximum(1, length / 0.3)
        for _ in range(3):  # keep the largest value well inside the support
            steps[:, 1 + (xi + steps[1]) * r * np.exp(steps[0]) < 0.3 * (1 + xi * r)] /= 2
        rate[rows], tail[rows] = r * np.exp(steps[0]), xi + steps[1]
        concave = (a > 0) & (determinant > 0)
        done = concave & (length < TOLERANCE * np.minimum(1, 3 * (1 + xi * r)))
        log_mean_weight[rows[done]] = (np.log(mean_weight) - pq * steps[0] - pv * steps[1])[done]
        log_likelihood[rows[done]] = (np.log(r / mean_weight) - (1 + xi) * w)[done]
        if not len(rows := rows[concave & ~done]):
            break
    # At ξ = −1 the distance below the largest value is exponential, which may be likelier still.
    tail[~(log_likelihood > -np.log(1 - scaled.mean(axis=1)))] = np.nan
    scale = span / rate
    return {
        "location": low + scale * apply_shape(-log_mean_weight, tail),
        "scale": scale * np.exp(-tail * log_mean_weight),
        "shape": tail,
    }


def _means(scaled: Floats, rows: Integers, rate: Floats, tail: Floats) -> Floats:
    sums, ones = np.empty((9, len(rows))), np.ones(scaled.shape[1])
    count, curve = max(1, CACHE_BLOCK // 2 // len(ones)), rate * tail
    for first in range(0, len(rows), count):
        block = slice(first, first + count)
        q = scaled[rows[block]]
        work = q * curve[block, None]
        w = np.log1p(work)
        work += 1
        q /= work
        p = np.exp(w / -tail[block, None])
        pq, pw = p * q, p * w
        pairs = ((p, ones), (w, ones), (q, ones), (q, q), (pw, ones), (pq, ones), (pq, q), (pw, q), (pw, w))
        sums[:, block] = [np.vecdot(left, right) for left, right in pairs]
    sums[1:] *= [1 / tail, rate, rate**2, 1 / tail, rate, rate**2, rate / tail, tail**-2]
    sums[4:] /= sums[0]
    sums[:4] /= len(ones)
    return sums
