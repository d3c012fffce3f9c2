"""Python users can find every input: in the signatures, the docstrings and the reference."""

import inspect
import math
import re
import shutil
import subprocess
import sys
from pathlib import Path
from typing import Annotated

import pytest
from pydantic import Field

import fragcat
from fragcat_catalog.inputs import Asked
from fragcat_compute.queries import QUERY_NAMES, query_named
from fragcat_compute.queries.declaration import Query, QueryInput, QueryResult
from tests.project import python_methods, python_reference

METHODS = python_reference.public_methods()
WITH_INPUTS = sorted(METHODS.keys() - {"check", "close", "query"})


def parameters_of(name):
    return list(inspect.signature(METHODS[name]).parameters.values())[1:]


def test_the_generated_methods_are_current():
    written = python_methods.SOURCE.read_text(encoding="utf-8")
    assert written == python_methods.text(), "Run make generated."


def test_the_python_reference_is_current():
    written = python_reference.PAGE.read_text(encoding="utf-8")
    assert written == python_reference.text(), "Run make generated."


@pytest.mark.parametrize("name", METHODS)
def test_a_method_types_and_describes_each_of_its_parameters(name):
    text, parameters = inspect.getdoc(METHODS[name]), parameters_of(name)
    described = re.findall(r"^\**(\w+)(?: : .+)?\n    +\S", text.partition("Returns\n")[0], re.M)
    assert described == [one.name for one in parameters]
    assert [one.name for one in parameters if one.annotation is one.empty] == []
    assert ("\nReturns\n-------\n" in text) == (name != "close")


@pytest.mark.parametrize("name", [name for name in QUERY_NAMES if name not in ("impact", "check")])
def test_every_input_of_a_query_is_a_real_keyword(name):
    renamed = {"damage-table": "damage", "performance-table": "performance_points"}
    keywords = {one.name for one in parameters_of(renamed.get(name, name.replace("-", "_")))}
    assert set(query_named(name).inputs.model_fields) <= keywords


def test_a_docstring_gives_the_type_the_default_and_the_unit():
    text = inspect.getdoc(fragcat.Catalog.debris_flow)
    entry = re.search(r"^storey_height : (.*)((?:\n    .*)+)", text, re.M)
    assert entry[1] == "str or float, default 3"
    assert re.search(r"\bm\b", entry[2])


@pytest.mark.parametrize("name", WITH_INPUTS)
def test_a_wrong_keyword_gets_a_suggestion(shipped, name):
    keywords = [one.name for one in parameters_of(name) if one.name not in ("ids", "more")]
    for right in keywords:
        with pytest.raises(fragcat.InputError, match=rf"Did you mean (\w+ or )?{right}\b") as error:
            getattr(shipped, name)(**{f"{right}x": 1})
        assert error.value.field == f"{right}x"


def test_a_query_by_name_suggests_too(shipped):
    with pytest.raises(fragcat.InputError, match=r"Did you mean years\?"):
        shipped.query("risk", id="hazus.C1L.low.pga", yeers=5)


def test_a_keyword_that_is_none_is_not_given(shipped):
    frame = shipped.risk("hazus.C1L.low.pga", place="Seoul", years=None, storeys=None)
    assert frame.attrs["years"] == 50


def test_a_required_keyword_is_asked_for_by_name(shipped):
    with pytest.raises(fragcat.InputError) as error:
        shipped.retrofit("memphis-hospital", place="Seoul")
    assert error.value.field == "occupants"


@pytest.mark.parametrize("name", ["demand", "demands"])
def test_demands_may_be_plural(shipped, name):
    model = shipped.search(kind="demand model").index[0]
    frame = shipped.damage(model, "0.3 g", **{name: ["1 %", "2 %", "3 %"]})
    assert len(frame.columns) == 4  # Three thresholds divide the demands into four states.


@pytest.mark.parametrize("name", ["capacity", "capacities"])
@pytest.mark.parametrize("in_a_table", [True, False])
def test_capacities_may_be_plural(shipped, name, in_a_table):
    values = [0.25, 0.5, 1.0]
    inputs = {"data": {"x": values}, name: "x"} if in_a_table else {name: values}
    fit = shipped.fit_ida(measure="PGA", unit="g", **inputs)
    assert (fit["median"].item(), fit["beta"].item()) == pytest.approx((0.5, math.log(2)))


@pytest.mark.parametrize("name", ["column", "columns"])
def test_columns_may_be_plural(catalog, tmp_path, name):
    path = tmp_path / "table.csv"
    path.write_text("run,x\n1,0.25\n2,0.5\n3,1\n")
    fit = catalog.fit_ida(path, measure="PGA", unit="g", **{name: ["x=capacity"]})
    assert fit["median"].item() == pytest.approx(0.5)

    path.write_text("x,y\n0.1,100\n0.2,400\n0.4,1600\n")
    renames = {name: ["x=intensity", "y=return_period"], "measure": "PGA", "unit": "g"}
    assert catalog.fit_hazard(path, **renames)["k"] == pytest.approx(2)
    assert catalog.import_file(path, dry_run=True, **renames)["created"] == 1

    path.write_text("id,x,value\na,hazus.C1L.low.pga,1\n")
    assert len(catalog.portfolio(path, at="PGA=0.3 g", **{name: "x=record"})) == 1


@pytest.mark.parametrize(
    ("method", "alias", "inputs"),
    [
        ("debris_flow", "storey_area", {"building_class": "nema.URML", "storeys": 2, "force": 1}),
        ("retrofit", "total_floor_area", query_named("retrofit").example),
    ],
)
def test_each_floor_area_has_a_name_that_says_which_it_is(shipped, method, alias, inputs):
    def run(**areas):
        return getattr(shipped, method)(**{**inputs, "floor_area": None, **areas})

    assert alias in [one.name for one in parameters_of(method)]
    assert run(**{alias: "300 m2"}).equals(run(floor_area="300 m2"))
    assert not run(**{alias: "300 m2"}).equals(run(floor_area="30 m2"))
    with pytest.raises(fragcat.InputError, match="twice"):
        run(floor_area="30 m2", **{alias: "300 m2"})


def test_reinstate_brings_a_retired_record_back(catalog):
    id = "hazus.C1L.low.pga"
    catalog.retire(id, reason="Superseded")
    assert id not in catalog.search("C1L").index
    catalog.reinstate(id, reason="Still in use")
    assert id in catalog.search("C1L").index


@pytest.mark.parametrize(
    "name", ["demand-distribution", "benefit-cost", "debris-flow-curve", "performance-point"]
)
def test_a_query_with_no_frame_returns_what_the_api_does(shipped, client, name):
    example = dict(query_named(name).example)
    answer = getattr(shipped, name.replace("-", "_"))(**example)
    assert answer == client.post(f"/api/v1/queries/{name}", json=example).json


def test_a_new_query_gets_a_method_whatever_its_help_says(monkeypatch):
    awkward = 'Give """quotes""", C:\\new and ' + "x" * 150 + ". " + "More words. " * 40

    class MarginInput(QueryInput):
        id: str
        lambda_: Annotated[float, Field(alias="lambda", description=awkward)] = 2
        area: Annotated[float | None, Asked(alias="plan_area")] = None

    query = Query("A margin " * 20, MarginInput, QueryResult, None, {}, ("id",))
    monkeypatch.setattr(python_methods, "QUERY_NAMES", (*QUERY_NAMES, "safety-margin"))
    monkeypatch.setattr(
        python_methods, "query_named", lambda n: query if n == "safety-margin" else query_named(n)
    )
    source, made = python_methods.text(), {}
    exec(source, made)
    catalog = object.__new__(made["Catalog"])
    catalog.query = lambda name, **inputs: (name, {k: v for k, v in inputs.items() if v})
    assert catalog.safety_margin("a", lambda_=3) == ("safety-margin", {"id": "a", "lambda": 3})
    assert "C:\\new" in catalog.safety_margin.__doc__
    if ruff := shutil.which("ruff", path=str(Path(sys.executable).parent)):
        for step in (["check"], ["format", "--check"]):
            command = [ruff, *step, "--stdin-filename", str(python_methods.SOURCE)]
            subprocess.run(command, input=source.encode(), check=True)


def test_opening_a_catalog_loads_no_query_and_no_pandas(sqlite_db):
    code = f"import sys, fragcat; fragcat.open({sqlite_db!r}); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert {"pandas", "fragcat_compute.queries.declaration"} & set(loaded) == set()
