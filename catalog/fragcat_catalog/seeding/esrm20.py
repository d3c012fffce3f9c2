"""The building classes of the European Seismic Risk Model 2020, with their fragility."""

import re

from fragcat_catalog.seeding.folder import (
    DAMAGE_STATES,
    Folder,
    Seeds,
    aliases,
    damage_ratios,
    lognormal_state,
)

_LOSS_RATIOS = "esrm20.loss-ratios"
# Such as CR_LFINF-CDL-10_H2, where 10 is the design lateral force in per cent of the weight.
_TAXONOMY = re.compile(
    r"(?P<structure>.+_L\w+)-(?P<design>\w+)(-(?P<force>\d+))?_H(?P<storeys>\d+)"
)
_MEASURE = re.compile(r"(?P<name>\w+)(\((?P<period>.+)\))?")


def records() -> Seeds:
    folder = Folder("esrm20")
    structures = {row["code"]: row for row in folder.rows("structures")}
    designs = {row["code"]: row for row in folder.rows("designs")}
    of_class, of_curve = folder.provenance("structures", "designs"), folder.provenance("fragility")
    for row in folder.rows("fragility"):
        code = row["code"]
        parts = _parts(_TAXONOMY, code)
        structure, design = structures[parts["structure"]], designs[parts["design"]]
        force, storeys = parts["force"], parts["storeys"]
        words = [
            structure["name"],
            design["name"],
            *([f"{force} % lateral force"] if force else []),
            "1 storey" if storeys == "1" else f"{storeys} storeys",
        ]
        asset = {
            "scheme": "esrm20",
            "code": code,
            "material": structure["material"],
            "system": structure["system"],
            "storeys": {"lowest": storeys, "highest": storeys},
            "code_level": design["code_level"],
        }
        yield (
            f"esrm20.{code}",
            {
                "kind": "building class",
                "name": f"ESRM20 {code}: {', '.join(words)}",
                "aliases": ["European", *aliases(structure)],
                "hazard": "earthquake",
                "asset": asset,
                "served_by": [{"record": f"esrm20.{code}.fragility"}],
                "second_choice": True,
                "provenance": of_class,
            },
        )
        yield (
            f"esrm20.{code}.fragility",
            {
                "kind": "fragility",
                "name": f"ESRM20 {code}: structure by {row['measure']}",
                "description": ", ".join(words),
                "aliases": ["European", structure["name"], design["name"], *aliases(structure)],
                "hazard": "earthquake",
                "asset": asset | {"component": "structural"},
                "measure": _parts(_MEASURE, row["measure"]) | {"unit": "g"},
                "limit_states": [
                    lognormal_state(state, row[f"{state}_g"], row["beta"])
                    for state in DAMAGE_STATES
                ],
                "consequence": _LOSS_RATIOS,
                "provenance": of_curve,
            },
        )
    yield (
        _LOSS_RATIOS,
        {
            **damage_ratios(folder, "loss_ratios"),
            "name": "ESRM20 loss ratios by state",
            "hazard": "earthquake",
            "asset": {"scheme": "esrm20"},
        },
    )


def _parts(pattern: re.Pattern[str], text: str) -> dict[str, str]:
    if (match := pattern.fullmatch(text)) is None:
        raise ValueError(f"{text} does not match {pattern.pattern}")
    return match.groupdict()
