"""All that a planner has set and found, apart from the area. The field names are the stored format."""

from dataclasses import dataclass, replace
from itertools import count
from typing import Any

from fpp_core.base.errors import FppError, StaleError
from fpp_core.base.wording import quoted
from fpp_core.plans.result import Result
from fpp_core.plans.setup import Setup


@dataclass(frozen=True)
class Work(Setup):
    results: tuple[Result, ...] = ()
    trials: tuple[Result, ...] = ()  # one problem, solved by several solvers
    shown: str | None = None  # the id of the result last looked at

    def result(self, result_id: str) -> Result:
        for result in self.results:
            if result.id == result_id:
                return result
        raise StaleError("That result has been deleted")

    def first_of(self, *result_ids: str | None) -> Result:
        """The first of these that exists; else the one last looked at, else the newest."""
        by_id: dict[str | None, Result] = {result.id: result for result in self.results}
        return next((by_id[wanted] for wanted in (*result_ids, self.shown) if wanted in by_id), self.results[-1])

    def added(self, result: Result) -> "Work":
        taken = {other.name for other in self.results}
        names = (result.name if number == 1 else f"{result.name} ({number})" for number in count(1))
        return replace(self, results=(*self.results, replace(result, name=next(n for n in names if n not in taken))))

    def changed(self, result_id: str, **parts: Any) -> "Work":
        new = replace(self.result(result_id), **parts)
        return replace(self, results=tuple(new if result.id == result_id else result for result in self.results))

    def renamed(self, result_id: str, name: str) -> "Work":
        name = name.strip()
        if not name:
            raise FppError("A result needs a name. Type one.")
        if any(result.name == name and result.id != result_id for result in self.results):
            raise FppError(f"The name {quoted(name)} is taken. Give each result its own.")
        return self.changed(result_id, name=name)

    def without(self, result_id: str) -> "Work":
        return replace(self, results=tuple(result for result in self.results if result.id != result_id))
