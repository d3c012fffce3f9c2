"""Rules that a release has corrected. Naming one reproduces a report that was made with it."""

from typing import Annotated, Literal

from fragcat_catalog.fields import Frozen
from fragcat_catalog.inputs import Asked
from fragcat_catalog.text import _

EarlierRule = Literal[
    "no-write-off",
    "unbounded-fit",
    "points-on-any-measure",
    "cap-after-split",
    "response-slope",
    "any-height",
    "portfolio-headings",
    "portfolio-loss-types",
    "portfolio-pga",
]


class EarlierRules(Frozen):
    earlier_rule: Annotated[
        tuple[EarlierRule, ...],
        Asked(
            _("Earlier rules"), _("Only to reproduce an old report. See Upgrading in the manual.")
        ),
    ] = ()
    """A rule of version 0.1 that has since been corrected. Use it only to reproduce an old report.
    The manual's page on upgrading explains each rule."""
