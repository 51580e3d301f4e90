"""The one backward sweep, compiled. The solver, the what-ifs and the schedule search all price through it.

Values are [side, row, state, node]; a decision reads one side and writes the other. Only the nodes within the
arrival bounds are worked on. A `cursor` holds how far the sweep has come, so that it can pause and go on.
"""

import math

import numpy as np

from otplanner.engine.arrays import UP, Floats, Indices
from otplanner.engine.lattice.compiling import compiled, compiled_helper
from otplanner.engine.lattice.grid import WHOLE
from otplanner.engine.lattice.kernel import MOST_STEPS, step_back
from otplanner.engine.overtime.ledger import NOT_ON_OFFER
from otplanner.engine.overtime.program import CERTAIN, CHOICES, DUE, KIND, LINKS, MINUTES, MOST, ROWS, WORK, Program
from otplanner.engine.schedule.shortage import AMOUNT, DEMAND, FROM, TO

STAGE, STEPS_DONE, SIDE, LOW, HIGH, RAMP = range(6)  # the entries of a cursor
SETTLED = 1e-15  # of the cost at the lowest node
LEAP = 16  # nodes, in the search for where it has settled
FEWEST_STEPS = 12  # between two moves of the bounds
PAUSE_AFTER = 2e7  # cell updates, or about a hundredth of a second


@compiled
def begin_sweep(program: Program, final: Floats, ramps: Floats, bounds: Floats) -> tuple[Floats, Indices]:
    """Values and a cursor at the horizon, from the final cost [state, node]."""
    states, nodes = final.shape
    last, most_rows = len(program.stages) - 1, 1
    for stage in range(last + 1):
        most_rows = max(most_rows, program.stages[stage, ROWS])
    values, cursor = np.empty((2, most_rows, states, nodes)), np.zeros(6, dtype=np.intp)
    low, high = nodes - 2, nodes - 1
    while high > 1 and bounds[0, high - 1] > program.times[last, MOST]:
        high -= 1
    while low > 0 and (low >= high or bounds[1, low] >= program.times[last, CERTAIN]):
        low -= 1
    for row in range(program.stages[last, ROWS]):
        for state in range(states):
            for node in range(low, high + 1):
                values[0, row, state, node] = final[state, node]
    cursor[STAGE], cursor[LOW], cursor[HIGH], cursor[RAMP] = last, low, high, len(ramps)
    return values, cursor


@compiled
def sweep(
    values: Floats,
    cursor: Indices,
    stop: int,
    program: Program,
    step: float,
    progress: Floats,
    mixing: Floats,
    ramps: Floats,
    bounds: Floats,
    kept: np.ndarray,
    stride: int,
) -> None:
    """Go back until the values are those before stage `stop`, or it is time for a pause.

    Unless it is empty, `kept` [stage, state, kept node] gets the first row's values before each stage.
    """
    updates = 0.0
    while cursor[STAGE] > stop and updates < PAUSE_AFTER:
        stage = cursor[STAGE] - 1
        kind, rows, here = program.stages[stage, KIND], program.stages[stage, ROWS], values[cursor[SIDE]]
        scratch = values[1 - cursor[SIDE], 0]
        updates += rows * (cursor[HIGH] - cursor[LOW]) * (MOST_STEPS if kind == WORK else 4)
        if kind == WORK:
            if not _work(here, cursor, program, step, mixing, bounds, scratch):
                continue
        elif kind == DUE:
            _charge(here, cursor, program, progress, ramps, scratch)
        else:
            _decide(here, values[1 - cursor[SIDE]], cursor, program)
            cursor[SIDE] = 1 - cursor[SIDE]
        cursor[STAGE] = stage
        for state in range(len(progress) if len(kept) else 0):
            row, curve = values[cursor[SIDE], 0, state], kept[stage, state]
            for point in range(len(curve)):
                curve[point] = row[np.uint64(point * stride)]


@compiled_helper
def _work(
    values: Floats, cursor: Indices, program: Program, step: float, mixing: Floats, bounds: Floats, scratch: Floats
) -> bool:
    """One batch of the stage's steps, the last with the fraction of a step that remains. True if that was all."""
    stage, states = cursor[STAGE] - 1, values.shape[1]
    times, rows, links = program.times, program.stages[stage, ROWS], program.stages[stage, LINKS]
    left = times[stage, MINUTES] / step - cursor[STEPS_DONE]
    whole = math.floor(left + WHOLE)
    steps = min(min(whole, MOST_STEPS), max(FEWEST_STEPS, (cursor[HIGH] - cursor[LOW]) // 8))
    fraction = left - whole if steps == whole and left - whole > WHOLE else 0.0
    certain = times[stage, CERTAIN] + (left - steps - fraction) * step * program.links[links]
    low, high = cursor[LOW], cursor[HIGH]
    while low > 0 and bounds[1, low] >= certain:
        low -= 1
    while high > cursor[LOW] + 1 and bounds[0, high - 1] > times[stage, MOST] + left * step:
        high -= 1
    for row in range(rows):
        own = values[row]
        for state in range(states):  # further behind than is likely, cost rises in a straight line
            edge = own[state, cursor[LOW]]
            slope = max(edge - own[state, cursor[LOW] + 1], 0.0)
            for node in range(low, cursor[LOW]):
                own[state, node] = edge + slope * (cursor[LOW] - node)
        if not program.links[links + row]:
            continue
        # Far enough ahead nothing is left to pay. Values depend only on those further on, so it stays that way.
        top, nothing = high, SETTLED * abs(own[UP, low])
        while top > low + LEAP and abs(own[UP, top - LEAP]) + abs(own[-1, top - LEAP]) + abs(own[UP, top]) <= nothing:
            top -= LEAP
        step_back(own, mixing, low, top, steps)
        if fraction:
            for state in range(states):
                for node in range(low, top + 1):
                    scratch[state, node] = own[state, node]
            step_back(scratch, mixing, low, top, int(fraction > 0))
            for state in range(states):
                for node in range(low, top):
                    own[state, node] += fraction * (scratch[state, node] - own[state, node])
    cursor[LOW], cursor[HIGH], cursor[STEPS_DONE] = low, high, (cursor[STEPS_DONE] + steps) * (steps < whole)
    return bool(steps == whole)


@compiled_helper
def _charge(values: Floats, cursor: Indices, program: Program, progress: Floats, ramps: Floats, costs: Floats) -> None:
    """Add the shortage costs of a due time. Each ramp is a step at its foot, and a slope over a few nodes."""
    stage, low, high, last = cursor[STAGE] - 1, cursor[LOW], cursor[HIGH] + 1, cursor[RAMP]
    while cursor[RAMP] and program.due_stages[int(ramps[cursor[RAMP] - 1, DEMAND])] >= stage:
        cursor[RAMP] -= 1
    earliest = np.inf
    for ramp in range(cursor[RAMP], last):
        earliest = min(earliest, ramps[ramp, FROM])
    for state in range(len(progress)):
        marks, falls = progress[state], costs[state]  # by how much the cost falls from a node to the next
        bottom = top = _last_node_up_to(earliest, marks, low, high)
        for ramp in range(cursor[RAMP], last):
            begins, ends, amount = ramps[ramp, FROM], ramps[ramp, TO], ramps[ramp, AMOUNT]
            if ends <= marks[low]:
                continue
            node = _last_node_up_to(begins, marks, bottom, high)
            owed = 1.0 if marks[node] <= begins else (ends - marks[node]) / (ends - begins)
            while owed > 0:
                after = 0.0 if node + 1 == high else max((ends - marks[node + 1]) / (ends - begins), 0.0)
                while top <= node:
                    falls[top] = 0.0
                    top += 1
                falls[node] += amount * (owed - after)
                node, owed = node + 1, after
        for node in range(top - 2, bottom - 1, -1):
            falls[node] += falls[node + 1]
        for row in range(program.stages[stage, ROWS] if top > bottom else 0):
            own, whole = values[row, state], falls[bottom]
            for node in range(np.uint64(low), np.uint64(bottom)):
                own[node] += whole
            for node in range(np.uint64(bottom), np.uint64(top)):
                own[node] += falls[node]


@compiled_helper
def _last_node_up_to(level: float, marks: Floats, low: int, high: int) -> int:
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if marks[middle] <= level else (low, middle)
    return low


@compiled_helper
def _decide(after: Floats, before: Floats, cursor: Indices, program: Program) -> None:
    stage, low, high = cursor[STAGE] - 1, np.uint64(cursor[LOW]), np.uint64(cursor[HIGH] + 1)
    choices = program.stages[stage, CHOICES]
    for row in range(program.stages[stage, ROWS]):
        for choice in range(choices):
            link = program.stages[stage, LINKS] + row * choices + choice
            target, price = program.links[link], program.prices[link]
            for state in range(after.shape[1] if target != NOT_ON_OFFER else 0):
                own, following = before[row, state], after[target, state]
                if choice:
                    for node in range(low, high):
                        own[node] = min(own[node], following[node] + price)
                else:
                    for node in range(low, high):
                        own[node] = following[node]
