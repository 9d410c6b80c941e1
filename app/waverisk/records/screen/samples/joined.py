"""The screen of values that are joined to a sample: later storms, and other populations."""

from collections.abc import Sequence

import numpy as np

from waverisk.engine.arrays import Flags, Floats
from waverisk.engine.errors import CAUTION_CHANGE, Caution, graded
from waverisk.records.screen.samples import signs
from waverisk.records.screen.samples.screening import code_caution


def screen_later_values(
    values: Floats, earlier: Floats, threshold: float | None
) -> tuple[Flags, list[Caution]]:
    """The values to keep of some that are added to a sample. They are too few to be judged alone."""
    codes, possible_code = (found[earlier.size :] for found in signs.find_codes(np.r_[earlier, values]))
    codes |= possible_code
    warnings = [code_caution(values[codes], "values")] if codes.any() else []
    earlier, later = earlier[~signs.find_codes(earlier)[0]], values[~codes]
    if threshold is not None:
        earlier, later = earlier[earlier > threshold], later[later > threshold]
    if (
        earlier.size
        and later.size > 2
        and (
            later.min() > signs.OTHER_UNIT * np.quantile(earlier, 0.1) > 0 or signs.are_higher(later, earlier)
        )
    ):
        message = (
            f"These values have a median of {np.median(later):g}, and those of the sample of "
            f"{np.median(earlier):g}. They are in another unit, are another quantity such as the highest "
            "wave, or are not all the storms above the threshold."
        )
        warnings.append(Caution("scale_changes", message, "critical"))
    return ~codes, warnings


def shared_storm_cautions(samples: Sequence[tuple[Floats, Floats | None]]) -> list[Caution]:
    """For the values and times of populations that must have no storm in common."""
    if len(samples) < 2:
        return []

    def repeats(values: Floats, times: Floats | None) -> int:
        found = signs.repeated_values(values) if times is None else signs.repeated_storms(values, times)
        return int(found.sum())

    values, timed = np.concatenate([each for each, _ in samples]), [t for _, t in samples if t is not None]
    times = np.concatenate(timed) if len(timed) == len(samples) else None
    count = repeats(values, times) - sum(repeats(own, None if times is None else t) for own, t in samples)
    if count <= 0:
        return []
    message = f"{count:,} storms are in more than one population, so their risk counts twice. Give each once."
    share = count / min(each.size for each, _ in samples)
    return [graded("duplicated_storms", message, max(share, CAUTION_CHANGE))]
