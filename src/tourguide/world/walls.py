"""The map's occupied cells as walls and plinths. Lengths are in metres."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from tourguide.venue import OccupancyMap
from tourguide.venue.maps.occupancy import OCCUPIED
from tourguide.world.mesh import Mesh, Pair

Mask = NDArray[np.bool_]

WALL_HEIGHT = 3.0
PLINTH_HEIGHT = 0.9
_WIDEST_PLINTH = 2.5
_MOST_FACES = 8000  # A map with more is drawn with cells twice as wide.


@dataclass(frozen=True, eq=False)
class Solids:
    """What is solid, by [row, column] with row 0 at the bottom."""

    solid: Mask
    free: Mask
    cell: float
    origin: Pair

    @classmethod
    def of(cls, grid: OccupancyMap) -> "Solids":
        """Only occupied cells are solid: a wall along unknown ones would show the lidar what the map lacks."""
        plan = cls(grid.cells == OCCUPIED, grid.cells == 0, grid.resolution, grid.origin)
        if sum(1 for _ in plan.faces(plan.solid)) <= _MOST_FACES:
            return plan
        solid = _halved(plan.solid)
        return cls(solid, _halved(plan.free) & ~solid, 2 * plan.cell, plan.origin)

    @cached_property
    def plinths(self) -> NDArray[np.int32]:
        """A number above 0 for each small free-standing solid, with any unknown cells that it encloses."""
        islands, _ = ndimage.label(~self.free, np.ones((3, 3)))
        sides = [max(span.stop - span.start for span in box) for box in ndimage.find_objects(islands)]
        small = np.array([False, *(side * self.cell <= _WIDEST_PLINTH for side in sides)])
        small[np.r_[islands[0], islands[-1], islands[:, 0], islands[:, -1]]] = False
        return np.where(small[islands] & ndimage.binary_fill_holes(self.solid), islands, 0)

    @cached_property
    def walls(self) -> Mask:
        return self.solid & (self.plinths == 0)

    def point(self, column: float, row: float) -> Pair:
        """The position of a cell's lower left corner."""
        return (self.origin[0] + column * self.cell, self.origin[1] + row * self.cell)

    def index(self, x: float, y: float) -> tuple[int, int] | None:
        """The row and column at a position; None off the map."""
        row, column = math.floor((y - self.origin[1]) / self.cell), math.floor((x - self.origin[0]) / self.cell)
        rows, columns = self.solid.shape
        return (row, column) if 0 <= row < rows and 0 <= column < columns else None

    def first_solid(self, x: float, y: float, heading: float, reach: float) -> tuple[float, tuple[int, int]] | None:
        """The distance to the first solid cell along a ray, and that cell."""
        for distance in np.arange(0, reach, self.cell / 4).tolist():
            cell = self.index(x + distance * math.cos(heading), y + distance * math.sin(heading))
            if cell and self.solid[cell]:
                return distance, cell
        return None

    def faces(self, mask: Mask) -> Iterator[tuple[Pair, Pair]]:
        """Each straight stretch of the outline of `mask`, from left to right as seen from outside."""
        padded = np.pad(mask, 1)
        for row, first, last in _runs(mask & ~padded[:-2, 1:-1]):
            yield self.point(first, row), self.point(last, row)
        for row, first, last in _runs(mask & ~padded[2:, 1:-1]):
            yield self.point(last, row + 1), self.point(first, row + 1)
        for column, first, last in _runs((mask & ~padded[1:-1, :-2]).T):
            yield self.point(column, last), self.point(column, first)
        for column, first, last in _runs((mask & ~padded[1:-1, 2:]).T):
            yield self.point(column + 1, first), self.point(column + 1, last)


def build_walls(plan: Solids) -> Mesh:
    """Everything that a robot can hit or a lidar can see, as one mesh."""
    mesh = Mesh()
    _extrude(mesh, plan, plan.walls, WALL_HEIGHT, "wall", "coping")
    _extrude(mesh, plan, plan.plinths > 0, PLINTH_HEIGHT, "marble", "marble")
    return mesh


def _extrude(mesh: Mesh, plan: Solids, mask: Mask, height: float, side: str, top: str) -> None:
    for left, right in plan.faces(mask):
        # Texture coordinates follow the position, so the pattern carries on from face to face.
        first, last = sum(left) / height, sum(right) / height
        corners = ((*left, 0.0), (*right, 0.0), (*right, height), (*left, height))
        mesh.quad(side, corners, ((first, 0), (last, 0), (last, 1), (first, 1)))
    for bottom, upper, west, east in _rectangles(mask):
        outline = [plan.point(*corner) for corner in ((west, bottom), (east, bottom), (east, upper), (west, upper))]
        mesh.quad(top, [(x, y, height) for x, y in outline], outline)


def _runs(mask: Mask) -> Iterator[tuple[int, int, int]]:
    """The row, first column and end column of each stretch of true cells."""
    rows, columns = np.nonzero(np.diff(mask, axis=1, prepend=False, append=False))
    return zip(rows[::2].tolist(), columns[::2].tolist(), columns[1::2].tolist(), strict=True)


def _rectangles(mask: Mask) -> Iterator[tuple[int, int, int, int]]:
    """Cover `mask` by stacking equal runs: first and end row, first and end column."""
    runs = set(_runs(mask))
    for row, first, last in sorted(runs):
        if (row - 1, first, last) not in runs:
            end = row + 1
            while (end, first, last) in runs:
                end += 1
            yield row, end, first, last


def _halved(mask: Mask) -> Mask:
    even = np.pad(mask, [(0, size % 2) for size in mask.shape])
    return even[::2, ::2] | even[1::2, ::2] | even[::2, 1::2] | even[1::2, 1::2]
