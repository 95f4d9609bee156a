"""What has changed since a result was solved, and which of a plan's stations that puts at fault."""

from dataclasses import dataclass

from fpp_core.base.errors import FppError
from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.scoring import score
from fpp_core.plans.plan import Plan
from fpp_core.plans.project import Project
from fpp_core.plans.quota_counts import quota_counts
from fpp_core.plans.result import Result


@dataclass(frozen=True)
class Outdated:
    """Each part is sentences, and empty where nothing has changed."""

    rules: list[str]
    stations: list[str]
    users: list[str]
    rests_on_today: bool

    @property
    def sentences(self) -> list[str]:
        """A paragraph for each kind of change."""
        return [" ".join(part) for part in (self.rules, self.stations, self.users) if part]

    @property
    def proofs_hold(self) -> bool:
        """Whether solving again would be solving the same problem."""
        return not (self.rules or self.users or (self.stations and self.rests_on_today))


def outdated(now: Project, result: Result, plan: Plan, allowed: int) -> Outdated:
    changes = _rules(now, result, plan, allowed), _stations(now, result), _users(now, result, plan)
    return Outdated(*changes, rests_on_today(now, result))


def marked_name(now: Project, result: Result) -> str:
    """For a list of results."""
    then = result.basis
    same = then.binding_places == now.work.binding_places and set(then.current_stations) == set(
        now.work.current_stations
    )
    return result.name + ("" if same and then.users_key == now.instance.users_key else " (outdated)")


def rests_on_today(now: Project, result: Result) -> bool:
    """Whether the current stations are part of the result, and not only shown beside it."""
    edited_today = bool(result.edits) and set(result.edits[0]) == set(
        now.as_solved(result).current(result.reach_m).nodes
    )
    return bool(result.front.under.keep or result.front.under.today) or edited_today


def breaking_the_rules(now: Project, plan: Plan) -> list[str]:
    """The names of the plan's new stations that may not stand where they do."""
    try:
        allowed = now.allowed.nodes
    except FppError:  # none of the sites is in the area
        allowed = ()
    if allowed is None:
        return []
    standing = {*allowed, *plan.kept}
    return [row.name for row in plan.rows if row.node not in standing]


def _rules(now: Project, result: Result, plan: Plan, allowed: int) -> list[str]:
    words = {"no_go": "The no-go zones", "sites": "The allowed sites", "quotas": "The quotas"}
    then, today = result.basis.binding_places, now.work.binding_places
    said = [f"{words[rule]} have changed since this was solved." for rule in then if then[rule] != today[rule]]
    if not result.basis.places_known:
        said.append("This plan is intact, but an earlier release did not record its zones, so no guarantee is shown.")
    if said and (names := breaking_the_rules(now, plan)):
        said.append(f"No longer allowed where they stand: {listed([*map(quoted, names)], 8)}.")
    if then["quotas"] != today["quotas"]:
        counts = quota_counts(now.work.quotas, plan.instance, plan.stations, allowed)
        said += [one.breach for one in counts if not one.met][:3]
    return said


def _stations(now: Project, result: Result) -> list[str]:
    then, today = result.basis.current_stations, now.work.current_stations
    standing = {*now.current(result.reach_m).nodes, *now.kept.nodes}
    lost = [result.names.get(node, "") or f"node {node}" for node in result.front.under.keep if node not in standing]
    if set(then) == set(today) and not lost:
        return []
    said = ["Your current stations have changed since; the earlier ones are shown."]
    for label, ours, theirs in (("New in the list", today, set(then)), ("No longer in the list", then, set(today))):
        if names := [quoted(station.name) for station in ours if station not in theirs]:
            said.append(f"{label}: {listed(names)}.")
    if lost:
        said.append(f"The plan keeps what is no longer there: {listed([*map(quoted, lost)], 8)}.")
    return said


def _users(now: Project, result: Result, plan: Plan) -> list[str]:
    if result.basis.users_key == now.instance.users_key:
        return []
    users = score(now.instance, plan.stations, plan.reach_m, plan.decay).users
    return [
        f"The users have changed since this was solved; its figures are for the {count(plan.instance.users, 'user')} "
        f"of that time. Of the {now.instance.users:,.0f} now, this plan reaches {users:,.0f}."
    ]
