import json

import pytest
from shapely.geometry import mapping

from fpp_core import FppError, read_quotas
from tests.support.towns import WEST


def quotas(folder, *rules, geometry=None):
    shapes = [mapping(WEST), geometry or mapping(WEST)]
    features = [{"type": "Feature", "geometry": g, "properties": rule} for g, rule in zip(shapes, rules, strict=False)]
    (folder / "q.geojson").write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return [(quota.min, quota.max) for quota in read_quotas(folder / "q.geojson")]


@pytest.mark.parametrize(
    ("rules", "read"),
    [
        ([{"min": 2, "max (%)": 20}], [(2, "20%")]),
        ([{"min_share": 0.07}, {"min_share": 1}], [("7%", None), ("100%", None)]),
        ([{"Max Anteil": 30}, {"max": 4}], [(None, "30%"), (None, 4)]),
        ([{"min %": 0.5}], [("0.5%", None)]),
    ],
)
def test_a_header_may_say_that_its_numbers_are_shares(tmp_path, rules, read):
    assert quotas(tmp_path, *rules) == read


def test_no_quota_is_dropped(tmp_path):
    with pytest.raises(FppError, match="feature 2 has a quota, but no polygon"):
        quotas(tmp_path, {"min": 1}, {"min": 3}, geometry={"type": "Point", "coordinates": [8, 50]})
    with pytest.raises(FppError, match="two columns"):
        quotas(tmp_path, {"min": 1, "min %": 10})
