"""The pages that list and show records, and their citations."""

import csv
import html
import io
import re

import pytest

import fragcat
from fragcat_catalog.seeding.collections import shipped_collections
from fragcat_webui.pages.calculations import PAGES, menu
from tests.support.records import add, fragility, lognormal, table

KOREAN = {"Accept-Language": "ko"}


def words_on(response):
    assert response.status_code == 200
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", response.text)).split())


def links_on(response):
    return [html.unescape(link) for link in re.findall(r'href="([^"]*)"', response.text)]


@pytest.fixture
def ours(sqlite_db):
    with fragcat.open(sqlite_db) as catalog:
        yield catalog


def test_the_page_and_the_terminal_show_parameters_and_a_curve(client, command):
    page = client.get("/records?text=C1L+low+code+PGA")
    assert "PGA (g) 0.12 0.15 0.27 0.45 0.64" in words_on(page)
    assert page.text.count("<polyline") == 4
    lines = command("search", "C1L low code PGA").stdout.splitlines()
    assert re.match(r"\S+ +PGA \(g\) +0.12 +0.15 +0.27 +0.45 +0.64 +▁.*█ +Hazus C1L", lines[-1])


def test_the_copied_table_has_every_digit_and_no_formula(client, ours):
    name = '=1+1\t"zinc" <b>'
    add(ours, "ours.a", fragility(lognormal(0.123456789, 0.5), name=name))
    page = client.get("/records?text=zinc").text
    copied = html.unescape(re.search(r'<pre class="to-copy"[^>]*>(.*?)</pre>', page, re.S)[1])
    [row] = csv.DictReader(io.StringIO(copied), dialect="excel-tab")
    assert row["name"] == '\'=1+1 "zinc" <b>'
    assert list(row.values())[-3:] == ["g", "0.123456789", "0.5"]
    assert "<b>" not in page


@pytest.mark.parametrize("curve", [lognormal(1, 400), lognormal(1e-300, 1e-300)])
def test_an_extreme_curve_is_still_listed(client, ours, curve):
    add(ours, "ours.a", fragility(curve, name="Zinc"))
    assert "Zinc" in words_on(client.get("/records?text=zinc"))
    assert client.get("/api/v1/records?text=zinc").json["total"] == 1


def test_a_vulnerability_curves_median_does_not_pass_for_a_ratio(client):
    assert "50 % damage at" in words_on(client.get("/records?text=flood"))


def test_a_suggestion_and_a_group_lead_on(client):
    assert "/records?text=masonry" in links_on(client.get("/records?text=masonary"))
    page = client.get("/records?text=5+storey+infilled+concrete&scheme=esrm20")
    assert "and 21 variants" in words_on(page)
    listed = client.get(next(link for link in links_on(page) if "variants_of" in link))
    assert "22 records" in words_on(listed)


def test_a_class_page_is_its_data_sheet(client):
    page = client.get("/records/hazus.C1L")
    text = words_on(page)
    assert "low code 0.12 0.64 0.15 0.64 0.27 0.64 0.45 0.64" in text
    assert "high code 0.90 0.81 1.80 0.84 5.40 0.86 14.4 0.81" in text
    assert "high code 0.391 0.250 9.387 0.749" in text
    assert page.text.count("data-chart=") == 4 * 4 + 1
    assert {"/records/nema.C1L1", "/records/nema.C1L2"} <= set(links_on(page))
    assert any(link.startswith("/records/esrm20.CR_LFM") for link in links_on(page))
    assert client.get("/records/hazus.C1L?download=set-1-3").text.count("complete") > 50


def test_a_counterpart_goes_by_the_structure_and_not_by_the_code(client):
    links = links_on(client.get("/records/nema.C2M"))
    assert "/records/hazus.C3M" in links
    assert "/records/hazus.C2M" not in links


def test_a_data_sheet_says_which_links_lead_nowhere(client, ours):
    ours.retire("hazus.C1L.low.pga", reason="Test")
    text = words_on(client.get("/records/hazus.C1L"))
    assert "no published record hazus.C1L.low.pga" in text
    assert "0.12 0.64 0.15 0.64 0.27" not in text


def test_a_curve_links_to_its_class_and_its_siblings(client):
    links = set(links_on(client.get("/records/hazus.C1L.low.pga")))
    ends = ["", ".high.pga", ".pre.pga", ".low.sd", ".low.nsa", ".low.capacity"]
    assert {f"/records/hazus.C1L{end}" for end in ends} <= links
    assert "/records/hazus.C1L.high.sd" not in links
    assert "36 classes use it" in words_on(client.get("/records/hazus.contents"))


def test_a_step_shows_both_of_its_points(client, ours):
    add(ours, "ours.step", fragility(table([0.1, 0.3, 0.3, 0.6], [0, 0.2, 0.7, 1])))
    assert "0.1 0 0.3 0.2 0.3 0.7 0.6 1" in words_on(client.get("/records/ours.step"))


def test_each_collection_has_a_page(client, ours):
    add(ours, "a/b.one", fragility(lognormal(1, 0.5), provenance={"source": "S", "licence": "CC0"}))
    add(ours, "a/b.two", fragility(lognormal(1, 0.5)))
    pages = [link for link in links_on(client.get("/collections")) if "/collections/" in link]
    assert len(pages) == len(shipped_collections()) + 1
    texts = {page.rpartition("/")[2]: words_on(client.get(page)) for page in pages}
    assert "CC BY 4.0" in texts["esrm20"]
    assert "none of its records" in texts["simcenter"]
    assert "CC0 1 record not stated 1 record" in texts["a%2Fb"]
    missing = client.get("/collections/hasus")
    assert (missing.status_code, "hazus" in missing.text) == (404, True)


@pytest.mark.parametrize(
    "path",
    [
        "/records?text=C1L",
        "/records/hazus.C1L",
        "/records/hazus.C1L.low.pga",
        "/history/hazus.C1L.low.pga",
        "/compare",
        "/damage",
        "/collections/hazus",
    ],
)
def test_a_korean_page_has_korean_record_names(client, path):
    names = re.compile(r"structure by PGA|moment frame, 1-3 storeys")
    assert names.search(words_on(client.get(path)))
    shown = re.sub(
        r'<pre.*?</pre>|data-english=".*?"', "", client.get(path, headers=KOREAN).text, flags=re.S
    )
    assert not names.search(shown)


def test_bibtex_names_the_source_and_the_revision(client, command):
    entry = command("show", "debris-flow.URML", "--bibtex").stdout
    assert entry == client.get("/records/debris-flow.URML?download=bibtex").text
    assert entry.startswith("@misc{fragcat:debris-flow.URML:1,")
    assert "author = {Choi, S. H. and Ham, H. J. and Lee, S.}" in entry
    assert "year = {2020}" in entry
    european = command("show", "esrm20.MUR_LWAL-DNO_H1", "--bibtex").stdout
    assert "author = {Romão, X. and others}" in european
    assert "doi = {10.5281/zenodo.4062410}" in european
    assert "fragcat record debris-flow.URML@1, content hash" in entry
    assert client.get("/compare?download=bibtex").text.count("author = {{FEMA Hazus}}") == 4


def test_bibtex_keeps_text_as_text_and_credits_a_revision_to_its_author(command, ours):
    content = fragility(lognormal(1, 0.5), name=r"50% } \input{x}")
    add(ours, "우리.a b", content)
    ours.save("우리.a b@1", content | {"description": "New"}, reason="Test", author="kim")
    entry = command("show", "우리.a b", "--bibtex").stdout
    assert re.match(r"@misc\{[\w.:-]+,\n  author = \{\{kim\}\}", entry, re.ASCII)
    assert r"50\% \textbraceright{} \textbackslash{}input\textbraceleft{}x" in entry
    assert entry.count("{") == entry.count("}")


def test_every_calculation_answers_one_question(client):
    groups = menu()
    assert "Other questions" not in groups
    assert sorted(item.name for own in groups.values() for item in own) == sorted(
        [*PAGES, "portfolio"]
    )
    links = links_on(client.get("/intensity"))
    assert {"/damage", "/risk", "/benefit-cost"} <= set(links)
    assert "/demand-distribution" not in links
