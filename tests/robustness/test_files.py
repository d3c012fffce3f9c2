"""Tables, motions, NRML, USGS JSON, our own JSON and models: whole, and damaged."""

import csv
import io
import json
import math
import tempfile
import tomllib
from pathlib import Path

import pytest
from hypothesis import example
from hypothesis import strategies as st
from scipy import stats

from fragcat_catalog.curation.incoming import Incoming
from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.columns import open_table, read_columns
from fragcat_catalog.formats.model_file import model_text, parse_model
from fragcat_catalog.formats.motion_file import MotionOptions, read_motion
from fragcat_catalog.formats.table_reader import ReadingOptions, read_table
from fragcat_catalog.records import canonical_json, content_hash, parse_record
from fragcat_catalog.validating import validated
from fragcat_compute.queries.derivations.examples import SMALL_FRAME, SMALL_SITE
from fragcat_compute.queries.derivations.frame_model import FrameModel
from fragcat_compute.queries.derivations.site_model import SiteModel
from tests.robustness.parsing import (
    ENCODING,
    LINE_END,
    SIZE,
    damaged,
    given,
    or_refusal,
    records_in,
)
from tests.support.models import at2
from tests.support.records import fragility, hazard_table, lognormal, table

NAME = st.text(st.sampled_from('ab ,;"|=\n<값é'), max_size=8).map(lambda text: f"x{text}y")
SHAKING = st.lists(st.integers(-999, 999).map(lambda n: n / 1024), max_size=12).map(
    lambda values: [0.25, *(round(value, 6) for value in values), -0.125]
)
STEP = st.sampled_from([0.0025, 0.005, 0.01, 0.02])
AT2 = at2([0.01, -0.12, 0.25, 0.031, -0.0004, 0.2])
COLUMNS = "time (s),acceleration (g)\n0,0.01\n0.02,-0.12\n0.04,0.25\n0.06,0.031\n"
STRIPES = "PGA (g),runs,note\n0.2,40,a\n0.45,40,b\n1.3,35,c\n"
PLAIN = "id,state,median,beta,measure,unit\nhut,slight,0.3,0.5,PGA,g\nhut,severe,0.6,0.5,PGA,g\n"
NRML = """<nrml xmlns="http://openquake.org/xmlns/nrml/0.5"><fragilityModel id="m">
<limitStates>slight</limitStates>
<fragilityFunction id="a" format="continuous" shape="logncdf">
<imls imt="SA(0.3)" minIML="0.01" maxIML="3"/><params ls="slight" mean="{}" stddev="{}"/>
</fragilityFunction>
<fragilityFunction id="b" format="discrete"><imls imt="PGA" noDamageLimit="0.05">0.1 0.5</imls>
<poes ls="slight">0.2 0.9</poes></fragilityFunction></fragilityModel>
<vulnerabilityModel id="v"><vulnerabilityFunction id="c" dist="BT"><imls imt="PGA">0.1 0.5</imls>
<meanLRs>0.1 0.6</meanLRs><covLRs>0.2 0.1</covLRs></vulnerabilityFunction></vulnerabilityModel>
<hazardCurves IMT="PGA" investigationTime="50"><IMLs>0.1 0.5</IMLs><hazardCurve>
<Point><pos>127 37</pos></Point><poEs>0.3 0.01</poEs></hazardCurve></hazardCurves></nrml>"""
_PLACE = {"imt": {"value": "SA0P2"}, "latitude": 34.0, "longitude": -118.2, "xvalues": [0.1, 0.5]}
_TOTAL = {"component": "Total", "yvalues": [0.01, 0.0002]}
USGS = json.dumps({"status": "success", "response": [{"metadata": _PLACE, "data": [_TOTAL]}]})
_MADE = {"method": "fit-stripes", "inputs": {"data": {"note": ["a", 1.5]}}}
CONTENTS = [
    fragility(lognormal(0.3, 0.5), table([0.1, 0.9], [0.0, 0.6]), derivation=_MADE),
    hazard_table([0.1, 0.5], [0.01, 0.0002]),
]
MODELS = {FrameModel: SMALL_FRAME, SiteModel: SMALL_SITE}


def own_json(*contents):
    records = [{"id": f"r{at}", "content": content} for at, content in enumerate(contents)]
    return json.dumps({"format": "fragcat records", "version": 1, "records": records})


def by_rows(data, numeric, text):
    found = read_table(data, numeric, numeric, ReadingOptions())
    numbers = {name: [found.number(row, name) for row in found.rows] for name in numeric}
    found.raise_faults()
    return numbers, {name: [row.text(name) for row in found.rows] for name in text}


def by_blocks(data, numeric, text):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "f")).write_bytes(data)
        found = read_columns(open_table(path, [*numeric, *text], ReadingOptions()), numeric, text)
    numbers = {name: column.tolist() for name, column in found.numbers.items()}
    return numbers, {name: column.to_pylist() for name, column in found.texts.items()}


@given(
    st.lists(st.tuples(NAME, SIZE), min_size=1, max_size=6),
    st.sampled_from([",.", ";,", ";.", "\t.", "\t,", ",,"]),
    st.sampled_from([[], [["Table 3"], []]]),
    LINE_END,
    ENCODING,
)
def test_a_table_that_python_wrote_comes_back_from_both_readers(rows, marks, title, end, encoding):
    rows, text = [*rows, ("last", 0.5)], io.StringIO()  # 0,5 proves the decimal mark.
    writer = csv.writer(text, delimiter=marks[0], lineterminator="\r\n")
    writer.writerows([*title, ["Name", "Size (cm)"]])
    writer.writerows((name, repr(size).replace(".", marks[1])) for name, size in rows)
    data = text.getvalue().replace("\r\n", end).encode(encoding)
    expected = {"size": [size for _, size in rows]}, {"name": [name for name, _ in rows]}
    assert by_rows(data, ["size"], ["name"]) == expected
    assert by_blocks(data, ["size"], ["name"]) == expected


@given(damaged(STRIPES, STRIPES.replace(",", ";").replace(".", ",")))
def test_the_two_readers_never_take_different_numbers_from_a_damaged_table(text):
    slow, fast = (or_refusal(read, text.encode(), ["pga", "runs"], []) for read in READERS)
    if slow and fast:
        assert slow == fast
    for numbers, _ in filter(None, [slow, fast]):
        assert not any(math.isinf(value) for column in numbers.values() for value in column)


READERS = by_rows, by_blocks


def motion_in(text, encoding="utf-8"):
    return read_motion(text.encode(encoding), "quake", MotionOptions())[0]


@given(
    SHAKING, STEP, st.sampled_from(["at2", "touching", ",", ";", "\t", "  "]), LINE_END, ENCODING
)
def test_a_motion_comes_back_from_each_layout(values, step, layout, end, encoding):
    if layout in ("at2", "touching"):
        text = at2(values, step).replace("  -", "-" if layout == "touching" else "  -")
        text = text.replace(" -", "-") if layout == "touching" else text
    else:
        rows = [("t(s)", "a(g)"), *((f"{at * step:.4f}", a) for at, a in enumerate(values))]
        text = "".join(f"{time}{layout}{value}\n" for time, value in rows)
        text = text.replace(".", ",") if layout == ";" else text
    motion = motion_in(text.replace("\n", end), encoding)
    assert (motion.time_step, motion.unit, list(motion.accelerations)) == (step, "g", values)


@given(damaged(AT2, COLUMNS, COLUMNS.replace("time (s),acceleration", "t a").replace(",", " ")))
def test_a_damaged_motion_is_refused_or_is_finite(text):
    if motion := or_refusal(motion_in, text):
        assert all(map(math.isfinite, [motion.time_step, *motion.accelerations]))


@given(st.floats(0.01, 10), st.floats(0.05, 2))
def test_nrml_moments_give_back_the_lognormal_that_scipy_took_them_from(median, beta):
    capacity = stats.lognorm(beta, scale=median)
    curve = records_in(NRML.format(capacity.mean(), capacity.std()))[0].record.limit_states[0].curve
    assert (curve.median, curve.beta) == pytest.approx((median, beta), rel=1e-9)


@given(NAME, SIZE, SIZE, ENCODING)
def test_our_own_json_keeps_every_digit_and_letter(name, median, beta, encoding):
    content = fragility(lognormal(median / 3, min(beta, 2) / 3), name=name)
    assert records_in(own_json(content).encode(encoding))[0].record == parse_record(content)


@pytest.mark.parametrize(
    "sample", [PLAIN, NRML.format(0.4, 0.2), USGS, own_json(*CONTENTS)], ids=len
)
@given(data=st.data())
def test_a_damaged_import_is_refused_or_gives_records_that_can_be_stored(sample, data):
    for found in or_refusal(records_in, data.draw(damaged(sample))) or ():
        stored = isinstance(found, Incoming) and canonical_json(found.record)
        if stored and or_refusal(content_hash, stored):
            assert parse_record(json.loads(stored.encode())) == found.record


@given(damaged(*map(model_text, MODELS.values())))
@example("a" + ".a" * 90_000 + " = 1")
@example("a = " + "[" * 90_000)
@example("seed = " + "9" * 9000)
def test_a_damaged_model_is_refused_or_survives_being_written(text):
    for kind in MODELS if (data := or_refusal(parse_model, text)) else ():
        if model := or_refusal(validated, kind, data):
            assert validated(kind, tomllib.loads(model_text(model.as_json()))) == model


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (f"```json\n{USGS}\n```", "not valid JSON: .* line 1"),
        (f"// Saved today\n{USGS}", "not valid JSON: .* line 1"),
        ('{"a": "NaN \\"",\n"b": NaN}', "NaN is not a finite number: line 2"),
        (USGS.replace("success", "busy"), "status 'busy'"),
        (own_json(*CONTENTS).replace('"version": 1', '"version": "1"'), "a number, not '1'"),
        (own_json(*CONTENTS).replace("lognormal", "LN"), "form is one of 'lognormal', .* not 'LN'"),
        (own_json(*CONTENTS).replace('"beta"', '"median": 3, "beta"'), "gives 'median' twice"),
    ],
    ids=range(7),
)
def test_a_refusal_of_json_names_its_cause(text, cause):
    with pytest.raises(InputError, match=cause):
        records_in(text)


def test_a_key_that_is_repeated_with_its_value_is_harmless():
    repeated = own_json(*CONTENTS).replace('"beta"', '"median": 0.3, "beta"')
    assert records_in(repeated)[0].record == parse_record(CONTENTS[0])
