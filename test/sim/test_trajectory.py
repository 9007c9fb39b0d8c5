import math
from dataclasses import astuple
from random import Random

import numpy as np
import pytest

from tourguide.sim.trajectory import SteppedPath, glide

CORNER = np.array([[0.5, 0.5], [6.5, 0.5], [6.5, 6.5]])


def corridor():
    """A one metre wide L round CORNER, in cells of 0.1 m."""
    free = np.zeros((70, 70), dtype=bool)
    free[:10, :] = free[:, 60:] = True
    return free, 0.0, 0.0, 0.1


def test_a_glide_keeps_to_its_path_and_ends_facing_the_goal():
    drive = glide(CORNER, 0.0, math.pi / 2, 24.0)
    assert astuple(drive.pose_at(6))[:3] == pytest.approx((3.5, 0.5, 0))
    assert astuple(drive.pose_at(18))[:3] == pytest.approx((6.5, 3.5, math.pi / 2))
    assert (drive.duration, drive.distance_left(6), drive.distance_left(99)) == pytest.approx((24, 9, 0))


def test_a_glide_to_the_same_spot_only_turns():
    assert astuple(glide(CORNER[[0, 0]], 0.0, 1.0, 2.0).pose_at(1))[:3] == pytest.approx((0.5, 0.5, 0.5))


def test_a_drive_can_be_halted_short():
    drive = glide(CORNER, 0.0, math.pi / 2, 24.0).short_by(2.0)
    assert (drive.duration, drive.pose_at(99).y, drive.arrives) == (pytest.approx(20), pytest.approx(4.5), False)


def test_flawless_steps_take_the_time_that_the_venue_states():
    drive = SteppedPath(CORNER, 2.0, 24.0, 5.0, corridor()).drive(0.0, Random(0), goal_yaw=1.0)
    assert drive.duration == pytest.approx(29)
    assert astuple(drive.pose_at(29))[:3] == pytest.approx((6.5, 6.5, 1.0))


def test_random_actions_cost_time_but_never_cross_a_wall():
    grid, random = corridor(), Random(0)
    course, means = SteppedPath(CORNER, 0.0, 24.0, 0.0, grid), [24.0]
    for share in (0.1, 0.4, 0.7):
        drives = [course.drive(share, random) for _ in range(40)]
        means.append(np.mean([drive.duration for drive in drives]))
        columns, rows = np.floor(np.vstack([drive.track for drive in drives])[:, :2].T / 0.1).astype(int)
        assert all(drive.arrives for drive in drives)
        assert min(rows.min(), columns.min()) >= 0
        assert grid[0][rows, columns].all()
    assert (np.diff(means) > 2).all()


def test_a_robot_that_acts_at_random_gives_up():
    assert not SteppedPath(10 * CORNER, 0.0, 24.0, 0.0).drive(0.999, Random(0)).arrives
