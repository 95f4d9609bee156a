"""The layers of demand: each with its name and its users, and those that the map offers."""

from functools import partial
from typing import Any

import streamlit as st

from fpp_app.widgets import bound, drafts, quiet, safely, tell
from fpp_app.work.edits.users import change_layers
from fpp_app.work.tab import Tab
from fpp_core.base.notes import fact, in_words
from fpp_core.demand.layers import MAP_LAYERS, changed_layer, placed_from_map, with_layer, without_layer

FIRST_SHARE = 0.25  # of the users so far, for a layer from the map until the planner gives its own total


def layer_list(tab: Tab) -> None:
    layers = tab.project.instance.about.layers

    def change(index: int, part: str, value: object) -> None:
        change_layers(tab, partial(changed_layer, index=index, **dict[str, Any]({part: value})))

    def remove(index: int) -> None:
        change_layers(tab, partial(without_layer, index=index))
        drafts().pop("shown_layer", None)

    for index, layer in enumerate(layers):
        with st.container(horizontal=True, wrap=False, vertical_alignment="bottom", gap="xsmall"):
            looks: dict[str, Any] = {"label_visibility": "collapsed" if index else "visible"}
            bound(st.text_input, "Layer", layer.name, partial(change, index, "name"), key=f"layer_{index}", **looks)
            looks |= {"key": f"layer_total_{index}", "format": "%g", "step": 10.0, "width": 130}
            bound(st.number_input, "Users", layer.users, partial(change, index, "users"), **looks)
            st.button("Show", key=f"layer_show_{index}", on_click=partial(drafts().update, shown_layer=index))
            st.button("Remove", key=f"layer_remove_{index}", on_click=safely(remove, index))
        quiet(*([" ".join(in_words(layer.notes))] if layer.notes else []))
    with st.container(horizontal=True):
        for source, (name, _) in MAP_LAYERS.items():
            if all(layer.source != source for layer in layers):
                st.button(f"Add {name.lower()}", on_click=safely(_add_from_map, tab, source), icon=":material/add:")


def _add_from_map(tab: Tab, source: str) -> None:
    instance = tab.project.instance
    users = float(f"{FIRST_SHARE * instance.users:.1g}")
    placed = placed_from_map(instance, source)
    change_layers(tab, lambda live: with_layer(live, MAP_LAYERS[source][0], users, placed))
    drafts()["shown_layer"] = len(instance.about.layers)
    tell(fact(f"{MAP_LAYERS[source][0]} added.", "Its users start as a guess: put in your own number."))
