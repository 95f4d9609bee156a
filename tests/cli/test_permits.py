"""What the command says about lists of approved and refused sites."""

import fpp_core
from fpp_core.tables.safe_csv import to_csv
from tests.support.towns import latlon

SOLVE = "solve", "town", "--out", "r.json"


def listing(path, *sites):
    path.write_text(to_csv(("name", "lat", "lon"), [(name, *latlon(x, y)) for name, x, y in sites]), "utf-8")
    return path


def test_too_few_added_stations_are_told_how_many_to_add(fpp, folder):
    kept = listing(folder / "kept.csv", ("Old", 0, 0), ("Older", 200, 0), ("Oldest", 400, 0))
    approved = listing(folder / "yes.csv", ("Mill", 600, 600), ("Yard", 1000, 1000))
    ran = fpp(*SOLVE, "--stations", 4, "--tradeoff", "stations", "--keep", kept, "--approved", approved)
    assert ran.status == 2
    assert "Ask for at least 5 stations in all (2 to add)" in ran.err


def test_a_site_in_both_lists_is_pointed_out(fpp, folder):
    approved = listing(folder / "yes.csv", ("Mill", 600, 600), ("Yard", 1000, 1000))
    refused = listing(folder / "no.csv", ("Mill again", 600, 600), ("Corner", 0, 0))
    ran = fpp(*SOLVE, "--stations", 2, "--approved", approved, "--refused", refused)
    assert ran.status == 0
    assert "Both approved and refused, and so kept as approved: “Mill”." in ran.err

    yes, no = (fpp_core.read_stations(path).stations for path in (approved, refused))
    front = fpp_core.solve(fpp_core.Problem(fpp_core.load_instance("town"), 2, approved=yes, refused=no))
    assert any("kept as approved: “Mill”." in note for note in front.notes)
