"""How far the walls are from points on a floor, and how much a robot that stood there would be in the way."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.spatial import KDTree

from tourguide.model.problem import Floats
from tourguide.venue.maps.occupancy import OccupancyMap

_PASSAGE = 3.0
"""A gap narrower than this, in metres, is a doorway, a corridor or an aisle."""
_FURNITURE_AREA = 4.0
"""Square metres. Robots can go round a smaller obstacle on either side."""
_DOORWAY_DEPTH = 1.5
_IN_DOORWAY = 25.0
_MANY_POINTS = 5000


def labelled(mask: NDArray[np.bool_], structure: Floats | None = None) -> NDArray[np.integer[Any]]:
    """A number for each connected part of `mask`, and 0 elsewhere, in the smallest type that will do."""
    for kind in (np.uint8, np.uint16):
        with suppress(RuntimeError):  # There are more parts than the type can count.
            return np.asarray(ndimage.label(mask, structure, output=kind)[0])
    return np.asarray(ndimage.label(mask, structure)[0])


def _workers(points: Floats) -> int:
    """For looking up `points` in a tree: every core, where that pays for starting the threads."""
    return -1 if len(points) > _MANY_POINTS else 1


class Walls:
    """The faces of all that blocks a floor, the map's edge included."""

    def __init__(self, blocked: NDArray[np.bool_], grid: OccupancyMap, radius: float) -> None:
        self._blocked, self._grid, self._radius = blocked, grid, radius
        blocked, resolution = np.pad(blocked, 1, constant_values=True), grid.resolution
        faces = blocked & ~ndimage.binary_erosion(blocked, border_value=1)
        pieces = labelled(blocked, np.ones((3, 3)))
        count = int(pieces.max()) + 1
        cells = sum(np.bincount(strip.ravel(), minlength=count) for strip in np.array_split(pieces, 32))
        self._is_furniture = (np.asarray(cells) * resolution**2 < _FURNITURE_AREA)[pieces[faces]]
        self._faces = KDTree((np.argwhere(faces)[:, ::-1] - 0.5) * resolution + grid.origin)

    def nearest(self, points: Floats) -> Floats:
        """The point of a wall nearest to each of `points`."""
        return self._faces.data[self._faces.query(points, workers=_workers(points))[1]]

    def gaps(self, points: Floats, narrower_than: float) -> tuple[Floats, Floats]:
        """The middles and widths of the narrow gaps between two walls, for points that cover the floor closely."""
        clearance, near = self._faces.query(
            points, distance_upper_bound=narrower_than / 2 + 1e-9, workers=_workers(points)
        )
        hemmed = np.flatnonzero(np.isfinite(clearance) & (clearance > 0))
        hemmed = hemmed[~self._is_furniture[near[hemmed]]]
        wall = self._faces.data[near[hemmed]]
        across = (points[hemmed] - wall) / clearance[hemmed, None]
        widths, step = np.full(len(hemmed), np.inf), self._grid.resolution
        for reach in np.arange(2 * step, narrower_than + step, step)[::-1]:
            cells = np.floor((wall + reach * across - self._grid.origin) / step).astype(np.intp)[:, ::-1]
            inside = np.clip(cells, 0, np.array(self._blocked.shape) - 1)
            hit = self._blocked[tuple(inside.T)] | (inside != cells).any(axis=1)
            widths[hit & (reach > clearance[hemmed])] = reach
        found = np.isfinite(widths)
        wall, across, widths = wall[found], across[found], widths[found]
        middles = wall + across * widths[:, None] / 2
        # In a corner the line meets the other wall aslant, so its middle is nearer to that wall than its end is.
        square = self._faces.query(middles)[0] > 0.92 * widths / 2 - step
        kept = square & ~self._is_furniture[self._faces.query(wall + across * widths[:, None])[1]]
        return middles[kept], widths[kept] - step

    def nuisance(self, points: Floats) -> Floats:
        """For points that cover the floor closely, the metres of walking that it is worth to stand elsewhere."""
        clearance, near = self._faces.query(points, distance_upper_bound=_PASSAGE / 2, workers=_workers(points))
        nuisance: Floats = 10.0 * np.maximum(0.0, self._radius + 0.35 - clearance)

        # In the middle of a passage, the nearest wall has another straight opposite. In a room's corner it has not.
        hemmed = np.flatnonzero(np.isfinite(clearance))
        across = points[hemmed] - self._faces.data[near[hemmed]]
        miss, far = self._faces.query(points[hemmed] + across, distance_upper_bound=0.4)
        found = miss < clearance[hemmed] / 2
        if not found.any():
            return nuisance
        middles, half_width = KDTree(points[hemmed[found]]), clearance[hemmed[found]]
        gaps, which = middles.query(points, workers=_workers(points))
        nuisance += np.maximum(0.0, 1 - gaps / (half_width[which] + 0.2)) * 6.0 / np.maximum(half_width[which], 0.5)

        # A doorway is a passage between two true walls that ends almost at once.
        along = across[found, ::-1] * (1, -1) * (_DOORWAY_DEPTH / half_width[:, None])
        goes_on = np.minimum(middles.query(middles.data + along)[0], middles.query(middles.data - along)[0]) < 0.4
        doors = ~goes_on & ~self._is_furniture[near[hemmed[found]]] & ~self._is_furniture[far[found]]
        if doors.any():
            gaps, which = KDTree(middles.data[doors]).query(points, workers=_workers(points))
            nuisance += _IN_DOORWAY * (gaps < half_width[doors][which] + 0.6)
        return nuisance
