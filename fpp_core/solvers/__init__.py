"""From a problem to a front: a file or folder for each solver, and what they share."""
