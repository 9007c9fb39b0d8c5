"""Checking a tour before a robot takes it."""

import math
from dataclasses import replace

import numpy as np

from tourguide.model import InputError, Itinerary, TourReport
from tourguide.touring.events import Fail
from tourguide.touring.reports import unstarted
from tourguide_msgs.msg import Tour
from tourguide_ros import convert


def read_tour(message: Tour, robot: str) -> Itinerary:
    """The itinerary of a tour that `robot` can drive, or `InputError`."""
    itinerary = convert.itinerary_from_msg(message)
    problem, timing, route = itinerary.problem, itinerary.timing, itinerary.tour.route
    faults = [f'It stops twice at "{poi}".' for poi in dict.fromkeys(route) if route.count(poi) > 1]
    if itinerary.robot.name != robot:
        faults.append(f'It is meant for "{itinerary.robot.name}", not for "{robot}".')
    if itinerary.robot.start is None:
        faults.append("It gives no position for the start.")
    for poi in problem.pois:
        faults += [
            f'"{poi.name}" must follow the unknown "{one}".' for one in poi.after if one not in problem.poi_index
        ]
        if not poi.name or not poi.spots:
            faults.append(f'POI "{poi.name}" needs a name and a position.')
    poses = [
        itinerary.robot.start,
        itinerary.robot.end,
        *(s for poi in problem.pois for s in poi.spots + poi.waiting_spots),
    ]
    if not all(math.isfinite(pose.x + pose.y + pose.yaw) for pose in poses if pose):
        faults.append("One of its positions is not a number.")
    times = (timing.leg_mean, timing.leg_sd, timing.visit_mean, timing.visit_sd)
    if not all(np.all(values >= 0) for values in times) or not np.all(np.isfinite(timing.visit_mean)):
        faults.append("One of its times is negative or not a number.")
    if problem.on_time is not None and not 0 <= problem.on_time < 1:
        faults.append(f"Its on_time is {problem.on_time}, but must be at least 0 and less than 1.")
    if faults:
        raise InputError(*faults)
    return itinerary


def refusal(message: Tour, robot: str, reason: str, *, now: float, simulated: bool) -> TourReport:
    """The report of a tour that could not be started, so that the planner does not wait for it."""
    try:
        team = tuple(map(convert.visitor_from_msg, message.team))
    except InputError:
        team = ()
    names, times = (message.tour_id, message.plan_id, robot), (message.robot.time_limit, message.tour.mean_time)
    report = unstarted(names, times, (stop.poi for stop in message.tour.stops), team, Fail(reason, "bad_tour"))
    return replace(report, started_at=now, simulated=simulated)
