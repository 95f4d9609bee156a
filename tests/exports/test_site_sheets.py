import html
import re
from dataclasses import replace
from itertools import combinations
from xml.etree import ElementTree

import numpy as np
import pytest
import shapely
from shapely import affinity

from fpp_core import Fleet, Station, build, sample
from fpp_core.exports.report import report_html
from fpp_core.exports.tag_words import street_parking
from fpp_core.model.stations import StationList
from fpp_core.projects import solving
from fpp_core.projects.project import Project
from fpp_core.projects.scenario import Scenario
from fpp_core.projects.settings import Settings
from fpp_core.selections.permits import Verdict, marked
from fpp_core.selections.selection import Selection
from fpp_core.solvers.options import Options
from tests.support.driver import chromium
from tests.support.projects import listed, no_go, solved, town_project
from tests.support.towns import Town, corners, latlon, rectangle


def text_of(markup):
    bare = re.sub(r"<svg.*?</svg>", "", markup, flags=re.DOTALL)
    return " ".join(html.unescape(re.sub("<[^>]+>", " ", bare)).split())


def page_of(project):
    return report_html(Selection(project, project.results[-1])).decode()


def sheets_of(project):
    return re.findall(r'<section class="site">.*?</section>', page_of(project), flags=re.DOTALL)


def drawings_of(sheet):
    return [ElementTree.fromstring(svg) for svg in re.findall(r"<svg.*?</svg>", sheet, flags=re.DOTALL)]


def of_class(drawing, name):
    return [part for part in drawing.iter() if name in part.get("class", "").split()]


def labels_of(sheet):
    return {label.text for drawing in drawings_of(sheet) for label in of_class(drawing, "name")}


@pytest.fixture(scope="module")
def village(tmp_path_factory):
    """High Street runs east, past Ash Lane at 200 m and Elm Lane at 600 m. Near Road is close, but never meets it."""
    made = Town()
    parking = {"parking:left": "lane", "parking:left:fee": "yes", "parking:right": "no"}
    made.way([(x, 0) for x in range(0, 801, 40)], highway="residential", name="High Street", **parking)
    made.way([(200, -200), (200, 0), (200, 120)], highway="residential", name="<b>Ash</b> Lane")
    made.way([(600, 0), (600, 120)], highway="tertiary", name="Elm Lane")
    made.way([(600, 120), (440, 40), (300, 40)], highway="residential", name="Near Road")
    made.way([(200, -200), (260, -200), (320, -200)], highway="service", service="parking_aisle")
    made.way(corners(240, -220, 340, -180), amenity="parking", name="Market <i>Yard", capacity="40", fee="yes")
    made.house(400, 20, **{"addr:street": "Near Road", "addr:housenumber": "7<a"})
    made.house(350, -20, **{"addr:street": "High Street", "addr:housenumber": "12"})
    made.house(230, -160)
    made.point(460, -8, highway="bus_stop", name="Church")
    made.point(400, -400, amenity="charging_station")
    return build(made.write(tmp_path_factory.mktemp("village") / "map.osm"))


def at_spot(instance, x, y, **settings):
    """Return a solved project whose one station had to stand near the spot, and whose fallbacks may be anywhere."""
    scenario = Scenario(instance, Settings(1, tradeoff="walk-limit", options=Options(at=(400,))))
    project = Project(scenario).configured(**settings)
    result = solving.solve(project.updated(areas=no_go(rectangle(x - 15, y - 15, x + 15, y + 15))).scenario)
    return project.with_result(replace(result, scenario=project.scenario))


def test_a_sheet_describes_its_stretch_of_kerb(village):
    (sheet,) = sheets_of(at_spot(village, 400, 0))
    for part in (
        "New 1: High Street",
        "Kind of site Side street",
        "Class Residential street",
        "marked stretch, 200 m long and within 100 m",
        "One side: parking on the carriageway, for a fee. The other: no parking.",
        "Nearest address Near Road 7<a",
        "Nearest stop “Church”, 60 m away",
        "Nearest charger 400 m away",
        "The map may be wrong",
        "needs a visit",
    ):
        assert part in text_of(sheet)
    between = re.search("High Street between (.+ Lane) and (.+? Lane)", text_of(sheet))
    assert set(between.groups()) == {"<b>Ash</b> Lane", "Elm Lane"}
    assert labels_of(sheet) >= {"High Street", "<b>Ash</b> Lane", "Elm Lane", "Near Road"}
    detail, _ = drawings_of(sheet)
    assert {number.text for number in of_class(detail, "numbers")[0]} == {"7<a", "12"}
    assert of_class(detail, "buildings")[0].get("d").count("z") == 2
    assert [bool(of_class(detail, name)) for name in ("kerb", "stop", "charger")] == [True, True, False]


def test_a_sheet_shows_its_car_park(village):
    (sheet,) = sheets_of(at_spot(village, 320, -200, site_kinds=("car-park",)))
    for part in ("New 1: Car park “Market <i>Yard”", "Public car park", "40 spaces", "for a fee", "In the marked car"):
        assert part in text_of(sheet)
    detail, _ = drawings_of(sheet)
    assert [bool(of_class(detail, name)) for name in ("car-park", "kerb")] == [True, False]


def test_a_site_in_a_junction_is_warned_of(village):
    assert "lies in a junction" in text_of(*sheets_of(at_spot(village, 200, 0)))
    assert "junction" not in text_of(*sheets_of(at_spot(village, 400, 0)))


@pytest.mark.parametrize(("cars", "warned"), [(33, False), (34, True)])
def test_a_stretch_that_is_too_short_for_its_cars_is_warned_of(village, cars, warned):
    assert ("too short" in text_of(*sheets_of(at_spot(village, 400, 0, fleet=Fleet(cars=cars))))) == warned


def test_the_street_that_crosses_names_a_corner_and_not_the_one_that_goes_on(tmp_path):
    made = Town()
    made.way([(0, 0), (100, 0), (200, 0)], highway="residential", name="Own Street")
    made.way([(200, 0), (300, 0)], highway="residential", name="Ahead Street")
    made.way([(200, -100), (200, 0), (200, 100)], highway="primary", name="Crossing Road")
    made.house(100, 20)
    (sheet,) = sheets_of(at_spot(build(made.write(tmp_path / "map.osm")), 100, 0))
    assert "Own Street between Crossing Road and its end" in text_of(sheet)


@pytest.mark.parametrize(
    ("spot", "words"),
    [
        ((200, 100), "A dead-end branch of Oak Way"),
        ((100, 0), "Oak Way between Main Road and the junction at which Oak Way branches"),
        ((300, 0), "Oak Way between two junctions at which it branches"),
        ((200, 0), "Oak Way where it branches"),
    ],
)
def test_a_street_that_branches_is_not_its_own_cross_street(tmp_path, spot, words):
    made = Town()
    made.way([(0, -100), (0, 0), (0, 100)], highway="primary", name="Main Road")
    made.way([(x, 0) for x in range(0, 501, 100)], highway="residential", name="Oak Way")
    for x in (200, 400):
        made.way([(x, 0), (x, 100), (x, 200)], highway="residential", name="Oak Way")
    made.house(100, 20)
    assert words in text_of(*sheets_of(at_spot(build(made.write(tmp_path / "map.osm")), *spot)))


def test_a_site_at_which_its_street_changes_its_name_has_a_kerb(tmp_path):
    made = Town()
    made.way([(0, 0), (200, 0)], highway="residential", name="West Street")
    made.way([(200, 0), (400, 0)], highway="residential", name="East Street")
    made.house(100, 20)
    (sheet,) = sheets_of(at_spot(build(made.write(tmp_path / "map.osm")), 200, 0))
    assert "marked stretch, 100 m long" in text_of(sheet)


def as_released(instance):
    """Return the area as a release stored it: without kinds, ways and surroundings."""
    nodes, edges = instance.nodes, instance.edges
    return replace(
        instance,
        nodes=replace(nodes, kinds=np.zeros_like(nodes.kinds), car_park=np.full(len(nodes.id), -1)),
        edges=replace(edges, way=np.full(len(edges.u), -1)),
        ways=(),
        packed_surroundings=None,
    )


def test_an_area_without_kinds_still_gets_a_sheet_and_says_how_to_get_them(village):
    project = at_spot(as_released(village), 400, 0)
    (sheet,) = sheets_of(project)
    assert "Street High Street A street nearby Near Road" in text_of(sheet)
    assert ("between" in text_of(sheet), "Nearest stop" in text_of(sheet)) == (False, False)
    assert labels_of(sheet) >= {"High Street", "Near Road"}
    assert "Loading its map again brings them" in page_of(project)
    assert "map again" not in page_of(at_spot(village, 400, 0))


@pytest.fixture(scope="module", params=["with kinds", "as released"])
def city(request):
    """A plan for a real town, whose streets are short, bent and close together."""
    instance = sample() if request.param == "with kinds" else as_released(sample())
    settings = Settings(14, tradeoff="walk-limit", options=Options(at=(200,)))
    return solved(Project(Scenario(instance, settings)))


def test_every_street_that_a_sheet_mentions_is_labelled(city):
    streets = sorted({*city.instance.nodes.street, *(way.name for way in city.instance.ways)} - {""}, key=len)
    for sheet in sheets_of(city):
        text = re.sub("“.*?”", "", text_of(sheet[sheet.index("<h2>") :]))  # a stop may be named after a street
        mentioned = set(re.findall("|".join(map(re.escape, reversed(streets))), text))
        assert mentioned
        assert mentioned <= labels_of(sheet)


def room_of(part):
    """Return the area that a pin or a name covers."""
    x, y, *turn = map(float, re.findall(r"-?\d+", part.get("transform")))
    if part.tag == "g":
        return shapely.Point(x, y).buffer(float(part.find("circle").get("r")))
    half = float(part.get("textLength")) / 2
    return affinity.rotate(shapely.box(x - half, y - 6.5, x + half, y + 6.5), *turn)


def test_no_label_covers_a_pin_or_another_label_or_leaves_its_drawing(city):
    for sheet in sheets_of(city):
        for drawing in drawings_of(sheet):
            frame = shapely.box(*map(float, drawing.get("viewBox").split()))
            names = [room_of(name) for name in of_class(drawing, "name")]
            pins = shapely.union_all([room_of(pin) for kind in ("new", "fallback") for pin in of_class(drawing, kind)])
            assert all(frame.contains(name) for name in names)
            assert not any(one.intersects(other) for one, other in combinations([pins, *names], 2))


def test_each_sheet_fits_a_page_however_long_its_texts(village):
    project = at_spot(village, 600, 80)
    project = project.with_changed_result(project.results[0].id, title="A long title " * 40)
    page = page_of(project).replace("Elm Lane", "Avenue of the Twenty-Third Regiment of Foot")
    with chromium() as browser:
        tab = browser.new_page(viewport={"width": 680, "height": 1000})  # the 180 mm between A4's margins
        tab.emulate_media(media="print")
        tab.set_content(page)
        sheet, last = tab.locator(".site").bounding_box(), tab.locator(".site > :last-child").bounding_box()
    assert last["y"] + last["height"] - sheet["y"] <= 268 / 25.4 * 96


def test_an_approved_site_says_so_and_the_assumptions_name_the_answers():
    project = solved(town_project(stations=3))
    seen = Selection(project, project.results[0])
    first, second, _ = seen.new_sites
    project = marked(marked(project, seen, [first.node], Verdict.APPROVED), seen, [second.node], Verdict.REFUSED)
    approved, refused, pending = map(text_of, sheets_of(project))
    assert ("This site is approved" in approved, "Fallback" in approved) == (True, False)
    assert ("has been refused" in refused, "approved" in pending, "Fallback" in pending) == (True, False, True)
    assert f"Refused since the plan was made: “New 2” ({second.street})" in text_of(page_of(project))
    again = text_of(page_of(solved(project)))
    assert "Approved, and so part of the plan: “New 1”" in again
    assert "no new station stands within 50 m: “New 2”" in again


def test_a_bay_keeps_its_name_place_and_spaces_in_the_report():
    bay, other = Station("Mill <b>27", *latlon(612, 590), spaces=4), Station("Yard", *latlon(1190, 1195), spaces=2)
    project = solved(town_project(stations=1).updated(sites=StationList((bay, other))))
    (sheet,) = sheets_of(project)
    assert "<h2>Mill &lt;b&gt;27</h2>" in sheet
    for part in (f"{bay.lat:.5f}, {bay.lon:.5f}", "4 spaces", f"A Yard, 2 spaces – {other.lat:.5f}, {other.lon:.5f}"):
        assert part in text_of(sheet)
    assert f"Mill <b>27 1 {bay.lat:.5f} {bay.lon:.5f}" in text_of(page_of(project))
    assert "may stand only at 2 offered bays" in page_of(project)


def test_the_assumptions_name_the_kinds_the_areas_and_further_bays_and_the_map_shows_the_areas():
    (area,) = no_go(rectangle(300, 300, 900, 900))
    project = town_project(site_kinds=("side-street", "car-park"), only_sites=False)
    page = page_of(solved(project.updated(areas=(replace(area, name="<u>Core"),), sites=listed(("Yard", 0, 1100)))))
    for part in ("side streets, public car parks", "allowed areas: “<u>Core”", "may also stand at 1 offered bay"):
        assert part in text_of(page)
    assert ('<path class="allowed"' in page, "<u>" in page) == (True, False)


@pytest.mark.parametrize(
    ("tags", "words"),
    [
        ({"parking:both:orientation": "diagonal", "parking:both": "lane"}, "on the carriageway, at an angle."),
        ({"parking:lane:left": "marked", "parking:lane:right": "marked"}, "Both sides: marked bays."),
        ({"parking:lane:both": "parallel", "parking:condition:both": "disc;ticket"}, "disc or with a ticket."),
        ({"parking:right": "no"}, "One side: no parking."),
        ({"parking:both": "lane", "parking:both:fee": "no", "parking:both:odd": "x"}, "free of charge, odd “x”."),
    ],
)
def test_parking_tags_are_put_in_plain_words(tags, words):
    assert street_parking(list(tags.items())).endswith(words)
