"""The wires to a robot's localiser, odometry and battery."""

import math
from collections.abc import Callable
from functools import cached_property
from typing import Any

from geometry_msgs.msg import PoseWithCovarianceStamped
from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.publisher import Publisher
from rclpy.qos import QoSProfile, ReliabilityPolicy
from sensor_msgs.msg import BatteryState

from tourguide.model import Pose
from tourguide.touring.journal.last_pose import LastPose
from tourguide.touring.onboard.battery import BatteryGauge, Supply
from tourguide.touring.onboard.localisation import gap, spread_of
from tourguide.touring.onboard.robot import Onboard
from tourguide_ros import topics
from tourguide_ros.convert.fields import read_pose, write_pose
from tourguide_ros.executor.link import Link
from tourguide_ros.executor.transforms import Transforms
from tourguide_ros.polling import NEWEST, Gate, Mailbox

_RECENT = QoSProfile(depth=8, reliability=ReliabilityPolicy.BEST_EFFORT)
_SUPPLIES: dict[int, Supply] = {
    BatteryState.POWER_SUPPLY_STATUS_CHARGING: "charging",
    BatteryState.POWER_SUPPLY_STATUS_DISCHARGING: "discharging",
    BatteryState.POWER_SUPPLY_STATUS_NOT_CHARGING: "not_charging",
    BatteryState.POWER_SUPPLY_STATUS_FULL: "full",
}
_STILL_SPEED, _STILL_TURN, _STILL_SHIFT = 0.02, 0.05, 0.002
_SEED_SD, _SEED_YAW_SD = 0.25, 0.2
# In wall seconds.
_LOOK_PERIOD = 0.8
_FIRST_WORD = 2.0
"""For a localiser that has only just been found to tell the pose that it has."""


def pose_mailboxes(node: Node, topic: str, callback: Callable[[Any], None]) -> tuple[Mailbox, Mailbox]:
    """AMCL latches its pose, and repeats it only as the robot moves. Others do not latch, which needs its own QoS."""
    return (
        Mailbox(node, PoseWithCovarianceStamped, topic, topics.LATCHED, callback),
        Mailbox(node, PoseWithCovarianceStamped, topic, NEWEST, callback),
    )


def deviations(message: PoseWithCovarianceStamped) -> tuple[float, float]:
    """The standard deviations of a localiser's position and heading."""
    cells = message.pose.covariance
    return spread_of((cells[0], cells[1], cells[7])), spread_of((cells[35], 0.0, 0.0))


def battery_mailbox(link: Link, gauge: BatteryGauge) -> Mailbox:
    """Each reading counts, since one may show the driver's scale."""

    def on_battery(message: BatteryState) -> None:
        figures = {name: getattr(message, name) for name in ("charge", "capacity", "voltage", "current")}
        gauge.read(message.percentage, supply=_SUPPLIES.get(message.power_supply_status, "unknown"), **figures)

    return Mailbox(link.node, BatteryState, link.wiring.battery_topic, _RECENT, on_battery)


class Sensors:
    """Passes on where the robot is and how full, and gives its localiser a pose when there is one to give."""

    def __init__(self, link: Link, onboard: Onboard, last: LastPose | None) -> None:
        node, wiring = link.node, link.wiring
        self.localiser = last.localiser if last else ""
        """Tells one run of the localiser from the next."""
        self._link, self._last = link, last
        self._localisation, self._driver = onboard.localisation, onboard.pilot.driver
        self._wall, self._looked_at, self._seen_at = 0.0, -math.inf, -math.inf
        self._publishers: set[str] = set()
        self._silent_at = math.inf
        self._wheels: Pose | None = None
        self._poses: list[PoseWithCovarianceStamped] = []
        self._battery = battery_mailbox(link, onboard.battery)
        self._odometry = Mailbox(node, Odometry, wiring.odom_topic, NEWEST, self._on_odometry)
        self._localisers = pose_mailboxes(node, wiring.pose_topic, self._poses.append)
        self._initial_poses = Mailbox(node, PoseWithCovarianceStamped, "initialpose", NEWEST, self._on_initial_pose)

    @cached_property
    def transforms(self) -> Transforms:
        """Only a robot that needs them listens to them."""
        return Transforms(self._link.node)

    def receive(self, wall: float) -> None:
        """Pass on whatever has arrived."""
        localisation = self._localisation
        self._wall, before = wall, localisation.pose
        for mailbox in (self._battery, self._odometry, self._initial_poses, *self._localisers):
            mailbox.read()
        if not localisation.exact and (self._poses or wall - self._looked_at > _LOOK_PERIOD):
            self._look(wall)
        for message in self._poses:
            if pose := self._pose_in(message):
                self._silent_at = math.inf
                localisation.on_pose("localiser", pose, *deviations(message))
        self._poses.clear()
        if localisation.pose is not before and not self._driver.goal_id:
            self._driver.pose = localisation.pose or self._driver.pose

    def send(self, stamp: Any) -> None:
        """Give the localiser its new pose, once the robot stands still."""
        driver, localisation = self._driver, self._localisation
        if localisation.seed is None or driver.goal_id or driver.stopping(self._wall):
            return
        # One of the subscriptions is our own.
        if self._seeds.get_subscription_count() > 1 and (seed := localisation.due_seed()):
            message = PoseWithCovarianceStamped()
            message.header.stamp, message.header.frame_id = stamp, self._link.wiring.global_frame
            write_pose(seed, message.pose.pose)
            message.pose.covariance[[0, 7, 35]] = _SEED_SD**2, _SEED_SD**2, _SEED_YAW_SD**2
            self._seeds.publish(message)
            driver.pose = seed

    @cached_property
    def _seeds(self) -> Publisher:
        return self._link.node.create_publisher(PoseWithCovarianceStamped, "initialpose", 1, callback_group=Gate())

    def _look(self, wall: float) -> None:
        """Notice a new localiser. Where there is none that tells its pose, follow TF."""
        localisation, wiring = self._localisation, self._link.wiring
        self._looked_at = wall
        present = {bytes(one.endpoint_gid).hex() for one in self._localisers[1].publishers()}
        if new := present - self._publishers:
            if self._publishers:
                localisation.on_restart(wall - self._seen_at)
            elif self._last and self._last.localiser not in present:
                localisation.recall(self._last.pose)
                self._silent_at = wall + _FIRST_WORD
            self._publishers, self.localiser = present, min(new)
        if wall > self._silent_at:
            self._silent_at = math.inf
            localisation.on_restart()
        if present:
            self._seen_at = wall
        elif not self._publishers and not self._driver.cruising:
            self.transforms.read(wall)
            if pose := self.transforms.pose(wiring.base_frame, wiring.global_frame, localisation.floor):
                localisation.on_pose("transform", pose)

    def _pose_in(self, message: PoseWithCovarianceStamped) -> Pose | None:
        known = message.header.frame_id.lstrip("/") == self._link.wiring.global_frame
        return read_pose(message.pose.pose, self._localisation.floor) if known else None

    def _on_initial_pose(self, message: PoseWithCovarianceStamped) -> None:
        if pose := self._pose_in(message):
            self._localisation.on_initial_pose(pose)

    def _on_odometry(self, message: Odometry) -> None:
        pose, twist = read_pose(message.pose.pose), message.twist.twist
        speed = math.hypot(twist.linear.x, twist.linear.y)
        if pose and math.isfinite(speed):
            self._localisation.on_odometry(pose, speed)
        # The first reading after a goal says nothing by its position.
        before, self._wheels = self._wheels, pose if self._driver.stopping(self._wall) else None
        rolling = speed > _STILL_SPEED or abs(twist.angular.z) > _STILL_TURN
        if rolling or (before and pose):
            self._driver.on_motion(rolling or bool(before and pose and gap(pose, before) > _STILL_SHIFT), self._wall)
