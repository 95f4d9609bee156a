"""Names the rules that contradict each other, before any solving."""

from collections.abc import Sequence

from fpp_core.base.errors import FppError
from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.covering.groups import Grouping, Groups


def check_quotas(problem: Problem, asked: Sequence[Target]) -> None:
    """A target that they rule out is only left out, as long as another remains."""
    if not problem.quotas:
        return
    grouping, targets = Grouping(problem), list(asked or [problem.loosest])
    if not asked and problem.tradeoff == "stations" and any(quota.has_share for quota in problem.quotas):
        targets += map(problem.target, range(problem.stations - 1, max(0, len(problem.keep) - 1), -1)[:100])

    def possible(groups: Groups, target: Target) -> bool:
        return groups.fewest_to_open(grouping.available, target.allowed - len(problem.keep)) is not None

    if any(possible(grouping.at(target), target) for target in targets):
        return
    target = targets[0]
    groups = grouping.at(target)
    alone = [[group] for group in range(len(groups)) if not possible(groups.only([group]), target)]
    guilty = alone[0] if alone else list(range(len(groups)))
    for group in list(guilty):  # until each one that is left is needed for the contradiction
        rest = [other for other in guilty if other != group]
        if rest and not possible(groups.only(rest), target):
            guilty = rest
    if guilty[0] < len(problem.quotas):  # else the moves alone are too few, which is reported with the front
        raise FppError(_alone(grouping, guilty[0], target) if alone else _together(problem, guilty, target))


def _alone(grouping: Grouping, index: int, target: Target) -> str:
    problem, groups = grouping.problem, grouping.at(target)
    quota, kept, allowed = problem.quotas[index], grouping.kept[index], target.allowed
    said = f"The quota of {quoted(quota.name)} is {quota.rule(allowed)}"
    if quota.max is not None and quota.least(allowed) > quota.most(allowed):
        return f"{said}, which contradict each other. Lower the least, or raise the most."
    if kept > quota.most(allowed):
        return f"{said}, but it holds {count(kept, 'kept station')}. Raise the most, or keep fewer."
    places = int(grouping.available @ groups.member[:, index]) + kept
    if places < quota.least(allowed):
        return f"{said}, but it has room for {count(places, 'station')}. Lower the least, or enlarge the zone."
    elsewhere = f", of which {len(problem.keep) - kept:,} are kept elsewhere" if len(problem.keep) > kept else ""
    return (
        f"{said}, but the plan has {count(allowed, 'station')}{elsewhere}. Lower the least, or ask for more stations."
    )


def _together(problem: Problem, guilty: list[int], target: Target) -> str:
    quotas = [problem.quotas[index] for index in guilty if index < len(problem.quotas)]
    rules = [f"{quoted(quota.name)} {quota.rule(target.allowed)}" for quota in quotas]
    fleet = count(target.allowed, "station") + (f", {len(problem.keep):,} of them kept" if problem.keep else "")
    if len(quotas) < len(guilty):
        return (
            f"With {fleet} and at most {problem.describe(target)}, no plan meets {listed(rules, 8)}. "
            "Allow more moves or stations, or loosen a quota."
        )
    return (
        f"With {fleet}, these quotas contradict each other: {listed(rules, 8)}. Loosen one, or ask for more stations."
    )
