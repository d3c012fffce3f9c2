"""Real files from each program. Each is imported, or refused for a stated reason."""

import json

import pandas as pd
import pytest

import fragcat
from tests.support.samples import SAMPLES, sample

LOGISTIC, MAPPING, METADATA = "logistic regression", "mapping set", "metadata of a pelicun table"
# The number of records, counted in the file, or words of the reason.
OUTCOMES = {
    "hazard/lisbon_pga_poe50yr_headerless.csv": "`frequency`",
    "hazard/oq_mean_PGA.csv": 13,
    "hazard/oq_mean_SA1.0_multisite.csv": 21,
    "hazard/oq_nrml05_pga.xml": 1,
    "hazard/usgs_uht_2014_los_angeles.json": 3,
    "incore/ParametricFragilityCurve_refactored.json": LOGISTIC,
    "incore/PeriodBuildingFragilityCurve_refactored.json": "`parameter` to num_stories",
    "incore/PeriodStandardFragilityCurve_refactored.json": 1,
    "incore/StandardFragilityCurve_refactored.json": 1,
    "incore/conditionalStandardFragilityCurve.json": "with a jump",
    "incore/expected_values.json": "not a fragcat export",
    "incore/fragility_curve.json": "surgeLevel and waveHeight",
    "incore/fragility_mappingset.json": MAPPING,
    "incore/local_mapping.json": MAPPING,
    "incore/local_mapping_new_format.json": MAPPING,
    "incore/parametricFragilityCurve.json": LOGISTIC,
    "incore/periodStandardFragilityCurve.json": 1,
    "incore/services_legacy_fragility_list.json": 2,
    "nrml/consequence05.xml": 3,
    "nrml/consequences_by_taxonomy.csv": 20,
    "nrml/frag04_continuous_nodamage.xml": 2,
    "nrml/frag04_discrete_nepal.xml": 5,
    "nrml/frag05_continuous_multi_imt.xml": 32,
    "nrml/frag05_discrete_nepal.xml": 5,
    "nrml/frag05_discrete_no_nodamage.xml": 9,
    "nrml/vuln04_ln_pga.xml": 13,
    "nrml/vuln05_bt_mmi.xml": 27,
    "nrml/vuln05_ln_multi_imt.xml": 60,
    "nrml/vuln05_pm.xml": 1,
    "pelicun/LICENSE.txt": "No heading row",
    "pelicun/fema_p58_consequence_repair.csv": 368,
    "pelicun/fema_p58_fragility.csv": 764,
    "pelicun/fema_p58_fragility.json": METADATA,
    "pelicun/hazus51_hurricane_fitted_fragility.csv": 259,
    "pelicun/hazus61_eq_building_consequence_repair.csv": 168,
    "pelicun/hazus61_eq_building_consequence_repair.json": METADATA,
    "pelicun/hazus61_eq_building_fragility.csv": 323,
    "pelicun/hazus61_eq_building_fragility.json": METADATA,
    "pelicun/hazus61_flood_loss_repair.csv": 203,
    "pelicun/hazus61_water_multilinear_cdf_fragility.csv": 4,
}


def test_every_sample_has_an_expected_outcome():
    folders = [sample(name) for name in ("hazard", "incore", "nrml", "pelicun")]
    found = {path.relative_to(SAMPLES).as_posix() for one in folders for path in one.iterdir()}
    assert found == set(OUTCOMES)


@pytest.mark.parametrize(("name", "outcome"), OUTCOMES.items())
def test_a_sample(catalog, name, outcome):
    try:
        report = catalog.import_file(sample(name))
        said = " ".join(report["warnings"])
    except fragcat.InputError as error:
        report, said = {"created": 0}, str(error)
    if isinstance(outcome, str):
        assert (report["created"], outcome in said) == (0, True), said
    else:
        assert report["created"] == outcome
        assert catalog.import_file(sample(name))["unchanged"] == outcome


def test_the_bare_lisbon_curve_imports_once_it_is_explained(catalog):
    path = sample("hazard/lisbon_pga_poe50yr_headerless.csv")
    assert catalog.import_file(path, measure="PGA", unit="g", years=50)["created"] == 1


def test_pyincore_s_own_expected_value(catalog):
    expected = json.loads(sample("incore/expected_values.json").read_text())[-1]
    (item,) = catalog.import_file(sample(f"incore/{expected['file']}"))["items"]
    found = catalog.query("damage", id=item["record"], at=expected["hazard"]["0.2 sec Sa"])
    assert found["exceedance"][0] == pytest.approx(expected["LS_0"], abs=1e-9)


@pytest.mark.parametrize(
    ("case", "options"),
    [("continuous", {}), ("discrete", {}), ("interpolation", {"steps_per_interval": 4})],
)
def test_openquake_s_classical_damage(catalog, case, options):
    folder = sample("oq_cases/classical_damage/case_1")
    curve, site = (
        catalog.import_file(folder / name, status="published")["items"][0]["record"]
        for name in (f"fragility_model_{case}.xml", f"hazard_curves_{case}.csv")
    )
    exceeded = catalog.risk(curve, site, years=100, rule="openquake", **options)["probability"]
    expected = pd.read_csv(folder / "expected" / f"damage_{case}.csv", skiprows=1).iloc[0, 4:]
    by_state = -pd.Series([1, *exceeded, 0]).diff()[1:]
    assert by_state.tolist() == pytest.approx(expected.tolist(), rel=1e-5)
