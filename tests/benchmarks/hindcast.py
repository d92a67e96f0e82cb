"""Scores the losses against real earthquakes: python -m tests.benchmarks.hindcast [--more] [--figure PNG]

It fits the two numbers of risk/skill.py, scores each earthquake with those fitted to the others, and fails
if that file is out of date or a target is missed. --more adds other inputs and other earthquakes.
"""

import argparse
import csv
import os
import sys
from dataclasses import dataclass
from datetime import datetime, timedelta
from tempfile import TemporaryDirectory

import geopandas
import numpy as np
import pandas
import shapely

from microzone.risk import skill
from microzone.risk.construction import CLASSES
from microzone.risk.losses import HARMS, CasualtyRules, figures, harm
from microzone.risk.uncertainty import Uncertainty, sample_harm
from tests.benchmarks.hindcast_figure import draw
from tests.benchmarks.past_earthquakes import Replay, replay_all
from tests.needs import SHARED

LETHALITIES, SIGMAS = np.arange(5, 36) / 10, np.arange(0, 21) / 20
SAMPLES = 500


@dataclass
class Scored:
    replay: Replay
    deaths: float
    low: float
    high: float

    @property
    def real(self):
        return self.replay.real("deaths")

    @property
    def homes(self):
        return self.replay.losses.city("homes_destroyed")


def log_ratio(predicted, real):
    return np.log10((np.asarray(predicted) + 0.5) / (np.asarray(real) + 0.5))


def estimate(replay, lethality):
    return replay.losses.city(f"deaths{replay.hour}") * lethality / skill.LETHALITY


def outcomes(replay, lethality, sigma):
    ranges = replay.losses.ranges
    harms = sample_harm(ranges.curves, ranges.radius_km, Uncertainty(buildings=sigma), SAMPLES)[:, 0]
    harms[HARMS.index("deaths")] *= lethality / skill.LETHALITY
    return figures(harms, CasualtyRules())[f"deaths{replay.hour}"]


def fit(deadly):
    """The lethality with the least squared log ratio, then the sigma with the best interval score: the width
    of the ranges, plus ten times what they miss by, in logs."""
    real = [each.real("deaths") for each in deadly]

    def misfit(lethality):
        return np.sum(log_ratio([estimate(each, lethality) for each in deadly], real) ** 2)

    def interval_score(sigma):
        ends = np.log10(
            0.5 + np.array([np.percentile(outcomes(e, lethality, sigma), [10, 90]) for e in deadly])
        )
        (low, high), tolls = ends.T, np.log10(0.5 + np.array(real))
        return np.sum(high - low + 10 * (np.maximum(low - tolls, 0) + np.maximum(tolls - high, 0)))

    lethality = min(LETHALITIES, key=misfit)
    return lethality, min(SIGMAS, key=interval_score)


def scored(replay, lethality=skill.LETHALITY, sigma=skill.BUILDINGS_SIGMA):
    low, high = np.percentile(outcomes(replay, lethality, sigma), [10, 90]).round()
    return Scored(replay, estimate(replay, lethality), low, high)


def left_out(replays):
    deadly = [each for each in replays if each.real("deaths")]
    return [scored(replay, *fit([each for each in deadly if each is not replay])) for replay in replays]


def scores(results):
    deadly = [each for each in results if each.real]
    ratios = log_ratio([each.deaths for each in deadly], [each.real for each in deadly])
    homes = log_ratio([e.homes for e in results], [e.replay.real("homes_destroyed") for e in results])
    return {
        "deadly": len(deadly),
        "within 3 times": int(np.sum(abs(ratios) <= np.log10(3))),
        "within 10 times": int(np.sum(abs(ratios) <= 1)),
        "RMS of log10": round(float(np.sqrt(np.mean(ratios**2))), 2),
        "median ratio": round(float(10 ** np.median(ratios)), 2),
        "within the range": sum(bool(each.low <= each.real <= each.high) for each in deadly),
        "harmless": len(results) - len(deadly),
        "most deaths in a harmless one": max(round(each.deaths) for each in results if not each.real),
        "harmless with over 10": sum(round(each.deaths) > 10 for each in results if not each.real),
        "with a count of homes": int(np.isfinite(homes).sum()),
        "homes within 10 times": int(np.sum(abs(homes) <= 1)),
    }


def faults(found, fitted):
    count = found["deadly"]
    stated = skill.DEADLY_EARTHQUAKES, skill.WITHIN_3_TIMES, skill.WITHIN_10_TIMES, skill.WITHIN_RANGE
    measured = count, found["within 3 times"], found["within 10 times"], found["within the range"]
    checks = {
        "risk/skill.py has the fitted numbers": np.allclose(fitted, (skill.LETHALITY, skill.BUILDINGS_SIGMA)),
        "risk/skill.py has the scores": stated == measured,
        "40% within 3 times": found["within 3 times"] >= 0.4 * count,
        "75% within 10 times": found["within 10 times"] >= 0.75 * count,
        "RMS under 0.85": found["RMS of log10"] < 0.85,
        "median ratio from 0.5 to 2": 0.5 <= found["median ratio"] <= 2,
        "70 to 90% within the range": 0.7 <= found["within the range"] / count <= 0.9,
        "no harmless earthquake over 10 deaths": found["most deaths in a harmless one"] <= 10,
        "70% of homes within 10 times": found["homes within 10 times"]
        >= 0.7 * found["with a count of homes"],
    }
    return [name for name, holds in checks.items() if not holds]


def scores_on_shakemaps(replays):
    """The losses apart from our shaking: EXPO-CAT's people at each intensity, in the homes of the district
    nearest the epicentre. Kashmir's people there include Pakistan's, and its toll does not."""
    districts = geopandas.read_file(SHARED / "reference/hindcast/districts.gpkg")[["code", "geometry"]]
    homes = pandas.read_csv(SHARED / "reference/hindcast/districts.csv").set_index("code")
    ratios = []
    for each in replays:
        people = np.array([each.real(f"people_mmi{degree}") for degree in (5, 6, 7, 8, "9plus")])
        if not each.real("deaths") or np.isnan(people).any() or each.row["toll_covers"] != "IN NP":
            continue
        epicentre = shapely.Point(each.real("lon"), each.real("lat"))
        code = districts["code"][shapely.distance(districts.geometry.values, epicentre).argmin()]
        shares = homes.loc[code, list(CLASSES)].to_numpy(float)
        people = np.outer(shares / shares.sum(), people)
        harms = harm(np.arange(5.0, 10), people, people, np.array(0.0), skill.LETHALITY).sum(axis=1)
        ratios.append(log_ratio(figures(harms, CasualtyRules())[f"deaths{each.hour}"], each.real("deaths")))
    return {"deadly": len(ratios), "ratios": (10 ** np.sort(ratios)).round(2).tolist()}


def other_earthquakes(known):
    """EXPO-CAT's others in mainland India and Nepal that killed or reach Mw 5. A blank is taken as none."""
    dates = {replay.row["utc"][:10] for replay in known}
    text = (SHARED / "reference/hindcast/expocat_south_asia.csv").read_text(encoding="utf-8")
    for row in csv.DictReader(text.splitlines()):
        deaths, on_islands = (
            float(row["ShakingDeaths"] or 0),
            float(row["Lon"]) > 91 and float(row["Lat"]) < 15,
        )
        wanted = row["CountryCode"] in ("IN", "NP") and (deaths or float(row["Magnitude"]) >= 5)
        if wanted and row["Time"][:10] not in dates and not on_islands and float(row["Lat"]) > 8:
            local = datetime.fromisoformat(row["Time"]) + timedelta(hours=5.5)
            place = {
                "magnitude": row["Magnitude"],
                "lon": row["Lon"],
                "lat": row["Lat"],
                "depth_km": row["Depth"],
            }
            when = {"id": row["EventID"], "utc": row["Time"], "local_time_ist": str(local)}
            yield {**place, **when, "deaths": str(deaths), "toll_covers": "IN NP"}


def print_table(results):
    print("| Earthquake | Mw | Real deaths | Estimate (range) | Real homes destroyed | Estimate |")
    print("|---|---|---|---|---|---|")
    for each in results:
        row, homes = each.replay.row, each.replay.real("homes_destroyed")
        title = row["id"].replace("-", " ").title()
        toll = f"{each.real:,.0f} | {each.deaths:,.0f} ({each.low:,.0f} to {each.high:,.0f})"
        destroyed = f"{homes:,.0f} | {each.homes:,.0f}" if homes > 0 else " | "
        print(f"| {title} | {row['magnitude']} | {toll} | {destroyed} |")


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--more", action="store_true")
    parser.add_argument("--figure", metavar="PNG", help="draw predicted against real, as in the docs")
    args = parser.parse_args()
    replays = list(replay_all(SHARED))
    fitted, results = fit([each for each in replays if each.real("deaths")]), left_out(replays)
    print_table(results)
    print(f"\nFitted to all: lethality {fitted[0]:g}, buildings_sigma {fitted[1]:g}")
    print(f"Each left out of the fit: {scores(results)}")
    injured = [each for each in replays if each.real("injuries") > 0 < each.real("deaths")]
    ours = [each.losses.city(f"injuries{each.hour}") for each in injured]
    ratios = log_ratio(ours, [each.real("injuries") for each in injured])
    near = f"{sum(abs(ratios) <= 1)} of {len(ours)} within 10 times"
    print(f"Injuries of every severity: median ratio {10 ** np.median(ratios):.1f}, {near}")
    if args.figure:
        draw(results, args.figure)
    if args.more:
        print(f"On ShakeMap's intensities: {scores_on_shakemaps(replays)}")
        bare = left_out(list(replay_all(SHARED, assumed_vs30=False, epicentre_only=True)))
        print(f"From the epicentre alone, on 400 m/s, refitted: {scores(bare)}")
        print(f"The same with the product's numbers: {scores([scored(each.replay) for each in bare])}")
        others = [scored(each) for each in replay_all(SHARED, list(other_earthquakes(replays)))]
        print_table([each for each in others if each.real or each.deaths > 10])
        print(f"EXPO-CAT's other earthquakes: {scores(others)}")
    if failed := faults(scores(results), fitted):
        sys.exit(f"Not met: {'; '.join(failed)}")


if __name__ == "__main__":
    with TemporaryDirectory() as cache:
        os.environ["MICROZONE_CACHE"] = cache
        main()
