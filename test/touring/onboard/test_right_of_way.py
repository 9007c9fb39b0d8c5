"""Robots that keep straight courses, and hear of each other a moment late."""

import cmath
import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tourguide.model import Pose
from tourguide.touring.onboard.right_of_way import CREEP, Course, RightOfWay

RADIUS, SPEED, STEP = 0.22, 0.45, 0.2


def course(robot, x, y=0.0, yaw=0.0, floor="", **more):
    return Course(robot, Pose(x, y, yaw, floor), SPEED, RADIUS)._replace(**more)


def drive(starts, listening=True):
    """The least gap between two robots in 40 s, and the seconds that each gave way. A start is a point and a yaw."""
    rules, at = [RightOfWay(), RightOfWay()], [point for point, _ in starts]
    gap, waits, on_air = math.inf, [0.0, 0.0], []
    for tick in range(round(40 / STEP)):
        heard, on_air = on_air, []
        for own, (rule, (_, yaw)) in enumerate(zip(rules, starts, strict=True)):
            for told in filter(None, heard if listening else ()):
                rule.hear(told, tick * STEP)
            on_air.append(rule.update(course("ab"[own], at[own].real, at[own].imag, yaw), tick * STEP))
            at[own] += cmath.rect(SPEED * STEP * (CREEP if rule.giving_way else 1), yaw)
            waits[own] += STEP * rule.giving_way
        gap = min(gap, abs(at[0] - at[1]))
    return gap, waits


@settings(max_examples=60, derandomize=True, deadline=None)
@given(st.floats(40, 140), st.floats(-0.3, 0.3), st.sampled_from([1, -1]))
def test_of_two_robots_that_would_collide_one_lets_the_other_pass(degrees, lead, side):
    yaw = side * math.radians(degrees)
    starts = [(-5 + lead + 0j, 0.0), (cmath.rect(-5, yaw), yaw)]
    assert drive(starts, listening=False)[0] < 2 * RADIUS
    gap, waits = drive(starts)
    assert gap > 2 * RADIUS + 0.1
    assert min(waits) <= 2 * STEP < max(waits) < 8


@pytest.mark.parametrize(
    "other", [(1j, 0.0), (-1.5 + 0j, 0.0), (8 + 1.2j, math.pi)], ids=["abreast", "in line", "wide"]
)
def test_robots_whose_courses_do_not_meet_drive_on(other):
    assert drive([(0j, 0.0), other])[1] == [0, 0]


def gives_way(own, other, age=0.0):
    rule = RightOfWay()
    rule.hear(other, 0.0)
    rule.update(own, age)
    return rule.giving_way


def test_the_robot_behind_gives_way_whatever_its_name():
    fast, slow = course("a", 0.0), course("b", 1.2, speed=0.1)
    assert (gives_way(fast, slow), gives_way(slow, fast)) == (True, False)


def test_only_a_robot_that_is_driving_on_the_same_floor_is_given_way_to():
    own, other = course("b", 0.0, floor="ground"), course("a", 3.0, yaw=math.pi, floor="ground")
    assert gives_way(own, other)
    assert not gives_way(own, course("a", 3.0, yaw=math.pi, floor="upper"))
    assert not gives_way(own, other._replace(speed=0.0))
    assert not gives_way(own, other._replace(giving_way=True))
    assert not gives_way(own, other, age=2.5)


def test_a_robot_does_not_wait_for_one_that_is_stuck_for_as_long_as_nav2_would_tolerate():
    rule, waiting = RightOfWay(), []
    for tick in range(60):
        rule.hear(course("a", 2.0, yaw=math.pi), tick * STEP)
        rule.update(course("b", 0.0), tick * STEP)
        waiting.append(rule.giving_way)
    assert 5 < waiting.index(False) * STEP < 10
    assert not any(waiting[waiting.index(False) :])


def test_a_robot_that_stops_says_so_once():
    rule = RightOfWay()
    assert rule.update(course("a", 0.0), 0.0).speed == SPEED
    assert rule.update(None, 0.1).speed == 0
    assert rule.update(None, 5.0) is None
