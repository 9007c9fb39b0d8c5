"""One drive along a path: where the robot is at each moment. Times are seconds from setting off."""

import math
from dataclasses import dataclass
from functools import cached_property
from random import Random
from typing import TYPE_CHECKING

import numpy as np

from tourguide.model import Pose
from tourguide.model.problem import Floats

if TYPE_CHECKING:
    from tourguide.sim.stepping import Grid

_SPACING = 0.1
"""Metres between the points of a path that is followed by steps."""

_GIVE_UP = 40
"""A stepping robot gives up after this many times the actions of a flawless drive."""

_TURNING_SPEED = 1.0
"""Radians a second when turning on the spot."""


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A track of x, y and unwrapped yaw, with the time of each point."""

    times: Floats
    track: Floats
    arrives: bool = True

    @property
    def duration(self) -> float:
        """Seconds until the robot arrives or gives up."""
        return float(self.times[-1])

    def pose_at(self, time: float) -> Pose:
        """Where the robot is after `time`."""
        x, y, yaw = (float(np.interp(time, self.times, column)) for column in self.track.T)
        return Pose(x, y, math.remainder(yaw, math.tau))

    def distance_left(self, time: float) -> float:
        """Metres of the track that lie ahead after `time`."""
        return float(self._covered[-1] - np.interp(time, self.times, self._covered))

    def short_by(self, metres: float) -> "Trajectory":
        """The same drive, halted `metres` before its end."""
        end = float(np.interp(self._covered[-1] - metres, self._covered, self.times, left=0.0))
        times = np.append(self.times[self.times < end], end)
        return Trajectory(times, np.column_stack([np.interp(times, self.times, part) for part in self.track.T]), False)

    def slowed(self, after: float, factor: float) -> "Trajectory":
        """The same drive, with all that comes `after` that time taking `factor` times as long."""
        times = (
            np.insert(self.times, np.searchsorted(self.times, after), after) if after < self.duration else self.times
        )
        track = np.column_stack([np.interp(times, self.times, part) for part in self.track.T])
        return Trajectory(np.where(times > after, after + (times - after) * factor, times), track, self.arrives)

    @cached_property
    def _covered(self) -> Floats:
        return distances_along(self.track[:, :2])


def distances_along(path: Floats) -> Floats:
    """Metres from the start of `path` to each of its points."""
    return np.concatenate([[0.0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])


def glide(path: Floats, start_yaw: float, goal_yaw: float, duration: float) -> Trajectory:
    """Turn to face `path`, follow it at an even speed and turn to `goal_yaw`, all within `duration`."""
    path = path[np.concatenate([[True], np.diff(distances_along(path)) > 1e-9])]
    if len(path) < 2:
        yaws = np.unwrap([start_yaw, goal_yaw])
        return Trajectory(np.array([0.0, duration]), np.column_stack([path[[0, 0]], yaws]))
    east, north = np.diff(path, axis=0).T
    # Each corner appears twice, so that the robot faces along each stretch instead of drifting round on it.
    corners = np.repeat(np.arange(len(path)), 2)
    yaws = np.unwrap(np.concatenate([[start_yaw], np.repeat(np.arctan2(north, east), 2), [goal_yaw]]))
    setting_off, settling = np.minimum(np.abs(np.diff(yaws)[[0, -1]]) / _TURNING_SPEED, duration / 5)
    covered = distances_along(path)
    times = setting_off + covered[corners] / covered[-1] * (duration - setting_off - settling)
    times[0], times[-1] = 0.0, duration
    return Trajectory(times, np.column_stack([path[corners], yaws]))


class SteppedPath:
    """A path to be followed by steps and turns. Every action takes as long, and a flawless drive takes `seconds`."""

    def __init__(self, path: Floats, yaw: float, seconds: float, overhead: float, grid: "Grid | None" = None) -> None:
        from tourguide.sim.stepping import OPEN_FLOOR, STEP, step_along  # The compiler takes a second to load.

        covered = distances_along(path)
        marks = np.linspace(0.0, covered[-1], math.ceil(covered[-1] / _SPACING) + 1)
        points = np.column_stack([np.interp(marks, covered, column) for column in path.T])
        floor = grid or OPEN_FLOOR
        self._follow = lambda share, seed, most: step_along(points, float(yaw), floor, float(share), seed, most)
        self._goal, self._seconds, self._overhead = path[-1], seconds, overhead
        flawless, _ = self._follow(0.0, 0, _GIVE_UP * (math.ceil(covered[-1] / STEP) + 25))
        self._actions = len(flawless)

    def drive(self, share: float, random: Random, goal_yaw: float = 0.0, factor: float = 1.0) -> Trajectory:
        """Follow the course with a `share` of random actions, each taking `factor` times as long as usual."""
        trace, arrives = self._follow(share, random.getrandbits(32), _GIVE_UP * self._actions)
        x, y, yaw = trace[-1]
        last = (*self._goal, yaw + math.remainder(goal_yaw - yaw, math.tau)) if arrives else (x, y, yaw)
        times = np.arange(len(trace) + 1) * (factor * self._seconds / self._actions)
        times[-1] += factor * self._overhead
        return Trajectory(times, np.vstack([trace, last]), arrives)
