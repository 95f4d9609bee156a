from fpp_core.base.wording import proof


def test_bounds_in_words_never_flatter():
    assert [proof(gap) for gap in (0, 0.0041, 0.3, None)] == [
        "proved best",
        "at most 0.5% below the best possible",
        "",
        "",
    ]
