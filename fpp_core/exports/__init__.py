"""What a planner takes away: GeoJSON, CSV and the report."""
