"""Model files and motion files, as people write them."""

import io
import math
import tomllib

import openpyxl
import pytest

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.model_file import model_text, read_model
from fragcat_catalog.formats.motion_file import MotionOptions, read_motion
from fragcat_catalog.validating import validated
from fragcat_compute.queries.derivations.examples import SMALL_FRAME, SMALL_SITE, example_text
from fragcat_compute.queries.derivations.frame_model import FrameModel
from fragcat_compute.queries.derivations.quantities import Measured
from fragcat_compute.queries.derivations.site_model import SiteModel
from tests.support.models import at2, changed

VALUES = [0.0, 0.12, -0.25, 0.031, -0.0004, 0.2, -0.1]


def columns(heading, mark=",", step=0.02):
    return heading + "".join(f"{at * step:g}{mark}{value}\n" for at, value in enumerate(VALUES))


def workbook():
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in [("Time [s]", "Accel [g]"), *((at / 50, value) for at, value in enumerate(VALUES))]:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def read(data, **options):
    data = data if isinstance(data, bytes) else data.encode()
    return read_motion(data, "quake", MotionOptions(**options))[0]


@pytest.mark.parametrize(
    "data",
    [
        at2(VALUES, 0.02),
        at2(VALUES, size="7    0.0200    NPTS, DT"),
        at2([*VALUES, 0, 0, 0], size="NPTS= 7, DT= .02000 SEC"),
        at2(VALUES, 0.02).replace(" -", "-").replace("\n", "\r\n").encode("utf-16"),
        at2(VALUES, 0.02).replace("Made up", "神戸").encode("cp932"),
        columns("time (s),acceleration (g)\n"),
        columns("Station 12\n\nT (SEC)   ACC (G)\n", "   "),
        columns("# t (s), a (g)\n"),
        columns("Time (ms);Acceleration (g)\n", ";", 20).replace(".", ","),
        columns("시간 (s)\t가속도 (g)\n", "\t").encode("cp949"),
        "velocity,time,acceleration (g)\n" + "".join(f"1,{r}\n" for r in columns("").split()),
        workbook(),
    ],
    ids=range(12),
)
def test_each_layout_gives_the_same_motion(data):
    motion = read(data, unit="gal")  # The file's own unit wins.
    assert (motion.time_step, motion.unit, list(motion.accelerations)) == (0.02, "g", VALUES)


def test_units_come_from_the_file_or_the_option():
    assert read(columns("", " "), unit="m/s2").unit == "m/s2"
    assert read(at2(VALUES, third="ACCELERATION IN UNITS OF CM/SEC/SEC")).unit == "cm/s2"


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (columns("", " "), "Set `unit`"),
        (columns("t (s),v (cm/s)\n"), "accelerations are needed"),
        (columns("period (s),SA (g)\n"), "spectrum"),
        (columns("time,acceleration (g)\n").replace("0.06,0.031\n", ""), "Line 5: .* evenly"),
        (columns("time,acceleration (g)\n").replace("0.031", "NaN"), "Line 5, column acc"),
        (columns("").replace("0,0.0\n", "0,n/a\n"), "Line 1, column acc"),
        (columns("time,acceleration (g)\n", step=1), "time_step"),
        (at2([100 * value for value in VALUES]), "25 g, which no earthquake has"),
        (at2([0.0] * 5), "0 g"),
        (at2(VALUES, size="NPTS= 9, DT= .01 SEC"), "promises 9 values, but 7"),
        (at2(VALUES, size="NPTS= 5, DT= .01 SEC"), "promises 5 values, but 7"),
        (at2(VALUES, size="NPTS= 7"), "Line 4 should read"),
        (at2(VALUES).replace("1.2000000E-01", "1.2000000E999"), "finite"),
        (at2(VALUES, third="VELOCITY TIME SERIES IN UNITS OF CM/S"), "velocities"),
        ("0.1\n0.2\n0.3\n", "neither a PEER AT2 file nor two columns"),
        ("", "empty"),
    ],
    ids=range(16),
)
def test_a_wrong_motion_is_refused_by_name(data, message):
    with pytest.raises(InputError, match=f"(?s)^quake: .*{message}"):
        read(data)


@pytest.mark.parametrize(
    ("text", "dimension", "si"),
    [
        ("2.5 Hz", "frequency", 5 * math.pi),
        ("2.5 rad/s", "frequency", 2.5),
        ("250 kN·m", "moment", 250e3),
        ("250kNm", "moment", 250e3),
        ("100 kip-ft", "moment", 135_581.8),
        ("4e4 kN m²", "flexural rigidity", 4e7),
        ("60 ksi", "pressure", 413.685e6),
        ("24 N/mm^2", "pressure", 24e6),
        ("120 lb/ft3", "density", 1922.22),
        ("2 GN*m/rad", "rotational stiffness", 2e9),
        ("294 gal", "acceleration", 2.94),
    ],
)
def test_units_convert(text, dimension, si):
    value = Measured.read(text, dimension)
    assert value == pytest.approx(si, 1e-5)
    assert Measured.read(value.text, dimension) == value


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"frame__storeys__0__mass": 60}, "mass: 60 has no unit"),
        ({"frame__storeys__0__mass": "600 kN"}, "not in a unit of mass"),
        ({"frame__storeys__0__height": "3500 m"}, "outside the range"),
        ({"frame__storeys__0__height": "3,5 m"}, "comma"),
        ({"frame__storeys__0__height": "1e999 m"}, "finite"),
        ({"frame__storeys__0__beams": {"width": "1 m"}}, "a width and a depth"),
        ({"frame__storeys__0__count": 200, "frame__bays": ["5 m"] * 9}, "7,600 hinges"),
        ({"materials__damping_ratio": 5}, "Write 5 % as 0.05"),
        ({"hinges__post_yeild_ratio": 0.1}, "not a known field"),
        ({"braces": {"areas": ["0 in2", "5 cm2"]}}, "same unit"),
        ({"braces": {"areas": ["5 cm2"], "bays": [2]}}, "bays end at 1"),
        ({"cases__pga": ["1 g", "0.1 g"]}, "lowest PGA"),
        ({"time_history__measure": "PGV"}, "is not PGA, SA"),
        ({"spectrum": {"plateau": 2.5}}, "corner_period"),
    ],
)
def test_a_wrong_frame_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        validated(FrameModel, changed(SMALL_FRAME, **changes))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"soil__layers__0__density": "1.9 kg/m3"}, "outside the range"),
        ({"soil__layers__0__damping_ratio": 0.05}, "only one of"),
        ({"structure__mass": "100 t"}, "or only a frequency"),
        ({"limits": [{"name": n, "displacement": d} for n, d in ("a9", "b1")]}, "no unit"),
        ({"soil__layers__0__thickness": "900 m", "soil__layers__0__velocity": "90 m/s"}, "slices"),
    ],
)
def test_a_wrong_site_is_refused(changes, message):
    with pytest.raises(InputError, match=message):
        validated(SiteModel, changed(SMALL_SITE, **changes))


@pytest.mark.parametrize(
    ("data", "message"),
    [(b"height = 3.5 m", "line 1"), (b"a = " + b"[" * 5000, "nested"), (b"#" * 300_000, "200 kB")],
    ids=range(3),
)
def test_a_file_that_is_no_model_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read_model(data)


@pytest.mark.parametrize(
    ("name", "kind"),
    [("random-vibration", FrameModel), ("time-history", FrameModel), ("site-response", SiteModel)],
)
def test_an_example_is_illustrative_and_survives_being_written_out(name, kind):
    as_saved = example_text(name).replace("\n", "\r\n").encode("utf-16")
    model = validated(kind, read_model(as_saved)[0] | {"name": 'A "방파제" \\ <b>'})
    assert model.illustrative
    assert validated(kind, tomllib.loads(model_text(model.as_json()))) == model
