"""How long Nav2 takes between two places, from the way that it would choose and the turns on that way.

Its planner keeps away from walls, so its way is longer than the shortest. Its controller slows in tight bends, and
turns on the spot at both ends. Units are metres, radians and seconds.
"""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra

from tourguide.model import Pose
from tourguide.model.problem import Floats
from tourguide.venue.maps.geometry import Site
from tourguide.venue.maps.roadmap import Indices, Roadmap
from tourguide.venue.maps.ways import Ways

_Points = NDArray[np.complex128]
"""Places or directions, as x + yj."""

# These follow NavFn, the inflation layer and regulated pure pursuit, with the settings of config/nav2.yaml.
_COST_AT_WALL = 4.0
"""What a metre that brushes a wall costs the planner, on top of one in the open."""
_COST_DECAY = 3.0
_LOOKAHEAD = 0.6
_SLOWEST = 0.25
"""Metres a second in the tightest bend."""
_TURNS_WHILE_DRIVING = 0.785
"""The angle to its way at which a robot stops turning on the spot and sets off."""
_YAW_TOLERANCE = 0.25


class Driving(NamedTuple):
    """The settings of Nav2 that differ most between robots."""

    turn_rate: float
    turn_radius: float
    """Below it, speed falls in proportion."""
    clearance: float
    """The distance from walls within which the planner pays extra."""


def driving_delays(site: Site, ways: Ways, radius: float, speed: float, driving: Driving) -> Floats:
    """The seconds that each leg between two places takes beyond its shortest walk at full speed."""
    goals, count = ways.walks.goals, ways.metres.shape[1]
    delays = np.zeros((len(goals), len(goals)))
    on_roadmap: dict[Roadmap, list[int]] = {}
    for index, goal in enumerate(goals):
        if site.reaches(radius, goal) and (roadmap := site.roadmap(radius, goal)):
            on_roadmap.setdefault(roadmap, []).append(index)
    for roadmap, indices in on_roadmap.items():
        among, places = np.ix_(indices, indices), [goals[index] for index in indices]
        delays[among] = np.maximum(_seconds(roadmap, places, speed, driving) - ways.walks.metres[among] / speed, 0.0)
    for origin, goal in np.argwhere(np.isinf(ways.walks.metres[:count, :count])).tolist():
        delays[origin, goal] = sum(delays[walk] for walk in pairwise([origin, *ways.stops(origin, goal), goal]))
    np.fill_diagonal(delays, 0.0)
    return delays[:count, :count]


def _seconds(roadmap: Roadmap, places: Sequence[Pose], speed: float, driving: Driving) -> Floats:
    """[from, to], for the roadmap's own places."""
    graph, points = _weighted(roadmap, driving.clearance), roadmap.nodes @ (1, 1j)
    facing = np.exp(1j * np.array([place.yaw for place in places]))
    columns = []
    for goal, last in zip(roadmap.place_nodes, facing, strict=True):
        following = dijkstra(graph, indices=goal, return_predecessors=True)[1]
        following[goal] = goal
        columns.append(_follow(points, following, roadmap.place_nodes, facing, last, speed, driving))
    return np.column_stack(columns)


def _weighted(roadmap: Roadmap, clearance: float) -> csr_matrix:
    """The roadmap's links at what they cost Nav2's planner."""
    nodes, graph, space = roadmap.nodes, roadmap.graph, roadmap.space
    starts = np.repeat(np.arange(len(nodes)), np.diff(graph.indptr))
    room = np.hypot(*(space.walls.nearest(nodes) - nodes).T)
    extra = _COST_AT_WALL * np.exp(-_COST_DECAY * np.maximum(room - space.radius, 0.0)) * (room < clearance)
    costs = graph.data * (1 + (extra[starts] + extra[graph.indices]) / 2)
    return csr_matrix((costs, graph.indices, graph.indptr), shape=graph.shape)


def _follow(
    points: _Points,
    following: Indices,
    nodes: Indices,
    facing: _Points,
    last: complex,
    speed: float,
    how: Driving,
) -> Floats:
    """Seconds to drive from each of `nodes` to the root of a tree, in straight lines of about one lookahead."""
    seconds, corner, heading = np.zeros(len(nodes)), points[nodes], facing.copy()
    standing = np.ones(len(nodes), dtype=bool)
    while (moving := following[nodes] != nodes).any():
        nodes = following[nodes]
        chord = points[nodes] - corner
        ends = moving & (np.abs(chord) >= np.where(following[nodes] == nodes, _LOOKAHEAD / 2, _LOOKAHEAD))
        metres, turn = np.abs(chord[ends]), np.abs(np.angle(chord[ends] / heading[ends]))
        on_the_spot = np.maximum(turn - _TURNS_WHILE_DRIVING, 0.0) * standing[ends]
        bend = metres / np.maximum(turn - on_the_spot, 1e-9) / max(how.turn_radius, 1e-9)
        seconds[ends] += on_the_spot / how.turn_rate + metres / np.clip(speed * bend, min(speed, _SLOWEST), speed)
        corner[ends], heading[ends], standing[ends] = points[nodes[ends]], chord[ends] / metres, False
    last_turn = np.maximum(np.abs(np.angle(last / heading)) - _YAW_TOLERANCE, 0.0)
    return seconds + np.abs(points[nodes] - corner) / speed + last_turn / how.turn_rate
