"""Shortest walks across one region of a floor.

The grid is cut into square blocks, and each connected piece of a block becomes a node. So the graph stays small on
any map, yet keeps every gap that the robot fits through and opens none that it does not. Nodes are linked in 32
directions where they see each other, which makes a walk in the open at most 1.3% longer than the straight line.
"""

import math
from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import dijkstra
from scipy.spatial import KDTree

from tourguide.model import Pose
from tourguide.model.problem import Floats
from tourguide.venue.maps.free_space import FreeSpace
from tourguide.venue.maps.sight import in_sight, mended, pulled_taut

Indices = NDArray[np.intp]

_NODES = 25_000
_WIDEST_BLOCK = 0.6
"""Metres. Beyond it, the graph grows with the map so that corners stay sharp."""
_REACH = 3
_DIRECTIONS = [
    (rise, run)
    for rise in range(_REACH + 1)
    for run in range(-_REACH, _REACH + 1)
    if math.gcd(rise, run) == 1 and (rise, run) > (0, 0)
]
_SOURCES_AT_ONCE = 16
_BLOCKS_AT_ONCE = 32
"""Rows of them. A large map is labelled in strips, to save memory."""
_ASIDE = 1.0
"""Metres between a robot that waits and the line of those who come out."""


class Roadmap:
    """A graph over the `region` of a floor, in which `places`, all within it, have nodes of their own."""

    def __init__(self, space: FreeSpace, region: int, places: Sequence[Pose], floor: str = "") -> None:
        self.space, self.floor = space, floor
        inside = space.regions == region
        rows, columns = (np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0))
        inside = inside[rows[0] : rows[-1] + 1, columns[0] : columns[-1] + 1]
        self._corner = np.array([rows[0], columns[0]])
        widest = max(1, int(_WIDEST_BLOCK / space.grid.resolution))
        self._block = min(math.ceil(math.sqrt(np.count_nonzero(inside) / _NODES)), widest)
        self._free = np.pad(inside, [(0, -length % self._block) for length in inside.shape])
        self._node_of = self._pieces()
        centres = self._centres()

        own = self._to_cells(np.array([(place.x, place.y) for place in places]).reshape(-1, 2))
        self._points = np.concatenate([centres, own])
        self.place_nodes = np.arange(len(centres), len(self._points))
        self.graph = self._linked(centres)
        self._tree = lru_cache(maxsize=max(16, 10_000_000 // len(self._points)))(self._next_nodes)

    @cached_property
    def nodes(self) -> Floats:
        """The x and y of each node."""
        return self._to_metres(self._points)

    def nodes_at(self, points: Floats) -> Indices:
        """The node that stands for each x and y, or -1 where the robot cannot be."""
        cells = np.floor(self._to_cells(points)).astype(np.intp)
        inside = ((cells >= 0) & (cells < self._free.shape)).all(axis=1)
        nodes = np.full(len(points), -1, dtype=np.intp)
        nodes[inside] = self._node_of[tuple(cells[inside].T)]
        return nodes

    def trees(self) -> Iterator[tuple[Floats, Indices]]:
        """For each place, the metres to it from each node, and the node that follows each on the way there."""
        for first in range(0, len(self.place_nodes), _SOURCES_AT_ONCE):
            sources = self.place_nodes[first : first + _SOURCES_AT_ONCE]
            yield from zip(*dijkstra(self.graph, indices=sources, return_predecessors=True), strict=True)

    def sees(self, origins: Floats, goals: Floats) -> NDArray[np.bool_]:
        """For each pair of points, whether the robot can drive straight from the one to the other."""
        seen: NDArray[np.bool_] = (self.nodes_at(origins) >= 0) & (self.nodes_at(goals) >= 0)
        seen[seen] = in_sight(self._free, self._to_cells(origins[seen]), self._to_cells(goals[seen]))
        return seen

    def aside(self, nodes: Indices, misses: Floats, way_out: Pose) -> Pose:
        """Where among `nodes` to wait for those who come out at `way_out`. Each is `misses` metres too near or far."""
        offsets = self.nodes[nodes] - (way_out.x, way_out.y)
        beside = offsets @ (-math.sin(way_out.yaw), math.cos(way_out.yaw))
        # Those who wait keep to their own right, which is to the left of those who come out.
        costs = misses + 4 * np.maximum(0, _ASIDE - np.abs(beside)) + 0.2 * (beside < 0)
        costs += 4 * np.maximum(0, _ASIDE - np.hypot(*offsets.T))
        if len(self.place_nodes):
            costs += 4 * np.maximum(0, _ASIDE - KDTree(self.nodes[self.place_nodes]).query(self.nodes[nodes])[0])
        room = np.hypot(*(self.space.walls.nearest(self.nodes[nodes]) - self.nodes[nodes]).T)
        x, y = self.nodes[nodes[(costs + 3 * np.maximum(0, self.space.radius + 0.3 - room)).argmin()]].round(3).tolist()
        return Pose(x, y, round(math.atan2(way_out.y - y, way_out.x - x), 3), self.floor)

    def walks_from(self, pose: Pose, limit: float = math.inf, graph: csr_matrix | None = None) -> Floats:
        """About how many metres each node is from `pose`, which is in the region; infinite beyond `limit`.

        `graph` is a part of the roadmap's own to keep to.
        """
        source = self.nodes_at(np.array([[pose.x, pose.y]]))[0]
        metres: Floats = dijkstra(self.graph if graph is None else graph, indices=source, limit=limit)
        return metres

    def path(self, origin: Pose, goal: Pose) -> Floats:
        """The corners of a shortest collision-free path between two poses in the region."""
        ends = np.array([[origin.x, origin.y], [goal.x, goal.y]])
        first, last = self._to_cells(ends)
        if in_sight(self._free, first[None], last[None])[0]:
            return ends
        node, target = self.nodes_at(ends)
        following, nodes = self._tree(int(target)), [node]
        while nodes[-1] != target:
            nodes.append(following[nodes[-1]])
        points = mended(self._free, np.vstack([first, self._points[nodes], last]), self._block)
        path = self._to_metres(pulled_taut(self._free, pulled_taut(self._free, points)[::-1])[::-1])
        path[[0, -1]] = ends
        return path

    def _next_nodes(self, target: int) -> NDArray[np.int32]:
        following: NDArray[np.int32] = dijkstra(self.graph, indices=target, return_predecessors=True)[1]
        return following

    def _to_cells(self, points: Floats) -> Floats:
        cells: Floats = ((points - self.space.grid.origin) / self.space.grid.resolution)[:, ::-1] - self._corner
        return cells

    def _to_metres(self, cells: Floats) -> Floats:
        points: Floats = (cells + self._corner)[:, ::-1] * self.space.grid.resolution + self.space.grid.origin
        return points

    def _pieces(self) -> NDArray[np.int32]:
        """Each cell's node, or -1."""
        block, (rows, columns) = self._block, self._free.shape
        pieces, count, height = np.empty((rows, columns), np.int32), 0, block * _BLOCKS_AT_ONCE
        for top in range(0, rows, height):
            strip = self._free[top : top + height]
            # A blocked seam after each block keeps its pieces apart from its neighbours'.
            seamed = np.pad(strip.reshape(len(strip) // block, block, -1, block), [(0, 0), (0, 1), (0, 0), (0, 1)])
            labels, found = ndimage.label(seamed.reshape(len(seamed) * (block + 1), -1))
            labels = labels.reshape(seamed.shape)[:, :block, :, :block].reshape(strip.shape)
            pieces[top : top + height], count = np.where(strip, labels + (count - 1), -1), count + found
        return pieces

    def _centres(self) -> Floats:
        """For each piece, the cell nearest to the middle of its block."""
        block = self._block
        centres = np.empty((self._node_of.max() + 1, 2))
        for row, column in sorted(np.ndindex(block, block), key=lambda cell: -math.dist(cell, (block // 2,) * 2)):
            nodes = self._node_of[row::block, column::block]
            centres[nodes[nodes >= 0]] = np.argwhere(nodes >= 0) * block + (row + 0.5, column + 0.5)
        return centres

    def _linked(self, centres: Floats) -> csr_matrix:
        touching, (clear, doubtful) = self._touching(), self._neighbours(centres)
        own = self._points[self.place_nodes]
        under = np.column_stack([self.place_nodes, self._node_of[tuple(own.astype(np.intp).T)]])
        _, nearest = KDTree(self._points).query(own, k=list(range(2, 66)), distance_upper_bound=5 * self._block)
        around = np.column_stack([np.repeat(self.place_nodes, nearest.shape[1]), nearest.ravel()])
        around = around[around[:, 1] < len(self._points)]
        around, doubtful = (pairs[in_sight(self._free, *self._points[pairs.T])] for pairs in (around, doubtful))
        clear = np.concatenate([clear, doubtful])
        graph = self._graph_of(clear, np.hypot(*(self._points[clear[:, 0]] - self._points[clear[:, 1]]).T))

        others = np.concatenate([around, touching, under])
        offsets = np.abs(self._points[others[:, 0]] - self._points[others[:, 1]])
        # Pieces that touch are joined even if a corner hides one from the other; the walk then goes round it.
        lengths = np.where(np.arange(len(others)) < len(around), np.hypot(*offsets.T), offsets.sum(axis=1))
        _, new = np.unique(others.min(axis=1) * len(self._points) + others.max(axis=1), return_index=True)
        if len(new):
            new = new[np.ravel(graph[others[new, 0], others[new, 1]]) == 0]
        return graph + self._graph_of(others[new], lengths[new])

    def _graph_of(self, links: Indices, cells: Floats) -> csr_matrix:
        """Both ways along each of `links`, which are so many `cells` long."""
        ends, size = np.concatenate([links, links[:, ::-1]]).astype(np.int32), len(self._points)
        metres = np.tile(cells * self.space.grid.resolution + 1e-9, 2)
        return csr_matrix((metres, (ends[:, 0], ends[:, 1])), shape=(size, size))

    def _touching(self) -> Indices:
        """Pairs of pieces that share a side of a cell."""
        block, pairs = self._block, []
        for nodes in (self._node_of, self._node_of.T):
            before, after = nodes[block - 1 : -1 : block], nodes[block::block]
            fresh = (before >= 0) & (after >= 0)
            fresh[:, 1:] &= (before[:, 1:] != before[:, :-1]) | (after[:, 1:] != after[:, :-1])
            pairs.append(np.column_stack([before[fresh], after[fresh]]))
        return np.concatenate(pairs).astype(np.intp)

    def _neighbours(self, centres: Floats) -> tuple[Indices, Indices]:
        """Pairs of nodes in each direction: those with only open floor around them, and those still to be tested."""
        block = self._block
        whole = self._free.reshape(len(self._free) // block, block, -1, block).all(axis=(1, 3))
        rows, columns = (centres // block).astype(np.intp).T
        in_block = np.full(np.add(whole.shape, 2 * _REACH), -1, dtype=np.intp)
        in_block[rows + _REACH, columns + _REACH] = np.arange(len(centres))
        room = ndimage.distance_transform_cdt(np.pad(whole, 1))[rows + 1, columns + 1]
        clear, doubtful = [], []
        for rise, run in _DIRECTIONS:
            others = in_block[rows + _REACH + rise, columns + _REACH + run]
            pairs = np.column_stack([np.flatnonzero(others >= 0), others[others >= 0]])
            in_open = room[pairs].max(axis=1) > max(rise, abs(run))
            clear.append(pairs[in_open])
            doubtful.append(pairs[~in_open])
        return np.concatenate(clear), np.concatenate(doubtful)
