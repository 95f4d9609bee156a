"""What has changed since a result was solved, and which of a plan's stations that puts at fault."""

from dataclasses import dataclass
from typing import NamedTuple

from fpp_core.base.wording import count, listed, quoted
from fpp_core.model.rules import Rule, Rules
from fpp_core.model.scoring import score
from fpp_core.plans.plan import Plan
from fpp_core.plans.quota_counts import QuotaCount, quota_counts
from fpp_core.projects.new_list import has_same_today
from fpp_core.projects.result import Result
from fpp_core.projects.scenario import Scenario

_PLACE_RULES = {"sites": "The allowed sites", "no_go": "The no-go zones", "quotas": "The quotas"}


class ChangedRules(NamedTuple):
    """How the rules on places have changed, and what the plan breaks of the new ones."""

    changed: list[str]  # keys of _PLACE_RULES
    unknown: bool  # the result was stored without its zones
    barred: list[str]  # the names of the new stations that may no longer stand where they do
    broken_quotas: list[QuotaCount]

    @property
    def sentences(self) -> list[str]:
        said = [f"{_PLACE_RULES[rule]} have changed since this was solved." for rule in self.changed]
        if self.unknown:
            said.append(
                "This plan is intact, but an earlier release did not record its zones, so no guarantee is shown."
            )
        if self.barred:
            said.append(f"No longer allowed where they stand: {listed([*map(quoted, self.barred)], 8)}.")
        return said + [one.breach for one in self.broken_quotas[:3]]


class ChangedStations(NamedTuple):
    """How the list of today's stations has changed, by their names."""

    added: list[str]
    removed: list[str]
    kept_but_gone: list[str]

    @property
    def sentences(self) -> list[str]:
        said = ["Your current stations have changed since; the earlier ones are shown."]
        if self.added:
            said.append(f"New in the list: {listed([*map(quoted, self.added)])}.")
        if self.removed:
            said.append(f"No longer in the list: {listed([*map(quoted, self.removed)])}.")
        if self.kept_but_gone:
            said.append(f"The plan keeps what is no longer there: {listed([*map(quoted, self.kept_but_gone)], 8)}.")
        return said


class ChangedUsers(NamedTuple):
    """How many users there were and are, and how many of the present ones the plan reaches."""

    then: float
    now: float
    reached_now: float

    @property
    def sentences(self) -> list[str]:
        return [
            f"The users have changed since this was solved; its figures are for the {count(self.then, 'user')} "
            f"of that time. Of the {self.now:,.0f} now, this plan reaches {self.reached_now:,.0f}."
        ]


@dataclass(frozen=True)
class Outdated:
    """The three ways in which a result can be outdated. Each part is None where nothing has changed."""

    rules: ChangedRules | None
    stations: ChangedStations | None
    users: ChangedUsers | None
    rests_on_today: bool

    @property
    def sentences(self) -> list[str]:
        """A paragraph for each kind of change."""
        return [" ".join(part.sentences) for part in (self.rules, self.stations, self.users) if part]

    @property
    def proofs_hold(self) -> bool:
        """Whether solving again would be solving the same problem."""
        return not (self.rules or self.users or (self.stations and self.rests_on_today))


def outdated(now: Scenario, result: Result, plan: Plan, rules: Rules) -> Outdated:
    """Compare the scenario of now with a result's. `plan` is one of its plans, and `rules` are that plan's own."""
    changes = _rules(now, result, plan, rules), _stations(now, result), _users(now, result, plan)
    return Outdated(*changes, result.rests_on_today)


def is_outdated(now: Scenario, result: Result) -> bool:
    """Tell whether anything has changed since the result was solved, without the cost of scoring a plan."""
    then = result.scenario
    return bool(_changed_places(then, now)) or not has_same_today(result, now) or then.users_key != now.users_key


def marked_name(now: Scenario, result: Result) -> str:
    """Return the result's name for a list of results."""
    return f"{result.name} (outdated)" if is_outdated(now, result) else result.name


def barred_stations(now: Scenario, plan: Plan) -> list[str]:
    """Return the names of the plan's new stations that stand where the scenario allows none."""
    breaches = Rules(now.ground, today=plan.kept).broken_by(plan.stations, plan.point.walk_m)
    barred = {breach.node for breach in breaches if breach.rule is Rule.SITE}
    return [row.name for row in plan.rows if row.node in barred]


def _changed_places(then: Scenario, now: Scenario) -> list[str]:
    """Return which rules on places differ. Names, notes and zones without a quota make no difference."""

    def binding(scenario: Scenario) -> dict[str, object]:
        sites = scenario.sites and [(site.lat, site.lon, site.spaces) for site in scenario.sites.stations]
        quotas = [(quota.area, quota.min, quota.max) for quota in scenario.quotas if quota.binds]
        return {"sites": sites, "no_go": [zone.area for zone in scenario.no_go], "quotas": quotas}

    before, after = binding(then), binding(now)
    return [rule for rule in _PLACE_RULES if before[rule] != after[rule]]


def _rules(now: Scenario, result: Result, plan: Plan, rules: Rules) -> ChangedRules | None:
    changed = _changed_places(result.scenario, now)
    if not changed and result.places_known:
        return None
    counts = quota_counts(Rules(now.ground, rules.most_stations), plan.point) if "quotas" in changed else []
    broken = [one for one in counts if not one.met]
    return ChangedRules(changed, not result.places_known, barred_stations(now, plan), broken)


def _stations(now: Scenario, result: Result) -> ChangedStations | None:
    """Stations are told by their nodes. An export has them at other coordinates than the list that it began with."""
    before, after = result.scenario.today.names, now.today_within(result.reach_m).names
    standing = {*after, *now.kept.nodes}
    gone = [result.names.get(node) or f"node {node}" for node in result.front.under.keep if node not in standing]
    if before.keys() == after.keys() and not gone:
        return None
    added = [name for node, name in after.items() if node not in before]
    return ChangedStations(added, [name for node, name in before.items() if node not in after], gone)


def _users(now: Scenario, result: Result, plan: Plan) -> ChangedUsers | None:
    if result.scenario.users_key == now.users_key:
        return None
    reached = score(now.instance, plan.stations, plan.reach_m, plan.decay).users
    return ChangedUsers(plan.instance.users, now.instance.users, reached)
