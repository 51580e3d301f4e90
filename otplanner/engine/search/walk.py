"""Random changes to a run list, accepted by the Metropolis rule on their estimated cost."""

import math

from otplanner.engine.arrays import Floats
from otplanner.engine.lattice.compiling import compiled, compiled_helper
from otplanner.engine.schedule.shortage import DIE, NEEDED
from otplanner.engine.search.estimate import Odds, Scratch, estimate
from otplanner.engine.search.rules import GRAIN, LEAST, MOST, PACE, PART, PIECES, PLAIN, TEMPLATE, Rules

DRAWS = 10  # random numbers from 0 to 1 for each try
KIND, WHICH, WHERE, SIZE, SIDE, SNAP, SECOND, SECOND_WHICH, SECOND_KIND, LUCK = range(DRAWS)
SWAP, BLOCK, MOVE, SHIFT, MERGE = 0.1, 0.2, 0.4, 0.72, 0.86  # shares of the tries, summed; the rest split a run
TRADES, SNAPS = 0.55, 0.75  # shares of the changes of size
NEAR = 4  # places
FARTHEST = 60  # places


@compiled
def walk(
    runs: Floats, trial: Floats, count: int, rules: Rules, odds: Odds, scratch: Scratch, draws: Floats, heat: float
) -> tuple[int, float]:
    """Changes `runs` in place. Gives their count, and the change in the estimate."""
    first = value = estimate(runs, count, rules, odds, scratch)
    for attempt in range(len(draws) if count > rules.locked or (count and rules.resize) else 0):
        _copy(runs, trial, count)
        draw = draws[attempt]
        one, side = int(draw[WHICH] * count), 1 if draw[WHERE] >= 0.5 else -1
        other = one + side * int(math.exp(abs(2 * draw[WHERE] - 1) * math.log(min(count, FARTHEST) + 1.0)))
        if not rules.resize or draw[KIND] < MOVE:
            tried = count * _reorder(trial, count, rules, draw, one, other)
        else:
            tried = _resize(trial, count, rules, odds.needs, draw, one, other)
        tried = _joined(trial, tried, rules) if rules.resize else tried
        if tried:
            tried_value = estimate(trial, tried, rules, odds, scratch)
            if tried_value - value <= -heat * math.log(draws[attempt, LUCK] + 1e-300):
                count, value = tried, tried_value
                _copy(trial, runs, count)
    return count, value - first


@compiled_helper
def _copy(source: Floats, target: Floats, count: int) -> None:
    for place in range(count):
        target[place, TEMPLATE], target[place, PIECES] = source[place, TEMPLATE], source[place, PIECES]


@compiled_helper
def _reorder(runs: Floats, count: int, rules: Rules, draw: Floats, one: int, other: int) -> bool:
    """Swap two runs, or move one or a few. False if it cannot be done."""
    kind = draw[KIND] * (1.0 if rules.resize else MOVE)
    size = 2 + int(draw[SIZE] * 3) if SWAP <= kind < BLOCK else 1
    if min(one, other) < rules.locked or max(one, other) + size > count:
        return False
    for number in range(size):
        offset = size - 1 - number if other > one else number
        _move(runs, one + offset, other + offset)
    if kind < SWAP:
        _move(runs, other - 1 if other > one else other + 1, one)
    return True


@compiled_helper
def _resize(runs: Floats, count: int, rules: Rules, needs: Floats, draw: Floats, one: int, other: int) -> int:
    """Move pieces of a run to the part's next or last run, or to a new one. The new count, or 0 if it cannot be done.

    In a trade, a run near where they arrive sends as much work back, so that the runs between keep their times.
    """
    joins, pieces, back = draw[KIND] < MERGE, runs[one, PIECES], one
    if not SHIFT <= draw[KIND] < MERGE:
        pieces *= draw[SIZE] ** (3.0 if joins and draw[SNAP] >= SNAPS else 1.0)
    side = 1 if draw[SIDE] >= 0.5 else -1
    for turn in range(1 + (draw[SECOND] < TRADES)):
        template = int(runs[one, TEMPLATE])
        plain, spare = rules.kinds[template, PLAIN], runs[one, PIECES] - rules.sizes[template, LEAST]
        if joins:
            other = one + side
            while 0 <= other < count and rules.kinds[int(runs[other, TEMPLATE]), PLAIN] != plain:
                other += side
        if not (0 if joins else rules.locked) <= other < count + (not joins) or count + len(rules.fixed) >= len(runs):
            return 0
        if pieces < runs[one, PIECES]:
            pieces = _in_racks(runs, rules, needs, one, other, pieces, draw[SNAP] < SNAPS)
        if pieces > spare + 1e-9 and one >= rules.locked:
            pieces = runs[one, PIECES]
        elif pieces > spare + 1e-9 or pieces <= 0:
            return 0
        runs[one, PIECES] -= pieces
        if not joins:
            runs[count, TEMPLATE], runs[count, PIECES] = plain, 0.0
            _move(runs, count, other)
            count, back = count + 1, back + (other <= back)
        runs[other, PIECES] += pieces
        if not rules.sizes[plain, LEAST] - 1e-9 <= runs[other, PIECES] <= rules.sizes[plain, MOST] + 1e-9:
            return 0
        if not turn:
            one = other + int((2 * draw[SECOND_WHICH] - 1) * (NEAR + 1))
            if draw[SECOND] < TRADES and (one == other or not 0 <= one < count or runs[one, PIECES] <= 0):
                return 0
            one = min(max(one, 0), count - 1)
            pieces *= rules.sizes[plain, PACE] / rules.sizes[int(runs[one, TEMPLATE]), PACE]
            joins, side, other = draw[SECOND_KIND] < 0.5, 1 if back > one else -1, back
    return count


@compiled_helper
def _in_racks(runs: Floats, rules: Rules, needs: Floats, one: int, other: int, pieces: float, snaps: bool) -> float:
    """If it `snaps`, the earlier of the two runs comes to end just where a shipment is covered."""
    template, made = int(runs[one, TEMPLATE]), 0.0
    part, grain, sign = rules.kinds[template, PART], rules.sizes[template, GRAIN], -1.0 if other > one else 1.0
    if snaps:
        for place in range(one + (other > one)):
            made += runs[place, PIECES] * (rules.kinds[int(runs[place, TEMPLATE]), PART] == part)
        wanted, nearest = pieces, math.inf
        for need in range(len(needs)):
            covering = sign * (needs[need, NEEDED] - made)
            if needs[need, DIE] == part and covering > 1e-9 and abs(covering - wanted) < nearest:
                pieces, nearest = covering, abs(covering - wanted)
    return float(sign * grain * math.ceil(sign * pieces / grain - 1e-9))


@compiled_helper
def _move(runs: Floats, source: int, target: int) -> None:
    template, pieces, side = runs[source, TEMPLATE], runs[source, PIECES], 1 if target > source else -1
    for place in range(source, target, side):
        runs[place, TEMPLATE], runs[place, PIECES] = runs[place + side, TEMPLATE], runs[place + side, PIECES]
    runs[target, TEMPLATE], runs[target, PIECES] = template, pieces


@compiled_helper
def _joined(runs: Floats, count: int, rules: Rules) -> int:
    """Drops empty runs, and makes one of two like runs that meet."""
    kept, fixed = 0, 0
    for place in range(count):
        template, pieces = int(runs[place, TEMPLATE]), runs[place, PIECES]
        if pieces <= 1e-9 and place >= rules.locked:
            continue
        parted, plain = False, rules.kinds[template, PLAIN]
        while fixed < len(rules.fixed) and rules.fixed[fixed, 0] <= kept + fixed:
            parted, fixed = True, fixed + 1
        alike = kept > 0 and not parted and rules.kinds[int(runs[kept - 1, TEMPLATE]), PLAIN] == plain
        if alike and runs[kept - 1, PIECES] + pieces <= rules.sizes[plain, MOST]:
            runs[kept - 1, PIECES] += pieces
        else:
            runs[kept, TEMPLATE], runs[kept, PIECES] = template, pieces
            kept += 1
    return kept
