"""From the plain model's plan to one whose times, delays and promises count the waits for viewing spots."""

import math
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from tourguide.model import InputError, Plan, Problem, Tour, evaluate
from tourguide.solve.prepare.reach import Reaches
from tourguide.solve.reasons import with_reasons
from tourguide.solve.sharing.drafts import TourDraft, drafts_of
from tourguide.solve.sharing.fitting import filled, timed, trimmed
from tourguide.solve.sharing.queues import sample_waits
from tourguide.solve.sharing.staggering import Traffic
from tourguide.solve.solving import Progress, solve

_FIRST_SHARE = 0.5
"""Of the time, for the plain model. What staggering leaves goes to forming teams again, now with the waits known."""
_SWEEPS = 4
_REFILLS = 2
_CROWDED = "no time left in the tour, once its waits for other robots are counted"


class _Fleet(NamedTuple):
    """Tours that keep their promise beside each other, and their cost in wishes."""

    cost: float
    dropped: float
    drafts: list[TourDraft]
    tours: list[Tour]


def solve_sharing(
    problem: Problem,
    *,
    wait_cost: float = 0.1,
    longest_delay: float = math.inf,
    underway: Sequence[Sequence[str]] = (),
    method: str = "search",
    seconds: float = 1.0,
    seed: int = 0,
    iterations: int | None = None,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
    stop: threading.Event | None = None,
    start: Plan | None = None,
    bound: bool = True,
) -> Plan:
    """As `solve`, for robots that wait for each other's viewing spots. Times and chances include those waits.

    Tours are ordered, and delayed, so that they meet less. A delay costs `wait_cost` wishes for each visitor's minute.
    It is at most `longest_delay` seconds, and at most the robot's time limit. `underway` lists the stops that each tour
    which has already left has still to make. POIs without positions are never waited for.
    """
    if not (wait_cost >= 0 and longest_delay >= 0):
        raise InputError(
            f"The cost of waiting, {wait_cost:g}, and the longest delay, {longest_delay:g}, must be 0 or more."
        )
    solver = partial(solve, method=method, seed=seed, threads=threads, stop=stop)
    alone = min(len(problem.robots), len(problem.visitors)) + len(underway) < 2 or not any(
        p.spots for p in problem.pois
    )
    share = 1.0 if alone or not 0 < seconds < math.inf else _FIRST_SHARE
    plain = solver(problem, seconds=share * seconds, iterations=iterations, progress=progress, start=start, bound=bound)
    if alone or not any(tour.stops for tour in plain.tours):
        return plain
    began = time.monotonic() - plain.solve_seconds

    def in_time(share: float) -> bool:
        return not (stop and stop.is_set()) and (iterations is not None or time.monotonic() < began + share * seconds)

    search = _Search(problem, wait_cost, longest_delay if wait_cost < math.inf else 0.0, in_time)
    best = search.best_from(drafts_of(problem, plain, underway), plain.dropped)
    spent = time.monotonic() - began
    # Staggering the new teams' tours will take as long again.
    spare = seconds - spent - (spent - plain.solve_seconds)
    if best.dropped > plain.lower_bound + 1e-9 and in_time(1.0) and (iterations or spare > 0.05 * seconds):
        again = solver(
            _with_waits_as_visits(problem, best.tours),
            seconds=max(0.0, spare),
            iterations=iterations and max(1, iterations // 2),
            start=plain,
            bound=False,
        )
        if again.waiting == plain.waiting and any(tour.stops for tour in again.tours):
            best = min(best, search.best_from(drafts_of(problem, again, underway), plain.dropped), key=_cost)
    return replace(_as_plan(problem, best.tours, plain), solve_seconds=time.monotonic() - began)


def with_waits(problem: Problem, plan: Plan, underway: Sequence[Sequence[str]] = ()) -> Plan:
    """`plan` with the same routes and delays, and with times and chances that include its waits for viewing spots."""
    drafts = drafts_of(problem, plan, underway)
    found = zip(plan.tours, drafts, sample_waits(problem, drafts) if drafts else (), strict=False)
    tours = [
        replace(timed(draft.alone(problem) or tour, draft, waits), extras=tour.extras) for tour, draft, waits in found
    ]
    return replace(plan, tours=tuple(tours), objective=_objective(problem, plan.dropped, tours))


class _Search:
    """Staggers given teams' tours, and fits their stops to the waits that remain."""

    def __init__(
        self, problem: Problem, wait_cost: float, longest_delay: float, in_time: Callable[[float], bool]
    ) -> None:
        self._problem, self._wait_cost, self._longest_delay, self._in_time = problem, wait_cost, longest_delay, in_time

    def best_from(self, drafts: list[TourDraft], least: float) -> _Fleet:
        """The best tours found for these teams. A cost of `least` cannot be beaten."""
        best = self._fitted(self._staggered(drafts, self._longest_delay), least)
        # The rates behind staggering are rough for a few tours, where sampling is quick enough to check them.
        if len(drafts) <= 8 and self._in_time(1.0):
            others = (drafts, self._staggered(drafts, 0.0))
            best = min(*(self._fitted(other, least) for other in others), best, key=_cost)
        return best

    def _staggered(self, drafts: list[TourDraft], longest_delay: float) -> list[TourDraft]:
        traffic = Traffic(self._problem, drafts, self._wait_cost, longest_delay)
        for _ in range(_SWEEPS):
            changed = [traffic.improve(number) for number in range(len(drafts))]
            if not (any(changed) and self._in_time(0.8)):
                break
        return traffic.drafts

    def _fitted(self, drafts: list[TourDraft], least: float) -> _Fleet:
        best = self._trimmed(drafts)
        for _ in range(_REFILLS):
            if best.cost <= least or not self._in_time(0.9):
                break
            longer = filled(self._problem, best.drafts, best.tours)
            if longer == best.drafts or (better := self._trimmed(longer)).cost >= best.cost:
                break
            best = better
        return best

    def _trimmed(self, drafts: list[TourDraft]) -> _Fleet:
        drafts, tours = trimmed(self._problem, drafts)
        own = drafts[: len(tours)]
        dropped = sum(float(draft.values.sum() - draft.values[list(draft.route)].sum()) for draft in own)
        delays = sum(self._wait_cost * draft.seats * draft.delay / 60 for draft in own if draft.delay)
        waits = sum(draft.seats * stop.spot_wait for draft, tour in zip(own, tours, strict=True) for stop in tour.stops)
        return _Fleet(dropped + delays + min(self._wait_cost, 0.1) * waits / 60, dropped, drafts, tours)


def _cost(fleet: _Fleet) -> float:
    return fleet.cost


def _with_waits_as_visits(problem: Problem, tours: Sequence[Tour]) -> Problem:
    """The plain model, in which each visit also takes the mean wait of those `tours` that go there."""
    stops = [stop for tour in tours for stop in tour.stops]
    pois, count = [problem.poi_index[stop.poi] for stop in stops], len(problem.pois)
    totals = np.bincount(np.array(pois, dtype=np.intp), [stop.spot_wait for stop in stops], count)
    waits = totals / np.maximum(np.bincount(np.array(pois, dtype=np.intp), minlength=count), 1)
    slower = {
        timing: replace(
            timing,
            visit_mean=timing.visit_mean + waits,
            visit_sd=np.hypot(timing.visit_sd, np.sqrt(waits * (waits + timing.visit_mean)) * timing.leg_sd.any()),
        )
        for timing in set(problem.timings)
    }
    return replace(problem, timings=tuple(slower[timing] for timing in problem.timings))


def _objective(problem: Problem, dropped: float, tours: Sequence[Tour]) -> float:
    return problem.dropped_weight * dropped + problem.overtime_weight * math.fsum(tour.overtime for tour in tours)


def _as_plan(problem: Problem, tours: Sequence[Tour], plain: Plan) -> Plan:
    """The evaluator checks the routes once more. `plain` lends its bound, which waits can only leave further below."""
    teams, routes = {tour.robot: tour.visitors for tour in tours}, {tour.robot: tour.route for tour in tours}
    plan = with_reasons(problem, evaluate(problem, teams, routes), Reaches(problem))
    anyway = {(wish.visitor, wish.poi) for wish in plain.dropped_wishes} if plan.dropped > plain.dropped else None
    wishes = tuple(
        wish if anyway is None or (wish.visitor, wish.poi) in anyway else replace(wish, reason=_CROWDED)
        for wish in plan.dropped_wishes
    )
    return replace(
        plain,
        tours=tuple(tours),
        dropped=plan.dropped,
        dropped_wishes=wishes,
        objective=_objective(problem, plan.dropped, tours),
        lower_bound=min(plain.lower_bound, plan.dropped),
    )
