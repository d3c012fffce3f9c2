"""Which class a description means, now that ESRM20 and the flood curves are shipped too."""

import csv
from pathlib import Path

import pytest

from fragcat_catalog.errors import AmbiguousError, InputError
from fragcat_compute.queries.classes.class_choice import ClassInput, find_class, fitting_classes


def found(context, words=None, **described):
    return find_class(context, ClassInput(building_class=words, **described))[0].id


def test_a_description_that_had_one_answer_keeps_it(context):
    """The file holds what the release with 50 classes answered. Never regenerate it."""
    with Path(__file__).with_name("one_answer.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    assert len(rows) > 200
    for row in rows:
        answers = dict(pair.split("=") for pair in row.pop("answer_by_storeys").split())
        described = {name: value for name, value in row.items() if value}
        words = described.pop("class", None)
        for storeys, answer in answers.items():
            assert found(context, words, storeys=storeys or None, **described) == answer, row


@pytest.mark.parametrize(
    ("words", "described", "answer"),
    [
        ("adobe", {"storeys": 2}, "esrm20.MUR-ADO_LWAL-DNO_H2"),
        ("막돌", {"storeys": 3}, "esrm20.MUR-STRUB_LWAL-DNO_H3"),
        ("european clay brick", {"storeys": 2}, "esrm20.MUR-CL99_LWAL-DNO_H2"),
        (
            None,
            {"scheme": "esrm20", "system": "braced frame", "storeys": 7, "code_level": "high"},
            "esrm20.S_LFBR-DUH_H7",
        ),
        ("CR/LFINF+CDL+LFC:10.0/H:2", {}, "esrm20.CR_LFINF-CDL-10_H2"),
        ("MUR+CL99/LWAL+DNO/HEX:2", {}, "esrm20.MUR-CL99_LWAL-DNO_H2"),
        ("flood residential asia", {}, "jrc.residential-buildings.asia.class"),
        ("C1", {"scheme": "hazus", "storeys": 2}, "hazus.C1L"),
    ],
)
def test_the_new_classes_are_found(context, words, described, answer):
    assert found(context, words, **described) == answer


def test_a_first_choice_says_that_others_fit(context):
    request = ClassInput(material="steel", system="braced frame", storeys=5)
    chosen, why = find_class(context, request)
    assert chosen.id == "hazus.S2M"
    assert "2 classes of the esrm20 scheme fit too" in why
    with pytest.raises(AmbiguousError, match="12 classes of the esrm20 scheme fit too"):
        found(context, material="masonry", storeys=2)


def test_a_class_refuses_another_code_level_than_its_own(context):
    with pytest.raises(InputError, match=r"code level that you gave \(high\); it has: low"):
        found(context, "CR_LWAL-DUL_H3", code_level="high")


@pytest.mark.parametrize(
    ("material", "storeys", "low_type", "fits"),
    [
        ("concrete", 3, "hazus.PC1", True),
        ("concrete", 4, "hazus.PC1", False),
        ("steel", 20, "hazus.S3", False),
        ("wood", 20, "hazus.W2", True),  # Nothing else does.
    ],
)
def test_a_low_type_does_not_fit_any_height(context, material, storeys, low_type, fits):
    classes = fitting_classes(context, ClassInput(material=material, storeys=storeys))
    assert (low_type in [one.id for one in classes]) == fits


def test_a_low_type_that_is_named_gets_a_warning(context):
    assert found(context, "PC1", storeys=20) == "hazus.PC1"
    assert "may not hold for 20 storeys" in context.warnings[0]
