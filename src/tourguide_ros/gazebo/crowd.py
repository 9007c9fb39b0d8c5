"""Moves Gazebo's figures as the simulated crowd walks, and stands in for each robot's people tracker."""

import math

from geometry_msgs.msg import Point, PoseArray, Quaternion, Twist
from geometry_msgs.msg import Pose as PoseMessage
from rclpy.time import Time

from tourguide.model import Pose
from tourguide.world.crowd import Crowd, figure_names
from tourguide.world.figures import POSES_RATE, figure_topic, steer
from tourguide.world.staging import Staging
from tourguide_msgs.msg import RobotStatus
from tourguide_ros.gazebo.watching import PoseWatcher
from tourguide_ros.polling import Gate
from tourguide_ros.running import parameter, run

_GATHERING = (RobotStatus.VISITING, RobotStatus.WAITING, RobotStatus.PAUSED)
_REWIND = 5.0
"""Seconds. A pose that is older than this shows that the world was reset, and not that it came late."""


class _CrowdNode(PoseWatcher):
    """Answers each pose that Gazebo reports with a velocity, so it keeps pace with any clock."""

    def __init__(self) -> None:
        super().__init__("crowd")
        figures = parameter(self, "figures", -1, "The most figures behind one robot; -1 for its capacity.")
        passers_by = parameter(self, "passers_by", 0, "How many people walk about on their own.")
        teams = Staging(figures=figures if figures >= 0 else None).teams(self.venue.robots)
        self._crowd = Crowd(self.venue, teams, passers_by, parameter(self, "seed", 0, "Seeds the people's choices."))
        names = figure_names(teams, passers_by)
        unwatched = Gate()  # Otherwise each wait of the executor would look at every publisher's events.
        self._commands = {
            name: self.create_publisher(Twist, figure_topic(name), 1, callback_group=unwatched) for name in names
        }
        self._steered: dict[str, float] = {}
        self._trackers = {robot: self.create_publisher(PoseArray, f"/{robot}/people", 1) for robot in teams}
        self._drawn, self._stepped = teams, 0.0

    def on_pose(self, name: str, pose: Pose, height: float, seconds: float) -> None:
        if not -_REWIND < seconds - self._stepped <= 0.5 / POSES_RATE:
            self._crowd.step(min(max(seconds - self._stepped, 0.0), 1.0))
            self._stepped = seconds
        if name in self._trackers:
            tour = self.tour_of(name)
            size = sum(max(visitor.size, 1) for visitor in tour.team) if tour else 0
            self._crowd.lead(name, pose, size, driving=bool(tour) and self.statuses[name].phase not in _GATHERING)
            if size <= self._drawn[name]:  # Otherwise the robot would wait for those who have no figure.
                self._trackers[name].publish(_sighting(self._crowd.seen_by(name), seconds))
        elif name in self._commands:
            command, period, self._steered[name] = Twist(), seconds - self._steered.get(name, seconds), seconds
            along, command.linear.z, command.angular.z = steer(pose, height, *self._crowd.person(name), period)
            command.linear.x, command.linear.y = along.real, along.imag
            self._commands[name].publish(command)


def _sighting(people: list[Pose], seconds: float) -> PoseArray:
    message = PoseArray()
    message.header.frame_id, message.header.stamp = "map", Time(seconds=seconds).to_msg()
    for person in people:
        turned = Quaternion(z=math.sin(person.yaw / 2), w=math.cos(person.yaw / 2))
        message.poses.append(PoseMessage(position=Point(x=person.x, y=person.y), orientation=turned))
    return message


def main() -> None:
    """Run the node."""
    run(_CrowdNode)


if __name__ == "__main__":
    main()
