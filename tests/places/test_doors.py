"""A place at the command line, in the API and on the pages."""

import html
import re
from urllib.parse import urlencode

import pytest

from tests.support.doors import Command

# Recomputed for low-code C1L and pre-code URML in zone I on S4, with the repair costs of RES3.
C1L_LOSS, URML_LOSS, C1L_COMPLETE = 8.817e-4, 1.521e-3, 3.432e-4
OWNER = {"place": "포항시 북구", "material": "concrete", "storeys": 4, "year_built": 1995}


def page(client, path, language="en", **arguments):
    headers = {"Accept-Language": language}
    return client.get(f"{path}?{urlencode(arguments)}", headers=headers, follow_redirects=True)


@pytest.fixture(params=["command", "api", "page"])
def ask(request, client, sqlite_db):
    def by_command(name, arguments, inputs):
        options = [word for key, v in inputs.items() for word in (f"--{key.replace('_', '-')}", v)]
        values = [
            one
            for value in arguments.values()
            for one in (value if isinstance(value, list) else [value])
        ]
        return Command(sqlite_db).json(name, *values, *options)

    def by_api(name, arguments, inputs):
        return client.post(f"/api/v1/queries/{name}", json=arguments | inputs).json

    def by_page(name, arguments, inputs):
        given = arguments | inputs | {"format": "json"}
        if classes := given.pop("classes", None):
            pairs = zip(*(one.split("=") for one in classes), strict=True)
            given |= dict(zip(["classes_class", "classes_code_level"], pairs, strict=True))
        return client.get(f"/{name}?{urlencode(given, doseq=True)}").json

    door = {"command": by_command, "api": by_api, "page": by_page}[request.param]
    return lambda name, arguments, **inputs: door(name, arguments, inputs)


def test_every_question_takes_a_place(ask):
    site, use = {"place": "Seoul", "site_class": "S4"}, {"occupancy": "RES3"}
    assert ask("place", {"place": "Seoul"})["sa_short_g"][5] == pytest.approx(0.748)
    lookup = ask("lookup", {"class": "hazus.C1L"}, code_level="low", **site, **use)
    risk = ask("risk", {"id": "hazus.C1L.low.sd"}, **site)
    rates = [lookup["annual_rate"][-1], risk["annual_rate"][-1]]
    assert rates == pytest.approx([C1L_COMPLETE] * 2, rel=0.002)

    ranking = ask("rank", {"classes": ["hazus.C1L=low", "hazus.URML=pre"]}, **site, **use)
    curves = {"before": "hazus.URML.pre.sd", "after": "hazus.C1L.low.sd"}
    change = ask("benefit-cost", curves, value=1, cost=1, **site, **use)
    losses = [one["annual_loss_ratio"] for one in ranking["ranking"]]
    losses += [change["annual_loss_before"], change["annual_loss_after"]]
    assert losses == pytest.approx([URML_LOSS, C1L_LOSS] * 2, rel=0.002)

    costs = {"floor_area": "50000 ft2", "occupants": 100, "unit_cost": 2.5}
    retrofit = ask("retrofit", {"family": "memphis-hospital"}, **site, **costs)
    for result in (lookup, risk, ranking, change, retrofit):
        assert "korea.hazard-map@1" in result["records"]
        assert any("design values for a whole zone" in one for one in result["warnings"])


def test_a_places_name_works_as_a_site(command):
    result = command.json("lookup", "hazus.C1L", "--code-level", "low", "--site", "Seoul")
    assert result["annual_rate"][-1] == pytest.approx(C1L_COMPLETE, rel=0.002)


def test_the_terminal_leads_with_a_sentence(command):
    asked = ["--code-level", "low", "--place", "Seoul", "--occupancy", "RES3", "--value", "4e5"]
    lead = command("lookup", "hazus.C1L", *asked).output.splitlines()[1]
    assert lead.startswith("The chance of heavy damage in 50 years is ")
    assert "repairs cost 0.088 % to 0.13 % (350 to 520) of the building's value a year" in lead


def test_a_lookup_that_fits_several_classes_shows_them_side_by_side(client):
    response = page(client, "/lookup", **OWNER, by="words", **{"class": "hazus.W1"})
    assert response.request.path == "/building"
    assert "7 classes fit" in response.text


def test_a_lookup_is_not_redirected_if_that_would_drop_an_input(client):
    response = page(client, "/lookup", **OWNER, by="words", occupants=20)
    assert (response.request.path, response.status_code) == ("/lookup", 422)
    assert "Hazus C1M" in response.text


def test_a_figure_links_to_its_full_answer(client):
    text = page(client, "/building", **OWNER).text
    links = re.findall(r'<a href="(/lookup\?[^"]*)#result">([\d.]+)</a>', text)
    assert len(links) == 7 * 5
    for address, figure in links[::13]:
        full = client.get(html.unescape(address), follow_redirects=True)
        assert f"The chance of heavy damage in 50 years is {figure} %" in full.text


@pytest.mark.parametrize(
    ("arguments", "korean"),
    [
        ({"place": "고성군"}, "해당하는 장소가 여럿입니다"),
        ({"place": "포향"}, "이름의 장소가 없습니다"),
        ({"site_class": "D"}, "스펙트럼이 있는 지반 종류는"),
    ],
)
def test_an_error_offers_a_link_that_settles_it(client, arguments, korean):
    refused = page(client, "/building", "ko", **OWNER | arguments)
    alert = refused.text.partition('role="alert"')[2].partition("</div>")[0]
    assert korean in alert
    address = html.unescape(re.search(r'href="([^"#]*)', alert)[1])
    assert client.get(address, follow_redirects=True).status_code == 200


def test_suggestions_are_in_the_language_typed(client):
    def suggested(text):
        return page(client, "/place/suggestions", text=text).json

    assert suggested("포항")[:3] == [f"경상북도 포항시{part}" for part in ("", " 남구", " 북구")]
    assert suggested("los an") == ["Los Angeles, California, United States"]
    assert suggested("") == []


def test_the_spectra_chart_has_the_plateau(client):
    rows = page(client, "/place", place="Seoul", return_periods=2400, download="spectra").text
    assert max(float(row.rpartition(",")[2]) for row in rows.splitlines()[1:]) == pytest.approx(
        0.748
    )


@pytest.mark.parametrize("question", ["lookup", "risk"])
def test_a_place_says_that_it_has_no_floods(command, question):
    refused = command(question, "jrc.residential-buildings.asia", "--place", "Seoul")
    assert "A place has earthquake hazard only. Give the flood depth" in refused.output
