"""A press's advice when it shares its crews."""

from collections.abc import Sequence
from dataclasses import replace

from otplanner.analysis.shop.sharing import Turn
from otplanner.analysis.solving.deadlines import Booking
from otplanner.analysis.solving.result import Result
from otplanner.analysis.solving.solution import solve_briefly
from otplanner.engine.monitor import Monitor
from otplanner.report.advice.bookings import BookingWords, bought
from otplanner.report.advice.headline import Advice, Reply, likeliest_booking
from otplanner.report.wording import words
from otplanner.report.wording.shipments import most_at_risk

NEGLIGIBLE, REAL, LITTLE_HOPE = 0.005, 0.1, 0.75  # chances of going without
MOST_NAMED = 3


def is_refused(turn: Turn | None) -> bool:
    """Whatever more it may want, what it gets is beyond doubt."""
    return turn is not None and turn.refused > REAL and max(turn.granted.values()) > 1 - NEGLIGIBLE


def with_crews(
    advice: Advice, result: Result, turn: Turn | None, names: Sequence[str], *, relative: bool = True
) -> Advice:
    """The press's own advice, unless there is a real chance that no crew is free for it."""
    if turn is None or turn.refused < NEGLIGIBLE or advice.book is None or advice.decline is None:
        return advice
    deadline, said = result.deadlines[0], BookingWords(result, relative=relative)
    granted, offered = (
        max(turn.granted, key=turn.granted.__getitem__),
        [each for each in deadline.events if each.opportunity >= 0],
    )
    rivals = [names[number] for number in turn.rivals]
    rivals = (
        rivals if len(rivals) <= MOST_NAMED else [*rivals[: MOST_NAMED - 1], f"{len(rivals) - MOST_NAMED + 1} others"]
    )
    loss, by = said.money(turn.loss), f"Decide by {said.moment(deadline)}."
    book = replace(advice.book, advised=False)

    def lengths(booking: Booking) -> str:
        return words.listed([f"{words.duration(minutes)} {said.slot(each)}" for each, minutes in booking])

    slots = " or ".join(said.slot(event.opportunity) for event in offered[:2])
    if is_refused(turn):
        why = (
            f"The {'crews go' if len(rivals) > 1 else 'crew goes'} to {words.listed(rivals)}."
            if rivals
            else "The shop has no crew then."
        )
        worst = most_at_risk(as_settled(result, turn))
        risk = f", and the miss chance of {worst[0]} is {words.chance(worst[1])}" if worst else ""
        loses = "loses" if turn.refused > 1 - NEGLIGIBLE else "may need one, and would then lose"
        detail = f"{why} This press {loses} {loss}{risk}. The plan's own figures leave that out."
        if not granted:
            action = "Stop the overtime" if all(event.held for event in offered) else f"Book nothing {slots}"
            return Advice(
                "watch",
                "No crew",
                f"{action}: no crew is free. {by}",
                detail,
                book,
                replace(advice.decline, advised=True),
            )
        minutes = advice.decline.minutes | {said.key(each): length for each, length in granted}
        stopped = tuple(name for name in advice.decline.stopped if minutes[name] == advice.decline.minutes[name])
        label = f"Book {words.duration(granted[0][1])}" if len(granted) == 1 else f"Book {len(granted)} shifts"
        book = Reply(label, f"{lengths(granted)} as booked", minutes, stopped, advised=True)
        sentence = f"Book only {lengths(granted)}{said.price(deadline, granted)}: no crew is free for more. {by}"
        return Advice("book", "It pays", sentence, detail, book, advice.decline)
    to_whom = f" Its likeliest rival is {words.listed(rivals[:1])}." * bool(rivals)
    risk = f"It may need a crew and get none ({words.odds(turn.refused)}), and would then lose {loss}.{to_whom}"
    if not (wanted := bought(likeliest_booking(deadline))):
        return replace(advice, detail=f"{advice.detail} Only if a crew is free.".strip())
    if turn.granted.get((), 0.0) < LITTLE_HOPE:
        sentence = f"Plan on {lengths(wanted)}{said.price(deadline, wanted)}, if a crew is free. {by}"
    else:
        sentence = f"Plan on no overtime {slots}, as crews are short. {by}"
    return Advice("watch", "Wait and see", sentence, risk, book, replace(advice.decline, advised=False))


def as_settled(result: Result, turn: Turn | None) -> Result:
    """Where a crew is refused beyond doubt, the result with what is granted booked and the rest declined."""
    if turn is None or not is_refused(turn):
        return result
    plan, granted = result.plan, dict(max(turn.granted, key=turn.granted.__getitem__))
    held = {event.opportunity: event.held for event in result.deadlines[0].events if event.opportunity >= 0}
    booked = {plan.overtime[index].id: granted.get(index, minutes) for index, minutes in held.items()}
    stopped = {index for index in held if index not in granted}
    rows = tuple(
        row.model_copy(update={"mode": "upfront"}) if n in stopped else row for n, row in enumerate(plan.overtime)
    )
    status = plan.status.model_copy(update={"overtime": plan.status.overtime | booked})
    settled = solve_briefly(plan.model_copy(update={"overtime": rows, "status": status}), Monitor())
    assert isinstance(settled, Result)
    return settled
