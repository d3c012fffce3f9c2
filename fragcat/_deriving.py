"""The Python door's methods that derive curves from structural models."""

from __future__ import annotations

import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fragcat import _frames
from fragcat._connection import OpenCatalog, warn
from fragcat._model_files import Model, with_files_read
from fragcat_compute.queries import query_named
from fragcat_compute.queries.derivations.examples import example_text

if TYPE_CHECKING:
    from pandas import DataFrame


class Deriving(OpenCatalog):
    """A model is a TOML file's path, its text, or its contents as a dict.

    A motion is a file's path, or a dict with `name`, `time_step`, `unit` and `accelerations`.
    `save` is an id under which to keep the result as a draft. The other options are those of
    `fragcat derive`.
    """

    def example_model(self, name: str) -> str:
        """The TOML text of an example: random-vibration, time-history or site-response."""
        return example_text(name)

    def derive_oscillator(
        self, period: Any, damping: Any, white_noise: float, duration: Any, **options: Any
    ) -> DataFrame:
        """The RMS displacement by time. `attrs['rms_displacement_m']` is that at the end."""
        inputs = {"period": period, "damping": damping, "white_noise": white_noise}
        result = self._run("derive-oscillator", inputs | {"duration": duration, **options})
        history = zip(result.pop("time_s"), result.pop("rms_history_m"), strict=True)
        rows = [{"time_s": time, "rms_displacement_m": rms} for time, rms in history]
        return _frames.of_rows(result | {"rows": rows}, "rows", "time_s")

    def derive_random_vibration(self, model: Model, **options: Any) -> DataFrame:
        """A row per PGA. `attrs` holds the `record`, and the `risk` if a site is given."""
        return _frames.of_rows(self._derive("random-vibration", model, options), "levels", "pga_g")

    def derive_time_history(self, model: Model, motions: Any = None, **options: Any) -> DataFrame:
        """A row per brace level, with its `record`. `attrs` holds the cases and the `retrofit`."""
        result = self._derive("time-history", model, options | {"motions": motions})
        rows = [_with_intervals_spread(row, "a", "b", "beta") for row in result["levels"]]
        index = "level" if "level_unit" in result else None
        return _frames.of_rows(result | {"levels": rows}, "levels", index)

    def derive_site_response(self, model: Model, motions: Any = None, **options: Any) -> DataFrame:
        """A row per limit. `attrs` holds the `cases`, the `record` and the `risk`."""
        result = self._derive("site-response", model, options | {"motions": motions})
        rows = [_with_intervals_spread(row, "median_g", "beta") for row in result["limits"]]
        return _frames.of_rows(result | {"limits": rows}, "limits", "name")

    def derive_plan(
        self,
        model: Model,
        motions: Any = None,
        *,
        out: str | os.PathLike[str] | None = None,
        **options: Any,
    ) -> DataFrame:
        """A row per run for your own solver. `out` is a folder or a zip file for the motions."""
        from fragcat_compute.queries.derivations.plan_files import plan_rows, write_plan

        inputs, warnings = with_files_read(model, options | {"motions": motions})
        plan = self._result("derive-plan", inputs)
        warn([*warnings, *plan.warnings])
        if out is not None:
            write_plan(plan, Path(out))
        facts = plan.model_dump(include={"seed", "motions", "records", "warnings"})
        return _frames.of_rows(facts | {"rows": plan_rows(plan)}, "rows")

    def _derive(self, chain: str, model: Model, options: dict[str, Any]) -> dict[str, Any]:
        from fragcat_compute.queries.derivations.saving import ready_to_save

        name = f"derive-{chain}"
        saving = {key: options.pop(key, None) for key in ("save", "author")}
        inputs, warnings = with_files_read(model, options)
        if saving["save"] is not None:
            with self._reader() as reader:
                plain = _frames.plain(inputs, query_named(name).inputs)
                inputs = ready_to_save(reader, name, plain, saving["save"])
        return self._make(name, inputs | saving, warnings)


def _with_intervals_spread(row: dict[str, Any], *names: str) -> dict[str, Any]:
    """An interval `a` becomes the columns a, a_lower and a_upper."""
    spread: dict[str, Any] = {}
    for key, value in row.items():
        if key in names:
            ends = {f"{key}_{end}": value.get(end) for end in ("lower", "upper")}
            spread |= {key: value["value"], **ends}
        else:
            spread[key] = value
    return spread
