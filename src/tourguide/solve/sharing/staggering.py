"""Ordering and delaying tours so that they meet less, one tour at a time, by its best answer to all the others.

Sampling is too slow for so many choices. Each tour is smeared into a rate of arrivals at each exhibit over time, and
waits follow from that rate, as in a queue. A tour pays for its own waits and for those that it causes.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from tourguide.model import Problem
from tourguide.model.evaluation import chance_within, safety_factor
from tourguide.model.problem import Floats
from tourguide.solve.sharing.drafts import TourDraft

_BINS = 160
_DELAYS = 24
_ORDERS = 24
"""Of the orders near a tour's own, so many of the shortest are tried with every delay."""
_LONGEST_REORDERED = 30


class Traffic:
    """The arrivals at each exhibit, and what a second is worth to each tour."""

    def __init__(self, problem: Problem, drafts: Sequence[TourDraft], wait_cost: float, longest_delay: float) -> None:
        self.drafts = list(drafts)
        self._problem, self._wait_cost, self._longest_delay = problem, wait_cost, longest_delay
        limit = max(draft.robot.time_limit for draft in drafts)
        self._step = (min(longest_delay, limit) + 1.25 * limit) / _BINS
        self._times = (np.arange(_BINS) + 0.5) * self._step
        self._room = np.array([len(poi.spots) or len(drafts) for poi in problem.pois], dtype=np.float64)
        legs = [draft.timing.leg_mean[draft.path()[:-2], list(draft.route)] for draft in drafts if not draft.underway]
        leg, visits = float(np.mean(np.concatenate(legs))), drafts[0].timing.visit_mean
        # A spot stands empty while its holder drives there, unless that robot was already waiting beside it.
        self._held = visits + 0.3 * leg
        self._rates = np.zeros((len(problem.pois), _BINS))
        self._shares = [np.zeros((0, _BINS))] * len(drafts)
        self._prices = np.zeros(len(drafts))
        for number, draft in enumerate(drafts):
            self._enter(number, draft, np.zeros(len(draft.route)))

    def improve(self, number: int) -> bool:
        """Give one tour its best order and delay, and say whether that changed it."""
        draft, timing = self.drafts[number], self.drafts[number].timing
        if draft.underway or not draft.route:
            return False
        route = np.array(draft.route)
        self._rates[route] -= self._shares[number]
        waits, caused = self._waits(route)
        orders = self._orders(draft)
        path = np.pad(route[orders], ((0, 0), (1, 1)), constant_values=(self._problem.start, self._problem.end))
        legs, visits = timing.leg_mean[path[:, :-1], path[:, 1:]], timing.visit_mean[route[orders]]
        delays = self._delays(draft)
        clock, waited, charged = delays[None, :] + np.zeros((len(orders), 1)), [], 0.0
        for position in range(len(route)):
            clock = clock + legs[:, position, None]
            at = orders[:, position, None], np.minimum((clock / self._step).astype(np.intp), _BINS - 1)
            waited.append(waits[at])
            charged = charged + caused[at]
            clock = clock + waited[-1] + visits[:, position, None]
        own, waiting = self._prices[number], draft.seats * self._wait_cost / 60
        costs = own * (clock - delays + legs[:, -1:]) + self._prices.mean() * charged
        costs += np.multiply(waiting, delays, out=np.zeros(len(delays)), where=delays > 0)
        costs[0, 0] -= 1e-3 * own * draft.robot.time_limit  # A change must be worth making.
        for best in np.argsort(costs.min(axis=1))[:4]:
            delay = int(costs[best].argmin())
            chosen = replace(draft, route=tuple(route[orders[best]].tolist()), delay=float(delays[delay]))
            if self._in_order(chosen):
                self._enter(number, chosen, np.array(waited)[:, best, delay])
                return (best, delay) != (0, 0)
        self._enter(number, draft, np.array(waited)[:, 0, 0])
        return False

    def _waits(self, route: NDArray[np.intp]) -> tuple[Floats, Floats]:
        """For one more arrival at each of these exhibits at each time: its own wait, and what it adds to others."""
        held, room = self._held[route, None], self._room[route, None]
        load = np.maximum(self._rates[route], 0.0) * held / room
        base = held / (2 * room) * load * np.minimum(load, 1.0) ** (np.sqrt(2 * room + 2) - 2)
        return base * (1 + load), base * (1 + 2 * load)

    def _enter(self, number: int, draft: TourDraft, waits: Floats) -> None:
        route, timing, path = list(draft.route), draft.timing, draft.path()
        legs, visits = timing.leg_mean[path[:-1], path[1:]], timing.visit_mean[route]
        if draft.underway:
            legs[0] = 0.0
        starts = np.cumsum(legs[:-1] + waits + visits) - visits - waits
        variances = np.cumsum(timing.leg_sd[path[:-2], route] ** 2 + timing.visit_sd[route] ** 2 + waits**2)
        # The other tour's spread is taken to equal this one's.
        spread = np.sqrt(2 * variances + self._held[route] ** 2 / 6 + self._step**2 / 2)[:, None]
        away = (self._times - draft.delay - starts[:, None]) / spread
        self._shares[number] = np.exp(-0.5 * away**2) / (spread * math.sqrt(2 * math.pi))
        self._rates[route] += self._shares[number]
        self.drafts[number] = draft
        if route and not draft.underway:
            time = float(legs.sum() + waits.sum() + visits.sum())
            self._prices[number] = self._price(draft, time, math.sqrt(variances[-1]))

    def _price(self, draft: TourDraft, time: float, sd: float) -> float:
        """The wishes that a second costs a tour: its visitors' waiting and, if time is short, part of a stop."""
        values, limit = draft.values[list(draft.route)], draft.robot.time_limit
        stop_time = time / (len(values) + 1)
        wants_more = values.sum() < draft.values.sum() - 1e-9
        needed = time + safety_factor(self._problem.on_time) * sd
        short = 1.0 if wants_more else 1 - chance_within(needed, max(sd, stop_time / 2), limit)
        least = (float(values.min()) + float(values.mean())) / 2
        return short * least / max(stop_time, 1e-9) + draft.seats * min(self._wait_cost, 0.1) / 60 + 1e-9

    def _orders(self, draft: TourDraft) -> NDArray[np.intp]:
        """The tour's own order first. A window ties a stop to its time, so such a tour has no other."""
        route, problem = np.array(draft.route), self._problem
        if len(route) > _LONGEST_REORDERED or any(problem.pois[poi].window for poi in draft.route):
            return np.arange(len(route))[None, :]
        orders = _nearby_orders(len(route))
        path = np.pad(route[orders], ((0, 0), (1, 1)), constant_values=(problem.start, problem.end))
        lengths = draft.timing.leg_mean[path[:, :-1], path[:, 1:]].sum(axis=1)
        lengths[0] = -1.0
        shortest = np.argsort(lengths)[:_ORDERS]
        return orders[shortest[np.isfinite(lengths[shortest])]]

    def _delays(self, draft: TourDraft) -> Floats:
        """The tour's own delay first. A window may stand for a show at a time of day, which no delay may miss."""
        longest = min(self._longest_delay, draft.robot.time_limit)
        if not longest or any(poi.window and draft.values[at] for at, poi in enumerate(self._problem.pois)):
            return np.array([draft.delay])
        return np.append(draft.delay, np.floor(longest * np.linspace(0, 1, _DELAYS) ** 1.5))

    def _in_order(self, draft: TourDraft) -> bool:
        pois = self._problem.pois
        names = [pois[poi].name for poi in draft.route]
        return all(set(pois[poi].after).issubset(names[:at]) for at, poi in enumerate(draft.route) if pois[poi].after)


@lru_cache(maxsize=_LONGEST_REORDERED)
def _nearby_orders(count: int) -> NDArray[np.intp]:
    """The order itself, then those with one stop moved, one stretch reversed or another start, each way round."""
    own = tuple(range(count))
    orders = [own]
    for one in own:
        rest = own[:one] + own[one + 1 :]
        orders.append(own[one:] + own[:one])
        orders += [(*rest[:other], one, *rest[other:]) for other in own]
        orders += [own[:one] + own[one:other][::-1] + own[other:] for other in range(one + 2, count + 1)]
    return np.array(list(dict.fromkeys([*orders, *(order[::-1] for order in orders)])), dtype=np.intp)
