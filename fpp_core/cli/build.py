"""`fpp build`."""

from argparse import Namespace
from pathlib import Path

from fpp_core.base.disk import check_writable
from fpp_core.base.errors import FppError
from fpp_core.base.progress import Watch
from fpp_core.base.wording import count
from fpp_core.cli.terminal import progress_bar, tell
from fpp_core.demand.residents import check_population, populate
from fpp_core.inputs.areas import area_of
from fpp_core.inputs.buildings import read_buildings
from fpp_core.inputs.counts import own_counts
from fpp_core.inputs.crs_offers import offers_for
from fpp_core.inputs.districts import read_outlines
from fpp_core.inputs.joining import joined_counts
from fpp_core.inputs.layers import Layer, open_layers, with_opened_layers
from fpp_core.inputs.map_sources import build_area
from fpp_core.maps.build import area_or_place
from fpp_core.storage.instances import save_instance
from fpp_core.tables.formats import table_at


def run(given: Namespace) -> None:

    if given.population is not None and given.population_file:
        raise FppError("Both --population and --population-file are given. Give one of them.")
    if not given.population_file and (given.population_column or given.population_table):
        raise FppError("A population column or table needs its districts. Add --population-file.")
    if given.population_keys and not given.population_table:
        raise FppError("--population-keys needs a table to join. Add --population-table.")
    check_population(given.population, given.share, given.spread, bool(given.demand))
    check_writable(Path(given.out) / "nodes.csv")
    area, notes = None, []
    if given.area:
        outline = table_at(given.area)
        area, notes = area_of(outline, given.area_crs, None), outline.notes
    census = given.population_file and table_at(given.population_file, given.population_layer)
    joined = given.population_table and table_at(given.population_table)
    layers = open_layers([Layer(**layer, crs=given.crs) for layer in given.demand])
    buildings = read_buildings(given.buildings, given.crs) if given.buildings else None
    with progress_bar() as monitor:
        area, name, choice = area_or_place(area, given.place, given.pick, Watch(monitor))
        tell(choice)  # before the download, which a wrong choice would waste
        homes = build_area(
            Path(given.map) if given.map else None, buildings, area, name, given.max_walk, Watch(monitor)
        )
    with offers_for(homes):
        population = given.population
        if census:
            outlines = read_outlines(census.within(homes.outline), given.crs, homes.centre)
            keys, column = given.population_keys, given.population_column
            population = joined_counts(outlines, joined, keys, column) if joined else own_counts(outlines, column)
        instance = with_opened_layers(populate(homes, population, given.share, given.spread), layers)
    save_instance(instance, given.out)
    tell([*notes, *instance.notes])
    print(
        f"Wrote {given.out}: {count(len(instance.nodes.id), 'node')}, "
        f"{count(instance.nodes.candidate.sum(), 'candidate')}, {count(instance.home_count, 'home')}, "
        f"{count(instance.residents, 'resident')}, {count(instance.users, 'user')}."
    )
