"""Spreads residents over the homes, and makes a share of them users."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import shapely

from fpp_core.base.arrays import Floats, Ints, Objects, sums
from fpp_core.base.errors import FppError
from fpp_core.base.geometry import as_geojson, plane_of
from fpp_core.base.wording import count, quoted
from fpp_core.model.instance import Instance

DEFAULT_SHARE = 0.02
FLOOR_M2_A_RESIDENT = 55  # gross: walls, stairs and shops included
MOST_OUTLINES = 200  # more are a grid's cells, and no districts to name or to give quotas
SPREADS = ("equal", "floor-area")


@dataclass(frozen=True, eq=False)
class Districts:
    """Polygons or grid cells in WGS84 with their residents. Made by `read_population`."""

    names: list[str]
    shapes: Objects
    residents: Floats
    notes: tuple[str, ...] = ()


Population = float | Districts | None


def check_population(population: Population, share: float, spread: str) -> None:
    if not 0 < share <= 1:
        raise FppError(f"The share of users is {share:g}. Give a number above 0 and up to 1; 0.02 means 2%.")
    if spread not in SPREADS:
        raise FppError(f"Residents cannot be spread by {spread}. Choose {' or '.join(SPREADS)}.")
    if not (population is None or isinstance(population, Districts) or 0 < population < 1e10):
        raise FppError(f"The population is {population:g}. Give the number of residents, above 0.")


def populate(instance: Instance, population: Population, share: float, spread: str) -> Instance:
    """The instance with new users: from districts, from a total, or estimated from floor area."""
    check_population(population, share, spread)
    homes = instance.homes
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
            f"Residents are an estimate: one for every {FLOOR_M2_A_RESIDENT} m² of floor area in homes. "
            "Give a total or census data for true figures."
        ]
    elif isinstance(population, Districts):
        residents, district, touching, notes = _by_district(instance, population, weight)
        names = [population.names[index] for index in touching]
        areas = [as_geojson(population.shapes[index]) for index in touching] if len(names) <= MOST_OUTLINES else []
        notes.insert(0, f"Residents come from {count(len(names), 'district')}, spread {how} over their homes.")
    else:
        residents = population * weight / weight.sum()
        notes = [f"The {count(population, 'resident')} given are spread {how} over the homes."]
    if population is not None and spread == "equal" and homes.floor_m2.all():
        notes.append(
            "An equal spread gives a bungalow as many residents as a block of flats, and so overstates what a plan "
            "gains. Spreading by floor area (--spread floor-area) is closer to the census."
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
    return replace(instance, homes=replace(homes, users=residents * share, district=district), about=about)


def with_residents_of(earlier: Instance, instance: Instance) -> Instance:
    """Users for a new area. Homes that `earlier` has too keep the residents given there; others get the estimate."""
    share = earlier.about.share or DEFAULT_SHARE
    instance = populate(instance, None, share, "equal")
    homes, old = instance.homes, earlier.homes
    _, ours, theirs = np.intersect1d(homes.id, old.id, return_indices=True)
    in_place = (homes.lon[ours] == old.lon[theirs]) & (homes.lat[ours] == old.lat[theirs])
    ours, theirs = ours[in_place], theirs[in_place]
    if earlier.about.estimated or not old.users[theirs].any():
        return instance
    users, district = homes.users.copy(), homes.district.copy()
    users[ours], district[ours] = old.users[theirs], old.district[theirs]
    others = len(users) - len(ours)
    guessed = others + int(np.isclose(old.users[theirs], homes.users[ours]).sum()) * bool(earlier.about.estimated_homes)
    notes = [f"Each home keeps the residents that you gave for {quoted(earlier.about.name)}."]
    if guessed:
        notes.append(
            f"Outside that area, residents are an estimate from floor area: {count(guessed, 'home')}. "
            "Give the total or the census data again to cover them."
        )
    about = replace(
        instance.about,
        estimated=False,
        estimated_homes=guessed,
        districts=earlier.about.districts,
        district_areas=earlier.about.district_areas,
        population_notes=notes,
    )
    return replace(instance, homes=replace(homes, users=users, district=district), about=about)


def _by_district(instance: Instance, districts: Districts, weight: Floats) -> tuple[Floats, Ints, Ints, list[str]]:
    homes, area = instance.homes, shapely.geometry.shape(instance.about.area)
    plane = plane_of(area)
    touching = np.sort(shapely.STRtree(districts.shapes).query(area, predicate="intersects"))
    shapes = districts.shapes[touching]
    shapely.prepare(area)
    cut = ~shapely.contains(area, shapes)
    whole, part = (
        shapely.area(shapely.transform(pieces, plane.to_metres))
        for pieces in (shapes[cut], shapely.intersection(shapes[cut], area))
    )
    given = districts.residents[touching].copy()
    given[cut] *= (part / whole).clip(max=1)

    member, home = shapely.STRtree(shapely.points(homes.lon, homes.lat)).query(shapes, predicate="intersects")
    weights = np.bincount(member, weight[home], len(shapes))
    residents = sums(home, given[member] * weight[home] / weights[member], len(homes.id))
    if not residents.any():
        raise FppError(
            "No district with residents holds a home of the area. Check that the population file covers the "
            "area, and its coordinate system."
        )
    district = np.full(len(homes.id), -1)
    district[home] = member
    notes = list(districts.notes)
    if cut.any():
        notes.append(f"The area cuts {count(cut.sum(), 'district')}; each gives only its share by area.")
    if (homeless := given[weights == 0].sum()) >= 0.5:
        notes.append(
            f"Left out: {count(homeless, 'resident')} ({homeless / given.sum():.1%}) found no home, "
            "as their districts hold none in this area."
        )
    if outside := (district < 0).sum():
        notes.append(f"Outside every district, and so without residents: {count(outside, 'home')}.")
    if shared := (np.bincount(home) > 1).sum():
        notes.append(f"Districts overlap at {count(shared, 'home')}, which got residents from each.")
    return residents, district, touching, notes
