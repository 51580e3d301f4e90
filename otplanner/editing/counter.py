"""Remembering when the progress was last entered, so that a time moved on without it is noticed."""

from datetime import datetime

from otplanner.editing import draft
from otplanner.editing.draft import ABSENT
from otplanner.plan.convert import PlanData
from otplanner.plan.fields import read_instant

TIME, COUNTED_AT = ("status", "time"), ("status", "counted_at")


def with_time(data: PlanData, time: object) -> PlanData:
    """A machine that was already stopped has made nothing since, so its count still holds."""
    counted, status = draft.get(data, COUNTED_AT), data.get("status") or {}
    was_stopped = status.get("machine", "up") != "up" or status.get("idle")
    before = present(data)
    if was_stopped and counted in (ABSENT, before):
        counted = ABSENT if counted is ABSENT else time
    elif counted is ABSENT:
        counted = before
    data, back = draft.put(data, TIME, time), status.get("back_at")
    if (
        _is_instant(back)
        and _is_instant(time)
        and isinstance(back, str) == isinstance(time, str)
        and _reached(back, time)
    ):
        data, counted = running(data), back if was_stopped else counted
    readable = time is not ABSENT and isinstance(counted, str) == isinstance(time, str)
    return dict(draft.put(data, COUNTED_AT, counted if readable and _is_instant(counted) else ABSENT))


def running(data: PlanData) -> PlanData:
    for key in ("machine", "down_since", "back_at"):
        data = draft.put(data, ("status", key), ABSENT)
    return data


def _reached(instant: object, time: object) -> bool:
    one, other = (
        at.replace(tzinfo=None) if isinstance(at, datetime) else at for at in map(read_instant, (instant, time))
    )
    return bool(one <= other)  # type: ignore[operator]


def recounted(data: PlanData) -> PlanData:
    return dict(draft.put(data, COUNTED_AT, ABSENT))


def confirmed(data: PlanData) -> PlanData:
    return dict(draft.put(data, COUNTED_AT, present(data)))


def present(data: PlanData) -> object:
    return draft.get(data, TIME) or draft.get(data, ("calendar", "start")) or 0


def _is_instant(value: object) -> bool:
    try:
        read_instant(value)
    except ValueError:
        return False
    return True
