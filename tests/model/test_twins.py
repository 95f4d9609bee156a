from fpp_core import evaluate
from tests.support.projects import listed, town_instance


def test_rows_within_30_m_of_each_other_are_pointed_out():
    # The town has nodes at 80, 120, 680 and 720 m, so each pair lies on two nodes.
    today = listed(("A", 86, 0), ("A opposite", 114, 0), ("B", 684, 0), ("Not beside B", 716, 0))
    front = evaluate(town_instance(), today.stations)
    (note,) = front.notes
    assert (len(front.points[0].stations), "“A” and “A opposite”." in note, "“B”" in note) == (4, True, False)
