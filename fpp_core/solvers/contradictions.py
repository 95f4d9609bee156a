"""Names the rules that contradict each other, before any solving."""

from collections.abc import Sequence

from fpp_core.base.errors import FppError
from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.problem import Problem, Target
from fpp_core.solvers.covering.groups import Grouping, Groups

MOST_SMALLER_COUNTS = 100  # of stations, which are tried where shares rule out the number asked for


def check_quotas(problem: Problem, asked: Sequence[Target]) -> None:
    """Raise an error that names the quotas at fault if they rule out every target.

    `asked` are the targets named with `at`, loosest first. As long as one remains, the others are only left out.
    """
    if not problem.quotas:
        return
    grouping = Grouping(problem)
    targets = list(asked) or _default_targets(problem)
    if any(grouping.allows(target) for target in targets):
        return
    target = targets[0]
    guilty = _contradicting_groups(grouping, target)
    if guilty == [grouping.today_group]:  # the moves are too few even without quotas, which the front reports
        return
    if len(guilty) == 1:
        raise _error_for_one(grouping, guilty[0], target)
    raise _error_for_several(grouping, guilty, target)


def _default_targets(problem: Problem) -> list[Target]:
    """Return the loosest target; and, where shares can make a smaller number of stations easier, some of those."""
    targets = [problem.loosest]
    if problem.tradeoff == "stations" and any(quota.has_share for quota in problem.quotas):
        smaller = range(problem.stations - 1, max(1, len(problem.fixed)) - 1, -1)
        targets += [problem.target(stations) for stations in smaller[:MOST_SMALLER_COUNTS]]
    return targets


def _can_be_met(grouping: Grouping, groups: Groups, target: Target) -> bool:
    """Tell whether the target's stations can meet these groups, whatever the others ask."""
    new_stations = target.allowed - len(grouping.problem.fixed)
    return groups.fewest_to_open(grouping.available, new_stations) is not None


def _contradicting_groups(grouping: Grouping, target: Target) -> list[int]:
    """Return groups that no placement can meet together, and of which none can be left out."""
    groups = grouping.at(target)
    for group in range(len(groups)):
        if not _can_be_met(grouping, groups.only([group]), target):
            return [group]
    guilty = list(range(len(groups)))
    for group in range(len(groups)):
        rest = [other for other in guilty if other != group]
        if rest and not _can_be_met(grouping, groups.only(rest), target):
            guilty = rest
    return guilty


def _error_for_one(grouping: Grouping, index: int, target: Target) -> FppError:
    """Explain why the quota at this position cannot be met, even without the others."""
    problem, allowed = grouping.problem, target.allowed
    quota = problem.quotas[index]
    kept_inside = grouping.kept[index]
    rule = f"The quota of {quoted(quota.name)} is {quota.rule(allowed)}"
    if quota.max is not None and quota.least(allowed) > quota.most(allowed):
        return FppError(f"{rule}, which contradict each other.", "Lower the least, or raise the most.")
    if kept_inside > quota.most(allowed):
        return FppError(f"{rule}, but it holds {count(kept_inside, 'kept station')}.", "Raise the most, or keep fewer.")
    places = int(grouping.available @ grouping.at(target).member[:, index]) + kept_inside
    if places < quota.least(allowed):
        cause = f"{rule}, but it has room for {count(places, 'station')}."
        return FppError(cause, "Lower the least, or enlarge the zone.")
    stations = count(allowed, "station")
    if kept_outside := len(problem.fixed) - kept_inside:
        stations += f", of which {kept_outside:,} are kept elsewhere"
    return FppError(f"{rule}, but the plan has {stations}.", "Lower the least, or ask for more stations.")


def _error_for_several(grouping: Grouping, guilty: list[int], target: Target) -> FppError:
    """Name the quotas that contradict each other, or the number of moves."""
    problem = grouping.problem
    quotas = [problem.quotas[group] for group in guilty if group != grouping.today_group]
    rules = listed([f"{quoted(quota.name)} {quota.rule(target.allowed)}" for quota in quotas], 8)
    stations = count(target.allowed, "station")
    if problem.fixed:
        stations += f", {len(problem.fixed):,} of them kept"
    if grouping.today_group in guilty:
        cause = f"With {stations} and at most {problem.describe(target)}, no plan meets {rules}."
        if grouping.fewest_possible is not None:
            cause += f" The quotas need at least {count(grouping.fewest_possible, 'move')}."
        return FppError(cause, "Allow more moves or stations, or loosen a quota.")
    cause = f"With {stations}, these quotas contradict each other: {rules}."
    return FppError(cause, "Loosen one, or ask for more stations.")
