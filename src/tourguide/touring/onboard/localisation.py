"""Whether the robot's pose can be trusted, and giving the localiser a new one. Units are metres and seconds."""

import cmath
import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

from tourguide.model import Pose

Source = Literal["localiser", "navigation", "transform"]
"""The localiser's own topic, the feedback of a goal, or TF where the localiser has no topic."""

LONGEST_ABSENCE = 600.0
"""Wall seconds after which a remembered pose is worthless, since the robot may have been carried."""

_WHEEL_SLIP = 1.25
_LAG = 0.5
"""Seconds by which a pose may run ahead of the odometry."""
_ODOMETRY_SILENCE = 2.0
MAX_YAW_SD = 1.0
_REPEAT = 2.0
_INVITATION = 10.0
"""Wall seconds for the localiser to take a pose that another program gave it."""
_ADVICE = "Set its pose on the map."


@dataclass(frozen=True)
class PoseLimits:
    """When a robot counts as lost."""

    max_jump: float = 1.0
    """How much further than the robot can have driven its pose may move."""
    max_pose_sd: float = 1.0
    """The standard deviation of the position, along its least certain direction."""
    max_speed: float = 2.0
    """What the robot is taken to be capable of while no odometry is heard."""


class _Fix(NamedTuple):
    pose: Pose
    odometer: float


class Localisation:
    """Call `advance`, then pass on the odometry and each pose that has arrived since the last call.

    Its owner keeps the robot still while `lost` says why, and gives the localiser whatever `due_seed` returns.
    """

    def __init__(self, limits: PoseLimits) -> None:
        self.pose: Pose | None = None
        """The last that could be trusted."""
        self.floor = ""
        self.lost = ""
        self.moved = ""
        """Set when the pose has been changed from outside. Its owner clears it."""
        self.seed: Pose | None = None
        """A pose that the localiser has yet to confirm."""
        self.exact = False
        """The poses come from our simulator, so there is nothing to judge."""
        self._limits = limits
        self._fixes: dict[Source, _Fix] = {}
        self._odometer = self._trusted_at = self._slack = 0.0
        self._wheels: Pose | None = None
        self._trusted_wheels: Pose | None = None
        self._now: float | None = None
        self._wall = 0.0
        self._odometry_at = self._seeded_at = -math.inf
        self._invited: tuple[Pose, float] | None = None
        self._unsure = self._can_confirm = False
        self._goal: Pose | None = None

    def advance(self, now: float, wall: float, *, driving: bool, goal: Pose | None = None) -> None:
        """Let time pass. `now` is on the robot's own clock, which may be simulated."""
        reach = 0.0 if self._now is None else self._limits.max_speed * max(0.0, now - self._now)
        self._now, self._wall, self._goal = now, wall, goal
        blind = wall - self._odometry_at > _ODOMETRY_SILENCE
        if blind and driving:
            self._odometer += reach
        # Someone may be pushing a robot that has no goal, but its localiser would then tell of every step.
        self._slack = reach if blind and not driving else 0.0

    def on_odometry(self, pose: Pose, speed: float) -> None:
        """Where the wheels say that the robot is, in their own frame."""
        if self._wheels:
            self._odometer += _WHEEL_SLIP * gap(pose, self._wheels)
        self._wheels, self._odometry_at = pose, self._wall
        self._slack = max(self._slack, _LAG * speed)

    def on_pose(self, source: Source, pose: Pose, sd: float = 0.0, yaw_sd: float = 0.0) -> None:
        """Judge a pose in the map's frame."""
        self._can_confirm |= source != "navigation"
        if source == "localiser":
            self._unsure = not (sd <= self._limits.max_pose_sd and yaw_sd <= MAX_YAW_SD)
            if self._unsure and not self.lost:
                spread = f"{sd:.1f} m and {math.degrees(yaw_sd):.0f} degrees"
                self.lost = f"The robot is lost: its localiser is unsure of its pose by {spread}. {_ADVICE}"
        if self._unsure or (source == "navigation" and (self.lost or self.seed)):
            return
        if self._is_expected(pose):
            self._settle(pose)
        elif self.lost or self.seed:
            return
        elif not self.exact and (jump := self._jump(source, pose)):
            self.lost = f"The robot is lost: its pose jumped {jump:.1f} m, further than it can have driven. {_ADVICE}"
            return
        self._trust(pose)
        self._fixes[source] = _Fix(pose, self._odometer)
        if source != "navigation" and not self._goal:
            self._fixes.pop("navigation", None)

    def set_pose(self, pose: Pose) -> None:
        """Have the localiser start again from `pose`."""
        self.seed, self.floor = pose, pose.floor
        self._seeded_at, self._invited = -math.inf, None

    def on_initial_pose(self, pose: Pose) -> None:
        """Some program, such as RViz, has given the localiser a pose."""
        if self.seed and gap(pose, self.seed) < 1e-6:
            return
        if self.seed:
            self.seed, self.lost = None, self.lost or f"The robot's localiser has not taken its new pose. {_ADVICE}"
        self._invited = (pose, self._wall + _INVITATION)
        if self.pose and gap(pose, self.pose) > self._limits.max_jump:
            self.moved = f"Another program moved the robot's pose by {gap(pose, self.pose):.1f} m."

    def on_restart(self, absence: float = 0.0) -> None:
        """The localiser has started afresh, `absence` wall seconds after the last one was seen."""
        self._can_confirm = True
        if self.pose is None or self.seed or (self._invited and self._wall < self._invited[1]):
            return
        self.moved = "The robot's localiser was restarted."
        if self._unsure or absence > LONGEST_ABSENCE or self._odometer - self._trusted_at > self._limits.max_jump:
            self.lost = f"The robot is lost: its localiser was restarted, and its last pose is out of date. {_ADVICE}"
            self.pose = None
        else:
            self.set_pose(self._dead_reckoned(self.pose))

    def recall(self, pose: Pose) -> None:
        """Start from the pose that an earlier executor last trusted, and judge the next one against it."""
        self.pose, self.floor = pose, pose.floor

    def due_seed(self) -> Pose | None:
        """The pose to give the localiser now. Ask only while the robot stands still and a localiser listens."""
        seed = self.seed
        if seed is None or self._wall - self._seeded_at < _REPEAT:
            return None
        self._seeded_at = self._wall
        if not self._can_confirm:
            self._settle(seed)
        return seed

    def fault(self) -> str:
        """Why the robot must not move, in plain words."""
        return self.lost or ("The robot is waiting for its localiser to take its new pose." if self.seed else "")

    def _is_expected(self, pose: Pose) -> bool:
        near = 0.75 * self._limits.max_jump
        if self.seed:
            return self._seeded_at > -math.inf and gap(pose, self.seed) <= near
        if self._invited and self._wall < self._invited[1] and gap(pose, self._invited[0]) <= near:
            return True
        return bool(self.lost and self.pose and gap(pose, self.pose) <= near)

    def _trust(self, pose: Pose) -> None:
        if pose != self.pose or self._trusted_wheels is None:
            self._trusted_wheels = self._wheels
        self.pose, self._trusted_at = pose, self._odometer

    def _dead_reckoned(self, pose: Pose) -> Pose:
        """The trusted pose, moved on by what the wheels have done since."""
        then, now = self._trusted_wheels, self._wheels
        if then is None or now is None or then == now:
            return pose
        step = complex(now.x - then.x, now.y - then.y) * cmath.rect(1, pose.yaw - then.yaw)
        yaw = math.remainder(pose.yaw + now.yaw - then.yaw, math.tau)
        return Pose(pose.x + step.real, pose.y + step.imag, yaw, pose.floor)

    def _settle(self, pose: Pose) -> None:
        self._trusted_wheels = None
        self._trust(pose)
        self.seed, self.lost, self._invited = None, "", None
        self._fixes.clear()

    def _jump(self, source: Source, pose: Pose) -> float:
        """How far the pose has moved, if the robot cannot have. Each source is compared with itself, as they lag."""
        before = self._fixes.get(source) or (self.pose and _Fix(self.pose, self._trusted_at))
        if not before:
            return 0.0
        step = gap(pose, before.pose)
        if step <= self._odometer - before.odometer + self._slack + self._limits.max_jump:
            return 0.0
        # Without odometry the speed limit is a guess, so Nav2 is believed when it only gains on its goal.
        goal = self._goal if source == "navigation" and self._wheels is None else None
        return 0.0 if goal and gap(before.pose, goal) - gap(pose, goal) >= 0.9 * step else step


def gap(one: Pose, other: Pose) -> float:
    """The distance between two poses, whatever their floors."""
    return math.hypot(one.x - other.x, one.y - other.y)


def spread_of(covariance: tuple[float, float, float]) -> float:
    """The standard deviation along the longest axis of the covariance (xx, xy, yy)."""
    xx, xy, yy = covariance
    variance = (xx + yy) / 2 + math.hypot((xx - yy) / 2, xy)
    return math.sqrt(max(0.0, variance)) if math.isfinite(variance) else math.inf
