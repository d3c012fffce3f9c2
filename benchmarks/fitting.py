"""The speed of fitting, beside statsmodels. Exits with status 1 when a target is missed."""

import json
import os
import statistics
import subprocess
import sys
import tempfile
import warnings
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import statsmodels.api as sm
from scipy.special import ndtr

import fragcat
from benchmarks.measuring import timed
from fragcat_compute.fitting.outcomes import resampled_counts

RESAMPLES = 1000
SPEED_UP_TARGET = 10
SURVEY_ROWS = 1_000_000
SURVEY_TARGET_S = 10.0
LEVELS = np.array([0.2, 0.3, 0.45, 0.55, 0.65, 0.8, 1, 1.25, 1.55, 2, 2.4, 3, 3.6, 4, 4.4, 5])
TRIALS = np.full(len(LEVELS), 45)
MEDIANS = np.array([0.15, 0.3, 0.5, 0.8, 1.2])


def glm_model(counts: Any) -> Any:
    """`counts` has the passes and then the failures."""
    family = sm.families.Binomial(sm.families.links.Probit())
    return sm.GLM(counts[:, ::-1], sm.add_constant(np.log(LEVELS)), family)


def glm(counts: Any) -> tuple[float, float]:
    """ln β and its standard error."""
    fit = glm_model(counts).fit(method="newton")
    return -np.log(fit.params[1]), fit.bse[1] / fit.params[1]


def stripes(catalog: fragcat.Catalog) -> bool:
    failures = np.random.default_rng(1).binomial(TRIALS, ndtr(np.log(LEVELS / 1.2) / 0.3))

    def ours() -> Any:
        return catalog.fit_stripes(
            intensity=LEVELS, trials=TRIALS, failures=failures, interval="bootstrap", seed=0
        ).iloc[0]

    fit = ours()
    exceedance = ndtr(np.log(LEVELS / fit["median"]) / fit["beta"])[:, None]
    resamples = resampled_counts(np.random.default_rng(0), TRIALS * 1.0, exceedance, RESAMPLES)
    # In turns, so that a busy machine slows both alike.
    pairs = [
        (timed(ours)[0], timed(lambda: [glm_model(one).fit().params for one in resamples])[0])
        for _ in range(5)
    ]
    own, peer = (statistics.median(times) for times in zip(*pairs, strict=True))

    # The interval from statsmodels' fits shows that both did the same work.
    value, error = glm(np.column_stack([TRIALS - failures, failures]))
    again, errors = np.array([glm(one) for one in resamples]).T
    pivots = np.quantile((again - value) / errors, [0.95, 0.05], method="weibull")
    gap = np.abs(np.exp(value - pivots * error) - fit[["beta_lower", "beta_upper"]]).max()
    print(f"{len(LEVELS)} stripes, {RESAMPLES} resamples")
    print(f"  statsmodels GLM  {peer:.2f} s")
    print(f"  fragcat          {own:.3f} s, {peer / own:.0f} times as fast")
    print(f"  the intervals on β differ by {gap:.1e}")
    return bool(peer / own >= SPEED_UP_TARGET and gap < 1e-4)


def survey(folder: Path, db: Path) -> bool:
    random, path = np.random.default_rng(2), folder / "survey.csv"
    intensities = random.lognormal(-1.2, 0.7, SURVEY_ROWS).round(7)
    classes = random.integers(5, size=SURVEY_ROWS)
    felt = intensities * random.lognormal(0, 0.6, SURVEY_ROWS) / 1.2**classes
    table = {"class": np.array(list("ABCDE"))[classes], "PGA (g)": intensities}
    pd.DataFrame(table | {"grade": np.searchsorted(MEDIANS, felt)}).to_csv(path, index=False)

    def run(*words: str) -> Any:
        command = [sys.executable, "-m", "fragcat", *words, "--db", str(db), "--json"]
        return json.loads(subprocess.run(command, check=True, capture_output=True).stdout)

    reading = [sys.executable, "-c", "import sys, pandas; pandas.read_csv(sys.argv[1])", str(path)]
    baseline, _ = timed(lambda: subprocess.run(reading, check=True))
    seconds, result = timed(lambda: run("fit", "survey", str(path), "--save", "survey"))
    again, rerun = timed(lambda: run("rerun", "survey.A"))
    fitted = np.array([[curve["median"] for curve in fit["curves"]] for fit in result["fits"]])
    error = np.abs(fitted / (MEDIANS * 1.2 ** np.arange(5)[:, None]) - 1).max()
    print(f"A survey of {SURVEY_ROWS:,} rows, 5 classes and 6 grades, from a CSV file")
    print(f"  pandas, only reading it  {baseline:.1f} s")
    print(f"  fit and save             {seconds:.1f} s, {seconds / baseline:.1f} times as long")
    print(f"  re-run one class         {again:.1f} s, reproduced: {rerun['reproduced']}")
    print(f"  the medians are within {100 * error:.1f} % of the truth")
    return bool(seconds <= SURVEY_TARGET_S and rerun["reproduced"])


def main() -> int:
    warnings.simplefilter("ignore", fragcat.FragcatWarning)
    print(f"Python {sys.version.split()[0]} on {os.cpu_count()} cores")
    with tempfile.TemporaryDirectory() as folder:
        db = Path(folder, "catalog.db")
        with fragcat.open(db) as catalog:
            is_fast = stripes(catalog)
        return int(not (survey(Path(folder), db) and is_fast))


if __name__ == "__main__":
    sys.exit(main())
