"""An OpenQuake job.ini: the files and settings of a risk or damage job."""

import ast
import configparser
import math
import re
from dataclasses import dataclass
from typing import Any

from fragcat_catalog.errors import InputError, listed, quoted
from fragcat_catalog.formats.decoding import decode
from fragcat_catalog.text import _
from fragcat_catalog.vocabulary import loss_type_named

MODES = {
    "scenario_risk": "vulnerability",
    "scenario_damage": "fragility",
    "classical_risk": "vulnerability",
    "classical_damage": "fragility",
    "classical_bcr": "vulnerability",
}
"""The modes that can be run, and the kind of curves that each uses."""
DEFAULT_DISTANCE_KM = 15.0

_MODEL = re.compile(r"(?:(\w+)_)?(vulnerability|fragility|consequence)_(?:file|csv)")
# They set up a hazard calculation, random sampling, further outputs or the engine itself.
_CHANGES_NO_MEAN = re.compile(
    r"reference_\w+|\w*_seed|\w*(gsim|logic_tree|rupture|source|correlation|disagg|mesh|mfd)\w*"
    r"|maximum_distance|truncation_level|intensity_measure_types\w*|region_grid_spacing"
    r"|ground_motion_fields|site_model_file|hazard_maps|poes|uniform_hazard_spectra"
    r"|ignore_covs|discrete_damage_distribution|conditional_loss_poes|return_periods"
    r"|(mean|std|max|quantile|individual)(_\w+)?|quantiles|avg_losses|total_losses|loss_ratios"
    r"|loss_curve_resolution|asset_loss_table|collect_rlzs|reaggregate_by|modal_damage_state"
    r"|export\w*|concurrent_tasks|minimum_engine_version|continuous_fragility_discretization"
)

Point = tuple[float, float]


@dataclass(frozen=True)
class ModelFile:
    name: str
    loss_type: str | None


@dataclass(frozen=True)
class Job:
    """Each file is named as the job names it: by its path from the job's folder."""

    mode: str
    description: str | None
    exposure: list[str]
    curves: list[ModelFile]
    consequences: list[ModelFile]
    mappings: list[ModelFile]
    hazard_curves: list[str]
    fields: str | None
    shakemap: str | None
    sites_file: str | None
    sites: list[Point]
    """Longitude and latitude, in the order in which OpenQuake numbers them."""
    region: list[Point]
    max_distance_km: float
    time_event: str | None
    events: int | None
    years: float | None
    steps_per_interval: int | None
    aggregate_by: list[str]
    other_settings: list[str]
    """Those that nothing above stands for."""

    @property
    def is_classical(self) -> bool:
        return self.mode.startswith("classical")

    @property
    def steps_setting(self) -> str:
        return _steps_setting(self.mode)

    @property
    def hazard_files(self) -> list[str]:
        return [*self.hazard_curves, *filter(None, [self.fields, self.shakemap, self.sites_file])]

    @property
    def files(self) -> list[str]:
        models = [one.name for one in (*self.curves, *self.consequences, *self.mappings)]
        return list(dict.fromkeys([*self.exposure, *models, *self.hazard_files]))


def changes_no_mean(setting: str) -> bool:
    """With the hazard given, whether the mean damage and loss are the same without the setting."""
    return bool(_CHANGES_NO_MEAN.fullmatch(setting))


def read_settings(data: bytes) -> dict[str, str]:
    """Sections mean nothing to OpenQuake. A setting with no value is left out."""
    parser = configparser.ConfigParser(interpolation=None, inline_comment_prefixes=["#"])
    try:
        parser.read_file(decode(data)[0].rstrip("\x1a\0").splitlines(), "job.ini")
    except configparser.Error as error:
        cause = " ".join(str(error).split())[:300]
        raise InputError(_("The job file cannot be read: {cause}", cause=cause), "file") from None
    settings: dict[str, str] = {}
    for section in parser.values():
        for name, text in section.items():
            value = text[1:-1] if re.fullmatch(r"""(["'])[^"']*\1""", text) else text
            if value and settings.setdefault(name, value) != value:
                raise InputError(_("The job sets {name} twice.", name=name), "file")
    return settings


def read_job(data: bytes) -> Job:
    settings = _Settings(read_settings(data))
    if (mode := settings.text("calculation_mode") or "") not in MODES:
        raise InputError(
            _(
                "The job's calculation_mode is {mode}. fragcat computes no hazard and no event "
                "sets, and runs only {modes} jobs that bring their own hazard.",
                mode=quoted(mode),
                modes=listed(list(MODES)),
            ),
            "file",
        )
    is_classical, kind = mode.startswith("classical"), MODES[mode]
    exposure, curves = settings.files("exposure"), settings.models(kind)
    if not (exposure and curves):
        missing = f"structural_{kind}_file" if exposure else "exposure_file"
        raise InputError(_("A {mode} job needs {setting}.", mode=mode, setting=missing), "file")
    fields = None if is_classical else settings.file("gmfs")
    sites = sorted(settings.points("sites")) if fields else []
    times = [settings.number(f"{of}investigation_time") for of in ("risk_", "") if is_classical]
    events = settings.number("number_of_ground_motion_fields") if fields else None
    steps = settings.number(_steps_setting(mode), least=0) if is_classical else None
    distance = settings.number("asset_hazard_distance", least=0)
    return Job(
        mode=mode,
        description=settings.text("description"),
        exposure=exposure,
        curves=curves,
        consequences=settings.models("consequence") if kind == "fragility" else [],
        mappings=[
            ModelFile(name, key and _loss_type(key))
            for key, name in settings.named_files("taxonomy_mapping")
        ],
        hazard_curves=settings.files("hazard_curves") if is_classical else [],
        fields=fields,
        shakemap=None if is_classical or fields else settings.shakemap(),
        sites_file=settings.file("sites") or settings.file("site_model")
        if fields and not sites
        else None,
        sites=sites,
        region=settings.points("region") or settings.points("region_constraint"),
        max_distance_km=DEFAULT_DISTANCE_KM if distance is None else distance,
        time_event=settings.text("time_event"),
        events=int(events) if events else None,
        years=next(filter(None, times), None),
        steps_per_interval=int(steps) if steps else None,
        aggregate_by=list(
            dict.fromkeys(re.findall(r"[^\s,;]+", settings.text("aggregate_by") or ""))
        ),
        other_settings=list(settings.unread),
    )


def _steps_setting(mode: str) -> str:
    return "lrem_" * (MODES[mode] == "vulnerability") + "steps_per_interval"


def _loss_type(word: str) -> str:
    if (found := loss_type_named(word)) is None:
        raise InputError(_("The job's loss type {name} is not known.", name=quoted(word)), "file")
    return found


def _wrong(name: str, text: str) -> InputError:
    return InputError(_("The job's {name} cannot be {text}.", name=name, text=quoted(text)), "file")


def _literal(name: str, text: str) -> Any:
    """A value in brackets is written as in Python. Nothing in it is run."""
    try:
        return ast.literal_eval(text[:100_000]) if text[0] in "{[" else text
    except (ValueError, TypeError, SyntaxError, RecursionError, MemoryError):
        raise _wrong(name, text) from None


class _Settings:
    def __init__(self, values: dict[str, str]) -> None:
        self.unread = values

    def text(self, name: str) -> str | None:
        return self.unread.pop(name, None)

    def number(self, name: str, least: float = 1e-9) -> float | None:
        """Of a value for each measure or peril, only the default is a plain number."""
        if (text := self.unread.get(name)) is None:
            return None
        value = _literal(name, text)
        if not isinstance(value, dict) or list(value) == ["default"]:
            del self.unread[name]
        if isinstance(value, dict) and (value := value.get("default")) is None:
            return None
        try:
            if least <= float(value) < math.inf:
                return float(value)
        except (ValueError, TypeError, OverflowError):
            pass
        raise _wrong(name, text)

    def points(self, name: str) -> list[Point]:
        text, found = self.text(name) or "", []
        for pair in filter(str.strip, text.split(",")):
            try:
                lon, lat, *depth = map(float, pair.split())
            except ValueError:
                raise _wrong(name, pair.strip()) from None
            if not (abs(lon) <= 360 and abs(lat) <= 90) or depth[1:]:
                raise _wrong(name, pair.strip())
            found.append((lon, lat))
        if name != "sites" and 0 < len(set(found)) < 3:
            raise _wrong(name, text)
        return found

    def named_files(self, stem: str) -> list[tuple[str | None, str]]:
        """Each file, with its key if the setting is a dictionary."""
        found: list[tuple[str | None, str]] = []
        for name in (f"{stem}_file", f"{stem}_csv"):
            if text := self.text(name):
                value = _literal(name, text)
                for key, own in value.items() if isinstance(value, dict) else [(None, value)]:
                    names = _file_names(own) if isinstance(own, str) else own
                    if not (isinstance(names, list) and all(isinstance(n, str) for n in names)):
                        raise _wrong(name, text)
                    found += [(key and str(key), one.replace("\\", "/")) for one in names]
        return found

    def files(self, stem: str) -> list[str]:
        return [name for __, name in self.named_files(stem)]

    def file(self, stem: str) -> str | None:
        if len(names := self.files(stem)) > 1:
            raise InputError(
                _("The job has several {stem} files. Join them into one.", stem=stem), "file"
            )
        return next(iter(names), None)

    def models(self, kind: str) -> list[ModelFile]:
        """Those for ground shaking. Other perils' files stay unread."""
        found = []
        for match in filter(None, map(_MODEL.fullmatch, list(self.unread))):
            word = None if match[1] == "groundshaking" else match[1]
            if match[2] != kind or (word and not loss_type_named(word)):
                continue
            for key, name in self.named_files(match[0].rpartition("_")[0]):
                if kind == "consequence" and key not in (None, "taxonomy", "risk_id"):
                    raise InputError(
                        _(
                            "The job picks its consequences by {tag}. fragcat can pick them only "
                            "by taxonomy or risk_id.",
                            tag=quoted(key),
                        ),
                        "file",
                    )
                own = word or (key if kind != "consequence" else None)
                found.append(ModelFile(name, _loss_type(own) if own else None))
        return found

    def shakemap(self) -> str | None:
        """Only a file beside the job. Nothing is downloaded."""
        where = _literal("shakemap_uri", self.unread.get("shakemap_uri", "{}"))
        grid = str(where.get("grid_url", "")) if isinstance(where, dict) else ""
        if grid and not re.match("(?i)https?:", grid):
            return grid.removeprefix("file://")
        return self.file("shakemap")


def _file_names(text: str) -> list[str]:
    """Spaces part the names, but only after an ending, since a name can hold spaces too."""
    parts = re.split(r"(?i)(?:(?<=\.csv)|(?<=\.xml)|(?<=\.hdf5)|(?<=\.gz)|(?<=\.zip))[\s,]+", text)
    return [name for part in parts if (name := part.strip())]
