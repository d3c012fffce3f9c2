"""OpenQuake jobs, run in one command."""

import json
import math
import shutil

import pandas as pd
import pytest

from fragcat import InputError
from tests.gis import files
from tests.support.jobs import finished
from tests.support.samples import sample

JOB = """\
[general]
description = Two towns
calculation_mode = scenario_risk
master_seed = 42
[inputs]
exposure_file = assets/exposure.xml
gmfs_csv = fields.csv
sites = 11 45, 10 45
structural_vulnerability_file = structure.xml
contents_vulnerability_file = contents.xml
occupants_vulnerability_file = people.xml
"""
EXPOSURE = """\
<nrml><exposureModel id="e"><conversions><costTypes>
<costType name="structural" type="per_asset" unit="EUR"/>
<costType name="contents" type="aggregated" unit="EUR"/>
</costTypes></conversions><assets>assets.csv</assets></exposureModel></nrml>
"""
ASSETS = """\
id,lon,lat,taxonomy,number,structural,contents,day,night,transit,town
a,10.01,45,W,2,500,100,10,40,10,west
b,11,45.01,W,1,3000,200,100,10,10,east
"""
FIELDS = "sid,eid,gmv_PGA\n0,0,0.1\n0,1,0.3\n1,0,0.4\n1,1,0.6\n"


def vulnerability(category, **slopes):
    """Each curve's loss ratio is its slope times the PGA."""
    curves = "".join(
        f'<vulnerabilityFunction id="{name}" dist="LN"><imls imt="PGA">0.01 1</imls>'
        f"<meanLRs>{slope / 100} {slope}</meanLRs><covLRs>0 0</covLRs></vulnerabilityFunction>"
        for name, slope in slopes.items()
    )
    model = f'<vulnerabilityModel id="v" lossCategory="{category}">{curves}</vulnerabilityModel>'
    return f'<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">{model}</nrml>'


@pytest.fixture
def job(tmp_path):
    """The mean PGA is 0.2 g in the west, and 0.5 g in the east."""
    (folder := tmp_path / "job").joinpath("assets").mkdir(parents=True)

    def write(text=JOB, **others):
        for name, content in {
            "job.ini": text,
            "assets/exposure.xml": EXPOSURE,
            "assets/assets.csv": ASSETS,
            "fields.csv": FIELDS,
            "structure.xml": vulnerability("structural", W=1, V=0.5),
            "contents.xml": vulnerability("contents", W=0.5, V=0.5),
            "people.xml": vulnerability("occupants", W=0.1, V=0.1),
            **{name.replace("_", "."): content for name, content in others.items()},
        }.items():
            (folder / name).write_text(content)
        return folder / "job.ini"

    return write


def totals(found):
    return [found.attrs["totals"][name] for name in ("loss", "contents_loss", "deaths")]


def said(found):
    return " ".join(found.attrs["warnings"])


def test_every_loss_type_in_one_command_with_the_catalog_unchanged(job, command, tmp_path):
    path = job(JOB + "aggregate_by = town\nminimum_asset_loss = 5\n")
    before = command.json("search")["total"]
    found = command.json("portfolio", path, "--out", tmp_path / "r.csv")
    assert [found["totals"][n] for n in ("loss", "contents_loss", "deaths")] == pytest.approx(
        [200 + 1500, 10 + 50, 0.02 * 20 + 0.05 * 40]
    )
    assert [group["group"] for group in found["by"]["town"]] == ["east", "west"]
    assert "may differ: minimum_asset_loss." in found["warnings"][0]
    assert "no mean damage or loss: master_seed." in found["warnings"][1]
    assert (found["records"], command.json("search")["total"]) == ([], before)
    manifest = json.loads((tmp_path / "r.csv.manifest.json").read_text())
    assert len({one["sha256"] for one in manifest["inputs"]}) == 7


def test_the_time_of_day_and_an_option_that_overrides_it(job, shipped):
    path = job(JOB + "time_event = day\n")
    assert totals(shipped.portfolio(path))[2] == pytest.approx(0.2 + 5)
    found = shipped.portfolio(path, time_of_day="night")
    assert totals(found)[2] == pytest.approx(0.8 + 0.5)
    assert "may differ: time_event" in said(found)


@pytest.mark.parametrize(
    "setting", ["map.csv", dict.fromkeys(["structural", "contents", "occupants"], "map.csv")]
)
def test_a_mapping_with_weights(job, shipped, setting):
    path = job(
        JOB + f"taxonomy_mapping_csv = {setting}\n",
        map_csv="taxonomy,conversion,weight\nW,W,0.5\nW,V,0.5\n",
    )
    assert totals(shipped.portfolio(path))[:2] == pytest.approx([0.75 * 1700, 60])


def test_damage_with_consequences(job, shipped):
    fragility = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5">
    <fragilityModel id="f" lossCategory="structural"><limitStates>down</limitStates>
    <fragilityFunction id="W" format="discrete"><imls imt="PGA">0.01 1</imls>
    <poes ls="down">0.01 1</poes></fragilityFunction></fragilityModel></nrml>"""
    text = JOB.replace("_risk", "_damage").partition("structural_vul")[0]
    text += "structural_fragility_file = f.xml\nconsequence_file = {'taxonomy': 'c.csv'}\n"
    ratios = "taxonomy,consequence,loss_type,down\nW,losses,structural,0.6\n"
    found = shipped.portfolio(job(text, f_xml=fragility, c_csv=ratios))
    assert found["p_down"].tolist() == pytest.approx([0.2, 0.5])
    assert found.attrs["total_loss"] == pytest.approx(0.6 * 1700)


def test_assets_outside_the_region_are_left_out(job, shipped):
    found = shipped.portfolio(job(JOB + "region = 9 44, 10.5 44, 10.5 46, 9 46\n"))
    assert (found["id"].tolist(), found.attrs["total_loss"]) == (["a"], pytest.approx(200))
    assert "1 asset is outside the job's region" in said(found)


def test_the_number_of_fields_counts_only_if_the_file_has_gaps(job, shipped):
    text = JOB + "number_of_ground_motion_fields = 4\n"
    found = shipped.portfolio(job(text))
    assert found.attrs["total_loss"] == pytest.approx(1700)
    assert "may differ: number_of_ground_motion_fields" in said(found)
    with_gaps = job(text, fields_csv=FIELDS.replace(",1,", ",2,"))
    assert shipped.portfolio(with_gaps).attrs["total_loss"] == pytest.approx(850)


def test_a_hazard_that_was_computed_elsewhere_or_is_a_shakemap(job, shipped):
    path = job(JOB.replace("gmfs_csv", "rupture_model_file"))
    assert shipped.portfolio(path, at="PGA=0.1 g").attrs["total_loss"] == pytest.approx(400)
    files.shakemap(path.with_name("grid.xml"), [9, 12], [44, 46], {"PGA": ("%g", lambda *__: 10)})
    uri = "shakemap_uri = {'kind': 'usgs_xml', 'grid_url': 'grid.xml'}"
    found = shipped.portfolio(job(JOB.replace("gmfs_csv = fields.csv", uri)))
    assert found.attrs["total_loss"] == pytest.approx(400)


def test_a_zip_file_of_a_job(job, shipped, tmp_path):
    folder = job(hazard_ini="[general]\ncalculation_mode = scenario\n").parent
    packed = shutil.make_archive(tmp_path / "packed", "zip", tmp_path, folder.name)
    assert shipped.portfolio(packed).attrs["total_loss"] == pytest.approx(1700)


def test_uploads_are_found_by_name_and_never_on_the_server(job, client):
    path = job()

    def outcome(paths):
        sent = {"file": [(one.open("rb"), one.name) for one in paths]}
        return finished(client, client.post("/api/v1/portfolios", data=sent))

    every = list(path.parent.rglob("*.*"))
    assert outcome(every)["result"]["total_loss"] == pytest.approx(1700)
    job(JOB.replace("fields.csv", str(path.with_name("fields.csv"))))
    assert "is missing" in str(outcome([one for one in every if one.name != "fields.csv"]))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("scenario_risk", "event_based_risk", "calculation_mode is 'event_based_risk'"),
        ("gmfs_csv", "rupture_model_file", "no gmfs_csv, so its hazard would have to be computed"),
        ("scenario_risk", "classical_risk", "no hazard_curves_csv"),
        ("scenario_risk", "scenario_damage", "needs structural_fragility_file"),
        ("fields.csv", "absent.csv", "needs absent.csv, which is missing"),
        ("= structure.xml", "= people.xml", "people.xml: The job names it for structure"),
        ("master_seed = 42", "taxonomy_mapping_csv = {'structural': 'a'}", "type but contents"),
        ("11 45,", "11 145,", "sites cannot be '11 145'"),
        ("master_seed = 42", "sites = 1 2", "sets sites twice"),
        ("master_seed = 42", "region = 1 1, 2 2, 1 2", "No asset is in the job's region"),
        ("master_seed = 42", "asset_hazard_distance = 0.9", "within 0.9 km"),
        ("master_seed = 42", "asset_hazard_distance = {'default': f()}", "cannot be"),
    ],
)
def test_a_job_that_cannot_be_run_says_why(job, shipped, old, new, words):
    with pytest.raises(InputError, match=words):
        shipped.portfolio(job(JOB.replace(old, new)))


def test_a_job_takes_nothing_from_the_catalog(job, shipped):
    with pytest.raises(InputError, match="Leave `collection` out"):
        shipped.portfolio(job(), collection="hazus")


def test_openquake_s_rule_in_closed_form(job, shipped):
    # The curve's two points stand for the events below and above 0.505 g, where p is 0.2.
    curves = "# investigation_time=50, imt='PGA'\nlon,lat,poe-0.01,poe-1\n10,45,0.3,0.1\n"
    text = JOB.replace("scenario", "classical").replace("gmfs_csv", "hazard_curves_csv")
    path = job(text + "asset_hazard_distance = 99\n", fields_csv=curves)
    found = shipped.portfolio(path, rule="openquake")
    any_loss, total_loss = 1 - 0.7 / 0.9, 1 - 0.8 / 0.9
    largest = 0.01 * any_loss + 0.99 * (any_loss + total_loss) / 2
    assert 50 * found.attrs["total_loss"] == pytest.approx(4000 * largest)


@pytest.mark.parametrize("name", ["discrete", "continuous", "interpolation"])
def test_openquake_s_classical_damage(shipped, name):
    folder = sample("oq_cases/classical_damage/case_1")
    found = shipped.portfolio(folder / f"job_{name}.ini", rule="openquake")
    expected = pd.read_csv(folder / f"expected/damage_{name}.csv", skiprows=1).iloc[0, 4:]
    assert found.filter(regex="^p_").iloc[0].tolist() == pytest.approx(expected.tolist(), rel=1e-5)


def test_openquake_s_classical_risk(shipped):
    folder = sample("oq_cases/classical_risk/case_2")
    expected = pd.read_csv(folder / "expected/avg_losses-mean.csv", skiprows=1)["structural"][0]
    found = shipped.portfolio(folder / "job_risk.ini", rule="openquake")
    assert 50 * found.attrs["total_loss"] == pytest.approx(expected, rel=1e-5)
    exact = shipped.portfolio(folder / "job_risk.ini")
    assert "lrem_steps_per_interval" in said(exact)
    assert "conditional_loss_poes" in said(exact)


def test_openquake_s_benefit_cost_job_gives_the_loss_before_the_retrofit(shipped):
    folder = sample("oq_cases/classical_bcr/case_1")
    found = shipped.portfolio(folder / "job_risk.ini", rule="openquake")
    expected = pd.read_csv(folder / "expected/bcr-structural.csv").iloc[0, 4]
    assert 50 * found.attrs["total_loss"] == pytest.approx(expected, rel=1e-5)
    assert "structural_vulnerability_retrofitted_file" in said(found)


def test_openquake_s_scenario_damage_within_its_sampling_noise(shipped):
    folder = sample("oq_cases/scenario_damage/case_2")
    found = shipped.portfolio(folder / "job_risk.ini").set_index("id")
    expected = pd.read_csv(folder / "expected/dmg_by_asset.csv", skiprows=1, index_col=0)
    for name, asset in found.iterrows():
        noise = math.sqrt(asset["number"] / 4 / 10)
        ours = asset[["p_none", "p_LS1", "p_LS2"]] * asset["number"]
        assert ours.tolist() == pytest.approx(expected.loc[name].iloc[3:].tolist(), abs=3 * noise)
