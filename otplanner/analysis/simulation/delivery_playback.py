"""Playing a single delivery, event by event."""

import numpy as np

from otplanner.analysis.simulation.breakdowns import Floor, Repairs, stop_rates
from otplanner.analysis.simulation.playback import Paths, SimulatedRisk, draw
from otplanner.analysis.solving.delivery import DeliveryOption, DeliveryResult
from otplanner.engine.arrays import Floats
from otplanner.engine.monitor import Monitor
from otplanner.plan.fields import MACHINE_STATES

LOOKS = 400  # how often, over the whole time, the floor compares its stock with the stop curve


def play_delivery(
    result: DeliveryResult,
    option: DeliveryOption,
    paths: int,
    random: np.random.Generator,
    repairs: Repairs,
    monitor: Monitor,
    *,
    switching: bool,
) -> Paths:
    """With this overtime, following its quantities or else the stop curves."""
    plan, status = result.plan, result.plan.status
    total = result.regular_minutes + option.minutes
    left = np.full(paths, total)
    costs = np.full(
        paths, next((offer.cost for offer in plan.overtime_options if offer.minutes == option.minutes), 0.0)
    )
    risks = []
    for index, part in enumerate(plan.parts):
        monitor.report(index / len(plan.parts))
        floor = Floor(np.array([0.0, total + 1]), *stop_rates([(part, plan.machine)]), random, repairs)
        stock, changeover = part.inventory, part.changeover
        if index == status.run - 1:
            stock += status.produced
            if status.produced or status.changeover_left is not None:
                changeover = status.changeover_left or 0.0
            floor.place(paths, 0.0, MACHINE_STATES.index(status.machine), 0)
            left = np.maximum(left - floor.repair_left, 0)
        floor.place(paths, 0.0, 0, 0)
        floor.refuse_too_many_stops(total)
        speed = part.rate_per_hour / 60
        if switching:
            left = _follow_curve(result, index, stock, changeover, floor, left, monitor)
        elif option.quantities[index]:
            left = floor.work(
                np.maximum(left - changeover, 0),
                monitor,
                np.full(paths, min(option.quantities[index] / speed, total)),
            )
        made = floor.progress * speed
        spare = stock + made - draw(part.demand, random, paths)
        costs += (
            part.unit_cost * made
            + part.shortage_cost * np.maximum(-spare, 0)
            + part.holding_cost * np.maximum(spare, 0)
        )
        risks.append(SimulatedRisk.of(np.maximum(-spare, 0)))
    return Paths(costs, np.full((1, paths), option.minutes), tuple(risks), np.zeros((2, 0, 0)))


def _follow_curve(
    result: DeliveryResult, index: int, stock: float, changeover: float, floor: Floor, left: Floats, monitor: Monitor
) -> Floats:
    part, curve, times = result.plan.parts[index], result.stop_curves[index], np.array(result.minutes_left)
    stops = np.minimum((np.array(curve.stock) - stock) * 60 / part.rate_per_hour, floor.edges[-1])
    working = np.interp(left, times, np.array(curve.start, dtype=float)) > 0.5
    left, pause = np.maximum(left - changeover * working, 0), times[-1] / LOOKS
    while (working := working & (left > 1e-9)).any():
        goal = np.interp(left, times, stops)
        working &= (floor.progress < goal) | (floor.state > 0)
        minutes = np.minimum(left, pause) * working
        # A stopped machine is mended before it can be changed over.
        left = left - minutes + floor.work(minutes, monitor, np.maximum(goal, floor.progress + 1e-9))
        working &= (floor.progress < goal) | (floor.state > 0)
    return np.asarray(left)
