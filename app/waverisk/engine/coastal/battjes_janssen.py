"""The energy balance of Battjes and Janssen (1978) along a profile, with shoaling, refraction and friction.

d(m0·cg·cosθ)/dx = −Qb·Hb²/(4T) − Cb·[ω/(g·sinh kh)]²·m0

m0 = Hm0²/16 is the variance in m², x points shoreward, Qb is the share of breaking waves and Hb the highest
wave in m. Contours are parallel; there is no wind, current or set-up. With SWAN's constants and T = Tp/1.1 it
agrees with SWAN 41.45 within 2 %. It was not checked against the paper.
"""

import math

import numpy as np
from scipy import optimize, special

from waverisk.engine.arrays import Floats, Integers, Numbers, floats
from waverisk.engine.coastal import linear_waves
from waverisk.engine.coastal.linear_waves import GRAVITY
from waverisk.engine.coastal.validity import ValidRange

SWAN_BREAKER_INDEX = 0.73
JONSWAP_FRICTION = 0.038  # m²/s³
STEPS, STEPS_FOR_MANY = 3000, 200
# On flatter shelves the wind, which the balance leaves out, makes up for much of the loss.
RANGES = (ValidRange("mean bed slope", lower=1 / 250),)


def breaking_fraction(ratio: float) -> float:
    """Qb from Hrms/Hb: the root of (1 − Qb)/ln Qb = −(Hrms/Hb)² that is not 1."""
    if ratio < 0.1:
        return 0.0
    if ratio > 1 - 1e-7:
        return 1.0
    square = ratio**2
    return -square * float(special.lambertw(-math.exp(-1 / square) / square).real)


def stive_breaker_index(height: float, peak_period: float, depth: float) -> float:
    """γ = 0.5 + 0.4·tanh(33·s0), with s0 the deep-water steepness of Hrms (Battjes and Stive 1985)."""
    deep_rms = height / math.sqrt(2) / float(linear_waves.shoaling(peak_period, depth))
    return 0.5 + 0.4 * math.tanh(33 * linear_waves.steepness_of(deep_rms, peak_period))


def significant_heights(
    height: float,
    period: float,
    angle: float,
    distances: Floats,
    depths: Floats,
    *,
    breaker_index: float,
    friction: float,
    steepness_limited: bool,
) -> Floats:
    """Hm0 at each point. Hb is γh, or Battjes and Stive's (0.88/k)·tanh(γkh/0.88) if `steepness_limited`."""
    x, h, given = refine(distances, depths, STEPS)
    k = linear_waves.wave_number(period, h)
    speed = linear_waves.group_velocity(period, h) * linear_waves.refracted_cosines(angle, period, h)
    highest = 0.88 / k * np.tanh(breaker_index * k * h / 0.88) if steepness_limited else breaker_index * h
    decay = _friction_loss(friction, period, k * h) / speed
    steps = np.diff(x)
    surviving = np.exp(-steps * (decay[1:] + decay[:-1]) / 2)
    saturated = speed * highest**2 / 8  # the flux at Hrms = Hb
    breaking = 2 * steps / (period * speed[1:])  # a step's loss over that flux, if every wave broke

    flux = [speed[0] * height**2 / 16]
    for kept, limit, loss in zip(surviving, saturated[1:], breaking, strict=True):
        flux.append(limit * _after_breaking(flux[-1] * kept / limit, loss))
    return floats(4 * np.sqrt(floats(flux) / speed)[given])


def _after_breaking(arriving: float, loss: float) -> float:
    """One implicit step in (Hrms/Hb)², which is stable at any length and never passes 1."""

    def imbalance(leaving: float) -> float:
        return leaving + loss * breaking_fraction(math.sqrt(leaving)) - arriving

    most = min(arriving, 1.0)
    return most if imbalance(most) <= 0 else float(optimize.brentq(imbalance, 0, most, xtol=1e-10))


def heights_at_end(
    heights: Floats,
    periods: Floats,
    angles: Floats,
    levels: Floats,
    distances: Floats,
    depths: Floats,
    *,
    breaker_index: float,
) -> Floats:
    """Hm0 at the last point for many sea states at once, with Hb = γh. The first four arrays broadcast.

    `levels` are added to the depths. Where the profile deepens, waves that would turn back run along it.
    """
    x, bed, _ = refine(distances, depths + levels.min(), STEPS_FOR_MANY)
    bed = bed - levels.min()
    alongshore = np.sin(np.radians(angles)) * linear_waves.wave_number(periods, bed[0] + levels)
    flux, decay = floats(0), floats(0)
    for index, step in enumerate(np.diff(x, prepend=x[0])):
        h = bed[index] + levels
        k = linear_waves.wave_number(periods, h)
        cosines = np.sqrt(np.maximum(1 - (alongshore / k) ** 2, 0.01))
        speed = linear_waves.group_velocity(periods, h) * cosines
        decay, before = _friction_loss(JONSWAP_FRICTION, periods, k * h) / speed, decay
        saturated = speed * (breaker_index * h) ** 2 / 8
        arriving = flux * np.exp(-step * (decay + before) / 2) if index else speed * heights**2 / 16
        flux = saturated * _all_after_breaking(arriving / saturated, 2 * step / (periods * speed))
    return floats(4 * np.sqrt(flux / speed))


def _all_after_breaking(arriving: Floats, loss: Floats) -> Floats:
    """`_after_breaking` for arrays, by Newton's method in t = −ln Qb, where (Hrms/Hb)² = (1 − Qb)/t.

    The imbalance is convex in t, and the start lies before its root, so the steps never overshoot.
    """
    t = np.maximum(np.maximum(1 / arriving - 1, np.log(loss / arriving + 1e-9)), 1e-4)
    for _ in range(5):
        share = np.exp(-np.minimum(t, 100))
        leaving, lost = (1 - share) / t, loss * share
        t = np.maximum(t + (leaving + lost - arriving) / ((leaving - share) / t + lost), 1e-4)
    return floats(-np.expm1(-t) / t)


def _friction_loss(friction: float, period: Numbers, kh: Floats) -> Floats:
    """The share of the variance that the bed takes in a second."""
    return floats(friction * (2 * np.pi / (period * GRAVITY * np.sinh(np.minimum(kh, 300)))) ** 2)


def refine(distances: Floats, depths: Floats, steps: int) -> tuple[Floats, Floats, Integers]:
    """A fine grid, its depths, and the places of the given points in it.

    Half of the steps are spread by distance, and half by relative change of depth.
    """
    lengths, changes = np.diff(distances), np.diff(np.log(depths))
    shares = lengths / lengths.sum() + np.abs(changes) / max(np.abs(changes).sum(), 1e-9)
    counts = np.ceil(steps * shares / shares.sum()).astype(int)
    pieces = [distances[:1]]
    for start, length, change, count in zip(distances, lengths, changes, counts, strict=False):
        along = np.arange(1, count + 1) / count
        if abs(change) > 1e-9:
            along = np.expm1(change * along) / np.expm1(change)
        pieces.append(start + length * along)
    x = np.concatenate(pieces)
    return x, np.interp(x, distances, depths), np.append(0, np.cumsum(counts))
