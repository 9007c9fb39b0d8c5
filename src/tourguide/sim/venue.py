"""The venue as simulated robots meet it: true times, and the paths that they drive."""

import math
from functools import cached_property, lru_cache
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from tourguide.model import Pose, Robot, Timing
from tourguide.model.building import END, START, Passage
from tourguide.model.problem import Floats
from tourguide.sim.conditions import Conditions
from tourguide.sim.sampling import draw_time
from tourguide.sim.trajectory import SteppedPath, Trajectory, distances_along, glide
from tourguide.venue import Venue
from tourguide.venue.maps.occupancy import OccupancyMap

if TYPE_CHECKING:
    from tourguide.sim.stepping import Grid

GOAL_TOLERANCE = 0.5
"""Metres along each axis by which Nav2's stock planner may move a goal that is blocked."""


class SimulatedVenue:
    """Draws the times of legs and visits in `venue` under `conditions`. Places are indices, as in a `Timing`."""

    def __init__(self, venue: Venue, conditions: Conditions) -> None:
        self.venue, self.conditions = venue, conditions
        self.uncertainty = venue.uncertainty if conditions.uncertainty is None else conditions.uncertainty
        self.poi_index = {poi.name: index for index, poi in enumerate(venue.pois)}
        self.robots = {robot.name: robot for robot in venue.robots}
        self.start, self.end = len(venue.pois), len(venue.pois) + 1
        self.places = self.poi_index | {START: self.start, END: self.end}
        self._timings: dict[str, Timing] = {}
        self._course = lru_cache(maxsize=4096)(self._lay_course)

    @cached_property
    def passages(self) -> dict[str, Passage]:
        """The narrow passages, by name."""
        return {passage.name: passage for passage in self.venue.problem().building.passages}

    def timing(self, robot: Robot) -> Timing:
        """The true means and spreads of `robot`'s times."""
        if robot.name not in self._timings:
            self._timings[robot.name] = self.venue.timing(robot, self.uncertainty)
        return self._timings[robot.name]

    def group_factor(self, random: Random) -> float:
        """Draw a team: the factor on each of its legs and visits."""
        return self.conditions.slowdown if random.random() < self.conditions.slow_groups else 1.0

    def visit_time(self, robot: Robot, poi: int, random: Random) -> float:
        """Draw the seconds of a visit."""
        timing = self.timing(robot)
        return draw_time(random, timing.visit_mean.item(poi), timing.visit_sd.item(poi), skewed=self.conditions.skewed)

    def leg_time(self, robot: Robot, here: int, there: int, random: Random) -> float:
        """Draw the seconds of a leg, which are infinite if the robot never arrives."""
        timing = self.timing(robot)
        mean = timing.leg_mean.item(here, there)
        if self.conditions.random_actions is None or mean == math.inf:
            return draw_time(random, mean, timing.leg_sd.item(here, there), skewed=self.conditions.skewed)
        drive = self.leg(robot, here, there, random)
        return drive.duration if drive.arrives else math.inf

    def turn_time(self, robot: Robot, here: int, there: int, share: float, goal: int, random: Random) -> float:
        """Draw the seconds to `goal` for a robot that has driven this `share` of the way from `here` to `there`."""
        legs = self.timing(robot).leg_mean
        mean = (
            legs.item(here, goal) if not share else (1 - share) * legs.item(here, goal) + share * legs.item(there, goal)
        )
        return draw_time(random, mean, self.uncertainty * mean, skewed=self.conditions.skewed)

    def leg(self, robot: Robot, here: int, there: int, random: Random) -> Trajectory:
        """Draw a drive by steps and turns between two places. Without a map, it runs down a straight corridor."""
        return self._course(robot, here, there).drive(self.conditions.random_actions or 0.0, random)

    def drive(self, robot: Robot, origin: Pose, goal: Pose, random: Random, factor: float = 1.0) -> Trajectory | None:
        """Draw a drive between any two poses, taking `factor` times as long as usual. None if there is no way."""
        path = self.venue.path_between(robot, origin, goal)
        if path is None:
            return None
        seconds = self._metres(robot, origin, goal, path) / robot.speed
        if seconds == math.inf:
            return None
        share = self.conditions.random_actions
        if share is not None:
            return SteppedPath(path, origin.yaw, seconds, robot.overhead, self._grid(robot, origin.floor)).drive(
                share, random, goal.yaw, factor
            )
        mean = seconds + robot.overhead
        duration = factor * draw_time(random, mean, self.uncertainty * mean, skewed=self.conditions.skewed)
        return glide(path, origin.yaw, goal.yaw, duration)

    def pose_of(self, place: int) -> Pose | None:
        """Where `place` is, if the venue says."""
        if place < self.start:
            return next(iter(self.venue.pois[place].spots), None)
        return self.venue.start if place == self.start else self.venue.end

    def on_map(self, pose: Pose) -> bool:
        """Whether `pose` is a real position within the map, if there is one."""
        if not (math.isfinite(pose.x) and math.isfinite(pose.y)):
            return False
        if (grid := self._map(pose.floor)) is None:
            return True
        rows, columns = grid.cells.shape
        return (
            0 <= pose.x - grid.origin[0] < columns * grid.resolution
            and 0 <= pose.y - grid.origin[1] < rows * grid.resolution
        )

    def standing_room(self, robot: Robot, goal: Pose) -> Pose | None:
        """`goal`, which is on the map, or the nearest pose within Nav2's tolerance where `robot` can stand."""
        grid = self._grid(robot, goal.floor)
        if grid is None:
            return goal
        free, left, bottom, size = grid
        row, column, reach = int((goal.y - bottom) / size), int((goal.x - left) / size), int(GOAL_TOLERANCE / size)
        if free[row, column]:
            return goal
        low_row, low_column = max(0, row - reach), max(0, column - reach)
        rows, columns = np.nonzero(free[low_row : row + reach + 1, low_column : column + reach + 1])
        if not len(rows):
            return None
        xs, ys = left + (columns + low_column + 0.5) * size, bottom + (rows + low_row + 0.5) * size
        nearest = np.argmin(np.hypot(xs - goal.x, ys - goal.y))
        return Pose(float(xs[nearest]), float(ys[nearest]), goal.yaw, goal.floor)

    def _map(self, floor: str) -> OccupancyMap | None:
        return self.venue.floors[floor].map if floor in self.venue.floors else self.venue.map

    def _grid(self, robot: Robot, floor: str) -> "Grid | None":
        free, grid = self.venue.free_space(robot, floor), self._map(floor)
        if free is None or grid is None:
            return None
        return free, float(grid.origin[0]), float(grid.origin[1]), float(grid.resolution)

    def _lay_course(self, robot: Robot, here: int, there: int) -> SteppedPath:
        seconds = max(0.0, self.timing(robot).leg_mean.item(here, there) - robot.overhead)
        origin, goal = self.pose_of(here), self.pose_of(there)
        if self.venue.map is not None and origin and goal and origin.floor == goal.floor:
            path = self.venue.path_between(robot, origin, goal)
            if path is not None:
                return SteppedPath(path, origin.yaw, seconds, robot.overhead, self._grid(robot, origin.floor))
        return SteppedPath(np.array([[0.0, 0.0], [seconds * robot.speed, 0.0]]), 0.0, seconds, robot.overhead)

    def _metres(self, robot: Robot, origin: Pose, goal: Pose, path: Floats) -> float:
        """The length of `path`, unless the venue times the leg between those two places in another way."""
        if self.venue.map is None or self.venue.driving:
            here, there = self._place_at(origin, robot.start, self.start), self._place_at(goal, robot.end, self.end)
            if here is not None and there is not None and here != there:
                return (self.timing(robot).leg_mean.item(here, there) - robot.overhead) * robot.speed
        return float(distances_along(path)[-1])

    def _place_at(self, pose: Pose, parking: Pose | None, terminus: int) -> int | None:
        places = [(index, spot) for index, poi in enumerate(self.venue.pois) for spot in poi.spots]
        for place, spot in [*places, (terminus, parking)]:
            if spot and math.hypot(spot.x - pose.x, spot.y - pose.y) < 1e-3:
                return place
        return None
