"""A solved schedule as plain text."""

from otplanner.analysis.result import Result
from otplanner.report import words
from otplanner.report.advice import Adviser
from otplanner.report.table import Table
from otplanner.report.tables import (
    AT_RISK,
    bands_table,
    demands_at_risk,
    levels_table,
    ranked_demands,
    risks_table,
    shipment_name,
)

MOST_ROWS = 15


def cost_line(result: Result) -> str:
    parts = result.cost_parts
    named = {"shortages": parts.shortage, "overtime": parts.overtime, "holding": parts.holding}
    named["unfinished work" if result.case.rises_only else "stock at the end"] = parts.unfinished
    shares = [f"{name} {words.money(cost)}" for name, cost in named.items() if abs(cost) >= 0.005]
    split = f" ({', '.join(shares)})" if len(shares) > 1 else ""
    return (
        f"Expected cost {words.money(result.expected_cost)}{split}; "
        f"{words.money(result.cost_without_overtime)} with no more overtime."
    )


def most_at_risk(result: Result) -> tuple[str, float] | None:
    """The shipment with the highest expected cost among those with a real chance of a miss."""
    for index in ranked_demands(result):
        if (miss := result.demands[index].miss_probability) >= AT_RISK:
            return shipment_name(result, index), miss
    return None


def table_block(table: Table, most: int | None = None) -> list[str]:
    lines = table.lines()
    if most is not None and len(table.rows) > most:
        lines = [*lines[: most + 1], f"and {len(table.rows) - most:,} more (--json lists all)"]
    return ["", table.title, *(f"  {line}" for line in lines)]


def summary_text(result: Result) -> str:
    adviser, timeline = Adviser(result), result.timeline
    advice, decisions = adviser.next_advice(), result.decisions
    lines = [f"{result.plan.name or 'Plan'}, as of {timeline.clock.words(timeline.now)}", "", advice.sentence]
    lines += [*filter(None, [advice.detail]), "", cost_line(result)]
    if result.machine_load is not None:
        lines.append(f"The work needs {result.machine_load:.0%} of the regular time left.")
    at_risk = demands_at_risk(result)
    if at_risk:
        lines += table_block(risks_table(result, at_risk), MOST_ROWS)
    else:
        lines += ["", "No shipment is at risk."]
    if not result.case.rises_only and (decisions or result.idle):
        lines += table_block(levels_table(result))
    if result.warnings:
        lines += ["", "Warnings", *(f"  {warning}" for warning in result.warnings)]
    if decisions and any(
        len(bands) > 1 or (bands and bands[0].low > adviser.lowest) for bands in decisions[0].ledgers[0].bands.values()
    ):
        lines += table_block(bands_table(adviser, decisions[0], decisions[0].ledgers[0]))
    if decisions[1:]:
        lines += ["", "Later decisions, if nothing else is booked before them"]
        for decision in decisions[1:]:
            later = adviser.advice(decision)
            lines += [f"  {adviser.title(decision)}: {later.sentence}", f"      {later.detail}"]
    return "\n".join(lines)
