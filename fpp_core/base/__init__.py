"""Plumbing that knows nothing of stations: errors, limits, progress, disk, geometry and compiling."""
