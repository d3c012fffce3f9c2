"""A term's annual rates by OpenQuake's rules, in place of the exact integral."""

import numpy as np

from fragcat_catalog.records.curves import Tabulated
from fragcat_catalog.text import _
from fragcat_compute.arrays import in_steps
from fragcat_compute.forms.linear_table import LinearTable
from fragcat_compute.queries.context import Context
from fragcat_compute.queries.portfolio.models import Models
from fragcat_compute.queries.portfolio.request import PortfolioInput
from fragcat_compute.risk.loss_distribution import Scatter
from fragcat_compute.risk.openquake_rule import DamageSum, Interpolation, LossSum


def openquake_sum(
    context: Context, models: Models, term: int, hazard: Interpolation, request: PortfolioInput
) -> DamageSum | LossSum:
    """That of classical_risk for a tabulated vulnerability curve, and else of classical_damage."""
    own, steps = models.terms[term], request.steps_per_interval
    context.warn(_("OpenQuake's rule is approximate, and drops the hazard beyond the last level."))
    record = own.parts[0].vulnerability if own.parts and not own.floor_m else None
    if record and isinstance(record.curve, Tabulated) and any(record.curve.values):
        context.warn(
            _(
                "By OpenQuake's rule, an annual loss is the mean of the largest loss in {years:g} "
                "years, divided by {years:g}. Multiply it by {years:g} to compare it with "
                "OpenQuake's average loss.",
                years=request.years,
            )
        )
        points, means = np.array(record.curve.intensities), np.array(record.curve.values)
        spread = record.spread
        is_beta = spread is not None and spread.distribution == "beta"
        scatter = Scatter(is_beta, means, np.array(spread.covs) if spread else 0 * means)
        rows = models.outputs(term, points).max(axis=1)
        return LossSum(hazard, points, scatter, steps, request.years, rows / (rows[0] or 1))
    intensities, forms = hazard.levels, own.model.curves.forms
    if steps > 1 and all(isinstance(form, LinearTable) for form in forms) and not own.floor_m:
        points = np.unique(np.concatenate([form.knots() for form in forms]))
        intensities = in_steps(points, steps).clip(*hazard.levels[[0, -1]])
    elif steps > 1:
        context.warn(
            _(
                "{id} is not tabulated, so it was summed at the hazard's levels, with no steps "
                "between them.",
                id=own.model.id,
            )
        )
    return DamageSum(hazard, intensities, models.outputs(term, intensities))
