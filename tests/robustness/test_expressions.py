"""IN-CORE's expressions, against Python's own evaluation of the same text with SciPy."""

import json
import math
import warnings

import numpy
import pytest
import scipy.stats
from hypothesis import example
from hypothesis import strategies as st

from fragcat_catalog.curation.incoming import Incoming
from fragcat_compute.queries.basics.curves import FORMS
from tests.robustness.parsing import damaged, given, or_refusal, records_in

CDF = "scipy.stats.norm.cdf"
CONSTANT = st.sampled_from(["0.5", "2", "0.3", "1", "3", "(-1)", "(-0.5)", "0", "math.e", "2^-1"])
_STEPS = [
    *("({x}) * {c}", "{c} * ({x})", "({x}) / {c}", "({x}) + {c}", "{c} - ({x})", "-({x})"),
    *("({x}) - {c}", "({x})^{c}", "{c}^({x})", "math.log({x})", "numpy.log10({x})"),
    *("math.exp({x})", "math.sqrt({x})", "math.log({x}, {c})", "math.pow({x}, {c})", "{x} + {x}"),
]
_ENDS = [
    *(f"{CDF}({{x}})", f"1 - {CDF}({{x}})", f"{CDF}({{x}}, {{c}}, {{c}})"),
    f"{CDF}((math.log({{x}}) - {{c}}) / {{c}})",
    *("1 - math.exp(-({x}))", "1 - math.exp({x})", "scipy.stats.weibull_min.cdf({x}, {c})"),
    "scipy.stats.lognorm.cdf({x}, {c}, scale={c})",
]


@st.composite
def expressions(draw):
    text = "PGA"
    for step in [
        *draw(st.lists(st.sampled_from(_STEPS), max_size=4)),
        draw(st.sampled_from(_ENDS)),
    ]:
        while "{c}" in step:
            step = step.replace("{c}", f"({draw(CONSTANT)})", 1)
        text = step.format(x=text)
    return text


def curve_set(*rules):
    curves = [{"rules": list(rules), "returnType": {"description": "Slight"}}]
    about = {"id": "s", "demandTypes": ["PGA"], "demandUnits": ["g"]}
    return json.dumps(about | {"fragilityCurves": curves, "curveParameters": [{"name": "PGA"}]})


def curve_in(text):
    found = (or_refusal(records_in, text) or [None])[0]
    if not isinstance(found, Incoming):
        return None
    curve = found.record.limit_states[0].curve
    return FORMS[curve.form](curve)


def evaluated(expression, x):
    """Only for text that this module makes."""
    names = {"math": math, "numpy": numpy, "scipy": scipy, "PGA": x}
    with warnings.catch_warnings(action="ignore"):
        return eval(expression.replace("^", "**"), names)


@given(expressions())
@example("1 - math.exp(math.sqrt(PGA))")
@example(f"{CDF}(-PGA, 0.5, -1)")
@example("scipy.stats.weibull_min.cdf(PGA^-1, -2)")
@example("scipy.stats.weibull_min.cdf(-PGA, 2)")
def test_an_expression_is_skipped_or_gives_the_curve_that_python_does(expression):
    if curve := curve_in(curve_set({"expression": expression})):
        for x in (0.05, 0.4, 1.7):
            with warnings.catch_warnings(action="ignore"):
                read = curve.value(numpy.array([x]))[0]
            try:
                assert read == pytest.approx(evaluated(expression, x), abs=1e-9), expression
            except OverflowError:
                assert read in (0, 1)


@given(st.lists(st.integers(1, 99), min_size=4, max_size=12, unique=True), st.randoms())
def test_straight_pieces_in_any_order_give_their_table(numbers, random):
    half = len(numbers) // 2
    xs, ys = ([n / 100 for n in sorted(part)] for part in (numbers[:half], numbers[-half:]))
    rules = [{"condition": [f"PGA >= {xs[-1]}"], "expression": str(ys[-1])}]
    for x0, x1, y0, y1 in zip([0, *xs], xs, [0, *ys], ys, strict=False):
        line = f"{y0} + (PGA - {x0}) * ({y1} - {y0}) / ({x1} - {x0})"
        rules.append({"condition": [f"PGA >= {x0}", f"{x1} > PGA"], "expression": line})
    random.shuffle(rules)
    at = numpy.linspace(0, 1.1, 23)
    expected = numpy.interp(at, [0, *xs], [0, *ys])
    assert curve_in(curve_set(*rules)).value(at) == pytest.approx(expected, abs=1e-9)


@given(
    damaged(f"{CDF}((math.log(PGA) - math.log(0.4)) / 0.5)", "1 - math.exp(-(PGA / 0.4)^3)"),
    st.just("PGA > 0") | damaged("PGA > 0.1 and not PGA <= 0.05"),
)
@example("9**9**9**9", "PGA > 0")
@example("-" * 3000 + "PGA", "not " * 3000 + "PGA > 0")
@example("1", "PGA * 1e999 > 1e999")
def test_a_damaged_expression_is_skipped_or_gives_probabilities(expression, condition):
    if curve := curve_in(curve_set({"condition": [condition], "expression": expression})):
        with warnings.catch_warnings(action="ignore"):
            values = curve.value(numpy.array([0.01, 0.3, 5]))
        assert 0 <= values[0] <= values[1] <= values[2] <= 1
