"""The record forms, as a browser with no JavaScript sends them."""

import html
from html.parser import HTMLParser

import pytest
from werkzeug.datastructures import MultiDict

from fragcat_catalog.records import MODELS, parse_record
from fragcat_catalog.seeding.shipped import shipped_records
from fragcat_webui.features.editor.form import arguments_of, record_from
from tests.support.records import (
    PGA,
    add,
    building_class,
    fragility,
    hazard_table,
    lognormal,
    record,
    table,
    vulnerability,
    with_first_median,
)

C1L = "hazus.C1L.low.pga"
UNUSUAL = [
    fragility(
        lognormal(0.1 + 0.2, 0.5),
        {"form": "normal", "mean": 0.5, "std": 0.1},
        {"form": "weibull", "scale": 0.9, "shape": 3},
        table([0, 1, 2], [0, 0.2, 1]),
        measure={"name": "roof acceleration", "unit": "ft/s2"},
        no_damage_limit=0,
        valid_range={"lower": 0, "clamp": True},
        description="Two\nlines, <b>",
        aliases=["a, b; c"],
    ),
    vulnerability(table([0.1, 1], [0, 0.4]), spread={"distribution": "beta", "covs": [0, 0.3]}),
    vulnerability(lognormal(0.4, 0.6)),
    hazard_table([0.1, 0.2, 0.3], [1e-2, 1e-7, 0]),
    building_class("X", [{"record": "a", "weight": 0.7}, {"record": "b@2", "weight": 0.3}]),
    record(
        "consequence",
        quantity="loss",
        unit="KRW",
        model={"form": "by state", "states": ["a"], "rows": [{"name": "all", "values": [0]}]},
    ),
]
UNUSUAL += [
    record("mapping", entries=[{"code": "A/1", "record": "hazus.W1", "code_level": "low"}]),
    fragility(
        {"form": "unfinished", "median": 2},
        lognormal(1, 0.4),
        incomplete=True,
        medians_out_of_order=True,
        extras={"Demand-Offset": "1"},
    ),
    vulnerability(
        table([0.1, 1], [0.25, 1]),
        outcomes=[
            {"damage_ratio": 0, "probabilities": [0.75, 0]},
            {"damage_ratio": 1, "probabilities": [0.25, 1]},
        ],
    ),
    hazard_table([0.1, 0.2], [1e-2, 1e-3]) | {"location": {"longitude": 0, "latitude": -3.5}},
    *(
        record("consequence", quantity="repair time", unit="day", model=model)
        for model in [
            {
                "form": "by state",
                "states": ["a"],
                "rows": [{"name": "x", "values": [2], "stds": [0]}],
            },
            {"form": "tabulated", "demand": PGA, "demands": [0, 1], "losses": [0, 30]},
            {
                "form": "unit costs",
                "costs": [
                    {"state": "DS1", "long_lead_time": False},
                    {"state": "DS2", "family": "normal", "values": [9, 6], "quantities": [1, 5]},
                ],
            },
        ]
    ),
]
UNUSUAL[0]["limit_states"][1]["description"] = "Wide cracks; spalling"
UNUSUAL[0]["limit_states"][0]["weights"] = [0.87, 0.13]


class EditorForm(HTMLParser):
    """The values that the page's editor would submit."""

    def __init__(self, page):
        super().__init__()
        self.pairs, self._inside, self._open = [], False, None
        self.feed(page)

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self._inside |= tag == "form" and "data-preview" in found
        if not self._inside:
            return
        if tag == "input" and (found["type"] not in ("radio", "checkbox") or "checked" in found):
            self.pairs.append([found["name"], found["value"]])
        elif tag in ("select", "textarea"):
            self.pairs.append([found["name"], None if tag == "select" else ""])
            self._open = tag
        elif tag == "option" and self._open and (self.pairs[-1][1] is None or "selected" in found):
            self.pairs[-1][1] = found.get("value", "")
            self._open = "select" if "value" in found else "option"

    def handle_data(self, data):
        if self._open in ("textarea", "option"):
            self.pairs[-1][1] += data

    def handle_endtag(self, tag):
        if tag in ("select", "textarea", "option") and self._open:
            self._open = "select" if tag == "option" else None


def opened(client, url):
    page = client.get(url, follow_redirects=True)
    return page.request.full_path, MultiDict(EditorForm(page.text).pairs)


def submit(client, url, form, step="published", **changes):
    form = form.copy()
    for name, value in {"reason": "Test", "step": step, **changes}.items():
        form.setlist(name, value if isinstance(value, list) else [value])
    return client.post(url, data=form)


def test_every_shipped_record_survives_its_form():
    for id, shipped in shipped_records().items():
        assert record_from(shipped.kind, arguments_of(shipped), shipped) == shipped, id


def test_an_edit_changes_only_what_was_typed(client, catalog):
    ids = catalog.search().reset_index().groupby(["kind", "source"])["id"].last().tolist()
    ids += [add(catalog, f"unusual/{n}", content) for n, content in enumerate(UNUSUAL)]
    for id in [*ids, "memphis-hospital.economic-loss"]:
        url, form = opened(client, f"/edit/{id}")
        assert submit(client, url, form, name="Renamed").status_code == 303, id
        assert [change["field"] for change in catalog.diff(f"{id}@1", id)["changes"]] == ["name"]


NEW = {
    "fragility": {
        "limit_states_name": ["a", "b"],
        "limit_states_median": ["0.2", "0.4"],
        "limit_states_beta": ["0.5", "0.5"],
    },
    "code rule": {"rows_code_level": ["pre", "low"], "rows_from_year": ["", "1990"]},
    "class rule": {"rows_classes": ["hazus.C1 30; hazus.C2 70 %", "hazus.W1"]},
    "mapping": {"entries_code": "Mine", "entries_record": C1L},
    "vulnerability": {"curve.median": "0.4", "curve.beta": "0.6"},
    "hazard": {
        "curve.points_intensity": ["0.1", "0.2"],
        "curve.points_return_period": ["475", "2475"],
    },
    "building class": {"asset.scheme": "ours", "asset.code": "A", "served_by_record": C1L},
    "demand model": {
        "a": "0.01",
        "b": "1",
        "beta": "0.3",
        "demand.name": "drift",
        "demand.unit": "ratio",
    },
    "capacity": {
        f"{p}_point.{q}": v
        for p, v in [("yield", "1"), ("ultimate", "2")]
        for q in ("displacement", "acceleration")
    },
    "consequence": {"unit": "%", "model.rows_state": ["a", "b"], "model.rows_value": ["10", "100"]},
}


@pytest.mark.parametrize("kind", [kind for kind in MODELS if kind != "hazard map"])
def test_each_kind_can_be_created(client, catalog, kind):
    url, form = opened(client, f"/new?kind={kind}")
    typed = {"id": "ours.one", "name": "One", "provenance.source": "Us", **NEW[kind]}
    assert submit(client, url, form, **typed).location == "/records/ours.one"
    assert parse_record(catalog.show("ours.one")["content"]).kind == kind


@pytest.mark.parametrize(
    ("typed", "marked", "message"),
    [
        (
            {"limit_states_beta": ["0.6", "0", "0.6", "0.6"]},
            'value="0" aria-label="β, row 2" aria-invalid',
            "Row 2, β: It should be greater than 0",
        ),
        (
            {"limit_states_median": ["9", "1", "2", "3"]},
            'value="9" aria-label="Median, row 1" aria-invalid',
            "is below that of slight",
        ),
        ({"measure.unit": "cm"}, 'name="measure.unit" aria-invalid', "does not fit PGA"),
        (
            {"provenance.source": ""},
            'name="provenance.source" value="" aria-invalid',
            "Short name: A value is required",
        ),
        ({"reason": ""}, 'name="reason" value="" aria-invalid', "must not be empty"),
    ],
)
def test_an_error_blocks_saving_and_keeps_the_typing(client, catalog, typed, marked, message):
    url, form = opened(client, f"/edit/{C1L}")
    page = submit(client, url, form, name="My typing", **typed)
    assert page.status_code == 422
    assert marked in page.text
    assert message in html.unescape(page.text)
    assert 'value="My typing"' in page.text
    assert len(catalog.history(C1L)["revisions"]) == 1


def test_the_second_editor_gets_a_conflict_with_both_versions(client, catalog):
    url, form = opened(client, f"/edit/{C1L}")
    catalog.save(f"{C1L}@1", with_first_median(catalog, C1L, 0.111), reason="Theirs", author="lee")
    page = submit(client, url, form, limit_states_median=["0.099", "0.15", "0.27", "0.45"])
    assert page.status_code == 409
    assert all(
        text in page.text
        for text in ["lee saved revision 2", ">0.111<", ">0.099<", 'value="0.099"']
    )

    kept = MultiDict(EditorForm(page.text).pairs)
    assert submit(client, url, kept).status_code == 409  # Pressing the button again is not enough.
    assert submit(client, url, kept, accept="2").status_code == 303
    assert catalog.parameters(f"{C1L}@2", f"{C1L}@3")["median"].tolist()[::4] == [0.111, 0.099]


def test_a_clone_opens_scaled_and_remembers_its_origin(client, catalog):
    url, form = opened(client, f"/new?origin={C1L}@1&scale=2")
    assert form.getlist("limit_states_median")[:4] == ["0.24", "0.3", "0.54", "0.9"]
    assert "exists already" in submit(client, url, form, id=C1L).text
    submit(client, url, form, id="ours.copy")
    assert catalog.show("ours.copy")["content"]["derivation"]["records"] == [f"{C1L}@1"]


def test_the_review_page_of_every_kind_opens(client, catalog):
    for id in (
        catalog.search().reset_index().groupby(["kind", "measure"], dropna=False)["id"].last()
    ):
        catalog.save(
            f"{id}@1", catalog.show(id)["content"] | {"name": "<i>"}, reason="<i>", status="draft"
        )
        for path in (
            f"/review/{id}@2",
            f"/diff?before={id}@1&after={id}@2",
            f"/history/{id}",
            f"/records/{id}@2",
        ):
            page = client.get(path)
            assert (page.status_code, "<i>" in page.text) == (200, False), path


def test_a_row_is_added_to_the_largest_class_rule(client, catalog):
    url, form = opened(client, "/edit/usa.classes")
    classes = form.getlist("rows_classes")[:-1]
    wrong = submit(client, url, form, rows_classes=[*classes, "C1 30; C2 60"])
    assert "they sum to 90" in wrong.text
    doubted = submit(client, url, form, "live", rows_classes=[*classes, "C1 30; C9 70 %"])
    assert "not in the catalog: C9." in doubted.text
    assert submit(client, url, form, rows_classes=[*classes, "C1 30; C2 70 %"]).status_code == 303
    before, after = (catalog.show(f"usa.classes@{n}")["content"]["rows"] for n in (1, 2))
    assert after == [*before, {"classes": {"C1": 30, "C2": 70}}]
