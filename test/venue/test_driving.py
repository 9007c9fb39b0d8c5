"""Legs that are timed by their turns and clearance."""

import math
from pathlib import Path
from random import Random

import numpy as np
import pytest

from support.venue_files import ROBOT, faults_of, poi, save_map, save_venue, two_rooms
from tourguide.sim.conditions import AS_STATED
from tourguide.sim.venue import SimulatedVenue
from tourguide.venue import load_venue, museum_path, read_draft, write_venue

SPEED = 0.5


def venue_on(folder, greys, pois, driving, start=None):
    keys = {"start": start or {"x": 1, "y": 3}, "pois": pois, "robots": [ROBOT | {"speed": SPEED, "overhead": 2}]}
    return load_venue(save_venue(folder, map=save_map(folder, greys).name, driving=driving, **keys))


def delay(venue):
    """The seconds from the start to the first exhibit beyond the shortest walk and the overhead."""
    problem = venue.problem()
    walk = venue.distances(venue.robots[0])[problem.start, 0]
    return problem.timings[0].leg_mean[problem.start, 0] - walk / SPEED - 2


def test_without_the_key_a_leg_is_its_walk_and_its_overhead(tmp_path):
    assert delay(venue_on(tmp_path, two_rooms(), [poi("coins", 9, 1, yaw=3)], None)) == pytest.approx(0)


@pytest.mark.parametrize(
    ("first", "last", "rate", "seconds"),
    [(0, 0, 1, 0), (0, math.pi, 1, math.pi - 0.25), (0, -2, 0.5, 3.5), (math.pi, 0, 1, math.pi - 0.785 + 0.2)],
)
def test_a_straight_leg_in_the_open_takes_longer_by_its_turns_on_the_spot(tmp_path, first, last, rate, seconds):
    start = {"x": 1, "y": 3, "yaw": first}
    venue = venue_on(tmp_path, two_rooms(), [poi("vases", 4, 3, yaw=last)], {"turn_rate": rate}, start)
    assert delay(venue) == pytest.approx(seconds, abs=0.25)


def test_a_way_that_keeps_clear_of_walls_and_slows_in_bends_takes_longer(tmp_path):
    start, behind_the_wall = {"x": 4, "y": 1, "yaw": 1.4}, [poi("coins", 6, 1, yaw=-1.4)]
    settings = ({"clearance": 0, "turn_radius": 0}, {"turn_radius": 0}, {"turn_radius": 2})
    neither, clear, both = (delay(venue_on(tmp_path, two_rooms(), behind_the_wall, one, start)) for one in settings)
    assert neither < 0.1
    assert 1 < clear < both - 0.5 < 8


def test_a_narrow_short_cut_is_not_counted_on(tmp_path):
    greys = two_rooms(door=2.5)
    greys[14:26, 80:120] = 254  # A slit 0.6 m wide and 2 m long at y = 1, which Nav2 avoids.
    greys[2:14, 80:120] = greys[26:34, 80:120] = 0
    venue = venue_on(tmp_path, greys, [poi("coins", 9, 1)], {}, {"x": 1, "y": 1})
    assert venue.distances(venue.robots[0])[1, 0] == pytest.approx(8, rel=0.02)
    assert delay(venue) > 1.5 / SPEED


def test_a_leg_by_lift_is_delayed_by_its_walks_on_both_floors(tmp_path):
    source = Path(museum_path()).with_name("museum_two_floors.yaml")
    draft = read_draft(source)
    draft["floors"] = [floor | {"map": str(source.parent / floor["map"])} for floor in draft["floors"]]
    write_venue(draft | {"driving": {}}, tmp_path / "venue.yaml")
    plain, timed = load_venue(source).problem(), load_venue(tmp_path / "venue.yaml").problem()
    delays = timed.timings[0].leg_mean - plain.timings[0].leg_mean
    floors = np.array([one.floor for one in plain.pois])
    by_lift = delays[: len(floors), : len(floors)][floors[:, None] != floors]
    assert 1 < by_lift.min() < by_lift.max() < 30


def test_the_simulator_drives_for_as_long_as_the_plan_allows(tmp_path):
    venue = venue_on(tmp_path, two_rooms(), [poi("coins", 9, 1, yaw=3)], {})
    [robot], problem = venue.robots, venue.problem()
    drive = SimulatedVenue(venue, AS_STATED).drive(robot, robot.start, venue.pois[0].spots[0], Random(0))
    assert drive.duration == pytest.approx(problem.timings[0].leg_mean[problem.start, 0])


def test_the_key_needs_a_map(tmp_path):
    [fault] = faults_of(load_venue, save_venue(tmp_path, driving={"turn_rate": 1}))
    assert '"driving" needs a "map"' in fault
