"""The machine's states as the floor can tell them apart."""

from otplanner.engine.lattice.route import telling_age
from otplanner.engine.schedule.case import Case
from otplanner.plan.fields import MACHINE_STATES, MachineState
from otplanner.report.wording import words


def state_names(case: Case) -> dict[MachineState, str]:
    """Only those that can occur. Nobody can see what kind a stop is, but anyone can see how long it has lasted."""
    names = dict(words.STATE_NAMES)
    if (age := telling_age(case.route)) is not None:
        shown = words.duration(5 * round(age / 5) if age >= 10 else max(1, round(age)))
        names |= {"down": f"down for up to {shown}", "major": f"down for more than {shown}"}
    can_occur = {0, *(state for state, _, _ in case.start.kinds)}
    can_occur |= {kind + 1 for kind, rates in enumerate(case.route.failure_rate) if rates.any()}
    return {state: names[state] for number, state in enumerate(MACHINE_STATES) if number in can_occur}
