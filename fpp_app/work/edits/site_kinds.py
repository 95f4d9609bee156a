"""Edits of the kinds of site on which new stations may stand."""

from collections.abc import Iterable

from fpp_app.work.tab import Tab
from fpp_core.base.errors import FppError, StaleError
from fpp_core.model.site_kinds import SITE_KINDS, checked_kinds
from fpp_core.projects.scenario import Scenario

CHARGER = "charger"
# A place near a charger is a side street or a car park too. So that kind only narrows the choice, and has no box.
PLAIN_KINDS = tuple(kind for kind in SITE_KINDS if kind != CHARGER)
KINDS_CHANGED = "The kinds of site have been changed"


def allow_kind(tab: Tab, kind: str, is_allowed: bool) -> None:
    """Allow or bar one kind of site, and leave the others as they are now."""

    def edit(scenario: Scenario) -> Scenario:
        kinds = set(scenario.settings.site_kinds or SITE_KINDS) - {CHARGER}
        if not kinds:  # only places near a charger are allowed, and then the page lets no box be ticked
            raise StaleError(KINDS_CHANGED)
        kinds = kinds | {kind} if is_allowed else kinds - {kind}
        if not kinds:
            raise FppError("New stations need at least one kind of site.", "Tick another before you untick this one.")
        if kinds == set(PLAIN_KINDS):  # which limits nothing
            kinds.add(CHARGER)
        return scenario.configured(site_kinds=checked_kinds(kinds))

    tab.change_scenario(edit)


def set_kinds(tab: Tab, kinds: Iterable[str]) -> None:
    """Allow just these kinds, unless the choice has changed since the page showed it."""
    tab.change_as_seen(
        lambda project: project.configured(site_kinds=checked_kinds(kinds)),
        part=lambda scenario: scenario.settings.site_kinds,
        if_changed=KINDS_CHANGED,
    )
