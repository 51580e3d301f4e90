"""A press that works a plan with random stops, and a customer who sends overlapping releases."""

from datetime import datetime, timedelta

import numpy as np

from otplanner.editing.cells.table_edits import set_run_under_way
from otplanner.plan.clock import Clock
from otplanner.plan.convert import to_plan
from otplanner.plan.spelling_out import spelt_out

MONDAY = datetime(2027, 1, 4, 6)
PARTS = {"Door": 470, "Hood": 380, "Roof": 300}  # pieces a day


def first_plan():
    saturday = {"id": "Saturday", "days": ["sat"], "start": "06:00", "decide_by": "14:00", "days_before": 1}
    evening = {"id": "Evening", "days": ["mon", "tue", "wed", "thu"], "start": "14:00"}
    return {
        "format": "otplan",
        "version": 1,
        "currency": "$",
        "horizon": "2027-01-17T00:00",
        "calendar": {
            "timezone": "America/Detroit",
            "start": MONDAY.isoformat(timespec="minutes"),
            "shifts": [{"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"}],
        },
        "machine": {"mtbf": 50, "mttr": 12},
        "parts": [
            {"id": name, "rate_per_hour": 150, "inventory": 3 * daily, "changeover": 20, "lot_multiple": 50}
            for name, daily in PARTS.items()
        ],
        "runs": [{"part": name, "quantity": 50 * round(daily / 20)} for name, daily in [*PARTS.items()] * 3],
        "demands": [
            {"part": part, "due": due, "quantity": pieces, "shortage_cost": 6}
            for (part, due), pieces in release(0).items()
        ],
        "overtime_patterns": [
            evening | {"options": [{"minutes": 120, "cost": 300}]},
            saturday | {"options": [{"minutes": 360, "cost": 700}]},
        ],
        "limits": [
            {"patterns": ["Evening"], "weeks": 1, "max_minutes": 360},
            {"patterns": ["Saturday"], "weeks": 3, "max_count": 2},
        ],
        "unfinished_work": {"cost_per_hour": 160},
    }


def release(week):
    """Two weeks of trucks from that week's Monday. Its first week revises the second of the release before."""
    random, days = np.random.default_rng(week), (MONDAY + timedelta(weeks=week, days=n) for n in range(14) if n % 7 < 5)
    return {
        (part, f"{day:%Y-%m-%d}T13:00"): int(daily * random.uniform(0.85, 1.15))
        for day in days
        for part, daily in PARTS.items()
    }


def release_text(week):
    return "Material,Delivery date,Qty\n" + "".join(f"{p},{due[:10]},{n}\n" for (p, due), n in release(week).items())


def worked_until(data, until, random, slowness=1.0):
    """The plan with its status at a later time."""
    plan = spelt_out(to_plan(data))
    clock, status = Clock(plan.calendar), plan.status
    now, end = clock.now(status), clock.minutes(until)
    booked = [(at := clock.minutes(row.start), at + status.overtime.get(row.id, 0)) for row in plan.overtime]
    left = sum(max(0, min(b, end) - max(a, now)) for a, b in [*clock.regular_periods(now, end), *booked])
    run, made = status.run - 1, status.produced
    setup = 0 if made else plan.runs[run].changeover if status.changeover_left is None else status.changeover_left
    down = status.machine == "down"
    while left > 0:
        to_go = (plan.runs[run].quantity - made) * 60 / 150
        if not (setup or down) and to_go < 1e-9:
            if run + 1 == len(plan.runs):
                break
            run, made, setup = run + 1, 0, plan.runs[run + 1].changeover
            continue
        wanted = random.exponential(12 * slowness) if down else setup or random.exponential(50)
        spent = min(wanted, left, np.inf if down or setup else to_go)
        made += spent * 150 / 60 * (not down and not setup)
        down, setup = down != (spent == wanted and not setup), setup - spent * bool(setup and not down)
        left -= spent
    data = set_run_under_way(data, run)
    count = {"produced": round(made)} if round(made) else {"changeover_left": round(setup, 1)}
    return data | {
        "status": data["status"]
        | count
        | {"time": until.isoformat(timespec="minutes"), "machine": "down" if down else "up"}
    }
