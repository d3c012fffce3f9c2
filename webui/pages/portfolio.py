"""Damage and loss for an uploaded inventory."""

import csv
from typing import Any

from flask import Blueprint, render_template
from flask.typing import ResponseReturnValue
from werkzeug.datastructures import MultiDict

from catalog.errors import InputError, validated
from compute.queries.portfolio.request import PortfolioInput, PortfolioResult
from webui.access import needs
from webui.charts.portfolio import portfolio_charts
from webui.display.portfolio import portfolio_report
from webui.forms import options, shared
from webui.forms.columns import column_choices, column_fields
from webui.forms.faults import faults_of
from webui.forms.fields import Arguments, DataFile, Either, Field, Group, ListField, Select, Tick
from webui.forms.pasting import with_pasted_text
from webui.language.text import _
from webui.pages.downloads import requested_download
from webui.pages.jobs import follow
from webui.state import reader
from webui.work.jobs import find_job, start_job
from webui.work.portfolios import FILE_FIELDS, PortfolioForm, portfolio_work, result_file
from webui.work.uploads import keep_uploads, takes_uploads, uploads_in

blueprint = Blueprint("portfolio", __name__)

_EXAMPLE = """id,class,code_level,occupancy,value,occupants,PGA (g),lon,lat,district
school,hazus.C1L,low,EDU1,4200000,300,0.28,129.36,36.02,harbour
clinic,hazus.C2M,moderate,COM6,9500000,120,0.31,129.38,36.05,harbour
flats,hazus.C2H,low,RES3,21000000,410,0.22,129.33,36.07,north
market,hazus.URML,pre,COM1,1300000,90,0.35,129.37,36.04,harbour
works,hazus.S3,low,IND2,6100000,60,0.18,129.40,35.99,south
house,hazus.W1,low,RES1,350000,4,0.15,129.30,36.09,north
"""
_MEANINGS = [
    *("id", "class", "record", "code_level", "occupancy", "value", "number", "contents_value"),
    *("occupants", "intensity", "site", "lon", "lat"),
]
_DISTANCE_HINT = _("To take each asset's nearest site, such as 5 km. Without it, ids are matched.")
_HAZARD = Either(
    "given",
    _("Hazard"),
    [
        Group("inventory", _("In the inventory"), []),
        Group(
            "at",
            _("One intensity for all"),
            [ListField("at", _("Intensity"), hint=_("Such as PGA=0.3 g"))],
        ),
        Group("site", _("One catalog site for all"), [shared.SITE]),
        Group(
            "hazard",
            _("Hazard curves of many sites"),
            [
                DataFile("hazard", _("Hazard curves"), several=True, pasting=False),
                Field("hazard|max_distance", _("Within"), hint=_DISTANCE_HINT),
            ],
        ),
        Group(
            "fields",
            _("Ground-motion fields"),
            [
                DataFile(
                    "fields",
                    _("Ground-motion fields"),
                    pasting=False,
                    hint=_("A row per site and event"),
                ),
                DataFile(
                    "sites",
                    _("Their sites"),
                    pasting=False,
                    hint=_("If the fields have no lon and lat"),
                ),
                Field("fields|max_distance", _("Within"), hint=_DISTANCE_HINT),
            ],
        ),
    ],
)
_FORM = Group(
    "",
    "",
    [
        DataFile(
            "file",
            _("Inventory"),
            several=True,
            hint=_("CSV, xlsx, Parquet, or an OpenQuake exposure's XML and CSV"),
        ),
        _HAZARD,
        ListField("by", _("Sum by"), hint=_("Columns, with semicolons between them")),
        Select(
            "output",
            _("Results by asset"),
            options.fixed(parquet="Parquet", geojson="GeoJSON"),
            blank="CSV",
        ),
        Group(
            "classes",
            _("Classes and losses"),
            [
                options.record_picker("mapping", _("Mapping"), "mapping", blank=_("none")),
                Field(
                    "collection",
                    _("Collection"),
                    hint=_("Of imported curves, whose ids the classes are"),
                ),
                Field("scheme", _("Scheme"), suggestions=options.class_property("scheme")),
                shared.CODE_LEVEL,
                shared.OCCUPANCY,
                Field(
                    "consequence",
                    _("Damage ratios"),
                    hint=_("A record's id, or a collection with one per class"),
                ),
                Tick("skip_unmatched", _("Leave out assets that match nothing")),
            ],
            folded=True,
        ),
        shared.more_options(
            Field("years", _("Years"), hint=_("With hazard curves. The default is 50.")),
            Field("measure", _("Measure"), suggestions=options.measures),
            Field("unit", _("Unit of the intensities"), suggestions=options.units()),
            Select(
                "value_per",
                _("A value is for"),
                options.fixed(row=_("the row"), building=_("one building")),
                blank=_("as the file says"),
            ),
            *shared.READING,
            shared.RELEASE,
        ),
    ],
)


@blueprint.get("/portfolio")
def start() -> ResponseReturnValue:
    import pandas as pd

    from compute.queries.portfolio.run import run_portfolio
    from compute.queries.portfolio.tables import inputs_at

    arguments: Arguments = MultiDict({"file_pasted": _EXAMPLE, "by": "district"})
    inputs = inputs_at(pd.DataFrame(csv.DictReader(_EXAMPLE.splitlines())), (), None, None)
    try:
        result = run_portfolio(
            reader(), PortfolioInput(by=("district",)), inputs, lambda *_chunk: None
        )
    except InputError:  # A record of the example has been retired.
        return _page(arguments)
    return _page(arguments, result, is_example=True)


@blueprint.post("/portfolio")
@needs("reader")
@takes_uploads
def submit() -> ResponseReturnValue:
    arguments = keep_uploads()
    in_use = {leaf.name for leaf in _FORM.leaves(arguments)}
    try:
        form = validated(PortfolioForm, _FORM.read(arguments) | column_choices(arguments, "file"))
        uploads = {name: uploads_in(arguments, name) for name in FILE_FIELDS if name in in_use}
        if (chosen := _HAZARD.chosen(arguments).name) in uploads and not uploads[chosen]:
            raise InputError("Choose a file.", chosen)
        work = portfolio_work(form, uploads)
    except InputError as error:
        return _page(arguments, error=error)
    return follow(start_job("Portfolio", work, "portfolio.outcome", arguments.to_dict(flat=False)))


@blueprint.get("/portfolio/<job>")
def outcome(job: str) -> ResponseReturnValue:
    found = find_job(job)
    if not found.is_finished:
        return follow(found)
    result = validated(PortfolioResult, found.status.result) if found.status.result else None
    return _page(MultiDict(found.arguments), result, found.error, job=job)


@blueprint.get("/portfolio/<job>/<name>")
def download(job: str, name: str) -> ResponseReturnValue:
    return result_file(job, name)


def _page(
    arguments: Arguments,
    result: PortfolioResult | None = None,
    error: InputError | None = None,
    **shown: Any,
) -> ResponseReturnValue:
    charts = portfolio_charts(result) if result else []
    if chart_file := requested_download(charts, "portfolio"):
        return chart_file
    page = render_template(
        "portfolio.html",
        arguments=with_pasted_text(arguments, "file"),
        fields=_FORM.fields,
        columns=column_fields(arguments, "file", _MEANINGS),
        faults=error and faults_of(error, _FORM, arguments),
        result=result,
        report=result and portfolio_report(result),
        charts=charts,
        **shown,
    )
    return page, 422 if error else 200
