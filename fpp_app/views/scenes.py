"""What is drawn on a map, on top of an area's streets and homes."""

from dataclasses import dataclass, field
from typing import Any

from fpp_core.base.arrays import Ints

Colour = tuple[str, str]  # on a light and on a dark ground
Bounds = list[list[float]]


@dataclass
class Pin:
    lat: float
    lon: float
    text: str
    colour: str
    shape: str  # round, square, diamond, cross or fallback
    label: str = ""
    node: str = ""  # set for a plan's stations, which can be chosen and moved; text, as ids outgrow JavaScript
    ringed: bool = False
    caption: str = ""  # beside it, where there is room


@dataclass
class Scene:
    bands: Ints  # for each home, its position in `colours`
    colours: tuple[Colour, ...]
    legend: list[tuple[str, Colour, str]]  # symbol, colour, label
    stations: list[Pin] = field(default_factory=list)
    shapes: list[dict[str, Any]] = field(default_factory=list)  # `geometry`, `name` and Leaflet's path options
    arrows: list[list[list[float]]] = field(default_factory=list)  # from and to, as latitude and longitude
    sizes: list[float] = field(default_factory=list)  # of each band's dots, against a home's
    reach: float = 0
    radius: float = 0
    focus: str = ""
    picking: bool = False  # whether clicks and drags are reported
    fit: Bounds | None = None
    turn: int = 0  # changes to redraw a scene that is otherwise the same
