"""A planner's work: what they have set, the results that they keep, and what new inputs do to both."""
