// Lets what a caller adds with Folium work on a notebook's map, which loads nothing from the internet.
(() => {
  // The images of the default marker arrive as whole addresses, which need no folder before them.
  L.Icon.Default.imagePath = "";

  // folium.Icon needs a plugin and a font that no installed package ships. A plain pin of its colour stands in.
  const NOT_IN_CSS = { lightred: "salmon", darkpurple: "indigo" };
  L.AwesomeMarkers = {
    icon({ markerColor = "blue" }) {
      const pin = document.createElement("span");
      pin.style.cssText = `display: block; box-sizing: border-box; height: 100%; border: 2px solid #fff;
        border-radius: 50% 50% 50% 0; transform: rotate(-45deg); box-shadow: 0 0 3px #0008`;
      const isHex = /^([0-9a-f]{3}){1,2}$/i.test(markerColor); // Folium strips the #
      pin.style.backgroundColor = isHex ? `#${markerColor}` : (NOT_IN_CSS[markerColor] ?? markerColor);
      const size = { iconSize: [24, 24], iconAnchor: [12, 29], popupAnchor: [0, -26] };
      return L.divIcon({ html: pin.outerHTML, className: "", ...size });
    },
  };

  // Our tooltips keep their line breaks. Folium's are indented HTML, whose white space must not show.
  L.Map.addInitHook(function () {
    this.on("tooltipopen", ({ tooltip }) => {
      if (tooltip.getContent() instanceof Element) return;
      tooltip.getElement().style.whiteSpace = "nowrap";
      tooltip.update();
    });
  });
})();
