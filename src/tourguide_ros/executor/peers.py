"""The wire between executors, which carries their claims on spots and their courses."""

from collections.abc import Callable

from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy

from tourguide.model import Pose
from tourguide.touring.onboard.notices import Notice
from tourguide.touring.onboard.pilot import Pilot
from tourguide.touring.onboard.right_of_way import Course
from tourguide_msgs.msg import Course as CourseMessage
from tourguide_msgs.msg import SpotClaim
from tourguide_ros import topics
from tourguide_ros.polling import Gate, Mailbox

_EVERY_ROBOTS_NEWEST = QoSProfile(depth=512, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_RECENT = QoSProfile(depth=128, reliability=ReliabilityPolicy.BEST_EFFORT)


class Peers:
    """Passes notices to and from the pilot's board. `wake` is called for one that may need a prompt answer."""

    def __init__(self, node: Node, pilot: Pilot, simulated: bool, wake: Callable[[], None]) -> None:
        self._pilot, self._board, self._simulated, self._wake = pilot, pilot.board, simulated, wake
        self._heard: list[SpotClaim] = []
        self._publisher = node.create_publisher(SpotClaim, topics.CLAIMS, topics.LATCHED, callback_group=Gate())
        self._mailbox = Mailbox(node, SpotClaim, topics.CLAIMS, _EVERY_ROBOTS_NEWEST, self._on_claim)
        self._course_publisher = node.create_publisher(CourseMessage, topics.COURSES, _RECENT, callback_group=Gate())
        self._courses = Mailbox(node, CourseMessage, topics.COURSES, _RECENT, self._on_course)

    def receive(self, wall: float) -> None:
        """Pass on each robot's newest notice, and its course."""
        self._mailbox.gate.is_open = False
        self._mailbox.read()
        for claim in {claim.robot: claim for claim in self._heard}.values():
            self._board.hear(Notice.from_fields(claim), wall)
        self._heard.clear()
        self._courses.read()

    def send(self, wall: float) -> None:
        """Broadcast the board's notice and the robot's course, if they are due."""
        self._mailbox.gate.is_open = not self._board.crowded
        if notice := self._board.notice(wall):
            self._publisher.publish(SpotClaim(simulated=self._simulated, **notice.to_fields()))
        if course := self._pilot.give_way():
            robot, pose, speed, radius, giving_way = course
            place = {"floor": pose.floor, "x": float(pose.x), "y": float(pose.y), "yaw": float(pose.yaw)}
            motion = {"speed": float(speed), "radius": float(radius), "giving_way": giving_way}
            self._course_publisher.publish(CourseMessage(robot=robot, simulated=self._simulated, **place, **motion))

    def _on_course(self, told: CourseMessage) -> None:
        if told.simulated == self._simulated:
            pose = Pose(told.x, told.y, told.yaw, told.floor)
            course = Course(told.robot, pose, told.speed, told.radius, told.giving_way)
            self._pilot.right_of_way.hear(course, self._pilot.clock.now)

    def _on_claim(self, claim: SpotClaim) -> None:
        if claim.simulated != self._simulated:
            return
        self._heard.append(claim)
        if self._mailbox.gate.is_open:
            self._wake()
