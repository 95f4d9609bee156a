"""All of a planner's work on one area."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

from fpp_core.base.errors import FppError, StaleError
from fpp_core.base.wording import quoted
from fpp_core.model.instance import Instance
from fpp_core.projects.result import Result
from fpp_core.projects.scenario import Scenario


@dataclass(frozen=True)
class Project:
    """The scenario of now, and the results that have been found so far. Every change gives a new project."""

    scenario: Scenario
    results: tuple[Result, ...] = ()
    trials: tuple[Result, ...] = ()  # one problem, solved by several solvers
    shown: str | None = None  # the id of the result last looked at

    @property
    def instance(self) -> Instance:
        return self.scenario.instance

    def updated(self, **parts: Any) -> "Project":
        """Return the project with some fields of its scenario changed."""
        return replace(self, scenario=replace(self.scenario, **parts))

    def configured(self, **settings: Any) -> "Project":
        """Return the project with some of its settings changed."""
        return replace(self, scenario=self.scenario.configured(**settings))

    def result(self, result_id: str) -> Result:
        """Return the result with this id, or raise a StaleError if it has gone."""
        for result in self.results:
            if result.id == result_id:
                return result
        raise StaleError("That result has been deleted")

    def result_to_show(self, wanted_id: str | None = None) -> Result:
        """Return the wanted result if it exists; else the one last looked at, or else the newest."""
        by_id: dict[str | None, Result] = {result.id: result for result in self.results}
        return by_id.get(wanted_id) or by_id.get(self.shown) or self.results[-1]

    def with_result(self, result: Result) -> "Project":
        """Return the project with one more result. A name that is taken gets a number."""
        taken, name, number = {other.name for other in self.results}, result.name, 1
        while name in taken:
            number += 1
            name = f"{result.name} ({number})"
        return replace(self, results=(*self.results, replace(result, name=name)))

    def with_changed_result(self, result_id: str, **parts: Any) -> "Project":
        """Return the project with some fields of one result changed."""
        new = replace(self.result(result_id), **parts)
        return replace(self, results=tuple(new if result.id == result_id else result for result in self.results))

    def with_each_result(self, change: Callable[[Result], Result]) -> "Project":
        """Return the project with a change applied to every result and every trial."""
        return replace(self, results=tuple(map(change, self.results)), trials=tuple(map(change, self.trials)))

    def with_renamed_result(self, result_id: str, name: str) -> "Project":
        name = name.strip()
        if not name:
            raise FppError("A result needs a name.", "Type one.")
        if any(result.name == name and result.id != result_id for result in self.results):
            raise FppError(f"The name {quoted(name)} is taken.", "Give each result its own.")
        return self.with_changed_result(result_id, name=name)

    def without_result(self, result_id: str) -> "Project":
        return replace(self, results=tuple(result for result in self.results if result.id != result_id))
