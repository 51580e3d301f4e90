"""Seeded weeks as a plant would have them, with every overtime rule."""

import random
from datetime import datetime, timedelta

MONDAY = datetime(2027, 4, 5)


def at(day, hour):
    return (MONDAY + timedelta(days=day, hours=hour)).isoformat(timespec="minutes")


def random_week(seed):
    draw = random.Random(seed)
    machine = {"mtbf": draw.choice([30, 60, 120]), "mttr": draw.choice([8, 15])}
    if draw.random() < 0.5:
        machine |= {"major_mtbf": draw.choice([600, 1200]), "major_mttr": draw.choice([60, 120])}
    slowdown = 1 + machine["mttr"] / machine["mtbf"] + machine.get("major_mttr", 0) / machine.get("major_mtbf", 1)
    parts = [{"id": name, "rate_per_hour": draw.randrange(60, 600, 10)} for name in "ABCD"]
    count, load = draw.randint(3, 7), draw.uniform(0.9, 1.25)
    runs, demands = [], []
    for number in range(count):
        part, changeover = draw.choice(parts), draw.choice([0, 20, 45])
        pieces = round((2400 * load / count - changeover) / slowdown * part["rate_per_hour"] / 60)
        runs.append({"part": part["id"], "quantity": pieces, "changeover": changeover})
        day, share = divmod(5 * (number + 1) / count + draw.uniform(0, 0.3), 1)
        due = at(7, 5) if day >= 5 else at(day, 6 + round(8 * share))
        cost = round(draw.uniform(500, 2500) / part["rate_per_hour"], 2)
        demands.append({"part": part["id"], "due": due, "quantity": pieces, "shortage_cost": cost})
    overtime, weekend = [], at(draw.choice([3, 4]), 12)
    for day in sorted(draw.sample(range(7), draw.randint(3, 6))):
        lengths = draw.choice([[120], [60, 120], [60, 120, 180]] if day < 5 else [[480], [240, 480]])
        rate = draw.uniform(3, 6)
        overtime.append(
            {
                "id": f"OT{day + 1}",
                "start": at(day, 14 if day < 5 else 6),
                "decide_by": weekend if day >= 5 else at(max(day - draw.choice([0, 0, 1]), 0), 12),
                "mode": draw.choice(["upfront", "upfront", "stepwise"]),
                "options": [{"minutes": n, "cost": round(40 + n * rate * draw.uniform(0.95, 1.05))} for n in lengths],
            }
        )
    limits = [{"max_count": draw.randint(1, 3)}, {"max_minutes": draw.choice([240, 480, 600])}]
    shift = {"days": ["mon", "tue", "wed", "thu", "fri"], "start": "06:00", "end": "14:00"}
    return {
        "format": "otplan",
        "version": 1,
        "currency": "$",
        "horizon": at(7, 6),
        "calendar": {"timezone": "Europe/Berlin", "start": at(0, 6), "shifts": [shift]},
        "machine": machine,
        "parts": parts,
        "runs": runs,
        "demands": demands,
        "overtime": overtime,
        "limits": draw.sample(limits, draw.choice([0, 1, 1, 2])),
        "unfinished_work": {"cost_per_hour": draw.choice([0, 200, 400])},
    }


def standing_week(seed):
    """The same with its overtime as patterns, under limits that count earlier weeks."""
    data, draw = random_week(seed), random.Random(-seed)
    patterns = []
    for row in data["overtime"]:
        start, deadline = (datetime.fromisoformat(row[key]) for key in ("start", "decide_by"))
        times = {
            "start": f"{start:%H:%M}",
            "decide_by": f"{deadline:%H:%M}",
            "days_before": (start.date() - deadline.date()).days,
        }
        patterns.append(row | times | {"days": [f"{start:%a}".lower()]})
    names = [row["id"] for row in patterns]
    limits = [
        limit | {"patterns": draw.sample(names, draw.randint(1, len(names))), "weeks": draw.randint(1, 3)}
        for limit in data["limits"]
    ]
    before = {
        f"{row['id']} {datetime.fromisoformat(row['start']).date() - timedelta(days=7)}": 60 for row in data["overtime"]
    }
    status = {"overtime": dict(draw.sample(sorted(before.items()), 2))}
    return data | {
        "overtime": data["overtime"][: seed % 2],
        "overtime_patterns": patterns,
        "limits": limits,
        "status": status,
    }
