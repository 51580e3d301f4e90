"""What a run list may look like, as arrays.

A list is rows of a template and a quantity. It holds the runs that may move; the fixed ones are woven in.
"""

from typing import NamedTuple

from otplanner.engine.arrays import Floats, Indices
from otplanner.engine.lattice.compiling import compiled

TEMPLATE, PIECES, CHANGEOVER = range(3)  # the columns of a list; the last only once it is woven
# The columns of templates. Pieces move only between runs with the same PLAIN, the template of a new such run.
PART, SETUP, PLAIN, FOLLOWS, OWN_AFTER = range(5)
PACE, GRAIN, LEAST, MOST, USUAL, OWN = range(6)
ALWAYS, NEVER = -2, -3  # for OWN_AFTER; -1 is the head of the list


class Rules(NamedTuple):
    kinds: Indices  # [template]: its part, its place among the changeovers, and the templates named above
    sizes: Floats  # [template]: expected minutes a piece, the rules on size, its present size and own changeover
    changeovers: Floats  # [setup before, setup]; the last row is for the head of the list
    fixed: Indices  # [fixed run]: its place, rising, and its template
    locked: int  # 1 if the first run is under way
    resize: bool


@compiled
def weave(runs: Floats, count: int, rules: Rules, woven: Floats) -> tuple[int, int, int]:
    """Fills in the whole list. Gives its length, its breaches of the rules, and how far it is from the present one."""
    kinds, sizes, length = rules.kinds, rules.sizes, count + len(rules.fixed)
    fixed, before, breaches, distance = 0, -1, 0, 0
    for place in range(length):
        if fixed < len(rules.fixed) and (rules.fixed[fixed, 0] == place or place - fixed == count):
            template, breaches = rules.fixed[fixed, 1], breaches + 2 * (rules.fixed[fixed, 0] != place)
            pieces, fixed = sizes[template, USUAL], fixed + 1
        else:
            template, pieces = int(runs[place - fixed, TEMPLATE]), runs[place - fixed, PIECES]
        minutes = rules.changeovers[kinds[before, SETUP] if place else -1, kinds[template, SETUP]]
        if kinds[template, OWN_AFTER] == ALWAYS or kinds[template, OWN_AFTER] == before:
            minutes = sizes[template, OWN]
        woven[place, TEMPLATE], woven[place, PIECES], woven[place, CHANGEOVER] = template, pieces, minutes
        if place and kinds[before, PART] == kinds[template, PART]:  # to the machine, that is one run
            could_be_one = rules.resize and kinds[before, PLAIN] == kinds[template, PLAIN]
            breaches += could_be_one or woven[place - 1, PIECES] + pieces > sizes[template, MOST] + 1e-9
        distance += (kinds[template, FOLLOWS] != before) + (pieces != sizes[template, USUAL])
        before = template
    return length, breaches, distance
