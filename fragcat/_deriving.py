"""The Python door's methods that derive curves from structural models."""

from __future__ import annotations

from collections.abc import Mapping
from pathlib import Path
from typing import Any

from fragcat import _frames
from fragcat._connection import OpenCatalog, warn
from fragcat._keywords import FilePath, Json, Many, suggesting
from fragcat._model_files import with_files_read
from fragcat_compute.queries import query_named
from fragcat_compute.queries.derivations.examples import example_text


class Deriving(OpenCatalog):
    @suggesting()
    def example_model(self, name: str) -> str:
        """Give a worked example of a model file. Its values are illustrative.

        Parameters
        ----------
        name : {'random-vibration', 'time-history', 'site-response'}
            The derivation that the model is for.

        Returns
        -------
        str
            The model as TOML text.
        """
        return example_text(name)

    def _derive(
        self,
        name: str,
        /,
        model: FilePath | Mapping[str, Any],
        motions: Many[FilePath | Mapping[str, Any]] | None = None,
        **options: Any,
    ) -> Json:
        """Run a derivation, with the files that it names read in.

        Parameters
        ----------
        model
            The model: a TOML file's path, its text, or its contents as a dict.
        motions
            Recorded ground motions. Each is a file's path, or a dict with `name`, `time_step`,
            `unit` and `accelerations`.
        """
        from fragcat_compute.queries.derivations.saving import ready_to_save

        saving = {key: options.pop(key, None) for key in ("save", "author")}
        inputs, warnings = with_files_read(model, options | {"motions": motions})
        if saving["save"] is not None:
            with self._reader() as reader:
                plain = _frames.plain(inputs, query_named(name).inputs)
                inputs = ready_to_save(reader, name, plain, saving["save"])
        return self._make(name, warnings, **inputs, **saving)

    def _plan(self, name: str, /, *, out: FilePath | None = None, **options: Any) -> Json:
        """As `_derive`, but the result is a plan to write.

        Parameters
        ----------
        out
            A folder or a zip file to write the plan and its motions to.
        """
        from fragcat_compute.queries.derivations.plan_files import plan_rows, write_plan

        inputs, warnings = with_files_read(options["model"], options)
        plan = self._result(name, inputs)
        warn([*warnings, *plan.warnings])
        if out is not None:
            write_plan(plan, Path(out))
        facts: Json = plan.model_dump(include={"seed", "motions", "records", "warnings"})
        return facts | {"rows": plan_rows(plan)}
