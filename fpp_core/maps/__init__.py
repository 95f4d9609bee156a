"""From OpenStreetMap data, an area and population to an instance."""
