"""From a Table to stations, districts and areas."""
