"""One placement looked at closely: its stations, cars, changes and fallback sites."""
