"""The form of a portfolio run."""

from fragcat_catalog.text import _, term
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_webui.forms import options, shared
from fragcat_webui.forms.derived import asking, with_defaults
from fragcat_webui.forms.fields import DataFile, Either, Field, Group, ListField, Select, Tick

EXAMPLE = """id,class,code_level,occupancy,value,occupants,SA(0.3) (g),SA(1.0) (g),lon,lat,district
school,hazus.C1L,low,EDU1,4200000,300,0.70,0.28,129.36,36.02,harbour
clinic,hazus.C2M,moderate,COM6,9500000,120,0.78,0.31,129.38,36.05,harbour
flats,hazus.C2H,low,RES3,21000000,410,0.55,0.22,129.33,36.07,north
market,hazus.URML,pre,COM1,1300000,90,0.88,0.35,129.37,36.04,harbour
works,hazus.S3,low,IND2,6100000,60,0.45,0.18,129.40,35.99,south
house,hazus.W1,low,RES1,350000,4,0.38,0.15,129.30,36.09,north
"""
MEANINGS = [
    *("id", "class", "record", "code_level", "occupancy", "value", "number", "contents_value"),
    *("nonstructural_value", "occupants", "night", "day", "area", "structure", "storeys"),
    *("year_built", "intensity", "site", "place", "site_class", "lon", "lat"),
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
            "by_place",
            _("The catalog's maps, at each asset"),
            [*shared.usual("site_class")],
        ),
        Group(
            "shakemap",
            _("A ShakeMap"),
            [DataFile("shakemap", _("ShakeMap"), pasting=False, hint=_("Its grid.xml, from USGS"))],
        ),
        Group(
            "raster",
            _("A raster, such as a flood map"),
            [
                DataFile("raster", _("Raster"), pasting=False, hint=_("A GeoTIFF")),
                Field(
                    "raster|measure",
                    _("What it holds"),
                    hint=_("Such as flood depth"),
                    suggestions=options.measures,
                ),
                Field("raster|unit", _("Its unit"), suggestions=options.units()),
                Field("band", _("Band"), hint=_("If it has several")),
            ],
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
                    hint=_("A row per site and event, or lon, lat and one event's intensities"),
                ),
                DataFile(
                    "sites",
                    _("Their sites"),
                    pasting=False,
                    hint=_("If the fields have no lon and lat"),
                ),
                Field("fields|max_distance", _("Within"), hint=_DISTANCE_HINT),
                Field("events", _("Number of events"), hint=_("If some have no row")),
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
            hint=_(
                "CSV, xlsx, Parquet, GeoJSON or a GeoPackage. Or all the files of a shapefile, an "
                "OpenQuake exposure or an OpenQuake job."
            ),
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
                Select(
                    "time_of_day",
                    _("Occupants by"),
                    options.named("time_of_day", "day", "transit", "average"),
                    blank=term("time_of_day", "night"),
                ),
                Field(
                    "value_per_m2", _("Value of 1 m² of floor"), hint=_("If there are no values")
                ),
                Tick("skip_unmatched", _("Leave out assets that match nothing or have no data")),
                Tick("no_data_as_zero", _("Take assets with no intensity as undamaged")),
            ],
            folded=True,
        ),
        Group(
            "rules",
            _("Classes from structure, use and year"),
            asking(PortfolioInput)("class_rule", "code_rule", "region", "ubc_zone"),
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
            *shared.usual("rule", "steps_per_interval"),
            *shared.READING,
            Field("layer", _("Layer"), hint=_("When a GeoPackage has several")),
            Field("crs", _("Coordinate system"), hint=_("If a GIS file states none: EPSG:5186")),
            *shared.usual("release", "earlier_rule"),
        ),
    ],
)
FORM = with_defaults(_FORM, PortfolioInput)
