"""Making tours keep their promise once their waits are counted, by taking stops out and putting wishes in."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tourguide.model import Problem, Tour
from tourguide.model.evaluation import TOLERANCE, expected_overtime, safety_factor
from tourguide.solve.sharing.drafts import TourDraft
from tourguide.solve.sharing.queues import Waits, sample_waits


def timed(alone: Tour, draft: TourDraft, waits: Waits) -> Tour:
    """`alone`, with what its waits change. Only that difference is sampled, which leaves little noise."""
    limit, times, base = draft.robot.time_limit, waits.times, waits.times_alone
    if not waits.by_stop.size or waits.by_stop.max() < 1e-6:
        return replace(alone, delay=draft.delay)
    mean = alone.mean_time + float(np.mean(times - base))
    sd = math.sqrt(max(0.0, alone.sd_time**2 + float(times.var() - base.var())))
    made_late = float(np.mean((times > limit + TOLERANCE) & (base <= limit + TOLERANCE)))
    stops = tuple(
        replace(stop, arrive=stop.arrive + max(0.0, pushed), spot_wait=max(0.0, wait))
        for stop, pushed, wait in zip(alone.stops, waits.pushed.tolist(), waits.by_stop.tolist(), strict=True)
    )
    overtime = expected_overtime(mean, sd, limit - draft.robot.margin)
    on_time = max(0.0, alone.on_time - made_late)
    return replace(
        alone, stops=stops, mean_time=mean, sd_time=sd, on_time=on_time, overtime=overtime, delay=draft.delay
    )


def trimmed(problem: Problem, drafts: Sequence[TourDraft]) -> tuple[list[TourDraft], list[Tour]]:
    """The drafts less the stops that they cannot afford, and the tours of those that are not yet under way."""
    drafts = list(drafts)
    while True:
        tours, late = [], []
        for number, (draft, waits) in enumerate(zip(drafts, sample_waits(problem, drafts), strict=True)):
            if not draft.underway:
                alone = draft.alone(problem)
                tour = alone and timed(alone, draft, waits)
                if tour and _keeps_promise(problem, draft, tour):
                    tours.append(tour)
                else:
                    late.append((_lacking(problem, draft, waits), number, waits))
        if not late:
            return drafts, tours
        # Each stop taken out shortens the others' waits, so those that lack least may be spared.
        late.sort(key=lambda entry: -entry[0])
        for lacking, number, waits in late[: max(1 + len(drafts) // 8, len(late) * 2 // 3)]:
            drafts[number] = _shortened(problem, drafts[number], waits, lacking)


def filled(problem: Problem, drafts: Sequence[TourDraft], tours: Sequence[Tour]) -> list[TourDraft]:
    """The drafts, each with the best further wish that it seems to have time for."""
    waits, crowds = np.zeros(len(problem.pois)), np.zeros(len(problem.pois))
    for stop in (stop for tour in tours for stop in tour.stops):
        waits[problem.poi_index[stop.poi]] += stop.spot_wait
        crowds[problem.poi_index[stop.poi]] += 1
    waits /= np.maximum(crowds, 1)
    longer = list(drafts)
    for number, (draft, tour) in enumerate(zip(drafts, tours, strict=False)):
        wishes = np.setdiff1d(np.flatnonzero(draft.values), draft.route)
        path, legs = np.array(draft.path()), draft.timing.leg_mean
        with np.errstate(invalid="ignore"):
            detours = legs[np.ix_(path[:-1], wishes)] + legs[np.ix_(wishes, path[1:])].T
            detours -= legs[path[:-1], path[1:]][:, None] if draft.route else 0.0
        added = detours + draft.timing.visit_mean[wishes] + waits[wishes]
        room = draft.robot.time_limit - tour.mean_time - 1.15 * safety_factor(problem.on_time) * tour.sd_time
        positions, fitting = np.nonzero(added <= room)
        for option in np.argsort(added[positions, fitting] / draft.values[wishes[fitting]])[:8]:
            at = positions[option]
            grown = draft.through((*draft.route[:at], int(wishes[fitting[option]]), *draft.route[at:]))
            if grown.alone(problem):
                longer[number] = grown
                break
    return longer


def _keeps_promise(problem: Problem, draft: TourDraft, tour: Tour) -> bool:
    windows = [problem.pois[poi].window for poi in draft.route]
    if any(window and stop.arrive > window[1] + TOLERANCE for stop, window in zip(tour.stops, windows, strict=True)):
        return False
    return tour.mean_time <= draft.robot.time_limit + TOLERANCE and tour.on_time >= (problem.on_time or 0.0) - 1e-6


def _lacking(problem: Problem, draft: TourDraft, waits: Waits) -> float:
    """About how many seconds too long a tour is."""
    return float(waits.times.mean() + safety_factor(problem.on_time) * waits.times.std()) - draft.robot.time_limit


def _shortened(problem: Problem, draft: TourDraft, waits: Waits, lacking: float) -> TourDraft:
    """`draft` without its least stop for the time saved, and with more gone if it is far too long."""
    waited = dict(zip(draft.route, waits.by_stop.tolist(), strict=True))
    saved = 0.0
    while True:
        route, path, legs = np.array(draft.route), np.array(draft.path()), draft.timing.leg_mean
        savings = legs[path[:-2], route] + legs[route, path[2:]] - legs[path[:-2], path[2:]]
        savings += draft.timing.visit_mean[route] + 2 * np.array([waited[poi] for poi in draft.route])
        needed = {first for poi in draft.route for first in problem.pois[poi].after}
        free = [at for at, poi in enumerate(draft.route) if problem.pois[poi].name not in needed]
        # A tour that lacks little loses the least stop that is enough, not the one that is cheapest by the second.
        worth = draft.values[route] / np.clip(savings, 1e-9, max(lacking - saved, 1.0))
        at = min(free, key=lambda at: (worth[at], -savings[at]))
        saved += savings[at]
        draft = draft.through(draft.route[:at] + draft.route[at + 1 :])
        if not draft.route or (saved >= lacking / 3 and draft.alone(problem)):
            return draft
