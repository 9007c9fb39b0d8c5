"""A tour whose exhibits other robots have taken."""

import pytest

from support.itineraries import exhibit, itinerary
from support.machines import Tour, outcomes
from tourguide.model import Pose
from tourguide.touring import (
    Arrived,
    DriveFailed,
)
from tourguide.touring.commands import Claim
from tourguide.touring.events import SpotGranted, SpotsTaken


def test_a_taken_exhibit_is_awaited_clear_of_it_and_the_wait_reported():
    tour = Tour(itinerary("a"), is_free=lambda spots: False)
    claim = tour.opening[-1]
    assert claim == Claim((Pose(10, 0, 1),), (Pose(10, 2), Pose(10, 4), Pose(0, 0)))
    tour.send(SpotsTaken(Pose(10, 2)))
    tour.send(Arrived(), 11)
    assert tour.machine.status().phase == "waiting"
    tour.send(SpotGranted(claim.spots[0]), 8)
    tour.send(Arrived(), 2)
    tour.tick()
    (stop,) = tour.machine.status().done
    assert (stop.travel_time, stop.wait_time, stop.travel_typical) == (11, 10, False)


def test_a_waiting_spot_out_of_reach_costs_the_exhibit_no_attempt():
    tour = Tour(itinerary("a"), is_free=lambda spots: False, attempts=1)
    tour.send(SpotsTaken(Pose(10, 2)))
    assert tour.send(DriveFailed("Blocked."), 5)[-1].waiting_spots == (Pose(10, 4), Pose(0, 0))


def test_no_queue_lasts_for_ever():
    tour = Tour(itinerary("ab"), is_free=lambda spots: False, spot_timeout=40)
    tour.send(SpotsTaken(None))
    while not tour.machine.status().done:
        tour.tick()
    (stop,) = tour.machine.status().done
    assert (stop.outcome, stop.wait_time, stop.reason) == ("skipped", 40, "No spot came free in 40 s.")


def test_a_queue_is_left_once_it_would_make_the_tour_late():
    tour = Tour(itinerary("a", limit=60), is_free=lambda spots: False, adjust=True)
    tour.send(SpotsTaken(None))
    report = tour.finish()
    assert outcomes(report) == [("a", "skipped")]
    assert report.actual_time <= 60


@pytest.mark.parametrize(("after", "first"), [((), 20), (("a",), 10)])
def test_a_free_exhibit_goes_first_unless_a_prerequisite_forbids_it(after, first):
    plan = itinerary("ab", [exhibit("a", 10), exhibit("b", 20, after=after)])
    tour = Tour(plan, is_free=lambda spots: spots[0].x != 10, adjust=True)
    assert tour.opening[-1].spots[0].x == first
    assert [change.kind for change in tour.machine.status().changes] == ([] if after else ["reordered"])
