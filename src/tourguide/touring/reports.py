"""The records that a tour makes of its stops and of itself."""

import math
from collections.abc import Iterable

from tourguide.model import Itinerary, StopReport, TourReport, Visitor
from tourguide.model.report import StopOutcome, TourOutcome
from tourguide.touring.events import Cancel, Fail
from tourguide.touring.progress import AT_EXHIBIT, Progress
from tourguide.touring.stops import GROUP_LEFT, Stops

_BY_CHOICE = ("operator_skip", "no_longer_wanted")


class Reports:
    """Writes reports from `progress` as it stands."""

    def __init__(self, itinerary: Itinerary, progress: Progress, stops: Stops) -> None:
        self._itinerary, self._problem, self._progress, self._stops = itinerary, itinerary.problem, progress, stops
        self._promised = frozenset(itinerary.tour.route)

    def stop(self, outcome: StopOutcome, reason: str = "", code: str = "") -> StopReport:
        """The record of the stop in hand, or of the way to the end."""
        leg, here = self._progress.leg, self._progress.here
        reached = outcome == "visited" or self._progress.stage in AT_EXHIBIT
        planned = self._stops.planned_travel(leg.poi)
        return StopReport(
            poi=leg.poi,
            outcome=outcome,
            origin=self._problem.pois[here].name if here < self._problem.start else None,
            planned_travel=planned if math.isfinite(planned) else 0.0,
            planned_visit=self._stops.visit_in_hand(),
            travel_time=leg.travel,
            visit_time=leg.visit,
            wait_time=leg.wait,
            attempts=leg.attempts,
            reason=reason,
            extra=bool(leg.poi) and leg.poi not in self._promised,
            travel_typical=reached and leg.travel_typical,
            visit_typical=outcome == "visited" and leg.visit is not None and leg.visit_typical,
            code=code,
        )

    def tour(self, outcome: TourOutcome, reason: str, code: str, last_leg: StopReport | None) -> TourReport:
        """The record of the whole tour, with the stops that it never made."""
        progress, itinerary, tour = self._progress, self._itinerary, self._itinerary.tour
        missed = progress.dropped | dict.fromkeys(progress.remaining, reason)
        codes = {change.poi: change.code for change in progress.changes} | dict.fromkeys(progress.remaining, code)
        unmade = (
            StopReport(
                poi,
                "skipped",
                planned_visit=self._stops.planned_visit(poi),
                reason=why,
                extra=poi not in self._promised,
                code=codes.get(poi, ""),
            )
            for poi, why in missed.items()
        )
        return TourReport(
            tour_id=itinerary.tour_id,
            plan_id=itinerary.plan_id,
            robot=itinerary.robot.name,
            outcome=outcome,
            time_limit=itinerary.robot.time_limit,
            planned_time=tour.mean_time,
            actual_time=progress.elapsed,
            stops=(*progress.done, *unmade),
            last_leg=last_leg,
            team=self._problem.visitors,
            changes=tuple(progress.changes),
            paused_time=progress.paused_time,
            predicted_on_time=tour.on_time,
            reason=reason,
            started_at=progress.started_at,
            simulated=progress.simulated,
            code=code,
        )

    def verdict(self) -> tuple[TourOutcome, str, str]:
        """The outcome, reason and code of a tour that has reached its end. One that showed nothing is not completed."""
        done = self._progress.done
        if self._progress.group_left:
            return "cancelled", GROUP_LEFT, "group_left"
        if not self._promised or any(stop.visit_time is not None or stop.code in _BY_CHOICE for stop in done):
            return "completed", "", ""
        if failed := next((stop for stop in done if stop.outcome == "failed"), None):
            return "failed", f"The robot could not reach any of its stops. {failed.reason}", "no_stop_reached"
        reasons = [*(stop.reason for stop in done), *self._progress.dropped.values()]
        return "cancelled", " ".join(["No stop could be shown.", *reasons[:1]]), "nothing_shown"


def unstarted(
    names: tuple[str, str, str],
    times: tuple[float, float],
    pois: Iterable[str],
    team: tuple[Visitor, ...],
    ending: Cancel | Fail,
) -> TourReport:
    """The report of a tour that never began, from its ids of tour, plan and robot, and its limit and planned time."""
    stops = tuple(StopReport(poi, "skipped", reason=ending.reason, code=ending.code) for poi in dict.fromkeys(pois))
    outcome: TourOutcome = "cancelled" if isinstance(ending, Cancel) else "failed"
    return TourReport(*names, outcome, *times, 0.0, stops, team=team, reason=ending.reason, code=ending.code)
