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


def test_choosing_a_system_stores_its_code_whatever_its_label():
    def script():
        import streamlit as st

        from fpp_app.uploads.file_choices import Upload, choose_crs
        from fpp_core.inputs.crs_offers import Offer

        file = st.session_state.setdefault("file", Upload(b"x,y\n294000,5628000\n", "list.csv"))
        file.offers = [Offer("EPSG:3035", "Europe", None, "far"), Offer("EPSG:25832", "UTM – 32N", None, "near")]
        choose_crs(file, "list", lambda: None)

    page = AppTest.from_function(script).run(timeout=60)
    assert page.selectbox[0].options == ["EPSG:3035 – Europe", "EPSG:25832 – UTM – 32N"]
    page.selectbox[0].select("EPSG:25832").run()
    assert (page.session_state["file"].crs, page.selectbox[0].value) == ("EPSG:25832", "EPSG:25832")
    assert "does not say" not in shown(page)
