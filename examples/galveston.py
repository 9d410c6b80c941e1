"""The Galveston jetties of Tsimopoulou (2010), from hurricane to stone, against a running service.

    python examples/galveston.py [http://127.0.0.1:8000]

It needs the standard library only. If the service asks for a key, set WAVERISK_KEY.
"""

import copy
import json
import os
import sys
import time
import urllib.error
import urllib.request
from pathlib import Path

SERVICE = sys.argv[1].rstrip("/") if len(sys.argv) > 1 else "http://127.0.0.1:8000"
# The thesis's structure and load model, its sea states at the toe (Table 3.1), and its storm waves offshore.
STUDY = json.loads(Path(__file__).with_suffix(".json").read_text(encoding="utf-8"))
# The thesis shows these in a figure only. They are read back from the line through its Table 2.2.
CATEGORY_YEARS = {1: 7.48, 2: 12.6, 3: 24.64, 4: 55.93}
BED_SLOPE, OUTER_DEPTH, TOE_DEPTH = 2.53e-4, 30, 7


def call(route, **body):
    """POST a body, or else GET."""
    headers = {"Content-Type": "application/json"}
    if key := os.environ.get("WAVERISK_KEY"):
        headers["Authorization"] = f"Bearer {key}"
    request = urllib.request.Request(
        f"{SERVICE}/v1{route}", json.dumps(body).encode() if body else None, headers
    )
    try:
        with urllib.request.urlopen(request, timeout=120) as response:
            return json.load(response)
    except urllib.error.HTTPError as error:
        sys.exit(f"{route}: {error.read().decode()}")
    except urllib.error.URLError as error:
        sys.exit(f"No service at {SERVICE} ({error.reason}). Start one with `waverisk serve`.")


def run_job(route, **body):
    job = call(f"/jobs{route}", **body)
    while job["status"] in ("accepted", "running"):
        time.sleep(0.2)
        job = call(f"/jobs/{job['id']}")
    if job["status"] != "successful":
        sys.exit(f"{route}: the job is {job['status']}. {job.get('problem')}")
    return call(f"/jobs/{job['id']}/result")


def show(line, result):
    print(line)
    for warning in result["warnings"]:
        print(f"    ! {warning['message']}")


def design_hurricane():
    period = call("/encounter", lifetime_years=50, probability=0.2)["return_period_years"]
    categories = [{"category": n, "return_period_years": years} for n, years in CATEGORY_YEARS.items()]
    winds = call("/hurricane/wind-speeds", categories=categories, return_periods_years=[period])
    wind = winds["return_levels"][0]["wind_speed"]
    show(f"20 % in 50 years is the {period:.0f}-year hurricane: {wind:.1f} m/s", winds)
    level = call(
        "/hurricane/water-level",
        wind_speed=wind,
        ambient_pressure=101_300,
        radius="tsimopoulou",
        distance=2000,
        fetch=3140,
        fetch_depth=7.3,
        depth=TOE_DEPTH,
        tide=0.85,
    )
    setups = f"pressure {level['pressure_setup']:.2f} m, wind {level['wind_setup']:.2f} m"
    show(f"Water depth {level['water_depth']:.2f} m, with set-up by {setups}", level)
    return wind, level


def waves_at_the_toe(wind, level):
    sea = call("/waves/growth", wind_speed=wind, fetch=1_295_000, depth=OUTER_DEPTH)
    show(f"Waves on the shelf: Hs {sea['significant_height']:.1f} m, Tp {sea['peak_period']:.1f} s", sea)
    profile = [
        {"distance": 0, "depth": OUTER_DEPTH},
        {"distance": (OUTER_DEPTH - TOE_DEPTH) / BED_SLOPE, "depth": TOE_DEPTH},
    ]
    for method in ("battjes_janssen", "goda"):
        shore = call(
            "/waves/foreshore",
            significant_height=sea["significant_height"],
            peak_period=sea["peak_period"],
            profile=profile,
            water_level=level["water_level"],
            method=method,
        )
        toe = shore["toe"]
        heights = f"Hs {toe['significant_height']:.2f} m, H2% {toe['height_2_percent']:.2f} m"
        show(
            f"At the toe by {method}: {heights}, {toe['height_2_percent'] / toe['depth']:.2f} of the depth",
            shore,
        )
    print(
        "The thesis's SwanOne run lies between them, at 0.67 of the depth. The designs below use its waves."
    )


def three_designs():
    result = run_job("/breakwater/comparison", **STUDY)
    print(f"\n{'Design':14}{'M50, t':>9}{'A year':>11}{'50 years':>11}")
    for design in result["designs"]:
        probabilities = f"{design['annual']['probability']:11.3%}{design['lifetime']['probability']:11.1%}"
        print(f"{design['method']:14}{design['mass'] / 1000:9.1f}{probabilities}")
    ranked = sorted(result["probabilistic"]["sensitivities"].items(), key=lambda pair: -pair[1]["importance"])
    show(
        "Most important: " + ", ".join(f"{name} {each['importance']:.0%}" for name, each in ranked[:4]),
        result,
    )


def other_choices():
    site = {
        name: copy.deepcopy(STUDY[name]) for name in ("lifetime_years", "probability", "structure", "load")
    }
    site["load"]["breaker_index"]["mean"] = 0.67
    rock = call("/breakwater/reliability", **site)
    print(f"\nRock at a breaker index of 0.67: {rock['design']['mass'] / 1000:.1f} t")
    # Assumptions of this example: the scatter of the cubes, and the same steepness on the mean period.
    site["structure"] = {"formula": "cubes", "cot_slope": 1.5, "damage": 2, "formula_cov": 0.1}
    site["structure"] |= {"armour_density_cov": 0.02, "mass_cov": 0.02}
    site["load"]["height_2_percent_ratio"] = 1.4
    cubes = call("/breakwater/reliability", **site)
    show(f"Concrete cubes under that load, at Nod = 2: {cubes['design']['mass'] / 1000:.1f} t", cubes)


def crest(level):
    waves = {"significant_height": 4.3, "cot_slope": 1.5}
    mound = call("/breakwater/overtopping", **waves, spectral_period=9.69, armour="cubes", discharge=0.05)
    show(
        f"\nCrest for 50 l/s/m: {level['water_level'] + mound['freeboard']:.1f} m above mean sea level", mound
    )
    low = call("/breakwater/transmission", **waves, peak_period=8.96, crest_width=9, transmitted_height=1.5)
    show(f"Crest for 1.5 m waves behind it: {level['water_level'] + low['freeboard']:.1f} m", low)


if __name__ == "__main__":
    design_wind, design_level = design_hurricane()
    waves_at_the_toe(design_wind, design_level)
    three_designs()
    other_choices()
    crest(design_level)
