import pytest

from fpp_core.tables.numbers import counts


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,200", "30"], [1200, 30]),
        (["1,200", "2.5"], [1200, 2.5]),
        (["1.200", "2,5"], [1200, 2.5]),
        (["1.200", "2.5"], [1.2, 2.5]),
        (["1.200", "3,400.5", "7,000"], [1.2, 3400.5, 7000]),
    ],
)
def test_the_other_cells_tell_thousands_from_decimals(cells, values):
    assert counts(cells)[0] == values
