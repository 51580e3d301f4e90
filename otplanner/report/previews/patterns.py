"""What a weekly pattern would add to the plan."""

from otplanner.editing.cells.kinds import Context
from otplanner.editing.cells.sheets import WHEN
from otplanner.editing.time.pattern import Generated
from otplanner.plan.convert import PlanData
from otplanner.report.wording import words
from otplanner.report.wording.money import Money
from otplanner.report.wording.table import Cell, Table

MOST_NAMED = 4


def preview_table(rows: list[PlanData], context: Context) -> Table:
    money = Money(str(context.data.get("currency") or ""))

    def cells(row: PlanData) -> list[Cell]:
        options = ", ".join(f"{words.duration(o['minutes'])} for {money(o['cost'])}" for o in row["options"])
        return [
            Cell(WHEN.show(row["start"], context)),
            Cell(WHEN.show(row.get("decide_by", row["start"]), context)),
            Cell(options),
        ]

    return Table("Preview", ["Start", "Decide by", "Options"], [cells(row) for row in rows])


def preview_note(generated: Generated) -> str:
    note = f"Offers {words.count(len(generated.rows), 'day')}"
    note += ", and more as the plan grows." if "overtime_patterns" in generated.data else "."
    note += f" It replaces {words.listed(generated.replaced)}." * bool(generated.replaced)
    if skipped := generated.skipped:
        more = [f"{len(skipped) - MOST_NAMED} more"] * (len(skipped) > MOST_NAMED)
        note += f" Leaves out {words.listed(skipped[:MOST_NAMED] + more)}."
    return note
