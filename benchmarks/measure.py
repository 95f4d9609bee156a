"""What the benchmarks share: running `fpp` as a whole process, and checking its result independently."""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

REFERENCE = Path(os.environ.get("FPP_REFERENCE") or Path(__file__).parents[2] / "shared")
DATA = REFERENCE / "data"
FPP = Path(sys.executable).parent / "fpp"
SEEDS = range(int(os.environ.get("FPP_SEEDS", 3)))
BASELINE = os.environ.get("FPP_BASELINE")  # an older checkout, which some parts time beside this one
_scratch = tempfile.TemporaryDirectory()
SCRATCH = Path(_scratch.name)
_targets: list[tuple[str, bool]] = []


@dataclass(frozen=True)
class Process:
    seconds: float
    mebibytes: float  # the largest resident size of any one of its processes
    status: int
    said: str


@dataclass(frozen=True)
class Solved:
    process: Process
    result: dict[str, Any]

    @property
    def points(self) -> list[dict[str, Any]]:
        return self.result["points"]

    def best(self, stations: int, walk_m: float) -> float:
        fitting = (p for p in self.points if len(p["stations"]) <= stations and p["walk_m"] <= walk_m + 0.001)
        return max((point["users"] for point in fitting), default=0)


def run(*command: object, status: int = 0, **env: str) -> Process:
    with tempfile.TemporaryFile("w+") as log:
        started = time.perf_counter()
        child = subprocess.Popen(list(map(str, command)), stdout=log, stderr=log, env=os.environ | env)
        _, ended, usage = os.wait4(child.pid, 0)
        seconds = time.perf_counter() - started
        child.returncode = os.waitstatus_to_exitcode(ended)
        log.seek(0)
        process = Process(seconds, usage.ru_maxrss / 1024, child.returncode, log.read())
    if process.status != status:
        raise SystemExit(f"`{' '.join(map(str, command))}` ended with status {process.status}:\n{process.said}")
    return process


def solve(
    instance: str | Path,
    stations: int,
    *flags: object,
    reach: float = 400,
    tradeoff: str = "",
    rules: Sequence[object] = (),
    env: Mapping[str, str] | None = None,
) -> Solved:
    """Run `fpp solve`, and have the independent scorer check the result. `rules` are flags that it must know too."""
    folder, out = DATA / "instances" / instance, Path(tempfile.mkdtemp(dir=SCRATCH)) / "result.json"
    both = "--stations", stations, "--tradeoff", tradeoff or "longest-walk"
    process = run(
        FPP,
        "solve",
        folder,
        *both,
        "--walk",
        reach,
        "--radius",
        0,
        "--out",
        out,
        *flags,
        *rules,
        status=0,
        **(env or {}),
    )
    told = ["--today" if flag == "--against" else flag for flag in rules]
    if "--keep" in flags:
        told.append("--restricted")
    run(sys.executable, REFERENCE / "score.py", folder, out, *both, "--reach", reach, *told)
    return Solved(process, json.loads(out.read_bytes()))


def baseline_env() -> dict[str, str]:
    """Return the environment in which `fpp` runs the code of the older checkout."""
    return {"PYTHONPATH": str(Path(str(BASELINE)).resolve())}


def compile_first() -> None:
    for solver in ("auto", "nsga2"):
        flags = "--stations", 3, "--solver", solver, "--generations", 1
        run(FPP, "solve", "sample", *flags, "--out", SCRATCH / "warm.json")
    if BASELINE:
        run(FPP, "solve", "sample", "--stations", 3, "--out", SCRATCH / "warm.json", status=0, **baseline_env())


def main(description: str | None, parts: Mapping[str, Callable[[], None]]) -> None:
    """Run the parts named on the command line, which need the reference data. A missed target is exit status 1."""
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(parts)} (default: all)")
    chosen = parser.parse_args().parts or list(parts)
    if not set(chosen) <= set(parts):
        parser.error(f"the parts are {', '.join(parts)}")
    if not DATA.is_dir():
        parser.error(
            f"the reference data is not in {DATA}; name its parent folder in FPP_REFERENCE, or name a map file"
        )
    compile_first()
    for part in chosen:
        parts[part]()
    missed = [f"Missed: {wanted}" for wanted, met in _targets if not met]
    if _targets:
        print(*missed, f"{len(_targets) - len(missed)} of {len(_targets)} targets met.", sep="\n", file=sys.stderr)
    sys.exit(bool(missed))


def spread_of(values: Sequence[float], style: str) -> str:
    """The median, with the range where there is one."""
    middle, low, high = (format(value, style) for value in (statistics.median(values), min(values), max(values)))
    return middle if low == high else f"{middle} ({low}–{high})"


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *header: str) -> None:
    print(f"\n### {title}\n")
    row(*header)
    row(*["---"] * len(header))


def target(wanted: str, met: bool) -> None:
    """Targets stay out of the tables, which are the manual's. `main` lists those that were missed."""
    _targets.append((wanted, met))
