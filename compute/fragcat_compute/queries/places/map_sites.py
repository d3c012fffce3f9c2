"""The spectra of a place on a hazard map, on each of the map's site classes."""

from collections.abc import Callable, Sequence

import numpy as np

from fragcat_catalog.records.hazard_map import (
    SOIL_FACTORS,
    CurveModel,
    CurveSite,
    GridModel,
    Node,
    Zone,
    ZoneModel,
)
from fragcat_catalog.text import _, term
from fragcat_compute.arrays import Floats
from fragcat_compute.hazard import hazard_curves, site_spectra
from fragcat_compute.hazard.site_spectra import SoilFactor, Spectra
from fragcat_compute.queries.places.finding import Located
from fragcat_compute.queries.places.spectrum_site import SpectrumSite, UniformHazard
from fragcat_compute.queries.risks.sites import SiteDescription, site_of_table

_FAR_FROM_A_CITY_KM = 2

_OnSoil = Callable[[Floats, str | None], Spectra]


def site_on_map(located: Located) -> SpectrumSite:
    record, entry, km = located.hazard_map.content, located.entry, located.distance_km
    warnings = [term("notice", record.notice)] if record.notice else []
    match record.model, entry:
        case ZoneModel() as zones, Zone():
            on_soil, rates = _of_zone(zones, entry)
            source = _("design values for the whole of zone {zone}", zone=entry.name)
        case GridModel() as grid, Node():
            on_soil, rates = _of_node(grid, entry)
            source = _("node {node}, {km:.1f} km away", node=entry.name, km=km)
        case CurveModel() as cities, CurveSite():
            on_soil, rates = _of_city(cities, entry)
            point = f"{entry.latitude},{entry.longitude}"
            source = _("the point {point}, {km:.1f} km away", point=point, km=km)
            if km > _FAR_FROM_A_CITY_KM:
                warnings.append(
                    _(
                        "The hazard is that of a point {km:.1f} km away. Near a fault, it can "
                        "differ much over that distance.",
                        km=km,
                    )
                )
    about = SiteDescription(
        name=located.name,
        korean_name=located.korean_name,
        latitude=located.latitude,
        longitude=located.longitude,
        hazard_map=located.hazard_map.pinned,
        source=source,
    )
    return SpectrumSite(about, on_soil, rates, located.hazard_map, warnings=warnings)


def soil_factors(model: ZoneModel | CurveModel, site_class: str | None) -> list[SoilFactor]:
    """Fa, Fv and FPGA."""
    tables = (model.soil_table(site_class or "", factor) for factor in SOIL_FACTORS)
    return [site_spectra.soil_factor(*np.array(table).T) for table in tables]


def _on_rock(motions: Sequence[float], periods: Sequence[float]) -> hazard_curves.HazardCurve:
    return hazard_curves.tabulated(np.array(motions), 1 / np.array(periods)).extended_to_rate(1.0)


def _of_zone(model: ZoneModel, zone: Zone) -> tuple[_OnSoil, Floats]:
    rock = _on_rock(zone.pga_g, model.return_periods)

    def on_soil(rates: Floats, site_class: str | None) -> Spectra:
        factors = soil_factors(model, site_class)
        return site_spectra.korean_spectra(rock.intensity_at(rates), *factors)

    return on_soil, rock.rates


def _of_node(model: GridModel, node: Node) -> tuple[_OnSoil, Floats]:
    rock = _on_rock(node.ag_g, model.return_periods)

    def on_soil(rates: Floats, site_class: str | None) -> Spectra:
        soil = next(soil for soil in model.soils if soil.site_class == site_class)
        f0, tc_star = (
            site_spectra.between_return_periods(rates, rock.rates, np.array(values))
            for values in (node.f0, node.tc_star_s)
        )
        return site_spectra.italian_spectra(
            rock.intensity_at(rates),
            f0,
            tc_star,
            lambda peak: np.clip(soil.intercept - soil.slope * peak, soil.lowest, soil.highest),
            soil.cc_factor * tc_star**soil.cc_exponent,
        )

    return on_soil, rock.rates


def _of_city(model: CurveModel, city: CurveSite) -> tuple[_OnSoil, Floats]:
    names = ("pga", "sa_short", "sa_1s")
    rock = UniformHazard({n: site_of_table(city.name, getattr(city, n), 1).curve for n in names})

    def on_soil(rates: Floats, site_class: str | None) -> Spectra:
        return site_spectra.american_spectra(rock.spectra(rates), *soil_factors(model, site_class))

    return on_soil, rock.data_rates()
