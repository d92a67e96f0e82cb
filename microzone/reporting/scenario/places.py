"""Facilities ranked by their shaking, and places for relief camps and stores."""

from collections.abc import Mapping
from functools import partial

import geopandas
import numpy as np
import shapely

from microzone.arrays import Floats
from microzone.engine.tiles import Tiles
from microzone.grid.cells import Cells
from microzone.results.content import ResultTable, Section
from microzone.results.numbers import listing, rough_count, significant
from microzone.risk.camps import camp_category
from microzone.risk.relief import STORE_REACH, ground_safety, rank_sites

_SHOWN = 15
_BLOCKS_PER_REACH = 10


def rank_facilities(tiles: Tiles, facilities: geopandas.GeoDataFrame) -> Section:
    ranked = _with_values(tiles, facilities)
    ranked = ranked.sort_values(["intensity", "pga_surface_g"], ascending=False, kind="stable")
    ranked.insert(0, "rank", np.arange(1, len(ranked) + 1))
    ranked.insert(1, "rank_in_type", ranked.groupby("type").cumcount() + 1)
    ranked = ranked.round({"intensity": 1})
    add_places(tiles, "facilities", ranked)
    worst = ranked.sort_values(["rank_in_type", "rank"]).head(_SHOWN)
    rows = [
        [p["name"], p["type"], p["ward_name"], f"{p['intensity']:.1f}".replace("nan", "not known")]
        for _, p in worst.iterrows()
    ]
    words = (
        "Facilities are ranked by the shaking of the ground that they stand on. How each is built is not "
        "known, and the list may be incomplete. facilities.csv has them all."
    )
    table = ResultTable(
        ["Facility", "Type", tiles.job.study.area_word.capitalize(), "Intensity"],
        rows,
        "Facilities shaken hardest, of each type",
    )
    return Section("Facilities", [words, table])


def _candidates(
    tiles: Tiles, facilities: geopandas.GeoDataFrame | None, towns: geopandas.GeoDataFrame | None
) -> tuple[geopandas.GeoDataFrame, str]:
    study, wards = tiles.job.study, tiles.job.city.wards
    if facilities is not None:
        found = {
            kind: camp_category(kind, study.impact.camp_types) for kind in sorted(set(facilities["type"]))
        }
        hosts = facilities.assign(category=facilities["type"].map(found)).dropna(subset="category")
        if len(hosts):
            words = "The candidates are the study's schools, halls, shelters and open grounds."
            if refused := [kind for kind, category in found.items() if not category]:
                words += f" These types are not used: {listing(refused, 12)}. impact.camp_types can add one."
            return hosts, words
    lacking = "The study lists no schools or open grounds, so the candidates are"
    if towns is not None and len(towns):
        columns = {"name": towns["name"], "type": "town", "ward_name": towns["district"]}
        return geopandas.GeoDataFrame(columns, geometry=towns.geometry), f"{lacking} the towns."
    columns = {
        "name": "Centre of " + wards["name"],
        "type": f"{study.area_word} centre",
        "ward_name": wards["name"],
    }
    middles = geopandas.GeoDataFrame(columns, geometry=wards.representative_point())
    return middles, f"{lacking} the centres of the {study.area_word}s."


def rank_relief_sites(
    tiles: Tiles, facilities: geopandas.GeoDataFrame | None, towns: geopandas.GeoDataFrame | None
) -> Section:
    reach_m = 1000 * tiles.job.study.impact.relief_reach_km
    hosts, candidates = _candidates(tiles, facilities, towns)
    sites = _with_values(tiles, hosts)
    if left := int(sites["intensity"].isna().sum()):
        tiles.job.record.warn(f"Candidates for relief whose shaking is unknown are left out ({left:,}).")
        sites = sites[sites["intensity"].notna()]
    if sites.empty:
        return Section("Relief", ["No candidate place stands on ground whose shaking is known."])
    unknown = np.full(len(sites), np.nan)
    safety = ground_safety(
        *(np.asarray(sites.get(name, unknown)) for name in ("intensity", "liquefaction_index", "slope_deg"))
    )
    places_m = shapely.get_coordinates(sites.geometry.values)
    blocks = np.concatenate(tiles.gather(partial(_displaced_blocks, reach_m / _BLOCKS_PER_REACH)))
    camps, stores, near = rank_sites(places_m, safety, blocks[:, :2], blocks[:, 2], reach_m)
    sites.insert(0, "rank", camps)
    sites.insert(1, "store_rank", stores)
    sites = sites.assign(ground_safety=safety.round(2), displaced_in_reach=significant(near, 2).round())
    sites = sites.sort_values("rank").round({"intensity": 1})
    add_places(tiles, "relief_sites", sites)
    reach = f"{reach_m / 1000:g} km"
    shown = sites.head(_SHOWN)[["name", "ward_name", "ground_safety", "displaced_in_reach", "store_rank"]]
    rows = [[name, ward, f"{safe:.2f}", rough_count(n), store] for name, ward, safe, n, store in shown.values]
    words = (
        f"{candidates} A camp scores by the safety of its ground (0 to 1) times the displaced people within "
        f"{reach}, in a straight line, even across a river. A store gives safety twice the weight and "
        f"reaches {STORE_REACH} times as far. The best sites are kept apart from each other. Inspect a "
        "place before using it: its size, buildings, roads and flooding are not known. Where its "
        "liquefaction or slope is not known, the mean of the other places is used."
    )
    if "slope" not in tiles.layers:
        level = (
            "The study has no slope, so relief sites are scored as if the ground were level. In the hills, "
            "check each for landslides before using it."
        )
        tiles.job.record.warn(level)
        words += f" {level}"
    columns_shown = [
        "Place",
        tiles.job.study.area_word.capitalize(),
        "Ground safety",
        f"Displaced within {reach}",
        "Rank for storing supplies",
    ]
    return Section("Relief", [words, ResultTable(columns_shown, rows, "Candidate places for relief camps")])


def _with_values(tiles: Tiles, places: geopandas.GeoDataFrame) -> geopandas.GeoDataFrame:
    columns = {
        "intensity": "intensity",
        "pga_surface": "pga_surface_g",
        "liquefaction_index": "liquefaction_index",
        "slope": "slope_deg",
    }
    x_m, y_m = shapely.get_coordinates(places.geometry.values).T
    found = tiles.at(x_m, y_m, [name for name in columns if name in tiles.layers])
    digits = {"intensity": 5}  # rounded further once it has set the order
    return places.assign(**{columns[name]: significant(x, digits.get(name, 3)) for name, x in found.items()})


def add_places(tiles: Tiles, name: str, places: geopandas.GeoDataFrame) -> None:
    lon, lat = tiles.job.city.grid.to_lonlat(*shapely.get_coordinates(places.geometry.values).T)
    table = places.drop(columns="geometry").assign(lon=np.round(lon, 5), lat=np.round(lat, 5))
    tiles.job.record.vectors[name] = places
    tiles.job.record.tables[name] = ResultTable(list(table.columns), table.astype(object).to_numpy().tolist())


def _displaced_blocks(block_m: float, cells: Cells, known: Mapping[str, Floats]) -> Floats:
    """Rows of east, north and people, each at the middle of a block of cells."""
    across, up = (np.floor(metres / block_m).astype(int) for metres in cells.xy_m)
    _, block = np.unique(across * 2**32 + up, return_inverse=True)
    x_m, y_m = (np.bincount(block, metres) / np.bincount(block) for metres in cells.xy_m)
    return np.column_stack([x_m, y_m, np.bincount(block, np.nan_to_num(known["displaced"]))])
