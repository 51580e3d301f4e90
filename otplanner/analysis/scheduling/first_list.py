"""Where a search begins: the present list with its sizes made legal, or one made from the demand."""

import math
from collections import defaultdict

import numpy as np

from otplanner.analysis.scheduling.space import RunList, Space, as_list
from otplanner.engine.schedule.shortage import DIE, INDEX, NEEDED
from otplanner.engine.search.rules import PACE, PART, SETUP
from otplanner.plan.model import Run
from otplanner.plan.stock import reckoned_stock

CHANGEOVER_SHARE = 0.08  # of the work, at the least, however tight the time
DAYS_A_RUN = 2  # a part is not made more often than this at first

Entry = tuple[int, float]


def mended(space: Space) -> RunList:
    """The present list, in whole racks and within the least and greatest runs."""
    entries: list[Entry] = []
    for template, pieces in space.present().tolist():
        last, plain = entries[-1] if entries else None, space.plains[int(template)]
        meets = last and space.plains[last[0]] == plain and template - 1 not in space.fixed
        if last and meets and last[1] + pieces <= space.sizes[space.templates[plain].part].most:
            entries[-1] = last[0], last[1] + pieces
        else:
            entries.append((int(template), pieces))
    places = defaultdict(list)
    for place, (template, _) in enumerate(entries):
        places[space.plains[template]].append(place)
    extra = []
    for plain, own in places.items():
        made = space.case.plan.status.produced if space.rules.locked and not own[0] else 0.0
        sizes = space.sizes[space.templates[plain].part].fitted([entries[place][1] for place in own], made)
        for place, pieces in zip(own, sizes, strict=False):
            entries[place] = entries[place][0], pieces
        extra += [(own[-1] + 2.5 * number, (plain, n)) for number, n in enumerate(sizes[len(own) :], start=1)]
    ordered = sorted([*enumerate(entries), *extra], key=lambda placed: placed[0])
    return as_list([entry for place, entry in ordered if entry[1] or place < space.rules.locked])


def from_demand(space: Space) -> RunList:
    """Each part's lots, in the order in which they are needed. The run under way, fixed runs and late coils stay."""
    wanted, head, entries = pieces_wanted(space), list[Entry](), list[Entry]()
    status, rules = space.case.plan.status, space.rules
    for number in space.fixed:
        wanted[space.coming[number].part] -= space.coming[number].quantity - status.produced * (not number)
    if rules.locked:
        run = space.coming[0]
        whole = space.sizes[run.part].rounded_up(status.produced + max(wanted[run.part], 0))
        head = [(0, min(run.quantity, max(whole, space.sizes[run.part].least)))]
        wanted[run.part] -= head[0][1] - status.produced
    for number, run in enumerate(space.coming):
        if space.releases[number] and number not in space.fixed and number >= rules.locked and wanted[run.part] > 1e-6:
            sizes = space.sizes[run.part]
            entries.append((number, min(run.quantity, max(sizes.rounded_up(wanted[run.part]), sizes.least))))
            wanted[run.part] -= entries[-1][1]
    head, entries = ([_with_remainder(space, entry, wanted) for entry in each] for each in (head, entries))
    return as_list(head + by_running_out(space, _new_lots(space, wanted) + entries, head))


def topped_up(space: Space) -> RunList:
    """The present list, followed by lots for whatever it leaves short."""
    wanted = pieces_wanted(space)
    for number, run in enumerate(space.coming):
        wanted[run.part] -= run.quantity - space.case.plan.status.produced * (not number)
    head = [(int(template), pieces) for template, pieces in mended(space).tolist()]
    return as_list(head + by_running_out(space, _new_lots(space, wanted), head))


def _with_remainder(space: Space, entry: Entry, wanted: dict[str, float]) -> Entry:
    """A run that stays takes what is too little for a run of its own, and that is no longer wanted."""
    part = space.coming[entry[0]].part
    sizes = space.sizes[part]
    if 1e-6 < wanted[part] < sizes.least and (longer := sizes.rounded_up(entry[1] + wanted[part])) <= sizes.most:
        wanted[part] = 0.0
        return entry[0], longer
    return entry


def _new_run_of(space: Space, part: str) -> int:
    """While a part's next run waits for its coil, there is no material for a new one either."""
    own = next((number for number, run in enumerate(space.coming) if run.part == part), None)
    return space.plains[own] if own is not None and space.releases[own] else space.plain_of[Run(part=part, quantity=0)]


def _new_lots(space: Space, wanted: dict[str, float]) -> list[Entry]:
    totals = {_new_run_of(space, name): pieces for name, pieces in wanted.items() if pieces > 1e-6}
    lots, entries = _lots_each(space, totals), list[Entry]()
    for plain, pieces in totals.items():
        sizes = space.sizes[space.templates[plain].part]
        total = sizes.rounded_up(max(pieces, space.parts[space.templates[plain].part].min_run or 0))
        even = [sizes.grain * math.floor(total / lots / sizes.grain)] * (lots - 1)
        entries[:0] = [(plain, size) for size in sizes.fitted([total - sum(even), *even]) if size]
    return entries


def pieces_wanted(space: Space) -> dict[str, float]:
    """By the part that has the runs: the demand to come and the stock wanted at the end, less the stock."""
    plan, timeline = space.case.plan, space.case.timeline
    lacking = {
        name: -pieces
        for name, pieces in reckoned_stock(plan.parts, plan.runs, plan.demands, plan.status, timeline.clock).items()
    }
    for demand, due in zip(plan.demands, timeline.due, strict=True):
        lacking[demand.part] += demand.quantity * (due >= timeline.now)
    wanted: dict[str, float] = defaultdict(float)
    for part in plan.parts:
        wanted[part.made_with or part.id] = max(wanted[part.made_with or part.id], lacking[part.id] + part.ending_stock)
    return wanted


def by_running_out(space: Space, entries: list[Entry], head: list[Entry]) -> list[Entry]:
    """Next comes whatever would run out first."""
    case, made = space.case, space.finished_pieces()
    for template, pieces in (*head, *((number, space.coming[number].quantity) for number in space.fixed)):
        made[space.rules.kinds[template, PART]] += pieces
    dues, times = np.array(case.timeline.due)[case.needs[:, INDEX].astype(np.intp)], []
    for template, pieces in entries:
        part = space.rules.kinds[template, PART]
        short = (case.needs[:, DIE] == part) & (case.needs[:, NEEDED] > made[part] + 1e-6)
        times.append((dues[short].min(initial=math.inf), made[part] / max(pieces, 1e-9)))
        made[part] += pieces
    return [entry for _, entry in sorted(zip(times, entries, strict=True), key=lambda timed: timed[0])]


def _lots_each(space: Space, totals: dict[int, float]) -> int:
    """As many as there is time to change over for."""
    rules, timeline = space.rules, space.case.timeline
    work = sum(pieces * rules.sizes[plain, PACE] for plain, pieces in totals.items())
    one_round = sum(rules.changeovers[:, rules.kinds[plain, SETUP]].max() for plain in totals)
    spare = max(timeline.regular_minutes - work, CHANGEOVER_SHARE * work)
    most = (timeline.horizon - timeline.now) / 1440 / DAYS_A_RUN
    return max(1, int(min(spare / max(one_round, 1e-9), most))) if len(totals) > 1 else 1
