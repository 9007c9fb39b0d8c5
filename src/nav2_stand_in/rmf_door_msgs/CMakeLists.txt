cmake_minimum_required(VERSION 3.16)
project(rmf_door_msgs)

set(dependencies builtin_interfaces)
include(../interfaces.cmake)
