"""The problem at one limit on the walk, as `auto` and `exact` see it."""
