"""Curves fitted to data, and running a fitted or derived record again."""

MODULES = {
    "fit-stripes": "fits.stripes",
    "fit-binary": "fits.binary",
    "fit-ida": "fits.ida",
    "fit-cloud": "fits.cloud",
    "fit-survey": "fits.survey",
    "fit-points": "fits.points",
    "lineage": "changes.lineage",
    "rerun": "changes.rerun",
}
