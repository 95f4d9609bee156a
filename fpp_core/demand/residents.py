"""Spreads residents over the homes, and makes a share of them users."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from fpp_core.base.arrays import Floats, Ints, Objects
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import Shape, as_geojson
from fpp_core.base.notes import Note, doubt, left_out
from fpp_core.base.wording import count, quoted
from fpp_core.demand.layers import with_layers_of, without_layers
from fpp_core.demand.spreading import spread_over_homes
from fpp_core.model.instance import RESIDENTS, Instance

DEFAULT_SHARE = 0.02
FLOOR_M2_A_RESIDENT = 55  # gross: walls and stairs included
MOST_OUTLINES = 200  # more are a grid's cells, and no districts to name or to give quotas
SPREADS = ("equal", "floor-area")


@dataclass(frozen=True, eq=False)
class Districts:
    """Polygons or grid cells in WGS84 with their residents. Made by `read_population`."""

    names: list[str]
    shapes: Objects
    residents: Floats
    notes: tuple[Note, ...] = ()


DistrictsWithin = Callable[[Shape], Districts]  # a raster's, which are read once the area is known
Population = float | Districts | DistrictsWithin | None


def check_population(population: Population, share: float, spread: str, layered: bool = False) -> None:
    if not 0 <= share <= 1:
        raise FppError(f"The share of users is {share:g}. Give a number above 0 and up to 1; 0.02 means 2%.")
    if not (share or layered):
        raise FppError("The share of users is 0, which leaves none. Give a share above 0, or add a layer of demand.")
    if spread not in SPREADS:
        raise FppError(f"Residents cannot be spread by {spread}. Choose {' or '.join(SPREADS)}.")
    if not (population is None or isinstance(population, Districts) or callable(population) or 0 < population < 1e10):
        raise FppError(f"The population is {population:g}. Give the number of residents, above 0.")


def populate(instance: Instance, population: Population, share: float, spread: str) -> Instance:
    """The instance with new users: from districts, from a total, or estimated from floor area. Layers stay."""
    check_population(population, share, spread, layered=True)
    layered, instance = instance, without_layers(instance)
    homes, population = instance.homes, population(instance.outline) if callable(population) else population
    if not homes.floor_m2.all():  # an instance from elsewhere may not know it
        spread = "equal"
    weight = homes.floor_m2 if spread == "floor-area" else np.ones(len(homes.id))
    how = "by floor area" if spread == "floor-area" else "equally"
    district: Ints = np.full(len(homes.id), -1)
    names: list[str] = []
    areas: list[dict[str, Any]] = []
    residents: Floats
    if population is None:
        residents = homes.floor_m2 / FLOOR_M2_A_RESIDENT
        notes = [
            doubt(
                f"Residents are an estimate: one for every {FLOOR_M2_A_RESIDENT} m² of floor area in homes.",
                "Give a total or census data for true figures.",
            )
        ]
    elif isinstance(population, Districts):
        residents, district, touching, notes = _by_district(instance, population, weight)
        names = [population.names[index] for index in touching]
        areas = [as_geojson(population.shapes[index]) for index in touching] if len(names) <= MOST_OUTLINES else []
        notes.insert(0, doubt(f"Residents come from {count(len(names), 'district')}, spread {how} over their homes."))
    else:
        residents = population * weight / weight.sum()
        notes = [doubt(f"The {count(population, 'resident')} given are spread {how} over the homes.")]
    if population is not None and spread == "equal" and homes.floor_m2.all():
        notes.append(
            doubt(
                "An equal spread gives a bungalow as many residents as a block of flats, and so overstates what a plan "
                "gains.",
                "Spreading by floor area (--spread floor-area) is closer to the census.",
            )
        )
    about = replace(
        instance.about,
        share=share,
        estimated=population is None,
        estimated_homes=0,
        districts=names,
        district_areas=areas,
        population_notes=notes,
    )
    homes = replace(homes, users=residents * share, residents=residents, district=district)
    return with_layers_of(layered, replace(instance, homes=homes, about=about))


def with_share_of_users(instance: Instance, share: float) -> Instance:
    check_population(None, share, "equal", bool(instance.about.layers))
    homes = instance.homes
    users = np.where(homes.layer == RESIDENTS, homes.residents * share, homes.users)
    return replace(instance, homes=replace(homes, users=users), about=replace(instance.about, share=share))


def with_residents_of(earlier: Instance, instance: Instance) -> Instance:
    """Users for a new area. Homes that `earlier` has too keep the residents given there; others get the estimate."""
    share = earlier.about.share or DEFAULT_SHARE
    instance = populate(instance, None, share, "equal")
    homes, old = instance.homes, without_layers(earlier).homes
    _, ours, theirs = np.intersect1d(homes.id, old.id, return_indices=True)
    in_place = (homes.lon[ours] == old.lon[theirs]) & (homes.lat[ours] == old.lat[theirs])
    ours, theirs = ours[in_place], theirs[in_place]
    if earlier.about.estimated or not old.residents[theirs].any():
        return instance
    residents, district = homes.residents.copy(), homes.district.copy()
    residents[ours], district[ours] = old.residents[theirs], old.district[theirs]
    guessed = len(residents) - len(ours)
    if earlier.about.estimated_homes:
        guessed += int(np.isclose(old.residents[theirs], homes.residents[ours]).sum())
    notes = [doubt(f"Each home keeps the residents that you gave for {quoted(earlier.about.name)}.")]
    if guessed:
        notes.append(
            doubt(
                f"Outside that area, residents are an estimate from floor area: {count(guessed, 'home')}.",
                "Give the total or the census data again to cover them.",
            )
        )
    about = replace(
        instance.about,
        estimated=False,
        estimated_homes=guessed,
        districts=earlier.about.districts,
        district_areas=earlier.about.district_areas,
        population_notes=notes,
    )
    return replace(
        instance, homes=replace(homes, users=residents * share, residents=residents, district=district), about=about
    )


def _by_district(instance: Instance, districts: Districts, weight: Floats) -> tuple[Floats, Ints, Ints, list[Note]]:
    spread = spread_over_homes(instance, districts.shapes, districts.residents, weight)
    homeless = spread.given[~spread.has_homes].sum()
    if homeless > spread.given.sum() / 2:
        raise FppError(
            f"{homeless:,.0f} of the area's {count(spread.given.sum(), 'resident')} find no home: the map lacks "
            "buildings where they live. Use a map that has them, or an area where they are mapped; or give the "
            "residents as points in a layer of demand."
        )
    if not spread.at_home.any():
        raise FppError(
            "No district with residents holds a home of the area. Check that the population file covers the "
            "area, and its coordinate system."
        )
    notes = list(districts.notes)
    if spread.cut:
        notes.append(doubt(f"The area cuts {count(spread.cut, 'district')}; each gives only its share by area."))
    if homeless >= 0.5:
        notes.append(
            left_out(
                f"Left out: {count(homeless, 'resident')} ({homeless / spread.given.sum():.1%}) found no home, "
                "as their districts hold none in this area."
            )
        )
    if outside := (spread.polygon < 0).sum():
        notes.append(doubt(f"Outside every district, and so without residents: {count(outside, 'home')}."))
    if spread.shared:
        notes.append(doubt(f"Districts overlap at {count(spread.shared, 'home')}, which got residents from each."))
    return spread.at_home, spread.polygon, spread.touching, notes
