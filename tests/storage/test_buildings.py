from fpp_core.inputs.buildings import read_buildings
from fpp_core.storage.buildings import buildings_file, parse_buildings
from tests.support.analyst import points


def test_a_graphs_buildings_come_back_with_their_notes():
    frame = points((0, 0), (50, 0), building=["house", "garage"])
    frame.loc[2] = None
    read = read_buildings(frame)
    again = parse_buildings(buildings_file(read))
    assert (len(read.notes), again.notes, again.tags) == (1, read.notes, read.tags)
    assert (again.id.tolist(), again.shape.tolist()) == (read.id.tolist(), read.shape.tolist())
