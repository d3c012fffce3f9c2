"""Quantities, numbers in cells, and search text."""

import math
import unicodedata

import pytest
from hypothesis import example
from hypothesis import strategies as st
from scipy import constants

from fragcat_catalog.errors import InputError
from fragcat_catalog.formats.numbers import read_number
from fragcat_catalog.measures import Intensity, Measure
from fragcat_catalog.search.conditions import query_words
from fragcat_catalog.search.request import SearchFilters
from fragcat_catalog.search.words import terms
from fragcat_catalog.units import parse_quantity
from fragcat_catalog.validating import validated
from fragcat_compute.queries.derivations.quantities import UNITS, Measured
from tests.robustness.parsing import PIECE, SIZE, given, or_refusal

KIP = 1000 * constants.lbf
# Each spelling and its size in SI units, from SciPy.
SIZES = {
    **{"g": constants.g, "% g": constants.g / 100, "Gal": 0.01, "m/s²": 1, "cm / s^2": 0.01},
    **{"GAL": 0.01, "CM/S2": 0.01, "KN": 1000, "MM": 0.001, "mN": 0.001},
    **{"㎝": 0.01, "in": constants.inch, "mph": constants.mph, "kip/ft": KIP / constants.foot},
    **{"ft/s**2": constants.foot, "psi": constants.psi, "knot": constants.knot, "N/mm2": 1e6},
}
MODEL_SIZES = {
    ("mass", "lb"): constants.lb,
    ("pressure", "ksi"): 1000 * constants.psi,
    ("pressure", "N/mm²"): 1e6,
    ("moment", "kip-ft"): KIP * constants.foot,
    ("moment", "kNm"): 1000,
    ("flexural rigidity", "tf·cm^2"): 1000 * constants.kgf * 1e-4,
    ("frequency", "Hz"): 2 * math.pi,
}
NUMBER_PIECES = st.sampled_from([*"0123456789.,+-−eE ²₂½５", "**", "^", "1e308"])
UNIT_PIECES = st.sampled_from([*"mgs%/*()^029 ", "**", "cm", "Qm", "qs", "dB", "degC", "nan", "pi"])
TYPED = st.tuples(st.lists(NUMBER_PIECES, max_size=5), st.lists(UNIT_PIECES | PIECE, max_size=6))


@given(SIZE, st.sampled_from(["{!r}", "{:.5E}", "+{:.12f}"]), st.sampled_from(sorted(SIZES)))
def test_a_quantity_has_the_size_that_scipy_gives_it(value, style, unit):
    number, found = parse_quantity(f" {style.format(value)}\u00a0{unit} ")
    assert number * found.size == pytest.approx(value * SIZES[unit], rel=1e-10)


@given(SIZE, st.sampled_from(sorted(MODEL_SIZES)))
def test_so_has_a_value_in_a_model_and_it_survives_being_written(value, kind):
    found = Measured.read(f"{value} {kind[1]}", kind[0])
    assert found == pytest.approx(value * MODEL_SIZES[kind], rel=1e-10)
    assert Measured.read(found.text, kind[0]) == found


def plainly(text):
    """Python's own reading of a number, which takes no raised, lowered or circled digit."""
    return float(text.replace("−", "-").replace("．", "."))


@given(TYPED.map(lambda parts: "".join(parts[0] + parts[1])))
@example("9**9**9 m")
@example("2**m")
@example("²3 m")
@example("10₂ m")
@example("1 Qm9*Qm9/qm9/qm9")
@example("1 qm9*qm9/Qm9/qs8")
@example("1 nan*m")
def test_typed_text_is_refused_or_starts_with_the_number_that_is_read(text):
    if found := or_refusal(parse_quantity, text):
        number, unit = found
        starts = [text.strip()[:end] for end in range(1, len(text) + 1)]
        assert number == [value for one in starts if (value := _or_none(one)) is not None][-1]
        assert math.isfinite(number)
        assert unit is None or 0 < unit.size < math.inf
        assert not text.lstrip("0123456789. ").startswith(("*", "^"))
    if intensity := or_refusal(Intensity.parse, text):
        in_g = or_refusal(intensity.value_in, Measure(name="PGA", unit="g"))
        assert in_g is None or 0 <= in_g < math.inf
    for dimension in UNITS:
        assert not math.isnan(or_refusal(Measured.read, text, dimension) or 0)


def _or_none(text):
    try:
        return None if "_" in text else plainly(text)
    except ValueError:
        return None


@given(SIZE, st.sampled_from([".", ".,", ". ", ".'", ",", ",.", ",\u00a0"]), st.integers(0, 6))
def test_a_cell_is_read_as_it_was_meant_or_is_called_ambiguous(value, marks, decimals):
    cell = f"{value:,.{decimals}f}".translate({ord("."): marks[0], ord(","): marks[1:]})
    meant = round(value, decimals)
    assert read_number(cell, "point" if marks[0] == "." else "comma") == meant
    assert or_refusal(read_number, cell, None) in (meant, None)


@given(st.lists(NUMBER_PIECES | PIECE, max_size=6).map("".join))
@example("²3")
@example("3.²")
@example("²")
@example("1①")
def test_any_cell_is_refused_or_is_its_digits(cell):
    if (value := or_refusal(read_number, cell, "point")) is not None:
        digits = "".join(c for c in cell if c not in ",'" and not c.isspace())
        assert math.isfinite(value)
        assert value == plainly(digits)


BOUND = st.tuples(st.sampled_from(["median", "beta"]), st.sampled_from(["under", "over"]))


@given(st.dictionaries(BOUND, SIZE, max_size=4), st.sampled_from(["", "wood", "조적"]))
@example({("beta", "under"): 0.3, ("median", "under"): 0.5}, "")
def test_every_bound_in_a_search_is_kept(bounds, word):
    phrases = [f"{p} {side} {v!r}{' g' * (p == 'median')}" for (p, side), v in bounds.items()]
    found = SearchFilters(text=" ".join([*phrases, word]))
    assert query_words(found.text) == word.split()
    for (parameter, side), value in bounds.items():
        kept = getattr(found, f"{parameter}_{'below' if side == 'under' else 'above'}")
        assert kept == (f"{value!r} g" if parameter == "median" else value)


def test_bounds_on_two_states_are_not_merged_into_one():
    with pytest.raises(InputError, match="both 'slight' and 'complete'"):
        validated(SearchFilters, {"text": "slight median > 0.1 g complete median < 1 g"})


@given(st.lists(st.text(max_size=8) | PIECE | st.sampled_from(["beta <", "median over"])))
def test_any_search_text_is_refused_or_finds_a_record_of_that_name(pieces):
    found = or_refusal(validated, SearchFilters, {"text": " ".join(pieces)})
    if found and (words := or_refusal(query_words, found.text)):
        assert set(words) <= terms([unicodedata.normalize("NFD", found.text)])
