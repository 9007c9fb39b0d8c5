import cmath
import itertools
import math

import numpy as np
import pytest

from support.floor_plans import furnished_venue
from tourguide.model import InputError, Pose
from tourguide.world.crowd import Crowd, count_passers_by, figure_names
from tourguide.world.figures import steer

TICK = 0.2
THROUGH_THE_DOORWAY = [(0, 4), (4.6, 4.5), (6, 4.6), (6.8, 7)]


@pytest.fixture(scope="module")
def venue(tmp_path_factory):
    return furnished_venue(tmp_path_factory.mktemp("venue"))


def tour(venue, route, team, passers_by=0, seed=0):
    """Yield the robot's position and the people's as it drives along `route` at 0.4 m/s, then stands for 10 s."""
    crowd = Crowd(venue, {"robot1": 4}, passers_by, seed)
    corners = np.array(route) @ (1, 1j)
    marks = np.r_[0, np.abs(np.diff(corners)).cumsum()]
    for driven in np.arange(0.01, marks[-1] + 4, 0.4 * TICK):
        before, robot = np.interp([min(driven, marks[-1]) - 0.01, driven], marks, corners)
        crowd.lead(
            "robot1", Pose(robot.real, robot.imag, cmath.phase(robot - before)), team, driving=driven < marks[-1]
        )
        crowd.step(TICK)
        poses = [crowd.person(name)[0] for name in figure_names({"robot1": 4}, passers_by)]
        yield robot, np.array([complex(pose.x, pose.y) for pose in poses if pose]), crowd


@pytest.mark.parametrize("team", [1, 3, 4])
def test_a_team_follows_through_a_doorway_and_gathers_facing_the_exhibit(venue, team):
    steps = list(tour(venue, THROUGH_THE_DOORWAY, team))
    assert max(np.abs(people - robot).max() for robot, people, _ in steps) < 4.5
    robot, people, crowd = steps[-1]
    assert len(people) == len(crowd.seen_by("robot1")) == team
    assert np.abs(people - robot).max() < 2.1
    assert people.imag.max() < robot.imag
    for pose in crowd.seen_by("robot1"):
        assert pose.yaw == pytest.approx(math.atan2(robot.imag - pose.y, robot.real - pose.x), abs=0.2)


@pytest.mark.parametrize("seed", range(3))
def test_people_keep_clear_of_walls_each_other_and_a_robot_that_doubles_back(venue, seed):
    route = THROUGH_THE_DOORWAY + THROUGH_THE_DOORWAY[-2::-1]
    for robot, people, _ in itertools.islice(tour(venue, route, 4, passers_by=8, seed=seed), 2, None):
        assert np.abs(people - robot).min() > 0.22 + 0.22
        assert min(abs(a - b) for a, b in itertools.combinations(people, 2)) > 0.38
        assert {venue.map.cells[venue.map.cell_at(person.real, person.imag)] for person in people} == {0}
    assert np.abs(people[:4] - robot).max() < 3


def test_passers_by_roam_both_rooms_and_a_wall_hides_them_from_the_tracker(venue):
    crowd, names, hidden = Crowd(venue, {"robot1": 0}, 6), figure_names({}, 6), 0
    tracks = []
    for _ in range(300):
        crowd.lead("robot1", Pose(4, 8.5), 0, driving=False)
        crowd.step(0.4)
        tracks.append([crowd.person(name)[0].x for name in names])
        assert all(pose.x < 4.7 for pose in crowd.seen_by("robot1"))
        hidden += len(crowd.seen_by("robot1")) < 6
    assert np.ptp(tracks, axis=0).min() > 2
    assert hidden


def test_a_density_counts_people_per_square_metre_up_to_a_limit(venue):
    assert [count_passers_by(venue, density) for density in (0, 0.1)] == [0, 6]
    with pytest.raises(InputError, match="The limit is 200"):
        count_passers_by(venue, 4)


@pytest.mark.parametrize(("period", "late"), [(TICK, False), (TICK, True), (1.5, True)])
def test_a_figure_travels_under_the_floor_and_rises_at_its_person_however_slowly_it_is_steered(period, late):
    figure, height, person, before = Pose(0, 0, 1), -3.0, Pose(12, 5, -2), (0j, 0.0, 0.0)
    for _ in range(80):
        command = steer(figure, height, person, 0j, period)
        (along, up, turn), before = before if late else command, command
        step = along * cmath.rect(period, figure.yaw)
        figure = Pose(figure.x + step.real, figure.y + step.imag, figure.yaw + turn * period)
        height += up * period
        assert height < -1.9 or math.dist((figure.x, figure.y), (12, 5)) < (2 if late else 0.6)
    assert (figure.x, figure.y, figure.yaw, height) == pytest.approx((12, 5, -2, 0), abs=0.01)
