"""A second solver, from the closed-form density of uptime. It shares nothing with the engine.

It handles plans in working minutes at a piece a minute, with one run for each part, no changeovers and
fixed blocks of overtime.
"""

import numpy as np
from scipy.special import ive


def uptime_density(u, total, lam, mu):
    """[state before, state after, ...], leaving out the two point masses."""
    d = total - u
    z = 2 * np.sqrt(lam * mu * u * d)
    scale = np.exp(z - lam * u - mu * d)
    changed, returned = scale * ive(0, z), scale * 2 * lam * mu * ive(1, z) / z
    return np.array([[u * returned, lam * changed], [mu * changed, d * returned]])


def uptime_chances(total, lam, mu, round_up):
    """[state before, state after, whole minutes of uptime]"""
    points, weights = np.polynomial.legendre.leggauss(8)
    share = (points + 1) / 2
    mass = uptime_density(np.arange(total)[:, None] + share, total, lam, mu) * weights / 2
    upper = np.ones_like(share) if round_up else share
    chances = np.zeros((2, 2, total + 1))
    chances[:, :, 1:] += mass @ upper
    chances[:, :, :-1] += mass @ (1 - upper)
    chances[0, 0, total] += np.exp(-lam * total)
    chances[1, 1, 0] += np.exp(-mu * total)
    return chances


def solve(data, round_up):
    """The expected cost, and for each decision where overtime is bought: [state, progress]."""
    lam, mu = 1 / data["machine"]["mtbf"], 1 / data["machine"]["mttr"]
    ends = np.cumsum([run["quantity"] for run in data["runs"]])
    progress = np.arange(ends[-1] + 1)

    def work(values, minutes):
        chances = uptime_chances(minutes, lam, mu, round_up)
        ahead = np.pad(values, ((0, 0), (0, minutes)), mode="edge")
        return np.array([sum(np.correlate(ahead[to], chances[start, to]) for to in (0, 1)) for start in (0, 1)])

    def shortage(demand):
        run, end = next(pair for pair in zip(data["runs"], ends, strict=True) if pair[0]["part"] == demand["part"])
        made = np.clip(progress - end + run["quantity"], 0, run["quantity"])
        return demand["shortage_cost"] * np.maximum(demand["quantity"] - made, 0)

    events = [(d["due"], 0, d) for d in data["demands"]] + [(o["start"], 1, o) for o in data["overtime"]]
    unfinished = data["unfinished_work"]["cost_per_hour"] / 60 * (1 + lam / mu) * (ends[-1] - progress)
    values, later, bought = np.array([unfinished, unfinished]), data["horizon"], []
    for time, is_overtime, row in sorted(events, key=lambda event: event[:2], reverse=True):
        plain = work(values, later - time) if later > time else values
        if is_overtime:
            (option,) = row["options"]
            extended = option["cost"] + work(values, later - time + option["minutes"])
            bought.insert(0, extended < plain - 1e-7)
            values = np.minimum(plain, extended)
        else:
            values = plain + shortage(row)
        later = time
    return work(values, later)[int(data.get("status", {}).get("machine") == "down"), 0], bought


def single_shipment(needed, total, lam, mu):
    """Miss chance and expected shortfall after `total` minutes, starting up."""
    points, weights = np.polynomial.legendre.leggauss(40)
    edges = np.linspace(0, min(needed, total), 400)
    u = edges[:-1, None] + np.diff(edges)[:, None] * (points + 1) / 2
    mass = uptime_density(u, total, lam, mu)[0].sum(axis=0) * weights * np.diff(edges)[:, None] / 2
    never_failed = np.exp(-lam * total) * (needed > total)
    return mass.sum() + never_failed, (mass * (needed - u)).sum() + never_failed * (needed - total)
