"""What a robot decides after each leg and visit.

Where the venue promises a chance of ending on time, it looks ahead. Otherwise it repairs its route by expected times.
"""

from collections.abc import Callable, Collection, Sequence
from typing import NamedTuple

from tourguide.model import Change, Itinerary
from tourguide.touring.adjust.changes import explain
from tourguide.touring.adjust.crowding import TakenExhibits, next_stop_among_others, wait_if_taken
from tourguide.touring.adjust.lookahead import LookAhead
from tourguide.touring.adjust.pace import Pace
from tourguide.touring.adjust.repair import Repair
from tourguide.touring.adjust.routes import Route, Routes

AS_PLANNED = Pace()


class Adjustment(NamedTuple):
    """The rest of a tour, reconsidered."""

    route: tuple[str, ...]
    changes: tuple[Change, ...]


def forecast(
    itinerary: Itinerary,
    here: int,
    elapsed: float,
    route: Sequence[str],
    *,
    pace: Pace = AS_PLANNED,
    adjusting: bool = False,
) -> tuple[float, float]:
    """The expected seconds left from place `here` through `route` to the end, and the chance of ending on time."""
    routes = Routes.of(itinerary)
    rest = routes.through(here, tuple([routes.index[name] for name in route]))
    waits = sum([routes.spot_waits[poi] for poi in rest.stops])
    repair = Repair(itinerary, elapsed + waits, pace.without_haste())
    look = LookAhead.of(itinerary) if adjusting else None
    if look is None or not rest.stops or elapsed > routes.limit:
        return repair.finish(rest) - elapsed, repair.chance(rest)
    first, ahead = rest.stops[0], look.candidates.ahead(rest.stops[0], rest.stops[1:], None, set())
    risk = look.at(pace).going(here, first, ahead, elapsed, routes.spot_waits[first])[1]
    # A tour that is behind will give up stops rather than end late.
    finish = min(repair.finish(rest), max(routes.limit, repair.finish(routes.through(here, (first,)))))
    return finish - elapsed, min(1.0, max(0.0, 1 - risk))


def reconsider(
    itinerary: Itinerary,
    *,
    here: int,
    elapsed: float,
    visited: Sequence[str],
    remaining: Sequence[str],
    barred: Collection[str] = (),
    pace: Pace = AS_PLANNED,
    is_free: Callable[[str], bool] | None = None,
) -> Adjustment:
    """Give up stops that no longer fit, and take in wishes that now do.

    `here` is the index of the robot's place. If that is the first of `remaining`, the robot has just arrived there.
    A wish is added only as it becomes the next stop, so that visitors are not promised what is then taken back.
    `is_free` says whether an exhibit has a viewing spot that no other robot holds.
    """
    routes = Routes.of(itinerary)
    index = routes.index
    seen, shut = {index[name] for name in visited}, {index[name] for name in barred if name in index}
    before = routes.through(here, tuple([index[name] for name in remaining]))
    possible, look = _possible(routes, before, seen, shut), LookAhead.of(itinerary)
    arrived = possible.stops[:1] == (here,)
    stays = (
        arrived
        and look
        and look.at(pace).stays(here, look.candidates.ahead(here, possible.stops[1:], seen | {here}, shut), elapsed)
    )
    if stays and possible is before:
        return Adjustment(tuple(remaining), ())
    repair, spots = Repair(itinerary, elapsed, pace.without_haste()), TakenExhibits(routes, is_free)
    if arrived and look:
        after = possible if stays else routes.without(possible, {here})
    elif arrived:
        after = _repaired_on_arrival(itinerary, repair, possible, seen, shut)
    else:
        after = possible
        if look is None or repair.missed_window(possible) is not None:
            after = _repaired(repair, possible, seen, shut | {here})
        if look:
            after = _looked_ahead(itinerary, look, pace, repair, after, seen, shut | {here}, spots)
    changes = () if after is before else explain(repair, before, possible, after, seen, shut, spots.taken)
    return Adjustment(tuple([routes.names[poi] for poi in after.stops]), changes)


def worth_waiting(
    itinerary: Itinerary, *, here: int, elapsed: float, visited: Sequence[str], remaining: Sequence[str], pace: Pace
) -> bool:
    """Whether a tour should go on queueing for the first of `remaining`. `here` is that stop, if it waits beside it."""
    routes, look = Routes.of(itinerary), LookAhead.of(itinerary)
    if look is None:
        others = routes.index.keys() - remaining
        kept = reconsider(itinerary, here=here, elapsed=elapsed, visited=visited, remaining=remaining, barred=others)
        return remaining[0] in kept.route
    poi, *rest = (routes.index[name] for name in remaining)
    ahead = look.candidates.ahead(poi, rest, {poi, *(routes.index[name] for name in visited)}, set())
    tables = look.at(pace)
    waiting = tables.going(here, poi, ahead, elapsed, wait_if_taken(routes, poi))
    return waiting[0] > tables.leaving(here, look.candidates.without(ahead, {poi}), elapsed)[0] + 1e-6


def _possible(routes: Routes, route: Route, seen: set[int], shut: set[int]) -> Route:
    """`route` without the stops that are barred or have lost a prerequisite."""
    lost = shut.intersection(route.stops)
    if routes.ordered:
        lost.update(poi for at, poi in enumerate(route.stops) if not routes.after[poi] <= seen.union(route.stops[:at]))
    return routes.without(route, lost) if lost else route


def _looked_ahead(
    itinerary: Itinerary,
    look: LookAhead,
    pace: Pace,
    repair: Repair,
    route: Route,
    seen: set[int],
    shut: set[int],
    spots: TakenExhibits,
) -> Route:
    """The best next stop, and those of `route` that may still follow it."""
    routes, here, tables, margin = look.routes, route.here, look.at(pace), itinerary.robot.margin
    ahead = look.candidates.ahead(here, route.stops, seen, shut)
    while choice := next_stop_among_others(look, tables, here, ahead, repair.elapsed, spots):
        poi, rest = choice
        chosen = routes.through(here, (poi, *[stop for stop in route.stops if stop in rest]))
        if not margin or poi in routes.promised or repair.finish(chosen) <= routes.limit - margin:
            return chosen
        ahead = look.candidates.without(tuple(stop for stop in ahead if stop != poi), {poi})
    # A tour with time in hand may still have room for a wish that it passed over.
    last = _repaired(repair, routes.through(here, ()), seen, shut)
    return last if last.stops and spots.is_free(last.stops[0]) else routes.through(here, ())


def _repaired_on_arrival(itinerary: Itinerary, repair: Repair, route: Route, seen: set[int], shut: set[int]) -> Route:
    """Keep the stop in hand if it is likely to fit, and give up only what the shortest likely visit could not save."""
    routes, here = repair.routes, route.here
    if repair.fits(route):
        return route  # Nothing is added until the visit ends, when more is known.
    visit = routes.through(here, (here,))
    if repair.missed_window(visit) is not None or repair.chance(visit) < 0.5:
        return _repaired(repair, route, seen, shut | {here})
    opens = (routes.windows[here] or (0.0,))[0]
    shortest = max(0.0, routes.visits[here] * repair.pace.visit - 2 * routes.visit_variances[here] ** 0.5)
    later = Repair(itinerary, max(repair.elapsed, opens) + shortest, repair.pace)
    return routes.through(here, (here, *later.trimmed(routes.through(here, route.stops[1:])).stops))


def _repaired(repair: Repair, route: Route, seen: set[int], shut: set[int]) -> Route:
    """The best route near `route`, less the extras that need not be decided yet."""
    routes = repair.routes
    best = repair.filled(repair.trimmed(route), seen, shut)
    if best is route or not best.stops:
        return best
    # An extra that only leads up to another makes no sense without it.
    settled = {*route.stops, best.stops[0]}
    if routes.values[best.stops[0]] <= 0 and best.stops[0] not in route.stops:
        return best
    told = routes.through(route.here, tuple([poi for poi in best.stops if poi in settled]))
    return told if repair.fits(told) and _possible(routes, told, seen, shut) is told else best
