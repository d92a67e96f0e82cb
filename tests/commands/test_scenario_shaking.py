"""Which shaking a scenario uses: its models, every plane of a rupture, or a ShakeMap."""

import json

import numpy as np
import pytest

import microzone
from microzone import InputError
from tests.shakemaps import grid_xml
from tests.towns import HOMES, PEOPLE, SOIL, write_town

QUICK = {"cell_size_m": 500, "workers": 1}


def run(folder, event=None, outputs="tables", **options):
    study = write_town(folder, PEOPLE, SOIL, HOMES)
    return microzone.run_scenario(study, event, folder / "out", outputs=outputs, **QUICK, **options)


def hill_town(folder, **event):
    (folder / "wards.csv").write_text("ward,lon,lat,area_km2\n1,80.2,29.9,20\n")
    (folder / "study.toml").write_text(
        'name = "Hill town"\nlayers.wards = { path = "wards.csv", id = "ward" }\n'
        "layers.population.total = 50000\nlayers.vs30.constant = 760\n"
        "layers.construction.shares = { rubble_stone = 100 }\n"
    )
    keys = {"magnitude": 5.6, "lon": 80.2, "lat": 29.9, "depth_km": 14, "mechanism": "reverse", **event}
    return microzone.run_scenario(
        folder / "study.toml", keys, folder / "out", outputs="tables", **QUICK
    ).summary


def test_a_moderate_himalayan_earthquake_damages_the_town_above_it(tmp_path):
    summary = hill_town(tmp_path)
    assert summary["figures"]["intensity"]["min"] > 6
    assert summary["figures"]["displaced"] > 1000
    assert any("differ by about two degrees" in words for words in summary["warnings"])


def test_the_rake_picks_the_kind_of_active_crust_and_an_unknown_region_lists_the_choices(tmp_path):
    found = hill_town(tmp_path, region="Active shallow crust")["figures"]["event"]["region"]
    assert found == "active shallow crust strike-slip reverse"
    with pytest.raises(InputError, match=r"crust normal; active shallow crust strike-slip reverse; subd"):
        hill_town(tmp_path, region="active shallow")


def test_a_rupture_gives_the_same_losses_however_it_is_cut_into_planes(tmp_path):
    def rupture(*polygons):
        rings = [
            [[[w, 13.1, 0], [e, 13.1, 0], [e, 13.0, 18], [w, 13.0, 18], [w, 13.1, 0]] for w, e in spans]
            for spans in polygons
        ]
        about = {"id": "a", "mag": 7.5, "lon": 78.9, "lat": 13.05, "depth": 9}
        shape = {"geometry": {"type": "MultiPolygon", "coordinates": rings}}
        (tmp_path / "rupture.json").write_text(json.dumps({"metadata": about, "features": [shape]}))
        figures = run(tmp_path, tmp_path / "rupture.json").summary["figures"]
        return figures["deaths"], figures["event"]["distance_km"]

    whole = rupture([(77.5, 79)])
    assert whole[0] > 100
    assert rupture([(78, 79), (77.5, 78)]) == pytest.approx(whole, rel=0.02)
    assert rupture([(79, 78.2)], [(77.5, 77.7)], [(77.7, 78.2)]) == pytest.approx(whole, rel=0.02)


def test_two_earthquakes_in_files_of_one_name_get_two_folders(tmp_path, monkeypatch):
    study = write_town(tmp_path, PEOPLE, SOIL, HOMES)
    monkeypatch.chdir(tmp_path)

    def folder(event_id, magnitude):
        about = {"id": event_id, "mag": magnitude, "lon": 77.7, "lat": 13.05, "depth": 9}
        (tmp_path / "rupture.json").write_text(json.dumps({"metadata": about, "features": []}))
        return microzone.run_scenario(study, "rupture.json", outputs="tables", **QUICK).folder.name

    first = folder("us1", 6)
    assert first.endswith("-rupture") and folder("us2", 6) == f"{first}-us2"
    assert folder("us1", 6.2) == first  # a revised magnitude replaces its own result


def test_a_shakemaps_folder_bears_its_earthquakes_id(tmp_path, monkeypatch):
    study = write_town(tmp_path, PEOPLE, SOIL, HOMES)
    monkeypatch.chdir(tmp_path)
    (tmp_path / "grid.xml").write_text(grid_xml(west=77.5))
    result = microzone.run_scenario(study, shakemap="grid.xml", outputs="tables", **QUICK)
    assert result.folder.name.endswith(f"-{result.summary['figures']['event']['id']}")
    assert not result.folder.name.endswith("grid")


def test_a_shakemap_replaces_the_shaking_and_is_not_amplified_again(tmp_path, cli):
    (tmp_path / "grid.xml").write_text(grid_xml(west=77.5))
    study = write_town(tmp_path, PEOPLE, SOIL, HOMES)
    flags = "--cell-size", 500, "--workers", 1, "--outputs", "rasters", "--out", tmp_path / "out"
    assert cli("scenario", study, "--shakemap", tmp_path / "grid.xml", *flags).status == 0
    found = microzone.open_result(tmp_path / "out")
    middles = found.wards.sort_values("ward")
    assert np.nanmean(found.raster("pgv_surface")) == pytest.approx(25)
    assert np.diff(middles["intensity"]) == pytest.approx(
        10 / 108.4, abs=0.005
    )  # a degree in 0.1° of longitude
    assert middles["intensity"].mean() == pytest.approx(8, abs=0.05)
    assert not {"pga_rock", "sa0p2_surface"} & {layer["name"] for layer in found.summary["layers"]}
    assert any("ShakeMap us1, version 2, which rests on obs" in words for words in found.summary["findings"])


def test_cells_off_a_shakemap_keep_the_prediction_and_a_shakemap_of_elsewhere_is_refused(tmp_path):
    (tmp_path / "grid.xml").write_text(grid_xml(west=77.6))
    summary = run(tmp_path, shakemap=tmp_path / "grid.xml").summary
    assert any("(50%) are outside the ShakeMap" in words for words in summary["warnings"])
    assert summary["figures"]["people_not_assessed"] == 0
    with pytest.raises(InputError, match="two earthquakes"):
        run(tmp_path, "coimbatore-1900", shakemap=tmp_path / "grid.xml")
    (tmp_path / "grid.xml").write_text(grid_xml(west=79))
    with pytest.raises(InputError, match="misses Testpur"):
        run(tmp_path, shakemap=tmp_path / "grid.xml")
