"""Every warning code, with its severity and its meaning. The table in the manual is written from this."""

from waverisk.engine.warning_codes import (
    basis,
    coastal,
    fits,
    heights,
    lifetime,
    records,
    reliability,
    reliability_models,
    sea_state,
    water_levels,
)

CODES = {
    code: entry
    for part in (
        heights,
        fits,
        records,
        reliability,
        reliability_models,
        sea_state,
        coastal,
        basis,
        lifetime,
        water_levels,
    )
    for code, entry in part.CODES.items()
}
