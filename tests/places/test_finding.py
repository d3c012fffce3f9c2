"""Finding a place by its name or its coordinates."""

import csv

import pytest

import fragcat
from fragcat_catalog.seeding.folder import SEED_DATA

POHANG = "Buk-gu, Pohang, Gyeongsangbuk-do, South Korea"


def found(catalog, place, **options):
    return catalog.query("place", place=place, **options)["place"]


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        *(
            (typed, POHANG)
            for typed in ("포항시 북구", "포항시북구", "경북 포항 북구", "pohang buk-gu", POHANG)
        ),
        ("36.10, 129.35", POHANG),
        ("36.10°N 129.35°E", POHANG),
        ("Seoul", "Seoul, South Korea"),
        ("서울특별시 중구", "Jung-gu, Seoul, South Korea"),
        ("37.498,127.060", "Gangnam-gu, Seoul, South Korea"),
        ("강원특별자치도 고성군", "Goseong-gun, Gangwon-do, South Korea"),
        ("Cheorwon", "Cheorwon-gun, Gangwon-do, South Korea"),
        ("Napoli", "Naples, Campania, Italy"),
        ("forli", "Forlì, Emilia-Romagna, Italy"),
        ("로스앤젤레스", "Los Angeles, California, United States"),
        ("New York", "New York, New York, United States"),
    ],
)
def test_a_place_is_found_as_people_write_it(shipped, typed, name):
    assert found(shipped, typed)["name"] == name


@pytest.mark.parametrize(
    ("typed", "count"), [("고성군", 2), ("Goseong", 2), ("중구", 6), ("Gwangju", 2), ("제주도", 2)]
)
def test_a_name_that_fits_several_lists_them_and_each_then_works(shipped, typed, count):
    with pytest.raises(fragcat.AmbiguousError) as error:
        found(shipped, typed)
    names = {found(shipped, one.inputs["place"])["name"] for one in error.value.candidates}
    assert len(names) == count


def test_the_two_goseongs_are_in_different_zones(shipped):
    at_500_years = [
        shipped.place(f"{province} 고성군", site_class="S1").loc[500, "pga_g"]
        for province in ("강원도", "경상남도")
    ]
    assert at_500_years == pytest.approx([0.07, 0.11])


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        ("Seuol", "Seoul, South Korea"),
        ("포향", "경상북도 포항시"),
        ("경상북도 포항시 북구 흥해읍 한동로 558", "경상북도 포항시 북구"),
    ],
)
def test_a_misspelling_gets_a_suggestion(shipped, typed, meant):
    with pytest.raises(fragcat.NotFoundError) as error:
        found(shipped, typed)
    assert meant in error.value.suggestions


@pytest.mark.parametrize(
    "typed",
    [
        *("Cagliari", "39.22,9.12", "38.47,14.95"),  # Sardinia and Lipari.
        *("34.40,129.30", "39.03,125.75", "35.0,124.0"),  # Tsushima, Pyongyang and the sea.
        *("Denver", "Naples, FL", "32.72,-117.16", "37.80,-122.27", "0,0"),
    ],
)
def test_a_place_outside_the_data_is_refused_with_what_to_do(shipped, typed):
    with pytest.raises(fragcat.NotFoundError, match="import its USGS or OpenQuake") as error:
        found(shipped, typed)
    assert error.value.field == "place"


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("129.35,36.10", "latitude comes first"),
        ("13.42,42.33", "latitude comes first: 42.33,13.42"),
        ("36,10 129,35", "decimal points"),
        ("36°06'N 129°21'E", "decimal points"),
    ],
)
def test_wrong_coordinates_name_the_cause(shipped, typed, cause):
    with pytest.raises(fragcat.InputError, match=cause):
        found(shipped, typed)


def test_a_point_near_a_city_says_how_far_it_is(shipped):
    result = shipped.query("place", place="34.10,-118.25", site_class="D")
    assert any("5.6 km away" in warning for warning in result["warnings"])  # 0.05° of latitude.


def test_every_district_is_found_by_both_names_and_has_its_zones_hazard(shipped):
    """So a class has one answer in each zone, and the test of every class needs only two places."""
    with (SEED_DATA / "korea/places.csv").open(encoding="utf-8", newline="") as file:
        districts = [row for row in csv.DictReader(file) if row["boundary"]]
    assert (len(districts), sum(row["zone"] == "II" for row in districts)) == (250, 13)
    for row in districts:
        english = ", ".join(filter(None, [row["name"], *row["within"].split(";"), "South Korea"]))
        korean = found(shipped, english)["korean_name"]
        result = shipped.query("place", place=korean, site_class="S1")
        assert result["place"]["name"] == english
        assert result["pga_g"][3] == pytest.approx({"I": 0.11, "II": 0.07}[row["zone"]])


def test_a_result_pins_its_map(each_catalog):
    before = each_catalog.query("place", place="Seoul", site_class="S1")
    assert before["records"] == ["korea.hazard-map@1"]
    content = each_catalog.show("korea.hazard-map")["content"]
    content["model"]["zones"][0]["pga_g"][3] = 0.12
    each_catalog.save("korea.hazard-map@1", content, reason="A new edition")
    for pin, expected in [([], 0.12), (before["records"], 0.11)]:
        again = each_catalog.query("place", place="Seoul", site_class="S1", pin=pin)
        assert again["pga_g"][3] == pytest.approx(expected)


def test_two_maps_of_one_place_are_not_guessed_between(catalog):
    catalog.clone("usa.hazard-map", "ours.map", reason="Test")
    with pytest.raises(fragcat.InputError, match="Set `pin` to the one"):
        found(catalog, "34.05,-118.25")
    with pytest.raises(fragcat.InputError, match="Set `pin` to the one"):
        found(catalog, "Seattle")
    assert found(catalog, "Seattle", pin=["ours.map@1"])["hazard_map"] == "ours.map@1"


@pytest.mark.parametrize(
    ("id", "spoil", "cause"),
    [
        ("korea", lambda c: c["model"]["zones"][0]["pga_g"].reverse(), "must rise"),
        ("korea", lambda c: c["places"][0].update(zone="III"), "no zone 'III'"),
        ("korea", lambda c: c["places"][30].update(boundary="POINT(1 2)"), "well-known text"),
        ("korea", lambda c: c.update(default_site_class="S6"), "default site class"),
        ("usa", lambda c: c["model"].update(soil_factors=[]), "has no Fa"),
        ("italy", lambda c: c["model"]["nodes"].update(x="45 9 0.1 0.2"), "needs 9 values"),
        ("italy", lambda c: c["model"]["nodes"].update(x="45 9" + " 0.1" * 27), "must rise"),
    ],
)
def test_a_broken_map_is_refused(shipped, id, spoil, cause):
    content = shipped.show(f"{id}.hazard-map")["content"]
    spoil(content)
    with pytest.raises(fragcat.InputError, match=cause):
        shipped.query("check", content=content)
