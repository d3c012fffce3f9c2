"""The pages as a browser with no JavaScript gets them."""

import csv
import io
import math

import pytest
from scipy import stats

from fragcat_webui.pages.calculations import PAGES
from tests.support.records import add, fragility, table, with_first_median

C1L = "hazus.C1L.low.pga"
POINTS = "given=points&points_return_period=475&points_intensity=100&points_unit=gal&measure=PGA"


def chart_rows(response):
    return list(csv.reader(io.StringIO(response.data.decode("utf-8-sig"))))


def test_every_kind_of_shipped_record_has_a_page_with_working_links(client, shipped):
    found = shipped.search().select_dtypes(exclude="float").reset_index().fillna("")
    for id in found.groupby(["kind", "source", "measure"])["id"].last():
        page = client.get(f"/records/{id}")
        assert f"fragcat record {id}@1" in page.text
        for link in page.text.split('class="button quiet" href="')[1:]:
            url = link.split('"')[0].replace("&amp;", "&")
            assert client.get(url, follow_redirects=True).status_code == 200, url


def test_a_result_url_pins_its_revisions_for_ever(client, catalog):
    asked = "/lookup?class=hazus.C1L&code_level=low&at=0.12&at_unit=g&at_measure=PGA"
    saved = client.get(asked).location
    assert f"pin={C1L}@1" in saved
    catalog.save(f"{C1L}@1", with_first_median(catalog, C1L, 0.06), reason="Test")
    assert "50.00 %" in client.get(saved).text
    assert "50.00 %" not in client.get(asked, follow_redirects=True).text


def test_only_the_chosen_kind_of_hazard_is_read(client):
    second = "points_return_period=2475&points_intensity=0.2+g"
    url = f"/lookup?class=hazus.C1L&code_level=low&site=memphis.sa&at=9&{POINTS}&{second}"
    events = client.get(f"{url}&format=json").json["damage_at_return_periods"]
    assert [event["intensity"]["value"] for event in events] == pytest.approx([100 / 980.665, 0.2])


def test_a_rejected_form_keeps_what_was_typed_and_marks_the_field(client):
    page = client.get(f"/risk?id={C1L}&site=korea-harbour.pga&years=fifty")
    assert page.status_code == 422
    assert 'name="years" value="fifty" aria-invalid="true"' in page.text
    assert page.text.count('aria-invalid="true"') == 1


def test_a_charts_csv_holds_the_curve(client):
    heading, *rows = chart_rows(client.get(f"/records/{C1L}?download=curves"))
    assert heading[1] == "Peak ground acceleration (g)"
    x, y = zip(*((float(x), float(y)) for name, x, y in rows if name == "complete"), strict=True)
    assert y == pytest.approx(stats.lognorm(0.64, scale=0.45).cdf(x))
    assert max(y) > 0.9


def test_a_comparison_converts_to_the_first_records_unit(client):
    ids = "id=hazus.C1L.low.sd&id=nema.C1L1.displacement"
    heading, *rows = chart_rows(client.get(f"/compare?{ids}&state=slight&download=comparison"))
    x, y = zip(
        *((float(x), float(y)) for name, x, y in rows if name.startswith("nema")), strict=True
    )
    assert heading[1].endswith("(in)")
    assert y == pytest.approx(stats.lognorm(0.71, scale=34.4 / 25.4).cdf(x))


@pytest.mark.parametrize(
    ("ids", "status", "said"),
    [
        ([C1L, "hazus.C1L.low.sd"], 422, "is on PGA, but hazus.C1L.low.sd is on SD"),
        ([C1L, "korea-harbour.pga"], 422, "do not share axes"),
        (["hazus.C1L"], 422, "building class"),
        (
            ["hazus.C1L.low.capacity", "hazus.W1.low.capacity"],
            200,
            "hazus.W1.low.capacity, capacity",
        ),
        (["memphis-hospital.brace-0", "memphis-hospital.brace-20"], 200, "T = 0.544 s"),
        (["debris-flow.URML", "debris-flow.C2M"], 200, "Mean damage ratio"),
    ],
)
def test_what_can_be_compared(client, ids, status, said):
    page = client.get("/compare", query_string={"id": ids}, follow_redirects=True)
    assert page.status_code == status
    assert said in page.text


def test_users_text_stays_text(client, catalog):
    content = fragility(table([0.1, 1], [0, 0.3]), name="<script>alert(1)</script>")
    content["limit_states"][0]["name"] = "=1+1'><script>"
    add(catalog, 'x"; <script>', content)
    for url in ['/records/x"; <script>', "/records?text=script", '/damage?id=x"; <script>&at=1']:
        page = client.get(url, follow_redirects=True)
        assert page.status_code == 200
        assert "<script>" not in page.text
    download = client.get('/records/x"; <script>?download=curves')
    assert chart_rows(download)[1][0] == "'=1+1'><script>"
    assert download.headers["Content-Disposition"] == "attachment; filename=x_script-r1-curves.csv"


def test_an_unknown_record_links_to_near_ones(client):
    page = client.get("/records/hazus.C1L.lwo.pga")
    assert page.status_code == 404
    assert f'href="/records/{C1L}"' in page.text


def test_every_calculation_opens_with_an_example_and_links_to_its_method(client):
    for calculation in PAGES.values():
        page = client.get(f"/{calculation.name}")
        assert page.status_code == 200
        assert "data-chart" in page.text or 'class="picture"' in page.text
        name, heading = calculation.method.split("#")
        assert f'id="{heading}"' in client.get(f"/manual/{name}").text


def test_a_class_with_no_curve_on_the_sites_measure_is_told_what_to_do(client):
    page = client.get("/lookup?class=nema.C1L1&site=korea-harbour.pga").text
    assert '<p class="fault">nema.C1L1 has no structural curve on PGA' in page
    assert "Give a place or a spectrum instead" in page


def test_the_lookup_draws_the_hazard_that_it_converted(client):
    ask = "class=nema.C1L1&site=memphis.sa&conversion=equal-displacement&period=1"
    _, *rows = chart_rows(client.get(f"/lookup?{ask}&download=hazard"))
    _, *own = chart_rows(client.get("/records/memphis.sa?download=hazard"))
    _, sa, rate = next(row for row in own if row[0] == "T = 1 s")
    sd_mm = 1000 * float(sa) * 9.80665 / (2 * math.pi) ** 2
    assert [*map(float, rows[0][1:])] == pytest.approx([sd_mm, float(rate)])
