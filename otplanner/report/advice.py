"""Overtime decisions as sentences."""

import math
from dataclasses import dataclass, replace
from typing import Literal

from otplanner.analysis.result import Band, DecisionPolicy, IdleOutlook, LedgerPolicy, Result
from otplanner.plan.fields import MACHINE_STATES, MachineState
from otplanner.report import words
from otplanner.report.places import places_of

EVENING = 16  # overtime that starts today from this hour on is "tonight"
UNLIKELY, ALARMING = 0.05, 0.5
Tone = Literal["book", "watch", "clear", "step", "problem"]


@dataclass(frozen=True)
class Advice:
    tone: Tone
    label: str  # a word or two, so that colour is not the only signal
    sentence: str
    detail: str
    booking: tuple[str, float] | None = None  # the overtime and total minutes to book right now


class Adviser:
    """With `relative`, days are named from the plan's present ("tonight"); paper should not do that."""

    def __init__(self, result: Result, *, relative: bool = True) -> None:
        self._result, self._relative = result, relative
        self._plan, self._timeline = result.plan, result.timeline
        self._start = result.case.start
        self.lowest = result.case.bounds[0]
        # Progress that the machine cannot fall back to.
        self.passed = self._start.progress if result.case.rises_only else result.case.bounds[0]
        self.places = places_of(result.case)

    def next_advice(self) -> Advice:
        advice = self._next()
        if self._result.idle:
            first = self._result.idle[0]
            rule, overtime = self.idle_rule(first), advice.sentence * bool(self._result.decisions)
            if self._state_is_known(first.decision) and first.probability > 0.5 and advice.booking is None:
                advice = Advice("book", "Stand idle", "Stand the machine idle now.", f"{rule} {overtime}".strip())
            else:
                advice = (
                    replace(advice, detail=f"{advice.detail} {rule}")
                    if overtime
                    else Advice("watch", "Run or stand", rule, "")
                )
        if advice.tone == "clear" and any(risk.miss_probability >= ALARMING for risk in self._result.demands):
            return replace(
                advice, tone="step", detail=f"{advice.detail} A shipment is likely to be short all the same.".strip()
            )
        return advice

    def _next(self) -> Advice:
        decisions = self._result.decisions
        if decisions:
            return self.advice(decisions[0])
        sentence = "No overtime decision is still open." if self._plan.overtime else "No overtime is on offer."
        detail = "" if self._plan.overtime else "Add the overtime you could work, to see when it pays."
        return Advice("clear", "No decision", sentence, detail)

    def advice(self, decision: DecisionPolicy) -> Advice:
        ledger = decision.ledgers[0]
        if self._state_is_known(decision) and decision is self._result.decisions[0]:
            return self._verdict(decision, max(decision.ledgers, key=lambda each: each.probability))
        use = decision.use_probability
        rules = self.rules(decision, ledger, "only if" if use < UNLIKELY else "if")
        if not rules:
            detail = f"It does not pay, however things stand {self._when(decision)}."
            return Advice("clear", "No overtime", f"Do not {self._action(decision)}.", detail)
        odds = f"Chance that you will need it: {words.chance(use)}."
        if decision.expected_saving >= 0.005:
            odds += f" This decision alone saves {words.money(decision.expected_saving)} on average."
        tone: Tone = "book" if use > 1 - UNLIKELY else "watch" if use >= UNLIKELY else "clear"
        label = {"book": "Very likely", "watch": "Wait and see", "clear": "Unlikely"}[tone]
        return Advice(tone, label, rules[0], " ".join([*rules[1:], odds]))

    def rules(self, decision: DecisionPolicy, ledger: LedgerPolicy, conjunction: str = "if") -> list[str]:
        """When to book the likeliest length, when another, and how far down that holds. Empty if it never pays."""
        ladders = {state: ladder for state, bands in ledger.bands.items() if (ladder := self.ladder(bands))}
        sentences: list[str] = []
        lengths = sorted({band.minutes for ladder in ladders.values() for band in ladder})
        chances = {option.minutes: round(option.probability, 3) for option in decision.options}
        likeliest = max(lengths, key=chances.__getitem__, default=0.0)
        for minutes in [n for n in lengths if n >= likeliest] + [n for n in reversed(lengths) if n < likeliest]:
            levels = {
                state: max(tops)
                for state, ladder in ladders.items()
                if (tops := [band.high for band in ladder if band.minutes >= minutes])
            }
            if sentences:
                opening = "Make it" if minutes > likeliest else "Otherwise book"
                sentences.append(f"{opening} {self.option(decision, minutes)} if {self._condition(levels)}.")
            else:
                action = words.sentence_case(self._action(decision, minutes))
                sentences.append(f"{action} {conjunction} {self._when(decision)} {self._condition(levels)}.")
        floor = max((ladder[-1].low for ladder in ladders.values()), default=self.passed)
        if floor > self.passed and self._may_fall_under(decision, floor):
            sentences.append(f"Further behind than {self.places.mark(floor)}, go by the full bands and replan.")
        return sentences

    def idle_rule(self, idle: IdleOutlook) -> str:
        when = words.sentence_case(
            f"{'on' if self._timeline.clock.calendar else 'at'} {self._timeline.clock.words(idle.decision.event.at)}"
        )
        levels = [(state, f"{math.floor(level):,}") for state, level in idle.level.items() if level is not None]
        if not levels:
            return f"{when}, keep the machine running at any stock."
        first = "" if levels[0][0] == "up" else f" it is {words.STATE_NAMES[levels[0][0]]} and"
        others = "".join(
            f", or {level} if it is {words.STATE_NAMES[state]}" for state, level in levels[1:] if self._can_stop()
        )
        return f"{when}, stand the machine idle if{first} the stock is over {levels[0][1]} pcs{others}."

    def option(self, decision: DecisionPolicy, minutes: float) -> str:
        return f"{words.duration(minutes)} ({self._price(decision, minutes)})"

    def title(self, decision: DecisionPolicy) -> str:
        name, held = self._plan.overtime[decision.event.opportunity].id, decision.event.held
        return f"{name}, after {words.duration(held)}" if held else name

    def history(self, ledger: LedgerPolicy) -> str:
        booked = [f"{words.duration(minutes)} of {name}" for name, minutes in ledger.history.items()]
        return (
            f"{words.listed(booked)} booked" if booked else "nothing more booked"
        ) + ", standing idle" * ledger.standing

    def _state_is_known(self, decision: DecisionPolicy) -> bool:
        """No work, and no demand on the stock, is left before the decision."""
        case = self._result.case
        return decision.event.working == 0 and (case.rises_only or all(due.working for due in case.due_costs))

    def _verdict(self, decision: DecisionPolicy, ledger: LedgerPolicy) -> Advice:
        here, state = self._start.progress, MACHINE_STATES[self._start.state]
        bands = ledger.bands[state]
        deadline = f"Decide by {self._time(decision.event.at)}."
        chosen = max(decision.options, key=lambda option: option.probability)
        if chosen.probability > 0.5:
            top = next((band.high for band in bands if band.high > here), here)
            for band in bands:
                top = band.high if band.low == top else top
            action = words.sentence_case(self._action(decision, chosen.minutes))
            detail = f"{deadline} It stops paying at {self.places.mark(top)}."
            booking = self._plan.overtime[decision.event.opportunity].id, chosen.minutes
            return Advice(
                "book", "It pays", f"{action}: it saves {words.money(chosen.expected_saving)}.", detail, booking
            )
        loss = -max(option.expected_saving for option in decision.options)
        reason = f"it costs {words.money(loss)} more than it saves" if loss >= 0.005 else "it gains nothing"
        above, below = [band.low for band in bands if band.low > here], [b.high for b in bands if b.high <= here]
        if above and not below:
            flip = f"You are too far behind for it to help: it pays from {self.places.mark(above[0])}. Replan."
        elif below:
            flip = f"It would pay if {self.places.short_of(below[-1])}."
        else:
            flip = f"It pays at no piece count with the machine {words.STATE_NAMES[state]}."
        return Advice("clear", "No overtime", f"Do not {self._action(decision)}: {reason}.", f"{deadline} {flip}")

    def ladder(self, bands: tuple[Band, ...]) -> list[Band]:
        """From the top, the unbroken bands in which being further behind means more overtime."""
        ladder: list[Band] = []
        for band in reversed(bands):
            broken = ladder and (band.high != ladder[-1].low or band.minutes < ladder[-1].minutes)
            if broken or band.high <= self.passed:
                break
            ladder.append(band)
        return ladder

    def _may_fall_under(self, decision: DecisionPolicy, level: float) -> bool:
        curves = decision.curves
        return bool(curves.arrival_chances[:, :, curves.arrival_progress < level].sum() >= 0.001)

    def _condition(self, levels: dict[MachineState, float]) -> str:
        (first, level), *others = levels.items()
        text = self.places.short_of(level)
        if first != "up":
            text = f"the machine is {words.STATE_NAMES[first]} and {text}"
        elif not self._can_stop():
            return text
        elif not others:
            return f"the machine is running and {text}"
        for state, other in others:
            name, condition = words.STATE_NAMES[state], self.places.short_of(other, after=level)
            if self.places.same_run(other, level):
                text += f", or {condition} if the machine is {name}"
            else:
                text += f", or if the machine is {name} and {condition}"
            level = other
        return text

    def _can_stop(self) -> bool:
        return bool(self._result.case.route.failure_rate.any() or self._start.repair_minutes)

    def _price(self, decision: DecisionPolicy, minutes: float) -> str:
        cost = words.money(next(option.cost for option in decision.options if option.minutes == minutes))
        return f"{cost} more" if decision.event.held else cost

    def _action(self, decision: DecisionPolicy, minutes: float | None = None) -> str:
        slot, held = self._slot(decision), decision.event.held
        if minutes is None:
            return f"go on past {words.duration(held)} {slot}" if held else f"book overtime {slot}"
        return f"{'go on to' if held else 'book'} {words.duration(minutes)} {slot} ({self._price(decision, minutes)})"

    def _slot(self, decision: DecisionPolicy) -> str:
        clock, opportunity = self._timeline.clock, self._plan.overtime[decision.event.opportunity]
        if not clock.calendar:
            return f"in {opportunity.id}"
        start = clock.minutes(opportunity.start)
        if self._today(start):
            return "tonight" if clock.local(start).hour >= EVENING else f"today from {clock.local(start):%H:%M}"
        return f"on {clock.day_words(start)} from {clock.local(start):%H:%M}"

    def _today(self, at: float) -> bool:
        clock = self._timeline.clock
        return (
            self._relative and bool(clock.calendar) and clock.local(at).date() == clock.local(self._timeline.now).date()
        )

    def _time(self, at: float) -> str:
        clock = self._timeline.clock
        return f"{clock.local(at):%H:%M}" if self._today(at) else clock.words(at)

    def _when(self, decision: DecisionPolicy) -> str:
        clock, at = self._timeline.clock, decision.event.at
        start = clock.minutes(self._plan.overtime[decision.event.opportunity].start)
        if clock.calendar and clock.local(at).date() == clock.local(start).date():
            return f"at {clock.local(at):%H:%M}"
        return f"{'on' if clock.calendar and not self._today(at) else 'at'} {self._time(at)}"
