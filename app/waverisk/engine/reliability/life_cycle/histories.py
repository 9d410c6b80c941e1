"""From the effect of each storm to what happens in each life: failures and repairs, and their dates."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from waverisk.engine.arrays import Flags, Floats, Integers, Numbers, floats
from waverisk.engine.reliability.life_cycle.model import LifeModel, Lives, Mode
from waverisk.engine.reliability.life_cycle.storms import Storms, Thinning

FAILURES, DISCOUNTED_FAILURES, REPAIRS, DISCOUNTED_REPAIRS = range(4)  # the counts of a history
FEW_STORMS = 1500
ROUNDING = 1e-9  # of the limit, so that ten storms of 0.1 do reach 1


@dataclass
class Histories:
    """The first axis runs over the modes, and the last over the lives."""

    first_failure: Floats  # in years; infinite if there is none
    counts: Floats
    peak: Floats  # the highest effect, or the highest sum of effects between two repairs
    worst: Floats | None  # the scores and then the date of the storm with the largest effect, if kept
    undefined: Flags  # by life: whether any effect was NaN
    undefined_storm: tuple[int, Floats] | None = None  # one such life, with its storm's scores and date

    @classmethod
    def empty(cls, model: LifeModel, lives: int, *, keep_worst: bool = False) -> Self:
        modes = len(model.modes)
        return cls(
            np.full((modes, lives), np.inf),
            np.zeros((modes, 4, lives)),
            np.zeros((modes, lives)),
            np.zeros((modes, model.storm_size + 1, lives)) if keep_worst else None,
            np.zeros(lives, dtype=bool),
        )

    @np.errstate(all="ignore")
    def record(
        self,
        model: LifeModel,
        places: Integers,
        lives: Lives,
        storms: Storms,
        drift: tuple[Thinning, Floats] | None = None,
    ) -> None:
        """Fill in the lives at `places`. Coarse lives come with their thinning and their storms a year."""
        scores, dates = storms.scores, storms.years
        mild = 0
        if drift and any(mode.accumulates for mode in model.modes):
            nodes, shares = drift[0].mild_storms()
            mild, shape = len(shares), (len(shares), len(places))
            scores = np.concatenate([scores, np.broadcast_to(nodes[..., None], (len(nodes), *shape))], axis=1)
            dates = np.concatenate([dates, np.full(shape, model.years / 2)])
            # The drift is added at each severe storm, and what is left of it at the end of the life.
            ends = np.concatenate([storms.years, np.full((1, len(places)), model.years)])
            storms_between = np.diff(ends, axis=0, prepend=0) * drift[1]
        rows = len(storms.years)
        for index, (mode, raw) in enumerate(
            zip(model.modes, model.effects(lives, scores, dates), strict=True)
        ):
            raw = np.broadcast_to(raw, dates.shape)
            effects = np.where(storms.real, raw[:rows], 0.0 if mode.accumulates else -np.inf)
            if np.isnan(effects.max()):
                self._note_undefined(effects, places, storms)
            if self.worst is not None:
                at = effects.argmax(axis=0), np.arange(len(places))
                self.worst[index][:, places] = np.vstack([storms.scores[:, at[0], at[1]], storms.years[at]])
            if mild and mode.accumulates:
                summed = storms_between * (shares @ np.fmin(np.fmax(raw[rows:], 0), mode.limit))
                summed[:rows] += effects
                self._record_mode(model, index, places, summed, ends)
            else:
                self._record_mode(model, index, places, effects, storms.years)

    def _note_undefined(self, effects: Floats, places: Integers, storms: Storms) -> None:
        row, life = np.nonzero(np.isnan(effects))
        effects[row, life] = np.inf
        self.undefined[places[life]] = True
        storm = np.append(storms.scores[:, row[0], life[0]], storms.years[row[0], life[0]])
        self.undefined_storm = self.undefined_storm or (int(places[life[0]]), storm)

    def _record_mode(
        self, model: LifeModel, index: int, places: Integers, effects: Floats, dates: Floats
    ) -> None:
        mode = model.modes[index]
        peak, life, row, failed = (_summed if mode.accumulates else _single)(mode, effects)
        self.peak[index, places] = peak
        if not len(life):
            return
        when, size = dates[row, life], len(places)
        discount = np.exp(-model.discount_rate * when)
        first = np.full(size, np.inf)
        np.minimum.at(first, life[failed], when[failed])
        self.first_failure[index, places] = first
        amounts: list[Numbers | None] = [failed.astype(float), floats(failed * discount), None, discount]
        for count, amount in enumerate(amounts):
            self.counts[index, count, places] = np.bincount(life, amount, size)


def _single(mode: Mode, effects: Floats) -> tuple[Floats, Integers, Integers, Flags]:
    """Each life's peak; and of each repair its life, its row, and whether it follows a failure."""
    row, life = np.divmod(np.flatnonzero(effects >= mode.limit), effects.shape[1])
    return effects.max(axis=0), life, row, np.ones(len(life), dtype=bool)


def _summed(mode: Mode, effects: Floats) -> tuple[Floats, Integers, Integers, Flags]:
    """The same where effects add up."""
    limit, rows = mode.limit * (1 - ROUNDING), len(effects)
    trigger = min((mode.repair_at or mode.limit) * (1 - ROUNDING), limit)
    peak = effects.sum(axis=0)
    repaired = np.flatnonzero(peak >= trigger)
    if not len(repaired):
        return peak, repaired, repaired, np.zeros(0, dtype=bool)
    # One running sum through all those lives. Element i is the sum before storm i; the cap keeps its digits.
    running = np.zeros(rows * len(repaired) + 1)
    np.cumsum(np.clip(effects.T[repaired], 0, 2 * mode.limit), out=running[1:])
    starts, ends = _repair_cycles(running, rows, trigger)
    reached, place = running[ends] - running[starts], starts // rows
    highest = np.zeros(len(repaired))
    np.maximum.at(highest, place, reached)
    peak[repaired] = highest
    return peak, repaired[place], (ends - 1) % rows, reached >= limit


def _repair_cycles(running: Floats, rows: int, trigger: float) -> tuple[Integers, Integers]:
    """Where in the running sum each spell that ends in a repair starts, and where it ends."""
    size = len(running) - 1
    starts = np.arange(0, size, rows)
    found_starts: list[Integers] = []
    found_ends: list[Integers] = []
    # Most lives have a few repairs, which are quickest found one after another while those lives are many.
    while len(starts) * rows > FEW_STORMS and len(found_ends) < 12:
        ends = np.searchsorted(running, running[starts] + trigger)
        within = ends <= (starts // rows + 1) * rows
        found_starts.append(starts[within])
        found_ends.append(ends := ends[within])
        starts = ends[ends % rows > 0]
    if len(starts):
        # For the rest, pointer doubling takes a number of steps that grows with the log of the repairs.
        places = (starts[:, None] // rows * rows + np.arange(rows)).ravel()
        ends = np.searchsorted(running, running[places] + trigger)
        left = (places // rows + 1) * rows - ends  # storms of the life after that repair
        last = len(places)
        jump = np.append(np.where(left > 0, np.arange(last) + ends - places, last), last)
        visited = np.arange(0, last, rows) + starts % rows
        while len(further := (reached := jump[visited])[reached < last]):
            visited, jump = np.concatenate([visited, further]), jump[jump]
        visited = visited[left[visited] >= 0]
        found_starts.append(places[visited])
        found_ends.append(ends[visited])
    return np.concatenate(found_starts), np.concatenate(found_ends)
