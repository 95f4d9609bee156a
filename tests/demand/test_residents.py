import pytest

from fpp_core import build
from fpp_core.base.notes import Kind


@pytest.mark.parametrize(
    ("population", "kinds", "for_the_reader", "for_the_planner"),
    [
        (None, [Kind.ASSUMPTION], "one for every 55 m²", "Give a total"),
        (7200, [Kind.FACT, Kind.DOUBT], "overstates what a plan gains", "--spread floor-area"),
    ],
)
def test_advice_is_apart_from_what_a_report_prints(town_file, population, kinds, for_the_reader, for_the_planner):
    notes = build(town_file, population=population).about.population_notes
    assert [note.kind for note in notes] == kinds
    assert for_the_reader in notes[-1].cause
    assert for_the_planner in notes[-1].remedy
    assert not any(for_the_planner in note.cause for note in notes)
