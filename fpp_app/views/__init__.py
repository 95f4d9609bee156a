"""Charts, maps, tables and forms."""
