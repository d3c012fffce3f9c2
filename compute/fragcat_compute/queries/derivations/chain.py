"""What the chains share: their inputs, their limit on work, and the record that they end in."""

import math
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from typing import Annotated, Any, Self, TypeVar

from pydantic import AfterValidator, BeforeValidator, Field

from fragcat_catalog.errors import InputError
from fragcat_catalog.fields import Frozen, require_distinct
from fragcat_catalog.formats.model_file import parse_model
from fragcat_catalog.formats.motion_file import Recording
from fragcat_catalog.in_workers import in_workers
from fragcat_catalog.measures import Measure
from fragcat_catalog.progress import report_progress
from fragcat_catalog.records import Record
from fragcat_catalog.revision import Revision
from fragcat_catalog.text import _
from fragcat_compute.fitting.estimates import Estimate
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.derivations.shaking_model import ShakenModel
from fragcat_compute.queries.effort import require_quick
from fragcat_compute.queries.places.site_choice import read_site
from fragcat_compute.queries.risks.risk import RiskAnswer, risk_at
from fragcat_compute.queries.risks.risk_integral import RiskSettings

MAX_MINUTES = 30
"""Of one core's time, by a rough count of the work that does not depend on the machine."""
WORTH_WORKERS_S = 4.0
MAX_RECORDED_SAMPLES = 500_000
PGA = Measure(name="PGA", unit="g")
ILLUSTRATIVE = _("Illustrative: the model's values are made up, and describe no real structure.")
DERIVED_CURVE = _("the derived curve")
MATCHED = _("Motions that match one spectrum differ less than real ones, so β is too small.")

Content = TypeVar("Content", bound=Record)
Model = TypeVar("Model", bound=ShakenModel)
Result = TypeVar("Result")


def or_toml(model: type[ShakenModel]) -> BeforeValidator:
    """Let a model also be given as the text of its file."""

    def read(value: Any) -> Any:
        try:
            return parse_model(value) if isinstance(value, str) else value
        except InputError as error:
            raise InputError(str(error)) from None

    return BeforeValidator(read, json_schema_input_type=model | str)


def _fit_in_a_record(motions: tuple[Recording, ...]) -> tuple[Recording, ...]:
    require_distinct([motion.name for motion in motions], "")
    if (total := sum(len(motion.accelerations) for motion in motions)) > MAX_RECORDED_SAMPLES:
        raise InputError(
            _(
                "The motions have {total:,} samples, and a record keeps at most {most:,}. Trim "
                "them, or use fewer.",
                total=total,
                most=MAX_RECORDED_SAMPLES,
            )
        )
    return motions


Recordings = Annotated[
    tuple[Recording, ...], Field(max_length=500), AfterValidator(_fit_in_a_record)
]


def require_affordable(seconds: float, remedy: str) -> None:
    if seconds > 60 * MAX_MINUTES:
        raise InputError(
            _(
                "This is about {minutes:,.0f} minutes of work for one core, and the limit of one "
                "run is {most}. {remedy}",
                minutes=seconds / 60,
                most=MAX_MINUTES,
                remedy=remedy,
            ),
            "model",
        )
    elsewhere = _(
        "Run it as a background job, on the Derive page or with the header "
        "'Prefer: respond-async', or use the command line or Python."
    )
    require_quick(seconds, elsewhere + " " + remedy, "model")


def run_stage(stage: str, tasks: Sequence[Callable[[], Result]], seconds: float) -> list[Result]:
    """The choice of workers never depends on the number of cores, so neither do the results."""
    report_progress(stage, 0, len(tasks))
    results = []
    is_quick = seconds < WORTH_WORKERS_S
    for result in (task() for task in tasks) if is_quick else in_workers(tasks, len(tasks)):
        results.append(result)
        report_progress(stage, len(results), len(tasks))
    return results


def record_basics(
    method: str, model: ShakenModel, paper: str, caveats: Sequence[str], **inputs: Any
) -> dict[str, Any]:
    """The site is left out of the lineage, since the curve does not depend on it."""
    given = {name: value for name, value in inputs.items() if value not in (None, [])}
    return {
        "name": model.name,
        "description": model.description,
        "hazard": "earthquake",
        "provenance": {
            "source": f"Derived by the method of {paper}",
            "approach": "analytical",
            "caveats": [*[ILLUSTRATIVE] * model.illustrative, *caveats],
        },
        # With every default written out, so that the record alone says what was analysed.
        "derivation": {"method": method, "inputs": {"model": model.as_json(), **given}},
    }


def unsaved(id: str, record: Content) -> Revision[Content]:
    """A new record, in the form that other queries take. Its number, 0, is no revision's."""
    return Revision(
        id=id,
        number=0,
        content=record,
        content_hash="",
        parent=None,
        author="",
        reason="",
        created_at=datetime.now(UTC),
        last_step="draft",
        is_shipped=False,
        published_number=None,
        newest_number=0,
        retired_reason=None,
        pk=0,
    )


def has_site(context: Context, request: RiskSettings, measure: Measure) -> bool:
    """Whether a risk is wanted. A wrong site is refused here, ahead of the long run."""
    if request.has_hazard:
        read_site(context, request, measure, DERIVED_CURVE)
    return request.has_hazard


def risk_of(
    context: Context, revision: Revision[Any], request: RiskSettings, demands: Sequence[str] = ()
) -> RiskAnswer:
    return risk_at(context, revision, request, demands=demands)


class Interval(Frozen):
    """An estimate, with its confidence interval."""

    value: float
    lower: float
    upper: float | None = None
    """Absent when the cases set no bound."""

    @classmethod
    def of(cls, estimate: Estimate) -> Self:
        upper = estimate.upper if math.isfinite(estimate.upper) else None
        return cls(value=estimate.value, lower=max(estimate.lower, 0), upper=upper)


def seeded(model: Model, seed: int | None) -> Model:
    return model if seed is None else model.model_copy(update={"seed": seed})
