"""A new run list beside the old one, and single changes to it."""

from collections.abc import Sequence

from otplanner.analysis.scheduling.differences import Difference
from otplanner.analysis.scheduling.repairs import Repair
from otplanner.analysis.scheduling.search import NewSchedule, own_changeovers_lost
from otplanner.analysis.solving.result import Result
from otplanner.report.answers.answer import Answer, View
from otplanner.report.charts.plain import Bars, bar_chart, line_chart
from otplanner.report.charts.scales import number_scale
from otplanner.report.charts.spec import Chart, Line, padded
from otplanner.report.wording import words
from otplanner.report.wording.money import Money
from otplanner.report.wording.places import places_of
from otplanner.report.wording.table import Cell, Table, duration_cell

RISKY = 0.05
SAVES_MUCH = 0.1  # of the expected cost


def schedule_answer(found: NewSchedule) -> Answer:
    money, cost = Money.of(found.plan), found.expected_cost
    if found.after is found.before:
        headline = "No better list was found, so yours stays."
    elif found.cost_before is None:
        headline = f"{words.count(len(found.runs), 'run')}, at an expected cost of {money(cost)}."
    else:
        verb = "saves" if cost <= found.cost_before else "costs"
        gap = f"{money(abs(found.cost_before - cost))}{' more' * (verb == 'costs')}"
        headline = f"The new list {verb} {gap}: {money(cost)} in place of {money(found.cost_before)}."
    detail = []
    if found.cost_before is not None and cost > found.cost_before:
        detail.append("The present list breaks a rule on sizes, or makes other totals.")
    detail += lost_changeovers_words(found)
    if found.broken_rules:
        detail += ["Not every rule could be kept.", *found.broken_rules[:3]]
        detail += [f"And {len(found.broken_rules) - 3} more."] * (len(found.broken_rules) > 3)
    sides = {"Now": found.before, "New": found.after} if found.cost_before is not None else {"New": found.after}
    tables = side_by_side(sides), run_changes(found)
    return Answer(headline, " ".join(detail), [View(table.title, cost_chart(sides), table) for table in tables])


def lost_changeovers_words(found: NewSchedule) -> list[str]:
    runs, lost = found.before.given.runs, own_changeovers_lost(found.before, found.after)
    named = [f"run {n + 1} ({words.duration(runs[n].changeover)})" for n in lost[:3]] + ["others"] * (len(lost) > 3)
    cause = f"It counts on the part's usual changeover in place of that of {words.listed(named)}."
    return [f"{cause} Mark a run as fixed to keep its own."] * bool(lost)


def count_at_risk(result: Result) -> int:
    return sum(risk.miss_probability >= RISKY for risk in result.demands)


def cost_chart(sides: dict[str, Result]) -> Chart:
    costs = Bars("", "policy", [result.expected_cost for result in sides.values()])
    return bar_chart("Expected cost", list(sides), [costs], say=Money.of(sides["New"].plan))


def run_changes(found: NewSchedule) -> Table:
    rows = [[Cell(each.part), Cell(_change_words(each))] for each in found.changes]
    return Table("What changes", ["Part", "What changes"], rows)


def side_by_side(sides: dict[str, Result]) -> Table:
    def figures(result: Result) -> dict[str, Cell]:
        status = result.plan.status
        setups = [
            run.changeover for run in result.plan.runs[status.run - 1 + bool(status.produced) :] if run.changeover
        ]
        risky = count_at_risk(result)
        return {
            "Expected cost": Money.of(result.plan).cell(result.expected_cost),
            "Expected overtime": duration_cell(round(sum(each.expected_minutes for each in result.overtime))),
            "Changeovers": Cell(f"{len(setups)} ({words.duration(sum(setups))})", len(setups)),
            f"Shipments at risk ({RISKY:.0%} or more)": Cell(f"{risky:,}", risky),
        }

    columns = [figures(result) for result in sides.values()]
    return Table(
        "Old beside new", ["", *sides], [[Cell(name), *(each[name] for each in columns)] for name in columns[0]]
    )


def _change_words(change: Difference) -> str:
    old, new = words.pieces(change.old_quantity), words.pieces(change.new_quantity)
    if change.old_run is None:
        return f"New run {change.new_run}: {new} pcs"
    if change.new_run is None:
        return f"Run {change.old_run} ({old} pcs) goes"
    moves = [f"moves to place {change.new_run}"] * (change.moved and change.old_run != change.new_run)
    sizes = [f"makes {new} pcs in place of {old}"] * (change.old_quantity != change.new_quantity)
    return f"Run {change.old_run} {words.listed(moves + sizes) or 'keeps its place while others pass it'}"


def falling_cost_chart(seconds: Sequence[float], costs: Sequence[float], before: float | None, money: Money) -> Chart:
    across = number_scale("Seconds", (0, max(seconds[-1], 1.0) * 1.05))
    up = number_scale(
        "Expected cost of the best list", (0, padded([0, *costs[len(costs) // 8 :], before or 0], 0.1, 1)[1]), money
    )
    own = [Line(across.range, [before, before], 1.5, "dashed", layer="Your list", colour="plain")] if before else []
    return line_chart(across, up, {"": (seconds, costs)}, lambda _, cost: money(cost), own)


def repair_words(result: Result, repair: Repair) -> str:
    name, clock = places_of(result.case).run_name, result.timeline.clock
    if repair.kind in ("earlier", "later"):
        return f"Run {name(repair.run)} {'before' if repair.kind == 'earlier' else 'after'} {name(repair.other)}"
    count, runs = words.pieces(repair.pieces), result.plan.runs
    if repair.kind == "go on":
        rest = "drop" if len(repair.plan.runs) < len(runs) else "shorten"
        return f"Run {name(repair.run)} on to {count} and {rest} run {repair.other + 1}"
    joins = runs[repair.other].part == runs[repair.run].part
    where = f"in run {repair.other + 1}" if joins else f"after {name(repair.other)}"
    day = f" on {clock.day_words(clock.minutes(repair.rest_made))}" if clock.calendar and repair.rest_made else ""
    return f"Stop {name(repair.run)} at {count} and make the rest {where}{day and ','}{day}"


def repair_hint(result: Result, repairs: Sequence[Repair]) -> str:
    """For the banner, if one saves much."""
    if not repairs or repairs[0].saving < max(SAVES_MUCH * result.expected_cost, 5):
        return ""
    return f"{repair_words(result, repairs[0])}: saves {Money.of(result.plan)(repairs[0].saving)}."


def repairs_answer(result: Result, repairs: Sequence[Repair]) -> Answer:
    if not repairs:
        return Answer("No single change is worth making.", "Make schedule tries many changes together.")
    money, texts = Money.of(result.plan), [repair_words(result, repair) for repair in repairs]
    rows = [[Cell(text), money.cell(repair.saving)] for text, repair in zip(texts, repairs, strict=True)]
    chart = bar_chart("Saving", texts, [Bars("", "policy", [repair.saving for repair in repairs])], say=money)
    view = View("Changes", chart, Table("Single changes", ["Change", "Saves"], rows, range(len(rows))))
    return Answer(
        f"{texts[0]}: saves {money(repairs[0].saving)}.",
        "Each saving holds for that change alone.",
        [view],
        charted=False,
    )


def drop_words(result: Result, run: int, to: int, rise: float | None) -> str:
    """For a run that is being dragged. The rise in cost is None until it is known."""
    if run == to:
        return "Where it is"
    place, money = f"{'After' if to > run else 'Before'} {result.plan.runs[to].part}", Money.of(result.plan)
    if rise is None:
        return f"{place}: …"
    if abs(rise) < max(0.005, 0.001 * result.expected_cost):
        return f"{place}: no change in cost"
    return f"{place}: saves {money(-rise)}" if rise < 0 else f"{place}: costs {money(rise)} more"
