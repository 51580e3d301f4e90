"""A list's cost to first order, in a few microseconds.

Measured in expected working minutes, how far the machine has got by each due time hardly depends on the order of
the runs. So the chances from one true forward pass price the shortages of every list near the one it was made for.
"""

from typing import NamedTuple

import numpy as np

from otplanner.engine.arrays import Floats, Indices
from otplanner.engine.lattice.compiling import compiled, compiled_helper
from otplanner.engine.schedule.shortage import AMOUNT, DEMAND, FROM, TO, build_ramps
from otplanner.engine.search.rules import CHANGEOVER, PACE, PART, PIECES, TEMPLATE, Rules, weave


class Odds(NamedTuple):
    behind: Floats  # [due time, point]: the expected minutes by which the machine is short of that point
    origins: Floats  # [due time]: the minutes at its first point; the last due time is the horizon
    step: float
    needs: Floats  # those to come, each with its due time in place of its index
    parts: int
    unfinished: float  # the cost of a minute
    weights: Floats  # of a breach, a run, and a difference from the present list


class Scratch(NamedTuple):
    woven: Floats
    parts: Indices
    quantities: Floats
    edges: Floats

    @classmethod
    def of(cls, room: int) -> "Scratch":
        return cls(np.zeros((room, 3)), np.zeros(room, dtype=np.intp), np.zeros(room), np.zeros(2 * room + 1))


@compiled
def estimate(runs: Floats, count: int, rules: Rules, odds: Odds, scratch: Scratch) -> float:
    """The cost but for overtime, with the weights added."""
    woven, parts, quantities, edges = scratch
    length, breaches, distance = weave(runs, count, rules, woven)
    for place in range(length):
        template = int(woven[place, TEMPLATE])
        parts[place], quantities[place] = rules.kinds[template, PART], woven[place, PIECES]
        edges[2 * place + 1] = edges[2 * place] + woven[place, CHANGEOVER]
        edges[2 * place + 2] = edges[2 * place + 1] + quantities[place] * rules.sizes[template, PACE]
    ramps = build_ramps(odds.needs, odds.parts, parts[:length], quantities, edges, length >= 0)
    cost = odds.unfinished * _behind(odds.behind, odds.origins, odds.step, len(odds.origins) - 1, edges[2 * length])
    for ramp in range(len(ramps)):
        due, begins, ends = int(ramps[ramp, DEMAND]), ramps[ramp, FROM], ramps[ramp, TO]
        if begins == np.inf:
            cost += ramps[ramp, AMOUNT]
        elif ends > odds.origins[due]:
            begins = min(begins, ends - odds.step / 2)
            rise = _behind(odds.behind, odds.origins, odds.step, due, ends)
            rise -= _behind(odds.behind, odds.origins, odds.step, due, begins)
            cost += ramps[ramp, AMOUNT] * rise / (ends - begins)
    return float(cost + odds.weights[0] * breaches + odds.weights[1] * length + odds.weights[2] * distance)


@compiled_helper
def _behind(behind: Floats, origins: Floats, step: float, due: int, minutes: float) -> float:
    position = max((minutes - origins[due]) / step, 0.0)
    point = int(min(position, behind.shape[1] - 2.0))
    return float(behind[due, point] + (position - point) * (behind[due, point + 1] - behind[due, point]))
