"""An executor whose robot meets another on open floor."""

import math

import pytest

pytest.importorskip("rclpy", reason="ROS is not set up in this shell: run make test")

from nav2_msgs.msg import SpeedLimit
from rclpy.qos import qos_profile_sensor_data

from support.executor_rig import outcomes
from tourguide_msgs.msg import Course
from tourguide_ros import topics


def test_it_tells_its_course_and_slows_for_a_robot_that_comes_at_it_until_that_one_stops(ros, rig):
    robot = rig("bob", speed=0.01)
    limits = ros.listen(SpeedLimit, "/bob/speed_limit", 10)
    courses = ros.listen(Course, topics.COURSES, qos_profile_sensor_data)
    robot.send("a")
    own = ros.wait_for(lambda: courses and courses[-1], "its course")
    assert (own.robot, own.speed, own.giving_way) == ("bob", robot.tour.robot.speed, False)

    ahead = {"x": own.x + 2 * math.cos(own.yaw), "y": own.y + 2 * math.sin(own.yaw), "yaw": own.yaw + math.pi}
    other = Course(robot="ada", speed=0.5, radius=0.22, **ahead)
    publisher = ros.node.create_publisher(Course, topics.COURSES, qos_profile_sensor_data)
    ros.node.create_timer(0.1, lambda: publisher.publish(other))
    ros.wait_for(lambda: limits and 0 < limits[-1].speed_limit < 5, "a crawl")
    other.speed = 0.0
    ros.wait_for(lambda: limits[-1].speed_limit == 0, "the limit to be lifted")
    robot.nav2.speed = 200.0
    assert outcomes(robot.report()) == ["visited"]
