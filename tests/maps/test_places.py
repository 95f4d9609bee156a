import pytest

from fpp_core import FppError, build
from fpp_core.base.progress import Watch
from fpp_core.maps.downloads.places import find_places


def test_a_town_goes_before_its_county_and_both_before_a_school_or_a_namesake(osm):
    name = 'Testdorf "A" & B'
    found = [(place.name, place.details) for place in find_places(name, Watch())]
    assert found == [
        (name, "town, 1.7 km²"),
        (f"County of {name}", "county, 63.9 km²"),
        (f"{name} Primary School", "school, 0.09 km²"),
        (f"{name}, Elsewhere", "city, 0.90 km²"),
    ]
    assert find_places(f" {name} ", Watch())[0].name == name
    assert [query for query, _ in osm.requests] == [name]


def test_the_command_names_its_choice_and_takes_another(fpp, osm, town_file, tmp_path):
    first, third = (
        fpp("build", town_file, "--place", "A", *pick, "--out", tmp_path / "a") for pick in ([], ["--pick", 3])
    )
    assert first.err.startswith("The area is “A” (town, 1.7 km²).\n--pick 2 is “County of A” (county")
    assert ("144 homes" in first.out, "12 homes" in third.out) == (True, True)
    fpp("build", "--place", "A", "--pick", 5, "--out", tmp_path / "a").refused("no hit 5", "--pick 1 is “A”")


def test_a_suburb_that_is_a_point_does_not_become_its_school(osm, town_file):
    with pytest.raises(FppError, match=r"only a point.*draw it.*2 is “Suburb Primary School” \(school"):
        build(place="Suburb")
    assert len(osm.requests) == 1
    assert "The area is “Suburb Primary School”" in build(town_file, place="Suburb", pick=2).notes[-2]


@pytest.mark.parametrize(
    ("place", "faults", "cause"),
    [
        ("Nowhere", [], "No place"),
        (" ", [], "empty"),
        ("A", [429] * 3, "too many"),
        ("A", [503] * 3, r"out of service \(HTTP 503\): “Query took too long to process.”"),
        ("A", ["page"], "web page"),
    ],
)
def test_failures_of_the_search(osm, place, faults, cause):
    osm.faults = list(faults)
    with pytest.raises(FppError, match=cause):
        build(place=place)


def test_a_city_that_is_a_point_gets_the_boundary_of_its_name(osm):
    assert [place.details for place in find_places("York", Watch())] == ["county, 1.7 km²", "city, only a point"]


def test_a_cache_that_is_damaged_or_cannot_be_written(osm, tmp_path, monkeypatch):
    find_places("York", Watch())
    next(tmp_path.glob("cache/*")).write_text("[{")
    assert len(find_places("York", Watch())) == 2
    (tmp_path / "file").touch()
    monkeypatch.setenv("FPP_CACHE_DIR", str(tmp_path / "file"))
    with pytest.raises(FppError, match=r"Downloads cannot be stored.*FPP_CACHE_DIR"):
        build(place="York")
