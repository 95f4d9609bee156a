"""Checks the kinds of the arguments that callers give the API, so that a slip gets its remedy and no traceback."""

from collections.abc import Iterable
from numbers import Integral
from typing import Any, SupportsFloat

from fpp_core.base.errors import FppError
from fpp_core.base.frames import is_frame
from fpp_core.model.front import Front
from fpp_core.model.instance import Instance
from fpp_core.plans.plan import Plan, plan_at


def wrong_kind(name: str, given: object, remedy: str, verb: str = "is") -> FppError:
    """Return the error for the argument `name`. It states only the type of what is given, which may print at length."""
    kind = type(given).__name__
    article = "an" if kind[0] in "AEIOaeio" else "a"
    return FppError(f"The argument {name} {verb} {article} {kind}.", remedy)


def require(name: str, given: object, kind: Any, remedy: str) -> None:
    """Refuse an argument that is not of a kind, as `isinstance` takes it."""
    if not isinstance(given, kind):
        raise wrong_kind(name, given, remedy)


def one_or_many(name: str, given: Any, kind: Any, remedy: str) -> tuple[Any, ...]:
    """Return an argument's items, which must all be of a kind. One item needs no list around it."""
    if not is_collection(given):
        require(name, given, kind, remedy)
        return (given,)
    items = tuple(given)
    for item in items:
        if not isinstance(item, kind):
            raise wrong_kind(name, item, remedy, verb="holds")
    return items


def is_collection(given: object) -> bool:
    """Tell whether something holds items. Text and frames do not count, as they would give letters and headers."""
    return isinstance(given, Iterable) and not isinstance(given, str) and not is_frame(given)


def is_number(given: Any) -> bool:
    """Tell whether something is one number, of whichever library."""
    return isinstance(given, SupportsFloat) and getattr(given, "ndim", 0) == 0 and not isinstance(given, str)


def require_instance(instance: object) -> None:
    """Refuse what is no `Instance`."""
    remedy = "Give what build, load_instance or sample returns, and check the order of the arguments."
    require("instance", instance, Instance, remedy)


def require_front(front: object, point: object = 0) -> None:
    """Refuse what is no `Front`, and a `point` that is no position."""
    require("front", front, Front, "Give all that solve or evaluate returns, and check the order of the arguments.")
    require("point", point, Integral, "Give its position in front.points, such as 0.")


def checked_plan(instance: Instance, front: Front, point: int) -> Plan:
    """Return the plan of one of a front's points, after checking all three arguments."""
    require_instance(instance)
    require_front(front, point)
    return plan_at(instance, front, point)
