"""IN-CORE's curve classes from before expressions, rewritten as rules."""

from typing import Any, Literal

from pydantic import AliasChoices, Field

from fragcat_catalog.formats.documents import Loose
from fragcat_catalog.formats.incore.expressions import NotReducibleError
from fragcat_catalog.text import _
from fragcat_catalog.validating import validated

DEMAND = "demand"
LOGISTIC = _("It is a logistic regression, and not a lognormal, normal or Weibull curve.")
_COMPARISONS = {"LT": "<", "LE": "<=", "GT": ">", "GE": ">=", "EQ": "==", "NEQ": "!="}


class _Standard(Loose):
    alpha: float | list[float] = Field(validation_alias=AliasChoices("alpha", "median"))
    beta: float | list[float]
    alpha_type: Literal["median", "lambda"] | None = Field(None, alias="alphaType")
    curve_type: str = Field("LogNormal", alias="curveType")
    rules: dict[int, list[str]] | None = None


def rules(data: dict[str, Any]) -> list[dict[str, Any]]:
    if "fsParam0" in data:
        raise NotReducibleError(_("It is a different curve for each building period."))
    if "parameters" in data:
        is_logit = str(data.get("curveType")).lower() == "logit"
        raise NotReducibleError(LOGISTIC if is_logit else _("It is a parametric regression."))
    if isinstance(data.get("expression"), str):
        raise NotReducibleError(
            _("It is a custom expression of the kind that IN-CORE has retired.")
        )
    curve = validated(_Standard, data)
    if curve.curve_type.lower() != "lognormal":
        raise NotReducibleError(
            _("IN-CORE's versions disagree on what a {name} curve is.", name=curve.curve_type)
        )
    alphas, betas = ([v] if isinstance(v, float) else v for v in (curve.alpha, curve.beta))
    conditions = curve.rules or {0: []}
    if not len(alphas) == len(betas) > max(conditions) or min(conditions) < 0:
        raise NotReducibleError(_("Its rules, alphas and betas do not pair up."))
    return [
        {
            "condition": [
                " ".join(_COMPARISONS.get(word, word) for word in text.split()) for text in texts
            ],
            "expression": "scipy.stats.norm.cdf("
            f"(math.log({DEMAND}) - {_log_median(data, curve, alphas[at])}) / {betas[at]!r})",
        }
        for at, texts in conditions.items()
    ]


def _log_median(data: dict[str, Any], curve: _Standard, alpha: float) -> str:
    """The oldest files call it the median, also when it is logged already."""
    is_period_class = "Period" in str(data.get("className")) or "periodEqnType" in data
    if curve.alpha_type is None and not is_period_class and alpha > 0:
        raise NotReducibleError(_("It has no alphaType, so its median may or may not be logged."))
    return f"math.log({alpha!r})" if curve.alpha_type == "median" else f"({alpha!r})"


def period(data: dict[str, Any]) -> float:
    """Only the first of IN-CORE's period equations is the same for any number of storeys."""
    value = data.get("periodParam0") if data.get("periodEqnType") == 1 else None
    return float(value) if isinstance(value, int | float) else 0.0
