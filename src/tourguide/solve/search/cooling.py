"""Cooling schedules: one run of annealing from hot to cold, on one thread or shared between several."""

import time
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from tourguide.solve.budget import Budget
from tourguide.solve.prepare.parties import Assignment
from tourguide.solve.search.annealer import Annealer, Worker
from tourguide.solve.search.incumbent import Incumbent
from tourguide.solve.search.parameters import PARAMETERS

_STAGES = 50
_SLICE_SECONDS = 0.015
"""The kernel returns this often, to learn the time and the next temperature."""
_OFFER_SECONDS = 0.2


class CoolingSchedule(NamedTuple):
    """Temperatures and the worth of a spare step, in typical wishes, and the most moves to take."""

    hot: float
    cold: float
    time_value: float
    moves: float


def construct(incumbent: Incumbent, worker: Worker, tries: int) -> None:
    """Give every team a route, in so many tries, whatever the budget: a plan without tours is of no use."""
    annealer = Annealer(incumbent.layout, incumbent.best, worker)
    worker.set_temperature(0.0, PARAMETERS.time_value)
    annealer.reroute(worker, tries)
    incumbent.offer(annealer)


def full_schedule(incumbent: Incumbent, effort: float) -> CoolingSchedule:
    """A run that forgets where it starts. An `effort` of 1 is about as long as is worth while before a restart."""
    layout, robots = incumbent.layout, len(incumbent.layout.vehicles)
    if robots == 1:
        return CoolingSchedule(*PARAMETERS.single_schedule, effort * (300 * layout.pois + 500))
    team = max(1.0, layout.demand.sizes.sum() / robots / 5) ** 0.5
    fleet = max(1.0, robots / 50) ** PARAMETERS.fleet_exponent
    moves = effort * PARAMETERS.moves_per_party * len(layout.demand.parties)
    wishes = min(1.0, max(0.4, np.count_nonzero(layout.demand.wishes) / len(layout.demand.parties) / 9))
    heat = fleet * wishes**PARAMETERS.wishes_exponent
    return CoolingSchedule(PARAMETERS.hot * team * heat, PARAMETERS.cold * heat, PARAMETERS.time_value, moves)


def repair_schedule(incumbent: Incumbent, effort: float) -> CoolingSchedule:
    """A cool run that repairs a plan's weak spots and keeps the rest."""
    return CoolingSchedule(*PARAMETERS.repair_schedule, full_schedule(incumbent, effort).moves)


def finishing_schedule(incumbent: Incumbent) -> CoolingSchedule:
    """A run too cold to give up a wish, which cuts overtime and then shortens the tours."""
    layout = incumbent.layout
    step = float(layout.site[0]["tie_cost"] * layout.vehicles["pace"].mean()) / layout.wish
    overtime = incumbent.overtime * layout.scale / layout.wish / len(layout.vehicles)
    moves = full_schedule(incumbent, 0.1 if overtime > 100 * step else 0.02).moves + 1000
    return CoolingSchedule(min(0.05, 0.3 * max(step, overtime)), 0.01 * step, 0.0, moves)


def cool(
    incumbent: Incumbent, workers: Sequence[Worker], start: Assignment, schedule: CoolingSchedule, budget: Budget
) -> Annealer:
    """Anneal from `start`, faster if the budget is short. Several workers all change the one plan."""
    annealer, own, made = Annealer(incumbent.layout, start, workers[0]), budget.part(budget.left), [0] * len(workers)
    # A move that rebuilds a long route takes as long as this many of a fleet's, which are mostly refused at a glance.
    weight = 10 + incumbent.layout.pois // 5 if len(start.teams) == 1 else 1
    slice_seconds, most = min(_SLICE_SECONDS, own.seconds / _STAGES), schedule.moves / _STAGES

    def follow(rank: int, spell: Budget) -> None:
        moves = int(min(300 / weight, most)) + 1
        while not spell.over and sum(made) < schedule.moves:
            stage = max(own.used, sum(made) / schedule.moves)
            temperature = schedule.hot * (schedule.cold / schedule.hot) ** stage
            quench = PARAMETERS.quench if stage > PARAMETERS.quench_from else 1.0
            workers[rank].set_temperature(temperature * quench, schedule.time_value)
            began, left = time.thread_time(), own.left
            annealer.advance(workers[rank], moves, len(workers) > 1)
            spell.spend(moves=moves * weight)
            made[rank] += moves
            took = left - own.left if own.counted else time.thread_time() - began
            moves = int(min(moves * slice_seconds / max(took, 1e-6), 3 * moves, most)) + 1

    with ThreadPoolExecutor(len(workers), "tourguide-anneal") as pool:
        while True:
            spell = own.part(_OFFER_SECONDS)
            others = [pool.submit(follow, rank, spell) for rank in range(1, len(workers))]
            follow(0, spell)
            for other in others:
                other.result()
            annealer.take_stock()
            incumbent.offer(annealer)
            if own.over or sum(made) >= schedule.moves:
                return annealer
