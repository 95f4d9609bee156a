"""The solvers' registry. A solver is a function from a `Run` to points."""

from dataclasses import dataclass

from fpp_core.base.errors import FppError
from fpp_core.model.problem import Problem


@dataclass(frozen=True)
class Solver:
    function: str  # "module:name", imported on use: pymoo takes time to load, and `--help` needs no solver
    summary: str
    ours: bool = False  # whether it knows an operator's rules, and uses HiGHS; the paper's solvers do neither


SOLVERS = {
    "auto": Solver("auto.sweep:solve", "The best front in the least time, with bounds.", ours=True),
    "exact": Solver("exact:solve", "Proves every point best. For small areas.", ours=True),
    "nsga2": Solver("nsga2:solve", "The paper's genetic algorithm."),
    "iterative-coverage": Solver("heuristics:iterative", "Adds the station that gains most users, in turn."),
    "iterative-distance": Solver("heuristics:iterative", "Adds the station that keeps walks shortest, in turn."),
    "iterative-weighted": Solver("heuristics:iterative", "Adds the best blend of users and walk, in turn."),
    "greedy-coverage": Solver("heuristics:greedy", "Opens the sites with most users, each judged alone."),
    "greedy-distance": Solver("heuristics:greedy", "Opens the sites with the shortest walks, each judged alone."),
    "greedy-weighted": Solver("heuristics:greedy", "Opens the best blends of users and walk, each judged alone."),
}


def check_offer(solver: str, problem: Problem) -> None:
    if solver not in SOLVERS:
        raise FppError(f"There is no solver {solver}. Choose one of {', '.join(SOLVERS)}.")
    beyond = [f"the trade-off {problem.tradeoff}"] * (problem.tradeoff != "longest-walk")
    beyond += ["quotas"] * bool(problem.quotas) + ["decay"] * bool(problem.bands)
    if beyond and not SOLVERS[solver].ours:
        raise FppError(f"The solver {solver} does not offer {' or '.join(beyond)}. Use auto or exact.")
