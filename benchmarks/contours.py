"""Contours of a model against virocon, the skill of contours from a record, and the cost of a basis."""

import time
import warnings
from functools import partial

import numpy as np
from scipy import integrate, optimize, stats

from benchmarks.support import median_seconds, medians_in_turn, print_table, service_client
from tests.contour_skill import ANGLES, measure_skill, monthly_exceedances, our_curves, sea_states
from tests.support import SHARED
from waverisk.calculations.contours.model import ModelContourRequest, find_model_contour

EXAMPLE = ModelContourRequest.model_config["json_schema_extra"]["examples"][0]
P = 3 / (8766 * 25)
HEIGHT = stats.weibull_min(1.471, 0.8888, 2.776)


def log_mean(hs):
    return 0.1 + 1.489 * hs**0.1901


def log_std(hs):
    return 0.04 + 0.1748 * np.exp(-0.2243 * hs)


def exact_maxima(method):
    """Of Hs and Tz, by quadrature over Hs alone, with the period integrated in closed form."""
    hs = 0.8888 + np.linspace(1e-4, 5.5, 200_001) ** 2
    density, mean, std = HEIGHT.pdf(hs), log_mean(hs), log_std(hs)
    if method == "direct_sampling":

        def above(tz):
            return integrate.simpson(density * stats.norm.sf((np.log(tz) - mean) / std), x=hs) - P

        return HEIGHT.isf(P), optimize.brentq(above, 10, 20)

    def half_width(log_level):
        # The joint density is above the level where the score of ln Tz is within this of −std.
        peak = np.log(density / (std * np.sqrt(2 * np.pi))) - mean + std**2 / 2
        return np.sqrt(2 * np.maximum(peak - log_level, 0))

    def outside(log_level):
        width = half_width(log_level)
        return (
            integrate.simpson(density * (stats.norm.cdf(-std - width) + stats.norm.sf(width - std)), x=hs) - P
        )

    width = half_width(optimize.brentq(outside, -25, -5))
    return hs[width > 0].max(), np.exp(mean + std * (width - std))[width > 0].max()


def virocon_model():
    import virocon

    given = {"mu": virocon.DependenceFunction(lambda x, a=1: a * log_mean(x))}
    given["sigma"] = virocon.DependenceFunction(lambda x, a=1: a * log_std(x))
    return virocon.GlobalHierarchicalModel(
        [
            {"distribution": virocon.WeibullDistribution(alpha=2.776, beta=1.471, gamma=0.8888)},
            {"distribution": virocon.LogNormalDistribution(), "conditional_on": 0, "parameters": given},
        ]
    )


def against_virocon():
    """virocon runs once, with its defaults, because it takes long. Both of its contours draw samples."""
    import virocon

    rows = []
    for method, peer in (
        ("direct_sampling", virocon.DirectSamplingContour),
        ("highest_density", virocon.HighestDensityContour),
    ):
        request, exact = ModelContourRequest(**EXAMPLE, method=method), np.array(exact_maxima(method))
        ours = median_seconds(lambda request=request: find_model_contour(request))
        maxima = [point[name] for name, point in find_model_contour(request).maxima.items()]
        model, start = virocon_model(), time.perf_counter()
        with warnings.catch_warnings(action="ignore"):
            their_maxima = peer(model, P).coordinates.max(axis=0)
        theirs = time.perf_counter() - start
        errors = [f"{100 * np.abs(found / exact - 1).max():.3f} %" for found in (maxima, their_maxima)]
        rows.append([method, f"{ours:.3f} s", f"{theirs:.1f} s", f"{theirs / ours:.0f}", *errors])
    print_table(["Method", "waverisk", "virocon", "Ratio", "Our error", "virocon's error"], rows)


def virocon_curves(path, predefined):
    import virocon

    distributions, fits, _ = getattr(virocon, predefined)()
    model = virocon.GlobalHierarchicalModel(distributions)
    with warnings.catch_warnings(action="ignore"):
        model.fit(sea_states(path)[1], fits)
    return {period: virocon.IFORMContour(model, 1 / (8766 * period)).coordinates for period in (1, 20)}


def skill():
    methods = ("direct_iform", "iform", "isorm", "direct_sampling", "highest_density")
    entries = {f"`{method}`": partial(our_curves, method=method) for method in methods}
    for model in ("get_DNVGL_Hs_Tz", "get_OMAE2020_Hs_Tz"):
        entries[f"virocon, IFORM, {model.split('_')[1]} model"] = partial(virocon_curves, predefined=model)
    rows = [
        [
            name,
            *(", ".join(map(str, counts)) for counts in (found.beyond[1], found.beyond[20])),
            ", ".join(f"{ratio:.2f}" for ratio in found.steepness),
            ", ".join(map(str, found.hours_outside)),
            ", ".join(f"{top:.1f}" for top in found.tops),
            "passes" if found.passes else "fails",
        ]
        for name, curves in entries.items()
        for found in [measure_skill(SHARED, curves)]
    ]
    angles = ", ".join(map(str, ANGLES))
    header = [f"Storms beyond the 1-year tangents at {angles}°", "The 20-year ones", "Steepness"]
    print_table(["Method", *header, "Hours outside", "20-year top (m)", "Verdict"], rows)


def months():
    rows = [
        [name, *(f"{count} ({mean:.1f})" for count, mean in zip(*row, strict=True))]
        for name, row in zip("ABC", monthly_exceedances(SHARED), strict=True)
    ]
    print_table(["Set", "Above the 1-year levels (expected)", "10-year", "50-year"], rows)


def against_a_study():
    waves = [("files", (p.name, p.read_bytes())) for p in sorted(SHARED.glob("data/records/buoy-44007-*"))]
    gauge = [("level_files", (p.name, p.read_bytes())) for p in SHARED.glob("data/gauges/portland-*")]
    levels = {"level_units": "ft", "datum": "MLLW", "level_utc_offset_hours": -5}
    requests = {
        "A study": ("/v1/studies", waves, {"lifetime_years": 50, "probability": 0.2}),
        "A basis of the waves": ("/v1/design-basis", waves, {"depth": 50}),
        "A basis with the Portland gauge": ("/v1/design-basis", waves + gauge, {"depth": 50, **levels}),
    }
    with service_client() as client:
        seconds = medians_in_turn(
            [partial(client.post, route, files=files, data=form) for route, files, form in requests.values()]
        )
    rows = [[name, f"{s:.2f} s", f"{s / seconds[0]:.1f}"] for name, s in zip(requests, seconds, strict=True)]
    print_table(["Buoy 44007, over HTTP", "Time", "Times a study"], rows)


def main():
    skill()
    months()
    against_a_study()
    against_virocon()
