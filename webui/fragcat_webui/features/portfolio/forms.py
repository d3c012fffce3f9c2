"""The form of a portfolio run."""

from fragcat_catalog.text import _
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import with_defaults
from fragcat_webui.forms.fields import DataFile, Either, Field, Group, ListField, Select, Tick

EXAMPLE = """id,class,code_level,occupancy,value,occupants,PGA (g),lon,lat,district
school,hazus.C1L,low,EDU1,4200000,300,0.28,129.36,36.02,harbour
clinic,hazus.C2M,moderate,COM6,9500000,120,0.31,129.38,36.05,harbour
flats,hazus.C2H,low,RES3,21000000,410,0.22,129.33,36.07,north
market,hazus.URML,pre,COM1,1300000,90,0.35,129.37,36.04,harbour
works,hazus.S3,low,IND2,6100000,60,0.18,129.40,35.99,south
house,hazus.W1,low,RES1,350000,4,0.15,129.30,36.09,north
"""
MEANINGS = [
    *("id", "class", "record", "code_level", "occupancy", "value", "number", "contents_value"),
    *("occupants", "intensity", "site", "lon", "lat"),
]
_DISTANCE_HINT = _("To take each asset's nearest site, such as 5 km. Without it, ids are matched.")
HAZARD = Either(
    "given",
    _("Hazard"),
    [
        Group("inventory", _("In the inventory"), []),
        Group(
            "at",
            _("One intensity for all"),
            [ListField("at", _("Intensity"), hint=_("Such as PGA=0.3 g"))],
        ),
        Group(
            "site",
            _("One catalog site for all"),
            [options.record_picker("site", _("Site"), "hazard")],
        ),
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
        HAZARD,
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
                *shared.usual("code_level", "occupancy"),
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
            Field("years", _("Years"), hint=_("With hazard curves.")),
            Field("measure", _("Measure"), suggestions=options.measures),
            Field("unit", _("Unit of the intensities"), suggestions=options.units()),
            Select(
                "value_per",
                _("A value is for"),
                options.fixed(row=_("the row"), building=_("one building")),
                blank=_("as the file says"),
            ),
            *shared.READING,
            *shared.usual("release"),
        ),
    ],
)
FORM = with_defaults(_FORM, PortfolioInput)
