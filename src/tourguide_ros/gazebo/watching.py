"""What the crowd and the video both need to hear: true poses from Gazebo, and each robot's tour and status."""

import math
from functools import partial

from nav_msgs.msg import Odometry
from rclpy.node import Node
from rclpy.qos import QoSProfile

from tourguide.model import Pose
from tourguide.venue import load_venue
from tourguide.world.figures import POSES_TOPIC
from tourguide_msgs.msg import RobotStatus, Tour
from tourguide_ros.polling import Mailbox
from tourguide_ros.running import parameter
from tourguide_ros.topics import STATE

_OFF_TOUR = (RobotStatus.IDLE, RobotStatus.DOCKING)


class PoseWatcher(Node):
    """It keeps time by the stamps of Gazebo's poses, which spares it a hundred ticks of /clock a second."""

    def __init__(self, name: str) -> None:
        super().__init__(name)
        self.venue = load_venue(parameter(self, "venue", "", "The venue file."))
        self.statuses = {robot.name: RobotStatus(phase=RobotStatus.IDLE) for robot in self.venue.robots}
        self._tours: dict[str, Tour] = {}
        for robot in self.statuses:
            self.create_subscription(RobotStatus, f"/{robot}/status", partial(self.statuses.__setitem__, robot), STATE)
            self.create_subscription(Tour, f"/{robot}/tour", partial(self._tours.__setitem__, robot), STATE)
        self._newest: dict[str, Odometry] = {}
        self._poses = Mailbox(self, Odometry, POSES_TOPIC, QoSProfile(depth=1000), self._on_odometry)
        self._poses.gate.is_open = True

    def tour_of(self, robot: str) -> Tour | None:
        """The tour that a robot is giving now."""
        status, tour = self.statuses[robot], self._tours.get(robot)
        return tour if tour and tour.tour_id == status.tour_id and status.phase not in _OFF_TOUR else None

    def on_pose(self, name: str, pose: Pose, height: float, seconds: float) -> None:
        """Called for each robot and figure, a few times in each simulated second."""

    def _on_odometry(self, message: Odometry) -> None:
        """Take all that is waiting, and pass on each model's newest pose: a node that falls behind must skip ahead."""
        first, self._newest[message.child_frame_id] = not self._newest, message
        if not first:
            return
        self._poses.read()
        newest, self._newest = self._newest, {}
        for name, odometry in newest.items():
            position, rotation = odometry.pose.pose.position, odometry.pose.pose.orientation
            pose = Pose(position.x, position.y, 2 * math.atan2(rotation.z, rotation.w))
            self.on_pose(name, pose, position.z, odometry.header.stamp.sec + odometry.header.stamp.nanosec / 1e9)
