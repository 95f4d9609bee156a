"""An uploaded table, and the choices that any such file may need: sheet, encoding and coordinate system."""

from collections.abc import Callable

import streamlit as st

from fpp_app.widgets import bound, notice, quiet
from fpp_core.base.errors import FppError
from fpp_core.base.notes import Kind
from fpp_core.inputs.crs_offers import CrsNeededError, Offer
from fpp_core.inputs.joining import UnclearKeysError, guess_keys
from fpp_core.model.instance import Instance
from fpp_core.tables.code_pages import CODE_PAGES
from fpp_core.tables.formats import read_table
from fpp_core.tables.table import Table


class Upload:
    def __init__(self, content: bytes, name: str) -> None:
        self.content, self.name = content, name
        self.layer: str | None = None
        self.encoding: str | None = None
        self.crs: str | None = None
        self.offers: list[Offer] | None = None  # set once the file has turned out to need a CRS
        self.table = read_table(content, name)

    @property
    def needs_crs(self) -> bool:
        return self.offers is not None and not self.crs

    def note(self, error: FppError, instance: Instance) -> None:
        if isinstance(error, CrsNeededError):
            self.offers = error.on_streets(instance).offers

    def reread(self, layer: str | None, encoding: str | None) -> None:
        self.table = read_table(self.content, self.name, layer=layer, encoding=encoding)
        self.layer, self.encoding = layer, encoding


def choose_crs(file: Upload, key: str, then: Callable[[], object]) -> None:
    """Ask for the coordinate system of a file that has turned out to need one, and call `then` after each choice."""
    if file.offers is None:
        return
    if file.needs_crs:
        fitting = "Those listed fit the area, the likeliest first." if file.offers else "Type its EPSG code."
        notice("warning", f"{file.name} is in metres and does not say in which coordinate system. {fitting}")

    def save(code: str | None) -> None:
        file.crs = code
        then()

    labels = {offer.code: f"{offer.code} – {offer.name}" for offer in file.offers}
    if file.crs:
        labels.setdefault(file.crs, file.crs)  # a code that was typed
    bound(
        st.selectbox,
        "Coordinate system",
        file.crs,
        save,
        options=list(labels),
        format_func=lambda code: labels.get(code, code),
        index=None,
        accept_new_options=True,
        placeholder="Choose, or type an EPSG code",
        key=f"{key}_crs",
    )
    shown_offers = [offer for offer in file.offers if offer.code == file.crs] if file.crs else file.offers[:3]
    quiet(*(f"{offer.code}: {offer.landing}." for offer in shown_offers))


def choose_source(file: Upload, key: str, then: Callable[[], object]) -> None:
    def reread(layer: str | None, encoding: str | None) -> None:
        file.reread(layer, encoding)
        then()

    if layers := file.table.layers:
        options = {"options": sorted(layers), "key": f"{key}_layer"}
        bound(st.selectbox, "Sheet or layer", layers[0], lambda layer: reread(layer, file.encoding), **options)
    if file.encoding or any(note.kind is Kind.ENCODING_GUESS for note in file.table.notes):
        bound(
            st.selectbox,
            "Encoding",
            file.encoding,
            lambda encoding: reread(file.layer, encoding),
            options=list(CODE_PAGES),
            format_func=lambda page: f"{page} ({CODE_PAGES[page]})",
            index=None,
            key=f"{key}_encoding",
        )


def choose_keys(polygons: Table, joined: Table, key: str) -> tuple[str | None, str | None]:
    """The two columns by which a table is joined."""
    try:
        guesses: tuple[str | None, ...] = guess_keys(polygons, joined)
    except UnclearKeysError:
        guesses = None, None
    labels = [f"Match this column of the {which}" for which in ("polygons", "table")]
    ours, theirs = (
        place.selectbox(label, table.columns, table.columns.index(guess) if guess else None, key=label + key)
        for place, label, table, guess in zip(st.columns(2), labels, (polygons, joined), guesses, strict=True)
    )
    return ours, theirs
