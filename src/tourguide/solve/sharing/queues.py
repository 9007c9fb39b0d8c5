"""How long tours wait for each other, by sampling many days at once.

A robot claims a viewing spot as it sets off for it, and holds it until it has left. Claims are served in their order.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tourguide.model import Poi, Problem, Robot
from tourguide.model.problem import Floats
from tourguide.solve.sharing.drafts import TourDraft

_WORK, _FEWEST_SAMPLES, _MOST_SAMPLES = 120_000, 64, 1000
"""Stops times samples for one forecast, within these numbers of samples."""
_STREAMS = 1021

Indices = NDArray[np.intp]


class Waits(NamedTuple):
    """What sharing spots does to one tour. Times are seconds from its departure."""

    by_stop: Floats
    """The mean wait for each stop's spots."""
    pushed: Floats
    """How much later than alone each visit starts, in the mean."""
    times: Floats
    """The whole tour's time in each sample."""
    times_alone: Floats


def sample_waits(problem: Problem, drafts: Sequence[TourDraft]) -> list[Waits]:
    """The waits of each tour, if every robot keeps to its route."""
    counts = np.array([len(draft.route) for draft in drafts], dtype=np.intp)
    lasts = np.cumsum(counts)
    firsts = lasts - counts
    certain = not any(timing.leg_sd.any() or timing.visit_sd.any() for timing in {draft.timing for draft in drafts})
    samples = 1 if certain else min(max(_WORK // max(1, int(counts.sum())), _FEWEST_SAMPLES), _MOST_SAMPLES)
    stops = _Stops(problem, drafts, samples)
    begun = _queue_up(problem, drafts, stops, firsts, lasts)
    found = []
    for number, (draft, first, last) in enumerate(zip(drafts, firsts, lasts, strict=True)):
        own = slice(first, last)
        legs, visits, opens, starts = stops.legs[own], stops.visits[own], stops.opens[own, None], begun[own]
        left = np.vstack([np.full(samples, draft.delay), starts + visits])
        waited = starts - np.maximum(left[:-1] + legs, opens)
        # Alone, a visit starts after all the legs and visits before it, and the longest wait for a window among them.
        unhindered = draft.delay + np.cumsum(legs + visits, axis=0) - visits
        alone = unhindered + np.maximum.accumulate(np.maximum(opens - unhindered, 0.0), axis=0)
        pushed, times = starts - alone, left[-1] + stops.ways_home[number] - draft.delay
        found.append(Waits(waited.mean(axis=1), pushed.mean(axis=1), times, times - pushed[-1:].sum(axis=0)))
    return found


class _Stops:
    """Every stop of every tour in one list, with its sampled times in columns."""

    def __init__(self, problem: Problem, drafts: Sequence[TourDraft], samples: int) -> None:
        rows, home = [], []
        for draft in drafts:
            timing, path = draft.timing, draft.path()
            for here, poi in zip(path, draft.route, strict=False):
                leg = timing.leg_mean[here, poi], timing.leg_sd[here, poi]
                if draft.underway and here == problem.start:
                    leg = 0.0, 0.0
                opens = -math.inf if draft.underway else draft.delay + (problem.pois[poi].window or (0.0,))[0]
                times = (*leg, timing.visit_mean[poi], timing.visit_sd[poi])
                rows.append(
                    (poi, 97 * draft.number + 2 * poi, opens, _handover(problem.pois[poi], draft.robot), *times)
                )
            last = (path[-2], path[-1])
            home.append(
                (97 * draft.number - 1, *((timing.leg_mean[last], timing.leg_sd[last]) if draft.route else (0, 0)))
            )
        pois, streams, self.opens, self.handovers, *spreads = np.array(rows).reshape(-1, 8).T
        self.pois = pois.astype(np.intp)
        self.legs = _draw(streams, spreads[0], spreads[1], samples)
        self.visits = _draw(streams + 1, spreads[2], spreads[3], samples)
        streams, means, sds = np.array(home).reshape(-1, 3).T
        self.ways_home = _draw(streams, means, sds, samples)


def _queue_up(problem: Problem, drafts: Sequence[TourDraft], stops: _Stops, firsts: Indices, lasts: Indices) -> Floats:
    """When each visit starts, from the start of the plan. Each step serves the earliest open claim of every sample."""
    count, samples = stops.legs.shape
    days, begun = np.arange(samples), np.zeros((count, samples))
    room = np.array([len(poi.spots) or len(drafts) for poi in problem.pois])
    most = min(int(room.max(initial=1)), len(drafts))
    free_at = np.tile(np.where(np.arange(most) < room[:, None], -math.inf, math.inf), (samples, 1, 1))
    benches = np.array([len(poi.waiting_spots) or 1 for poi in problem.pois])
    grants = np.full((samples, len(benches), benches.max(initial=1)), -math.inf)
    served = np.zeros((samples, len(benches)), dtype=np.intp)
    # Tours under way made their claims first.
    departures = [-1e-9 if draft.underway else draft.delay if draft.route else math.inf for draft in drafts]
    claims, coming = (
        np.tile(np.where(firsts < lasts, departures, math.inf), (samples, 1)),
        np.tile(firsts, (samples, 1)),
    )
    for _ in range(count):
        robot = claims.argmin(axis=1)
        stop = coming[days, robot]
        poi, leg = stops.pois[stop], stops.legs[stop, days]
        spot = free_at[days, poi].argmin(axis=1) if most > 1 else 0
        claimed, granted, turn = claims[days, robot], free_at[days, poi, spot], served[days, poi] % benches[poi]
        # A robot that finds every waiting spot taken waits elsewhere, and has a whole leg to drive when its turn comes.
        drive = np.where(grants[days, poi, turn] > claimed, leg, np.minimum(stops.handovers[stop], leg))
        grants[days, poi, turn] = granted
        served[days, poi] += 1
        begun[stop, days] = start = np.maximum(np.maximum(claimed + leg, granted + drive), stops.opens[stop])
        free_at[days, poi, spot] = end = start + stops.visits[stop, days]
        coming[days, robot] = stop + 1
        claims[days, robot] = np.where(stop + 1 < lasts[robot], end, math.inf)
    return begun


def _handover(poi: Poi, robot: Robot) -> float:
    """Seconds for one robot to clear a spot and the next to drive in from beside it."""
    if not poi.spots:
        return 0.0
    spot, beside = poi.spots[0], (poi.waiting_spots or poi.spots)[0]
    return (math.hypot(spot.x - beside.x, spot.y - beside.y) + 4 * robot.radius) / robot.speed + robot.overhead


def _draw(streams: Floats, means: Floats, sds: Floats, samples: int) -> Floats:
    luck = _luck()[streams.astype(np.intp) % _STREAMS, :samples]
    return np.maximum(means[:, None] + sds[:, None] * luck, 0.0)


@lru_cache(maxsize=1)
def _luck() -> Floats:
    """Standard normal numbers, in antithetic pairs. They are always the same, so that drafts compare fairly."""
    half = np.random.default_rng(0).standard_normal((_STREAMS, _MOST_SAMPLES // 2))
    return np.stack([half, -half], axis=2).reshape(_STREAMS, -1)
