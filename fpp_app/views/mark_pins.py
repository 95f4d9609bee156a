"""The marks of approved and refused sites on a map. map.css draws a pin's badge by the word after its shape."""

from fpp_app.views.scenes import LegendEntry, Pin, Scene
from fpp_core.exports import palette
from fpp_core.projects.scenario import Scenario
from fpp_core.selections.permits import Verdict, marked_places

# Each mark's symbol, its colour, and the paler colour of that symbol in a dark legend.
LOOKS = {Verdict.APPROVED: ("✔", palette.QUOTA, "#35D6A0"), Verdict.REFUSED: ("⊘", "#C2262E", "#FF7B80")}


def add_marks(scene: Scene, scenario: Scenario) -> None:
    """Show the mark on each of the scene's stations that has one. Other marked sites get pins of their own."""
    stations = {pin.node: pin for pin in scene.stations}
    places = marked_places(scenario)
    entries = []
    for verdict, permits in ((Verdict.APPROVED, scenario.approved), (Verdict.REFUSED, scenario.refused)):
        symbol, colour, pale = LOOKS[verdict]
        for permit in permits:
            pin = stations.get(str(permit.node))
            if pin is None:
                text = f"{places[permit.node]}\n{verdict}"
                scene.stations.append(Pin(permit.lat, permit.lon, text, colour, f"lone {verdict}"))
            elif pin.shape == "round":  # one that has been built since is a station like any other
                pin.shape = f"round {verdict}"
                pin.colour = colour
                pin.text += f"\n{verdict}"
        if permits:
            entries.append(LegendEntry(symbol, (colour, pale), verdict.value))
    scene.legend[:0] = entries
