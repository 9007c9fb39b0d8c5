cmake_minimum_required(VERSION 3.16)
project(nav2_msgs)

set(dependencies action_msgs builtin_interfaces geometry_msgs nav_msgs std_msgs)
include(../interfaces.cmake)
