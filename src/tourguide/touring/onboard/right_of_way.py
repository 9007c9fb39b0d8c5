"""Giving way on open floor. Nav2 takes another robot for an obstacle that stands still, so two that converge collide.

Each robot tells the others its course. Of two that would meet, one all but stops, and the other's Nav2 steers round it.
Units are metres, and seconds of the tour's clock.
"""

import cmath
import math
from typing import NamedTuple

from tourguide.model import Pose
from tourguide.touring.geometry import apart

CREEP = 0.02
"""The share of its speed at which a robot gives way. To Nav2, a limit of 0 means none."""

_HORIZON = 3.5
_AIR = 0.4
"""Between two robots' bodies, below which their courses meet."""
_NEAR = 6.0
_PERIOD_NEAR, _PERIOD_FAR = 0.2, 0.9
_SILENCE = 2.0
"""After which a robot's course is forgotten."""
_PATIENCE = 8.0
"""The longest that a robot gives way at a time. Nav2 gives up after ten seconds without progress."""
_OWN_TURN = 5.0
"""How long a robot then drives on, whoever is near."""
_LEVEL = math.radians(30)
"""Two robots are level if each has the other at the same angle from straight ahead, to within this."""


class Course(NamedTuple):
    """Where a robot is, and the speed at which it wants to go straight ahead. That is 0 once it has no goal."""

    robot: str
    pose: Pose
    speed: float
    radius: float
    giving_way: bool = False


class RightOfWay:
    """One robot's side of the rule."""

    def __init__(self) -> None:
        self.giving_way = False
        self.period = math.inf
        """How soon `update` should be called again."""
        self._others: dict[str, tuple[Course, float]] = {}
        self._since = self._drives_until = self._told_at = -math.inf
        self._told: Course | None = None

    def hear(self, course: Course, now: float) -> None:
        """Take in a robot's course."""
        self._others[course.robot] = course, now

    def update(self, own: Course | None, now: float) -> Course | None:
        """Decide whether to give way. `own` is None unless Nav2 is driving. Returns what to broadcast, if anything."""
        self._others = {name: one for name, one in self._others.items() if one[0].speed and now - one[1] < _SILENCE}
        if own is None:
            last, self._told, self.giving_way, self.period = self._told, None, False, math.inf
            return last and last._replace(speed=0.0, giving_way=False)
        others = [_ahead(course, now - at) for name, (course, at) in self._others.items() if name != own.robot]
        near = [other for other in others if apart(own.pose, other.pose) < _NEAR]
        before, self.period = self.giving_way, _PERIOD_NEAR if near else _PERIOD_FAR
        if not before:
            self._since = now
        elif now - self._since > _PATIENCE:
            self._drives_until = now + _OWN_TURN
        self.giving_way = now >= self._drives_until and any(
            _meet(own, other) and _yields(own, other, already=before) for other in near
        )
        if self._told and before == self.giving_way and now - self._told_at < 0.75 * self.period:
            return None
        self._told, self._told_at = own._replace(giving_way=self.giving_way), now
        return self._told


def _ahead(course: Course, seconds: float) -> Course:
    """Where a robot has got to since it spoke."""
    pose, moved = course.pose, 0j if course.giving_way else cmath.rect(course.speed * seconds, course.pose.yaw)
    return course._replace(pose=Pose(pose.x + moved.real, pose.y + moved.imag, pose.yaw, pose.floor))


def _offset(own: Course, other: Course) -> complex:
    return complex(other.pose.x - own.pose.x, other.pose.y - own.pose.y)


def _meet(own: Course, other: Course) -> bool:
    """Whether two robots that kept their courses would draw too close."""
    offset, drift = _offset(own, other), cmath.rect(other.speed, other.pose.yaw) - cmath.rect(own.speed, own.pose.yaw)
    closing = -(offset * drift.conjugate()).real
    if closing <= 1e-3:
        return False
    return abs(offset + drift * min(closing / abs(drift) ** 2, _HORIZON)) < own.radius + other.radius + _AIR


def _yields(own: Course, other: Course, *, already: bool) -> bool:
    """The robot that has the other more squarely ahead gives way. Names settle a tie, and the choice then stands."""
    if other.giving_way:
        return already and own.robot > other.robot
    if already:
        return True
    direction = cmath.phase(_offset(own, other))
    ours = abs(math.remainder(direction - own.pose.yaw, math.tau))
    theirs = abs(math.remainder(direction + math.pi - other.pose.yaw, math.tau))
    return own.robot > other.robot if abs(ours - theirs) < _LEVEL else ours < theirs
