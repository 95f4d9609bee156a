import plistlib
from types import SimpleNamespace

import pytest

from fpp_core import FppError, build
from fpp_core.base.progress import Watch
from fpp_core.maps.downloads import languages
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


@pytest.mark.parametrize("language", ["en", "ru"])  # only the point has a Russian name
def test_a_city_that_is_a_point_gets_the_boundary_of_its_name(osm, language):
    found = find_places("York", Watch(), language)
    assert [place.details for place in found] == ["county, 1.7 km²", "city, only a point"]


def test_a_cache_that_is_damaged_or_cannot_be_written(osm, tmp_path, monkeypatch):
    find_places("York", Watch())
    next(tmp_path.glob("cache/*")).write_text("[{")
    assert len(find_places("York", Watch())) == 2
    (tmp_path / "file").touch()
    monkeypatch.setenv("FPP_CACHE_DIR", str(tmp_path / "file"))
    with pytest.raises(FppError, match=r"Downloads cannot be stored.*FPP_CACHE_DIR"):
        build(place="York")


@pytest.fixture
def no_locale(monkeypatch):
    for variable in ("LANGUAGE", "LC_ALL", "LC_MESSAGES", "LANG"):
        monkeypatch.delenv(variable, raising=False)


def test_each_language_gets_its_own_names_and_its_own_cache(osm):
    names = [find_places("Athens", Watch(), language)[0].name for language in ("de-AT", "es-419", "nl", "de-AT")]
    assert (names, len(osm.requests)) == (["Athen", "Atenas", "Αθήνα", "Athen"], 3)


def test_the_command_names_places_in_the_systems_language(fpp, osm, town_file, tmp_path, no_locale, monkeypatch):
    monkeypatch.setenv("LANG", "fr_FR.UTF-8")
    assert "The area is “Athènes”" in fpp("build", town_file, "--place", "Athens", "--out", tmp_path / "a").err


@pytest.mark.parametrize(
    ("browser", "variables", "sent"),
    [
        ("", {}, "en"),
        ("", {"LANG": "C.UTF-8"}, "en"),
        ("", {"LC_ALL": "POSIX", "LANG": "de_DE"}, "en"),
        ("", {"LC_MESSAGES": "de_DE@euro", "LANG": "fr_FR"}, "de-DE,de"),
        ("", {"LANGUAGE": "pt_BR:es", "LANG": "fr_FR"}, "pt-BR,pt,es"),
        ("nl-BE,nl-BE,nl;q=0.9, fr;q=0.8", {"LANG": "de_DE"}, "nl-BE,nl,fr"),
        (",*", {"LANG": "de_DE"}, "de-DE,de"),
    ],
)
def test_the_browsers_languages_go_before_the_locale(no_locale, monkeypatch, browser, variables, sent):
    monkeypatch.setattr(languages, "sys", SimpleNamespace(platform="linux"))
    for variable, value in variables.items():
        monkeypatch.setenv(variable, value)
    assert languages.accept_language(browser) == sent


def test_windows_tells_its_display_language(no_locale, monkeypatch):
    kernel32 = SimpleNamespace(GetUserDefaultUILanguage=lambda: 0x0407)
    monkeypatch.setattr(languages, "sys", SimpleNamespace(platform="win32"))
    monkeypatch.setattr(languages, "ctypes", SimpleNamespace(windll=SimpleNamespace(kernel32=kernel32)))
    assert languages.accept_language() == "de-DE,de"


def test_macos_tells_its_preferred_languages(no_locale, monkeypatch, tmp_path):
    monkeypatch.setattr(languages, "sys", SimpleNamespace(platform="darwin"))
    monkeypatch.setattr(languages.Path, "home", lambda: tmp_path)
    assert languages.accept_language() == "en"
    preferences = tmp_path / "Library/Preferences/.GlobalPreferences.plist"
    preferences.parent.mkdir(parents=True)
    preferences.write_bytes(plistlib.dumps({"AppleLanguages": ["zh-Hant-TW", "fr"]}, fmt=plistlib.FMT_BINARY))
    assert languages.accept_language() == "zh-Hant-TW,zh-Hant,zh,fr"
