"""A planner's project, and one placement looked at closely."""
