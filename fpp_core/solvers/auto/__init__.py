"""Our own solver; docs/auto.md explains the method."""
