"""Damage at an intensity, and the intensity for a damage."""

from fragcat_catalog.text import _, bracketed, term
from fragcat_compute.queries.basics.damage import DamageAnswer
from fragcat_compute.queries.basics.intensity import IntensityResult
from fragcat_compute.queries.classes.loss_spread import LossSpread
from fragcat_webui.display.numbers import number, percent, rough_percent, whole_percent
from fragcat_webui.display.report import Bar, Cell, Report, Table, stated
from fragcat_webui.display.words import (
    intensity_text,
    measure_name,
    state_name,
)


def with_cover(share: float | None, covers: str | None) -> str | None:
    return None if share is None else bracketed(percent(share), covers)


def loss_type_fact(loss_type: str | None) -> tuple[str, str]:
    return _("Loss type"), term("loss_type", loss_type)


def _spread_tables(spread: LossSpread | None) -> list[Table]:
    if spread is None:
        return []
    columns = [_("With a chance of"), *map(whole_percent, spread.quantiles)]
    row = [_("the share lost is at most"), *map(rough_percent, spread.loss_ratio)]
    note = _("The standard deviation is {share}.", share=rough_percent(spread.standard_deviation))
    return [Table(_("How the loss of one building scatters"), columns, [row], footnote=note)]


def damage_report(result: DamageAnswer) -> Report:
    tables = []
    if result.states and result.probability and result.exceedance:
        rows: list[list[Cell]] = [
            [state_name(state), Bar(percent(probability), probability), percent(exceedance)]
            for state, probability, exceedance in zip(
                result.states, result.probability, [None, *result.exceedance], strict=True
            )
        ]
        tables.append(
            Table(_("Damage states"), [_("State"), _("In this state"), _("This or worse")], rows)
        )
    if result.split_states:
        parts = [
            [state_name(name), ", ".join(map(percent, each))]
            for name, each in result.split_states.items()
        ]
        tables.append(Table(_("Split states"), [_("State"), _("Its parts")], parts))
    mean = with_cover(result.mean_damage_ratio, result.mean_damage_covers)
    return Report(
        _("Damage at {intensity}", intensity=intensity_text(result.intensity)),
        facts=stated(loss_type_fact(result.loss_type), (_("Mean damage ratio"), mean)),
        tables=[*tables, *_spread_tables(getattr(result, "loss_spread", None))],
    )


def intensity_report(result: IntensityResult) -> Report:
    rows = [
        [state_name(state), _("out of range") if value is None else number(value)]
        for state, value in zip(result.limit_states, result.intensity, strict=True)
    ]
    table = Table(
        _("Intensities"),
        [_("Limit state"), bracketed(measure_name(result.measure), result.unit)],
        rows,
    )
    return Report(
        _(
            "Intensity at which each curve reaches {probability}",
            probability=percent(result.probability),
        ),
        tables=[table],
    )


REPORTS = {"damage": damage_report, "intensity": intensity_report}
