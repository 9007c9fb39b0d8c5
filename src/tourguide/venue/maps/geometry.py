"""A venue's geometry for robots of any size: free space, distances and paths, each worked out when first needed."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import pairwise

import numpy as np

from tourguide.model.building import Building, Passage, Pose
from tourguide.model.problem import Floats
from tourguide.polylines import length
from tourguide.venue.maps.free_space import FreeSpace
from tourguide.venue.maps.gates import DOOR_DEPTH, CrossingFinder, Crossings
from tourguide.venue.maps.occupancy import OccupancyMap
from tourguide.venue.maps.passages import Zone, find_zones
from tourguide.venue.maps.roadmap import Roadmap
from tourguide.venue.maps.ways import Walks, Ways, rides_of

_STRAY = 1.0
"""Metres that a robot may have strayed from free space and still find its way."""
_AROUND_PLACES, _AROUND_LIFTS = 1.5, 3.0
"""Metres within which no passage is found, since robots must be able to stand there."""

Region = tuple[str, int]
"""A floor, and a connected part of its free space."""


@dataclass(frozen=True, eq=False)
class FloorMaps:
    """A floor's Nav2 map and keepout mask."""

    map: OccupancyMap
    keepout: OccupancyMap | None = None


@dataclass(frozen=True)
class SiteContents:
    """What stands on a site's floors."""

    start: Pose | None
    places: Sequence[Pose]
    """Those between which distances are wanted."""
    spots: Sequence[Pose]
    """Every pose at which the file lets a robot stand."""
    building: Building
    """With the passages that the file names, and as yet no crossings."""
    passage_width: float
    radius: float
    """The largest robot's, for which passages are found."""
    speed: float
    """Weighs a longer walk against a slower lift."""


class Site:
    """The maps of a venue's floors, by name. A venue without `floors` has one, with the empty name."""

    def __init__(self, floors: Mapping[str, FloorMaps], layout: SiteContents) -> None:
        self.floors, self.layout = floors, layout
        self._stops = [(lift, stop) for lift in layout.building.lifts for stop in lift.stops.values()]
        self._goals = [*layout.places, *(stop for _, stop in self._stops)]
        self.space, self.reached = cache(self._space), cache(self._reached)
        self.ways, self._walks = cache(self._ways), cache(self._new_walks)
        self._roadmap_of, self._zones = cache(self._new_roadmap), cache(self._new_zones)

    def floor_of(self, pose: Pose) -> str:
        """The floor of `pose`. One that names none is taken to be on the start's."""
        start = self.layout.start
        return pose.floor if pose.floor in self.floors else start.floor if start else next(iter(self.floors))

    def region_at(self, radius: float, pose: Pose) -> Region | None:
        """Where a robot stands at `pose`, or None if it cannot stand there."""
        number = self.space(radius, floor := self.floor_of(pose)).region_at(pose)
        return (floor, number) if number else None

    def roadmap(self, radius: float, pose: Pose) -> Roadmap | None:
        """The graph of all that a robot walks to from `pose`, or None if it cannot stand there."""
        return self._roadmap_of(radius, region) if (region := self.region_at(radius, pose)) else None

    def reaches(self, radius: float, pose: Pose) -> bool:
        """Whether a robot gets from the start to `pose`."""
        return self.region_at(radius, pose) in self.reached(radius)

    def passages(self) -> list[Passage]:
        """The passages that the file names, and those found on the maps."""
        return [zone.passage for region in self.reached(self.layout.radius) for zone in self._zones(region)]

    def extent(self, radius: float, floor: str) -> tuple[float, float, float, float] | None:
        """The left, right, bottom and top of all that a robot reaches on a floor."""
        nodes = [self._roadmap_of(radius, region).nodes for region in self.reached(radius) if region[0] == floor]
        if not nodes:
            return None
        x, y = np.concatenate(nodes).T
        return x.min(), x.max(), y.min(), y.max()

    def path(self, radius: float, origin: Pose, goal: Pose) -> Floats | None:
        """The corners of a shortest collision-free path on one floor, or None if there is none."""
        region = self.region_at(radius, goal)
        if region is None or self.floor_of(origin) != region[0]:
            return None
        space = self.space(radius, region[0])
        if space.region_at(origin) == region[1]:
            return self._roadmap_of(radius, region).path(origin, goal)
        rejoin = None if space.region_at(origin) else space.nearest(origin, region[1], radius + _STRAY)
        if rejoin is None:
            return None
        return np.vstack([(origin.x, origin.y), self._roadmap_of(radius, region).path(rejoin, goal)])

    def paths(self, radius: float, origin: Pose, goal: Pose, closed: frozenset[str]) -> list[tuple[str, Floats]]:
        """A way as one path for each floor that it is walked on, or nothing if there is none."""

        def metres(here: Pose, there: Pose) -> float:
            return math.inf if (path := self.path(radius, here, there)) is None else length(path)

        if (direct := self.path(radius, origin, goal)) is not None or not self._stops:
            return [] if direct is None else [(self.floor_of(goal), direct)]
        ways = self.ways(radius, closed)
        near, far = np.array([(metres(origin, stop), metres(stop, goal)) for _, stop in self._stops]).T
        if not (stops := ways.stops_for(near, far)):
            return []
        between = [(self._goals[a], self._goals[b]) for a, b in pairwise(stops) if not ways.is_ride(a, b)]
        walks = [(origin, self._goals[stops[0]]), *between, (self._goals[stops[-1]], goal)]
        return [(self.floor_of(b), path) for a, b in walks if (path := self.path(radius, a, b)) is not None]

    def _space(self, radius: float, floor: str) -> FreeSpace:
        return FreeSpace(self.floors[floor].map, self.floors[floor].keepout, radius)

    def _reached(self, radius: float, start: Region | None = None) -> list[Region]:
        """The regions that a robot gets to from the start, by any lifts."""
        start = start or (self.region_at(radius, self.layout.start) if self.layout.start else None)
        regions = [start] if start else []
        for region in regions:
            for lift in self.layout.building.lifts:
                served = [self.region_at(radius, stop) for stop in lift.stops.values()]
                regions += [other for other in served if other and other not in regions] if region in served else []
        return regions

    def _new_roadmap(self, radius: float, region: Region) -> Roadmap:
        own = [goal for goal in self._goals if self.region_at(radius, goal) == region]
        return Roadmap(self.space(radius, region[0]), region[1], own, region[0])

    def _new_zones(self, region: Region) -> list[Zone]:
        layout, floor = self.layout, region[0]
        clear = [(pose.x, pose.y, _AROUND_PLACES) for pose in layout.spots if pose.floor == floor]
        clear += [(stop.x, stop.y, _AROUND_LIFTS) for _, stop in self._stops if stop.floor == floor]
        for first, second in (door.ends for door in layout.building.doors if door.ends[0].floor == floor):
            reach = math.dist((first.x, first.y), (second.x, second.y)) / 2 + DOOR_DEPTH
            clear.append(((first.x + second.x) / 2, (first.y + second.y) / 2, reach))
        named = [passage for passage in layout.building.passages if passage.ends[0].floor == floor]
        return find_zones(self._roadmap_of(layout.radius, region), named, layout.passage_width, np.array(clear))

    def _ways(self, radius: float, closed: frozenset[str]) -> Ways:
        return Ways(self._walks(radius), len(self.layout.places), self.layout.speed, closed)

    def _new_walks(self, radius: float) -> Walks:
        building, count = self.layout.building, len(self.layout.places)
        roadmaps = {region: self._roadmap_of(radius, region) for region in self.reached(radius)}
        gates = {
            region: CrossingFinder(
                roadmap,
                [door for door in building.doors if door.ends[0].floor == region[0]],
                self._zones(region) if radius == self.layout.radius else [],
            )
            for region, roadmap in roadmaps.items()
        }
        rides = {}
        for lift in building.lifts:
            index = {stop.floor: count + n for n, (owner, stop) in enumerate(self._stops) if owner is lift}
            served = {
                stop.floor: roadmaps[at]
                for stop in lift.stops.values()
                if (at := self.region_at(radius, stop)) in roadmaps
            }
            for (here, there), ride in rides_of(lift, list(self.floors), served).items():
                rides[index[here], index[there]] = ride
        exits = [*(pose for gate in gates.values() for pose in gate.exits), *(ride.exit for ride in rides.values())]
        origins = [*self._goals, *dict.fromkeys(exits)]
        regions = [self.region_at(radius, pose) for pose in origins]
        metres = np.full((len(origins), len(self._goals)), np.inf)
        crossed: dict[tuple[int, int], Crossings] = {}
        for region, roadmap in roadmaps.items():
            rows = [row for row, own in enumerate(regions) if own == region]
            goals = rows[: len(roadmap.place_nodes)]
            beyond = np.array([(origins[row].x, origins[row].y) for row in rows[len(goals) :]]).reshape(-1, 2)
            nodes = np.concatenate([roadmap.place_nodes, roadmap.nodes_at(beyond)])
            for goal, (walks, following) in zip(goals, roadmap.trees(), strict=True):
                metres[rows, goal] = walks[nodes].round(3)
                through = gates[region].crossed(nodes, following)
                crossed.update(((row, goal), found) for row, found in zip(rows, through, strict=True) if found)
        square = metres[: len(self._goals)]
        np.minimum(square, square.T.copy(), out=square)
        np.fill_diagonal(square, 0.0)
        return Walks(self._goals, origins, metres, crossed, rides)
