"""The tour's state machine, on exhibits in a row whose times can be checked by hand."""

import math
from dataclasses import replace

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.itineraries import exhibit, itinerary
from support.machines import Tour, outcomes
from tourguide.model import Pose
from tourguide.touring import (
    Arrived,
    Cancel,
    Drive,
    DriveFailed,
    Fail,
    FinishVisit,
    Halt,
    Orders,
    PartyRequest,
    Pause,
    RefusedError,
    Resume,
    Skip,
    Start,
    Tick,
)
from tourguide.touring.events import GroupLeft, Proceed, Restarted, SpotGranted, SpotLost, SpotsTaken, Underway, Wait


def test_an_undisturbed_tour_takes_its_planned_times():
    tour = Tour()
    report = tour.finish()
    assert (report.outcome, report.actual_time, report.planned_time) == ("completed", 120, 120)
    assert [(s.poi, s.origin, s.travel_time, s.visit_time, s.attempts) for s in report.stops] == [
        ("a", None, 10, 20, 1),
        ("b", "a", 10, 20, 1),
        ("c", "b", 10, 20, 1),
    ]
    assert all(stop.travel_typical and not stop.visit_typical for stop in report.stops)
    assert (report.last_leg.origin, report.last_leg.travel_time, report.last_leg.travel_typical) == ("c", 30, True)
    visits = [(kind, poi) for poi in "abc" for kind in ("arrived", "departed")]
    assert tour.said == [("started", ""), *visits, ("returning", ""), ("finished", "")]


@pytest.mark.parametrize(
    ("mishap", "outcome", "code", "stop_code"),
    [
        (Orders(closed=frozenset("ab")), "cancelled", "nothing_shown", "exhibit_closed"),
        (DriveFailed("Blocked."), "failed", "no_stop_reached", "drive_failed"),
        (Skip(), "completed", "", "operator_skip"),
    ],
)
def test_a_tour_that_shows_nothing_is_not_completed_unless_the_operator_chose_so(mishap, outcome, code, stop_code):
    tour = Tour(itinerary("ab"), attempts=1)
    tour.send(mishap, 1)
    tour.send(mishap, 1)
    report = tour.finish()
    assert (report.outcome, report.code, report.last_leg.outcome) == (outcome, code, "visited")
    assert [stop.code for stop in report.stops] == [stop_code] * 2


def test_a_tour_whose_exhibits_were_closed_beforehand_never_leaves():
    report = Tour(first=Orders(closed=frozenset("abc"))).machine.report
    assert (report.outcome, report.reason) == ("cancelled", "No stop could be shown. The exhibit is closed.")


@pytest.mark.parametrize("fetching", [None, 10, 45])
def test_a_planned_delay_runs_from_the_order_to_start_and_is_no_part_of_the_tour(fetching):
    plan = itinerary()
    tour = Tour(replace(plan, tour=replace(plan.tour, delay=30)), start=Start(at_start=fetching is None))
    if fetching:
        tour.send(Arrived(), fetching)
    if not tour.drive:
        status = tour.machine.status()
        assert (status.phase, status.elapsed, status.time_left) == ("waiting", 0, 150 - (fetching or 0))
        tour.send(Pause(), 1)
        assert not any(isinstance(command, Drive) for command in tour.send(Resume(), 1))
        tour.restart(downtime=3)
        assert tour.machine.deadline == 30 - 5 - (fetching or 0)
        tour.tick()
    assert (tour.drive.pose.x, tour.finish().actual_time) == (10, 120)


def test_a_tour_without_stops_ends_where_it_stands():
    tour = Tour(itinerary("", wishes={"a": 1}))
    assert tour.drive is None
    assert (tour.machine.report.outcome, tour.machine.report.last_leg) == ("completed", None)


def test_the_status_counts_down_between_events():
    tour = Tour()
    status = tour.machine.status(tour.now + 4)
    assert (status.phase, status.poi, status.remaining) == ("travelling", "a", ("a", "b", "c"))
    assert (status.elapsed, status.time_left) == (4, 116)
    tour.arrive()
    status = tour.machine.status(tour.now + 5)
    assert (status.phase, status.elapsed, status.time_left) == ("visiting", 15, 105)


def test_a_failed_drive_is_retried_after_a_delay():
    tour = Tour()
    tour.send(DriveFailed("Blocked."), 4)
    assert (tour.drive, tour.machine.deadline - tour.now, tour.machine.status().fault) == (None, 3, "Blocked.")
    first = tour.finish().stops[0]
    assert (first.outcome, first.attempts, first.travel_time, first.travel_typical) == ("visited", 2, 14, False)


def test_a_stop_is_given_up_after_its_attempts_and_the_tour_goes_on():
    tour = Tour(attempts=2)
    tour.send(DriveFailed("Blocked.", retry_now=True), 1)
    tour.send(DriveFailed("Blocked."), 1)
    report = tour.finish()
    assert (report.outcome, outcomes(report)) == ("completed", [("a", "failed"), ("b", "visited"), ("c", "visited")])
    assert report.stops[0].reason == "Blocked. Tried 2 times."
    assert [stop.travel_typical for stop in report.stops] == [False, False, True]


def test_a_drive_that_never_ends_meets_its_deadline():
    tour = Tour(attempts=1)
    tour.send(Underway())
    assert tour.machine.deadline - tour.now == 4 * 10 + 120
    assert Halt() in tour.tick()
    assert tour.finish().stops[0].reason == "The robot had not arrived after 160 s."


def test_a_robot_that_cannot_reach_the_end_fails_its_tour():
    tour = Tour(itinerary("a"), attempts=1)
    tour.arrive()
    tour.tick()
    tour.send(DriveFailed("Blocked."), 2)
    report = tour.machine.report
    assert (report.outcome, report.last_leg.outcome, outcomes(report)) == ("failed", "failed", [("a", "visited")])


def test_a_pause_counts_for_the_tour_but_not_for_its_leg_or_visit():
    tour = Tour(itinerary("a"))
    assert Halt() in tour.send(Pause(), 4)
    tour.send(Resume(), 100)
    tour.send(Arrived(), 6)
    tour.send(Pause(), 5)
    assert (tour.machine.deadline, tour.machine.status().phase) == (math.inf, "paused")
    tour.send(Resume(), 50)
    report = tour.finish()
    (stop,) = report.stops
    assert (stop.travel_time, stop.visit_time, stop.attempts) == (10, 20, 1)
    assert (stop.travel_typical, stop.visit_typical) == (False, False)
    assert (report.paused_time, report.actual_time) == (150, 190)


@pytest.mark.parametrize(
    ("before", "asked", "reason"),
    [
        ([], Resume(), "ada is not paused"),
        ([Pause()], Pause(), "already paused"),
        ([], FinishVisit(), "not showing an exhibit: it is travelling"),
        ([], Start(), "already started"),
        ([Orders(stopped=True)], Resume(), "whole fleet is stopped"),
        ([Arrived(), FinishVisit(), Skip(), Skip()], Skip(), "no stop left"),
        ([Cancel()], Cancel(), "not on a tour"),
    ],
)
def test_a_request_that_does_not_apply_is_refused_with_the_reason(before, asked, reason):
    tour = Tour()
    for event in before:
        tour.send(event, 1)
    status = tour.machine.status()
    with pytest.raises(RefusedError, match=reason):
        tour.send(asked)
    assert tour.machine.status() == status


def test_skipping_cuts_a_visit_short():
    tour = Tour()
    tour.arrive()
    tour.send(Skip(), 5)
    first, second, _ = tour.finish().stops
    assert (first.outcome, first.visit_time, first.visit_typical) == ("skipped", 5, False)
    assert (second.origin, second.travel_typical) == ("a", True)
    assert ("departed", "a") in tour.said


def test_skipping_while_paused_moves_nothing():
    tour = Tour()
    tour.send(Pause(), 1)
    tour.send(Skip())
    tour.send(Skip())
    assert tour.drive is None
    tour.send(Resume())
    assert outcomes(tour.finish()) == [("a", "skipped"), ("b", "skipped"), ("c", "visited")]


def test_cancelling_halts_the_robot_and_reports_every_stop():
    tour = Tour()
    tour.arrive()
    tour.tick()
    assert Halt() in tour.send(Cancel(), 3)
    report = tour.machine.report
    assert (report.outcome, outcomes(report)) == ("cancelled", [("a", "visited"), ("b", "skipped"), ("c", "skipped")])
    assert (report.stops[1].travel_time, report.stops[2].travel_time) == (3, None)


def test_a_tour_that_fails_before_any_goal_is_taken_has_no_travel_time():
    tour = Tour()
    tour.send(Fail("Nav2 is not running."), 60)
    assert tour.machine.report.stops[0].travel_time is None


def test_a_visit_ends_on_its_signal_or_at_its_deadline():
    tour = Tour(itinerary("ab"), visit_mode="signal", visit_timeout=100)
    tour.arrive()
    tour.send(FinishVisit(), 47)
    first, second = tour.finish().stops
    assert (first.outcome, first.visit_time, first.visit_typical) == ("visited", 47, True)
    assert (second.outcome, second.visit_time, second.visit_typical) == ("visited", 120, False)
    assert "never signalled" in second.reason


def test_a_robot_waits_for_a_window_to_open():
    (stop,) = Tour(itinerary("a", [exhibit("a", 10, window=(25, 40))])).finish().stops
    assert (stop.outcome, stop.travel_time, stop.wait_time, stop.visit_time) == ("visited", 10, 15, 20)


def test_a_missed_window_takes_the_stops_that_depend_on_it():
    pois = [exhibit("a", 10, window=(0, 15)), exhibit("b", 20, after=("a",)), exhibit("c", 30)]
    tour = Tour(itinerary("abc", pois))
    tour.send(Arrived(), 16)
    report = tour.finish()
    assert dict(outcomes(report)) == {"a": "skipped", "b": "skipped", "c": "visited"}
    assert 'must follow "a"' in next(stop.reason for stop in report.stops if stop.poi == "b")


def test_a_closed_exhibit_is_left_at_once_and_a_later_one_never_approached():
    tour = Tour()
    tour.send(Orders(closed=frozenset("ac")), 2)
    assert tour.drive.pose.x == 20
    report = tour.finish()
    assert dict(outcomes(report)) == {"a": "skipped", "b": "visited", "c": "skipped"}
    assert {stop.reason for stop in report.stops} == {"", "The exhibit is closed."}


def test_a_stopped_fleet_holds_a_new_tour_and_does_not_undo_a_pause():
    tour = Tour(first=Orders(stopped=True))
    assert (tour.drive, tour.machine.status().phase) == (None, "paused")
    tour.send(Pause(), 1)
    tour.send(Orders(), 1)
    assert tour.drive is None
    tour.send(Resume(), 1)
    assert tour.finish().paused_time == 3


def test_behind_time_it_gives_up_a_stop_unless_adjusting_is_off():
    reports = {}
    for adjust in (True, False):
        tour = Tour(itinerary(limit=122, wishes={"a": 5, "b": 5, "c": 1}), adjust=adjust)
        tour.send(Arrived(), 14)
        reports[adjust] = tour.finish()
    assert outcomes(reports[True]) == [("a", "visited"), ("b", "visited"), ("c", "skipped")]
    assert [(change.kind, change.poi) for change in reports[True].changes] == [("removed", "c")]
    assert reports[True].stops[2].reason == reports[True].changes[0].reason != ""
    assert reports[True].actual_time <= 122 < reports[False].actual_time
    assert not reports[False].changes


def test_with_time_to_spare_it_takes_in_a_wish():
    report = Tour(itinerary("a", wishes={"a": 1, "b": 1}), adjust=True).finish()
    assert {(stop.poi, stop.outcome, stop.extra) for stop in report.stops} == {
        ("a", "visited", False),
        ("b", "visited", True),
    }


def test_a_robot_that_is_elsewhere_first_meets_its_team_at_the_start():
    tour = Tour(start=Start(at_start=False))
    assert (tour.drive.pose, tour.said, tour.machine.status(tour.now + 9).elapsed) == (Pose(0, 0), [], 0)
    tour.send(Pause(), 20)
    tour.send(Resume(), 20)
    tour.send(Arrived(), 20)
    assert tour.finish() == Tour().finish()


def test_a_robot_that_cannot_reach_its_team_fails_the_tour():
    tour = Tour(start=Start(at_start=False), attempts=1)
    tour.send(DriveFailed("Blocked."), 20)
    report = tour.machine.report
    assert (report.reason, report.last_leg) == ("The robot could not reach the start. Blocked.", None)


def test_a_robot_whose_team_is_with_it_goes_straight_on():
    tour = Tour(start=Start(at_start=False, with_team=True))
    assert tour.drive.pose.x == 10
    assert [stop.travel_typical for stop in tour.finish().stops] == [False, True, True]


def test_the_tour_departs_when_its_first_goal_is_taken():
    tour = Tour()
    tour.send(Underway(delayed=True), 700)
    assert tour.finish().actual_time == 120


def test_latency_can_be_left_out_of_every_time():
    tour = Tour(itinerary("a"), ignore_latency=True)
    tour.send(Underway(), 3)
    tour.send(Arrived(driving_time=10), 14)
    tour.send(Tick(), 26)
    tour.send(Underway(), 2)
    tour.send(Arrived(driving_time=10), 9)
    report = tour.machine.report
    assert (report.stops[0].travel_time, report.stops[0].visit_time, report.actual_time) == (10, 20, 40)


def test_a_restart_goes_on_with_the_visit_in_hand():
    tour = Tour()
    tour.arrive()
    tour.send(Tick(), 15)
    tour.restart(downtime=7)
    assert tour.machine.deadline == 5
    report = tour.finish()
    assert [(stop.visit_time, stop.visit_typical) for stop in report.stops] == [(20, False)] * 3
    assert (report.actual_time, tour.said.count(("arrived", "a"))) == (127, 1)


MISHAPS = st.sampled_from(
    [
        *(Arrived(), Arrived(), Tick(), Tick(), Underway(), DriveFailed("Blocked."), FinishVisit()),
        *(Pause(), Resume(), Skip(), Orders(), Orders(stopped=True), Orders(closed=frozenset("b")), Restarted()),
        *(SpotGranted(Pose(1, 1)), SpotGranted(Pose(1, 1)), SpotsTaken(Pose(10, 2)), SpotsTaken(None), SpotLost()),
        *(PartyRequest(kind, "vera") for kind in ("wait", "more_time", "move_on")),
        *(Wait("Behind.", "group_behind"), Wait("", "in_transit"), Proceed()),
    ]
)


@settings(max_examples=300, derandomize=True, deadline=None)
@given(
    st.lists(st.tuples(MISHAPS, st.floats(-5, 40)), min_size=10, max_size=50)
    | st.lists(st.tuples(MISHAPS | st.sampled_from([GroupLeft(), PartyRequest("leave", "vera")]), st.floats(0, 40))),
    st.booleans(),
    st.booleans(),
    st.booleans(),
)
def test_any_run_of_events_leaves_a_tour_that_ends_and_keeps_its_rules(mishaps, adjust, sharing, at_start):
    pois = [exhibit("a", 10), exhibit("b", 20, window=(50, 150)), exhibit("c", 30, after=("a",)), exhibit("d", 5)]
    plan = itinerary("abc", pois, limit=250, wishes=dict.fromkeys("abcd", 1))
    tour = Tour(
        plan, is_free=(lambda spots: spots[0].x != 10) if sharing else None, adjust=adjust, start=Start(at_start)
    )
    for event, after in [*mishaps, (Orders(), 0), (Resume(), 0)]:
        try:
            tour.restart(3) if isinstance(event, Restarted) and not tour.machine.report else tour.send(event, after)
        except RefusedError:
            continue
        status = tour.machine.status(tour.now)
        assert not (status.phase == "paused" and tour.drive)
        assert 0 <= status.time_left < math.inf
    for _ in range(40):
        for event in (SpotGranted(Pose(1, 1)), Arrived(), Tick()):
            tour.send(event, 10)
    report = tour.machine.report
    names = [stop.poi for stop in report.stops]
    visited = [stop.poi for stop in report.stops if stop.outcome == "visited"]
    assert len(set(names)) == len(names)
    assert set(names) >= set("abc")
    assert "c" not in visited or visited.index("a") < visited.index("c")
    times = [time or 0 for s in report.stops for time in (s.travel_time, s.visit_time, s.wait_time)]
    assert min(times) >= 0
    assert sum(times) + report.paused_time <= report.actual_time + 1e-6
    assert all(stop.reason and stop.code for stop in report.stops if stop.outcome != "visited")
