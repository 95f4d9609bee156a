"""Fleet Placement Planner's Python API. The names here are public; the modules behind them are not."""

from fpp_core.api import build, evaluate, read_population, read_stations, sample, solve, write_geojson, write_result
from fpp_core.base.errors import FppError
from fpp_core.base.progress import Monitor
from fpp_core.model.front import Front, Point
from fpp_core.model.instance import Instance
from fpp_core.model.problem import Problem
from fpp_core.model.stations import Station
from fpp_core.solvers.options import Nsga2Settings
from fpp_core.storage.instances import load_instance, save_instance

__all__ = [
    "FppError",
    "Front",
    "Instance",
    "Monitor",
    "Nsga2Settings",
    "Point",
    "Problem",
    "Station",
    "build",
    "evaluate",
    "load_instance",
    "read_population",
    "read_stations",
    "sample",
    "save_instance",
    "solve",
    "write_geojson",
    "write_result",
]
