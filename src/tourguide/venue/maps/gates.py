"""The doors and passages of one roadmap, and which of them each walk goes through."""

import math
from collections.abc import Sequence

import numpy as np

from tourguide.model.building import Crossing, Door, Pose
from tourguide.model.problem import Floats
from tourguide.venue.maps.free_space import Mask
from tourguide.venue.maps.passages import Zone
from tourguide.venue.maps.roadmap import Indices, Roadmap

DOOR_DEPTH = 1.2
"""Metres from a door at which a robot is clear of its swing."""
_DOOR_SLACK = 0.15
"""Metres by which a door's ends may fall short of its posts."""

Crossings = tuple[Crossing, ...]


class CrossingFinder:
    """What a robot has to wait for on one roadmap."""

    def __init__(self, roadmap: Roadmap, doors: Sequence[Door], zones: Sequence[Zone]) -> None:
        self._roadmap, self._zones = roadmap, zones
        self._doors = [(door, ways) for door in doors if (ways := _through_door(roadmap, door))]
        self._zone_of = np.full(len(roadmap.nodes), -1, dtype=np.intp)
        for number, zone in enumerate(zones):
            self._zone_of[zone.nodes] = number
        self._through: dict[tuple[int, int, int], Crossing] = {}
        self.exits: list[Pose] = [way.exit for _, ways in self._doors for way in ways]
        """Every pose at which a crossing may end."""
        self.exits += [mouth.exit for zone in zones for mouth in zone.mouths]

    def crossed(self, origins: Indices, following: Indices) -> list[Crossings]:
        """What the walk from each origin goes through, given the node that follows each on the way to one goal."""
        found: list[list[tuple[int, Crossing]]] = [[] for _ in origins]
        if self.exits:
            following = np.where(following < 0, np.arange(len(following)), following)
            steps = [origins]
            while not np.array_equal(after := following[steps[-1]], steps[-1]):
                steps.append(after)
            walks = np.column_stack([*steps, steps[-1]])
            self._add_doors(walks, following, found)
            self._add_passages(walks, found)
        return [_without_turning_back(sorted(events, key=lambda event: event[0])) for events in found]

    def _add_doors(self, walks: Indices, following: Indices, found: list[list[tuple[int, Crossing]]]) -> None:
        nodes = np.unique(walks) if self._doors else np.empty(0, dtype=np.intp)
        here, there = self._roadmap.nodes[nodes], self._roadmap.nodes[following[nodes]]
        for door, ways in self._doors:
            for link, forward in zip(*steps_through(door, here, there), strict=True):
                for origin, step in np.argwhere(walks == nodes[link]):
                    found[origin].append((step, ways[0] if forward else ways[1]))

    def _add_passages(self, walks: Indices, found: list[list[tuple[int, Crossing]]]) -> None:
        zones = self._zone_of[walks]
        entered: dict[tuple[int, int], int] = {}
        for origin, step in np.argwhere(zones[:, 1:] != zones[:, :-1]).tolist():
            left, came = int(zones[origin, step]), int(zones[origin, step + 1])
            if (origin, left) in entered:
                began, mouth_of = entered.pop((origin, left)), self._zones[left].mouth_of
                mouths = mouth_of[walks[origin, began]], mouth_of[walks[origin, step + 1]]
                if mouths[0] != mouths[1]:
                    found[origin].append((began, self._passage(left, *mouths)))
            if came >= 0:
                entered[origin, came] = step

    def _passage(self, number: int, first: int, last: int) -> Crossing:
        if (number, first, last) not in self._through:
            zone = self._zones[number]
            entry, way_out = zone.mouths[first].entry, zone.mouths[last].exit
            self._through[number, first, last] = Crossing("passage", zone.passage.name, entry, way_out, first < last)
        return self._through[number, first, last]


def steps_through(door: Door, here: Floats, there: Floats) -> tuple[Indices, Mask]:
    """Which of the straight steps from `here` to `there` go through a door, and whether each of those goes forward."""
    post, along, normal, width = _frame(door)
    before, after = (here - post) @ normal, (there - post) @ normal
    steps = np.flatnonzero((before < 0) != (after < 0))
    shares = before[steps] / (before[steps] - after[steps])
    meets = (here[steps] + (there[steps] - here[steps]) * shares[:, None] - post) @ along
    steps = steps[(meets >= -_DOOR_SLACK) & (meets <= width + _DOOR_SLACK)]
    return steps, before[steps] < 0


def _frame(door: Door) -> tuple[Floats, Floats, Floats, float]:
    """A door's first post, the directions along it and through it, and its width."""
    first, second = (np.array([end.x, end.y]) for end in door.ends)
    width = float(np.hypot(*(second - first)))
    along = (second - first) / width
    return first, along, np.array([-along[1], along[0]]), width


def _through_door(roadmap: Roadmap, door: Door) -> tuple[Crossing, Crossing] | None:
    """The way forward through a door and the way back, or None if the robot does not fit through it."""
    post, along, normal, width = _frame(door)
    sill = (
        post
        + along * width * (0.5 + np.array([0, *(side * n / 20 for n in range(1, 10) for side in (1, -1))]))[:, None]
    )
    sill = sill[roadmap.nodes_at(sill) >= 0]
    if not len(sill):
        return None
    middle = Pose(float(sill[0, 0]), float(sill[0, 1]))
    walks = roadmap.walks_from(middle, 3 * DOOR_DEPTH)
    near = np.flatnonzero(np.isfinite(walks))
    depth = (roadmap.nodes[near] - post) @ normal
    sides = []
    for sign in (-1, 1):
        if not len(own := near[sign * depth > 0]):
            return None
        miss = np.hypot(*(roadmap.nodes[own] - sill[0] - sign * DOOR_DEPTH * normal).T) + 0.3 * walks[own]
        x, y = roadmap.nodes[own[miss.argmin()]].round(3).tolist()
        way_out = Pose(x, y, round(math.atan2(sign * normal[1], sign * normal[0]), 3), roadmap.floor)
        clear = own[walks[own] >= min(DOOR_DEPTH, walks[own].max())]
        sides.append((roadmap.aside(clear, np.abs(walks[clear] - 1.5 * DOOR_DEPTH), way_out), way_out))
    (behind, back), (ahead, through) = sides
    return (
        Crossing("door", door.name, behind, through, True, door.wait),
        Crossing("door", door.name, ahead, back, False, door.wait),
    )


def _without_turning_back(events: list[tuple[int, Crossing]]) -> Crossings:
    """A walk that runs along a door's line may cross it and cross back."""
    kept: list[Crossing] = []
    for _, crossing in events:
        if kept and crossing.kind == kept[-1].kind == "door" and crossing.name == kept[-1].name:
            kept.pop()
        else:
            kept.append(crossing)
    return tuple(kept)
