"""What a newer release changes, and what that does to the risk."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from otplanner.analysis.solving.result import Result
from otplanner.analysis.solving.solution import solve_schedule
from otplanner.editing.releases import Change, Times, changes
from otplanner.engine.monitor import Monitor
from otplanner.plan.convert import PlanData, to_plan
from otplanner.plan.problems import PlanError
from otplanner.report.advice.headline import ALARMING
from otplanner.report.answers.answer import Answer, View
from otplanner.report.answers.schedule import cost_chart, count_at_risk
from otplanner.report.wording import words
from otplanner.report.wording.money import Money
from otplanner.report.wording.table import Cell, Table, chance_cell


def release_answer(before: PlanData, after: PlanData, monitor: Monitor) -> Answer:
    try:
        old, new = (solve_schedule(to_plan(data), monitor) for data in (before, after))
    except PlanError:
        return Answer("What changes will show once the plan has nothing left to fix.", "")
    found, money = changes(before, after), Money.of(new.plan)
    detail = (
        f"With the runs as they are, the expected cost goes from {money(old.expected_cost)} to "
        f"{money(new.expected_cost)}, and the shipments at risk from {count_at_risk(old)} to {count_at_risk(new)}."
    )
    view = View("Shipments", cost_chart({"Now": old, "New": new}), changes_table(found, before, after, new))
    return Answer(changes_words(found), detail * bool(found), [view], charted=False)


def changes_words(found: Sequence[Change]) -> str:
    counts = Counter(change.kind for change in found)
    kinds = [f"{counts[kind]:,} {kind}" for kind in ("new", "moved", "changed", "gone") if counts[kind]]
    return f"Shipments: {words.listed(kinds)}." if kinds else "No shipment changes."


def changes_table(found: Sequence[Change], before: PlanData, after: PlanData, result: Result) -> Table:
    """The result is of a plan with the same shipments to come as `after`, whose past may have been rolled away."""
    times, chances = Times(after), dict[tuple[str, float], float]()
    for demand, risk in zip(result.plan.demands, result.demands, strict=True):
        key = demand.part, times.clock.minutes(demand.due)
        chances[key] = max(chances.get(key, 0.0), risk.miss_probability)

    def shipment(data: PlanData, number: int | None) -> Cell:
        if number is None:
            return Cell("")
        row = data["demands"][number]
        return Cell(f"{words.pieces(row['quantity'])} on {times.clock.words(times.of(row['due']))}")

    def cells(change: Change) -> list[Cell]:
        row = before["demands"][change.old] if change.new is None else after["demands"][change.new]
        chance = None if change.new is None else chances.get((row["part"], times.of(row["due"])))
        risk = Cell("") if chance is None else replace(chance_cell(chance), faulty=chance >= ALARMING)
        return [Cell(row["part"]), Cell(change.kind), shipment(before, change.old), shipment(after, change.new), risk]

    return Table("Shipments that change", ["Part", "Change", "Was", "Is", "Miss chance"], list(map(cells, found)))
