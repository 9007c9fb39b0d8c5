"""Choosing the next stop when other robots may hold its viewing spots."""

from collections.abc import Callable

from tourguide.touring.adjust.candidates import Ahead
from tourguide.touring.adjust.lookahead import LookAhead, Tables
from tourguide.touring.adjust.routes import Routes

_ALTERNATIVES = 5
"""So many of the stops ahead are weighed as the next one."""
_STILL_TO_GO = 0.3
"""The share of the other robot's visit that is expected to be left when this one has driven there."""


class TakenExhibits:
    """Which exhibits are taken at this moment. Each is asked after once at most."""

    def __init__(self, routes: Routes, is_free: Callable[[str], bool] | None) -> None:
        self.shared = is_free is not None
        self.taken: set[int] = set()
        self._names, self._is_free = routes.names, is_free
        self._asked: set[int] = set()

    def is_free(self, poi: int) -> bool:
        """Whether `poi` has a viewing spot that no other robot holds."""
        if self._is_free and poi not in self._asked:
            self._asked.add(poi)
            if not self._is_free(self._names[poi]):
                self.taken.add(poi)
        return poi not in self.taken


def wait_if_taken(routes: Routes, poi: int) -> float:
    """Seconds that a tour expects to wait for an exhibit which it knows to be taken."""
    return routes.spot_waits[poi] + _STILL_TO_GO * routes.visits[poi]


def next_stop_among_others(
    look: LookAhead, tables: Tables, here: int, ahead: Ahead, elapsed: float, spots: TakenExhibits
) -> tuple[int, Ahead] | None:
    """As `Tables.next_stop`. For a stop that is taken, the tour may wait, pass it over, or see a free one first."""
    routes, usual = look.routes, tables.next_stop(here, ahead, elapsed)
    if not spots.shared or (usual and spots.is_free(usual[0]) and not routes.spot_waits[usual[0]]):
        return usual
    options = look.candidates.options(ahead)[:_ALTERNATIVES]
    if usual and usual not in options:
        options.append(usual)
    if usual and not spots.is_free(usual[0]):
        later = (usual[0], *usual[1])
        movable = [
            poi for poi in usual[1][:_ALTERNATIVES] if routes.after[poi].isdisjoint(later) and spots.is_free(poi)
        ]
        options += [(poi, tuple(stop for stop in later if stop != poi)) for poi in movable[:2]]
    best, most = None, tables.leaving(here, (), elapsed)[0]
    for poi, rest in options:
        wait = 0.0 if spots.is_free(poi) else wait_if_taken(routes, poi)
        worth = tables.going(here, poi, rest, elapsed, wait)[0]
        if worth > most + 1e-6:
            best, most = (poi, rest), worth
    return best
