"""Telling a robot that is lost from one that has only driven."""

import math

import pytest

from tourguide.model import Pose
from tourguide.touring.onboard.localisation import Localisation, PoseLimits, spread_of

PARKING = Pose(0.0, 0.0)


class Walk:
    """A robot that has driven 10 m along x at 0.5 m/s."""

    def __init__(self, odometry=True, source="localiser"):
        self.it, self.time, self.x, self.odometry = Localisation(PoseLimits()), 0.0, 0.0, odometry
        for _ in range(40):
            self.wait(0.5, metres=0.25, driving=True)
            self.it.on_pose(source, Pose(self.x, 0.0))
        assert not self.it.fault()

    def wait(self, seconds, metres=0.0, driving=False, goal=None):
        self.time, self.x = self.time + seconds, self.x + metres
        self.it.advance(self.time, self.time, driving=driving, goal=goal)
        if self.odometry:
            self.it.on_odometry(Pose(self.x + 70, 5.0), metres / seconds)


@pytest.mark.parametrize("odometry", [True, False])
@pytest.mark.parametrize("source", ["localiser", "navigation", "transform"])
def test_a_jump_to_the_parking_spot_is_lost_and_a_small_correction_is_not(odometry, source):
    walk = Walk(odometry, source)
    walk.wait(0.5, driving=True, goal=Pose(20.0, 0.0))
    walk.it.on_pose(source, Pose(10.0, 0.8))
    assert not walk.it.lost
    walk.it.on_pose(source, PARKING)
    assert "jumped 10.0 m" in walk.it.lost
    assert walk.it.pose == Pose(10.0, 0.8)


@pytest.mark.parametrize(("odometry", "source"), [(True, "navigation"), (True, "localiser"), (False, "localiser")])
def test_a_jump_onto_the_goal_is_no_arrival(odometry, source):
    walk = Walk(odometry, source)
    walk.wait(0.5, driving=True, goal=PARKING)
    walk.it.on_pose(source, PARKING)
    assert walk.it.lost


@pytest.mark.parametrize("odometry", [True, False])
def test_standing_for_an_hour_excuses_no_jump(odometry):
    walk = Walk(odometry)
    for _ in range(3600):
        walk.wait(1.0)
    walk.it.on_pose("localiser", PARKING)
    assert walk.it.lost


def test_a_robot_that_is_driven_by_hand_is_not_lost_however_seldom_its_pose_comes():
    walk = Walk()
    walk.wait(60, metres=30)
    walk.it.on_pose("localiser", Pose(40.0, 0.0))
    walk.it.on_pose("navigation", Pose(40.0, 0.0))
    assert not walk.it.lost


@pytest.mark.parametrize(("sd", "yaw_sd"), [(1.5, 0.1), (0.1, 2.0), (math.inf, 0.0)])
def test_an_unsure_localiser_is_lost_until_it_is_sure_of_the_same_place(sd, yaw_sd):
    it = Walk().it
    it.on_pose("localiser", Pose(10.0, 0.0), sd, yaw_sd)
    it.on_pose("navigation", Pose(10.0, 0.0))
    it.on_pose("localiser", Pose(4.0, 0.0), 0.1, 0.1)
    assert "unsure" in it.lost
    it.on_pose("localiser", Pose(10.2, 0.0), 0.1, 0.1)
    assert not it.lost


def test_the_spread_is_that_of_the_least_certain_direction():
    assert spread_of((2.0, 2.0, 2.0)) == pytest.approx(2.0)
    assert spread_of((math.nan, 0.0, 0.0)) == math.inf


def test_a_new_pose_is_repeated_until_the_localiser_confirms_it():
    walk, new = Walk(), Pose(3.0, 4.0)
    walk.it.on_pose("localiser", PARKING)
    walk.it.set_pose(new)
    assert (walk.it.due_seed(), walk.it.due_seed()) == (new, None)
    walk.it.on_pose("localiser", Pose(10.0, 0.0))
    walk.wait(2.0)
    assert walk.it.fault()
    assert walk.it.due_seed() == new
    walk.it.on_pose("localiser", Pose(3.1, 4.0))
    assert (walk.it.fault(), walk.it.due_seed()) == ("", None)


def test_a_restarted_localiser_gets_the_last_pose_unless_the_robot_has_moved_since():
    walk = Walk()
    walk.it.on_pose("localiser", PARKING)
    walk.it.on_restart()
    assert walk.it.due_seed() == Pose(10.0, 0.0)

    for metres, absence in ((5.0, 10.0), (0.0, 3600.0)):
        walk = Walk()
        walk.wait(absence, metres)
        walk.it.on_restart(absence)
        assert walk.it.due_seed() is None
        assert "out of date" in walk.it.lost


def test_a_restarted_localiser_is_told_how_far_the_wheels_went_without_it():
    it = Localisation(PoseLimits())
    it.on_odometry(Pose(70.0, 5.0, math.pi / 2), 0.5)
    it.on_pose("localiser", Pose(10.0, 0.0, 0.0))
    it.on_odometry(Pose(70.0, 5.5, math.pi / 2 + 0.3), 0.0)
    it.on_pose("transform", Pose(10.0, 0.0, 0.0))
    it.on_restart()
    seed = it.due_seed()
    assert (seed.x, seed.y, seed.yaw) == pytest.approx((10.5, 0.0, 0.3))


def test_a_pose_from_rviz_is_taken_but_noted():
    it = Walk().it
    it.on_initial_pose(PARKING)
    it.on_pose("localiser", PARKING)
    assert (it.lost, it.pose, it.moved) == ("", PARKING, "Another program moved the robot's pose by 10.0 m.")
