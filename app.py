"""Fleet Placement Planner: navigation only. Start it with `fpp app`."""

from fpp_app import shell

shell.run()
