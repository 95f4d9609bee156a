"""The upload dialogues, without a browser."""

from streamlit.testing.v1 import AppTest


def shown(page):
    assert not page.exception
    return " ".join(element.proto.body for element in page.get("html"))


def test_the_notice_on_members_says_that_a_lone_one_can_still_be_located():
    def script():
        from fpp_app.uploads.layers import layer_import

        layer_import(None, None)  # no project is needed before a file has come

    assert "A lone member still marks one street point" in shown(AppTest.from_function(script).run(timeout=60))
