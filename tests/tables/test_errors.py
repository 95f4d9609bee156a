"""An unreadable file's error keeps its cause, its remedy and its kind apart."""

import pytest

from fpp_core import FppError
from fpp_core.base.notes import Kind
from fpp_core.tables.formats import read_table
from tests.support.samples import zipped

CASES = [
    (b"PAR1", "f is a Parquet file.", "Open it in a GIS such as QGIS, and export it as GeoPackage.", Kind.BAD_INPUT),
    (zipped({"a.iwa": ""}), "f is a Numbers workbook.", "Export it as Excel or CSV.", Kind.BAD_INPUT),
    (b"PK\3\4", "f is a damaged or encrypted archive.", "Pack it again, unencrypted.", Kind.DAMAGED_FILE),
]


@pytest.mark.parametrize(("content", "cause", "remedy", "kind"), CASES, ids=["file", "archive", "damaged"])
def test_the_remedy_is_apart_from_the_cause(content, cause, remedy, kind):
    with pytest.raises(FppError) as raised:
        read_table(content, "f")
    assert (raised.value.cause, raised.value.remedy, raised.value.kind) == (cause, remedy, kind)
