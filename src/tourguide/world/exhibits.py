"""Pictures, sculptures and labels. They have no collision shape and stay above a small robot's lidar."""

import math
import zlib
from typing import Literal

import numpy as np

from tourguide.model import Poi, Pose
from tourguide.world import textures
from tourguide.world.mesh import Mesh, Pair, Panel
from tourguide.world.paintings import painting
from tourguide.world.sculptures import COLOURS, Stand, sculpt
from tourguide.world.walls import Solids

Display = Literal["picture", "sculpture", "banner"]

_REACH = 2.5  # metres from a viewing spot to what is shown there
_PICTURE_WIDTH = 1.2
_SPACING = 2.6  # metres between the pictures that fill bare walls
_SMALLEST_PLINTH = 0.2  # square metres
_MOST_FILLERS = 80
_FILLER_PAINTINGS = 16

_WARES = (((196, 106, 56), (38, 28, 24)), ((232, 236, 240), (36, 66, 148)), ((214, 180, 92), (40, 110, 110)))


class Exhibition:
    """Collects the furnishings of a floor plan as one mesh and its textures."""

    def __init__(self, plan: Solids) -> None:
        self.mesh = Mesh()
        rng = np.random.default_rng(0)
        self.images = {
            "gilt": textures.plain((190, 150, 66)),
            "relief": textures.relief(rng),
            **{name: textures.plain(colour) for name, colour in COLOURS.items()},
            **{f"glaze_{number}": textures.glaze(*ware, rng) for number, ware in enumerate(_WARES)},
        }
        self._plan = plan
        self._hung: list[Panel] = []
        self._taken_plinths: set[int] = set()
        self._shown = 0

    def show(self, poi: Poi, title: str) -> Display:
        """Put a labelled exhibit where the robot faces, or else on a wall nearby, or else overhead."""
        rng = np.random.default_rng(zlib.crc32(poi.name.encode()))
        self._shown += 1
        label, art = f"label_{self._shown}", f"exhibit_{self._shown}"
        self.images[label] = textures.label(title)
        spot = poi.spots[0]
        if self._sculpture(poi, label, rng):
            return "sculpture"
        self.images[art] = painting(rng)
        turns = sorted(np.linspace(-math.pi, math.pi, 16, endpoint=False).tolist(), key=abs)
        for turn in turns:
            wall = self._flat_wall(spot, spot.yaw + turn)
            if wall and self._is_bare(wall):
                self._hang(art, wall, _PICTURE_WIDTH, (1.25, 2.2))
                self.mesh.sheet(label, wall, 1.0, (0.88, 1.13), 0.02)
                return "picture"
        for facing in (spot.yaw, spot.yaw + math.pi):
            banner = Panel(spot.x, spot.y, facing)
            self.mesh.sheet(art, banner, 1.0, (2.3, 3.0), 0.005)
            self.mesh.sheet(label, banner, 1.0, (2.05, 2.3), 0.005)
        return "banner"

    def fill_bare_walls(self) -> None:
        """Hang unlabelled pictures along long walls that face a room, the longest first."""
        rng = np.random.default_rng(0)
        hung = 0
        for left, right in sorted(self._plan.faces(self._plan.walls), key=lambda face: -math.dist(*face)):
            count = int(math.dist(left, right) / _SPACING)
            facing = math.atan2(right[1] - left[1], right[0] - left[0]) - math.pi / 2
            for place in range(count):
                x, y = np.add(left, np.subtract(right, left) * (place + 0.5) / count).tolist()
                wall = Panel(x, y, facing)
                before = self._plan.index(*wall.at(0, 0.6, 0)[:2])
                if hung < _MOST_FILLERS and before and self._plan.free[before] and self._is_bare(wall):
                    art = f"picture_{hung % _FILLER_PAINTINGS}"
                    if art not in self.images:
                        self.images[art] = painting(rng)
                    half = rng.uniform(0.35, 0.55)
                    self._hang(art, wall, rng.uniform(0.8, 1.3), (1.75 - half, 1.75 + half))
                    hung += 1

    def _sculpture(self, poi: Poi, label: str, rng: np.random.Generator) -> bool:
        spot, plan = poi.spots[0], self._plan
        hit = plan.first_solid(spot.x, spot.y, spot.yaw, _REACH)
        number = int(plan.plinths[hit[1]]) if hit else 0
        if not number or number in self._taken_plinths:
            return False
        cells = np.argwhere(plan.plinths == number)[:, ::-1]
        points = (cells + 0.5) * plan.cell + plan.origin
        middle = points.mean(axis=0)
        under_middle = plan.index(*middle)
        if len(cells) * plan.cell**2 < _SMALLEST_PLINTH or not under_middle or plan.plinths[under_middle] != number:
            return False
        self._taken_plinths.add(number)
        front = Panel(float(middle[0]), float(middle[1]), spot.yaw + math.pi)
        cos, sin = math.cos(front.facing), math.sin(front.facing)
        out, right = ((points - middle) @ [[cos, -sin], [sin, cos]]).T
        sculpt(Stand(self.mesh, front, float(np.ptp(right)), rng), poi.name)
        # The label stands off far enough that no corner of the plinth pokes through it.
        self.mesh.sheet(label, front, 0.8, (0.64, 0.84), float(out.max()) + 0.75 * plan.cell)
        return True

    def _flat_wall(self, spot: Pose, heading: float) -> Panel | None:
        """The wall along `heading`, if it is straight for a picture's width and nearly square on."""
        view = Panel(spot.x, spot.y, heading)
        offsets = np.linspace(-0.7, 0.7, 15)
        depths = []
        for offset in offsets.tolist():
            x, y, _ = view.at(offset, 0, 0)
            hit = self._plan.first_solid(x, y, heading, _REACH)
            if not hit or not self._plan.walls[hit[1]]:
                return None
            depths.append(hit[0])
        slope, depth = np.polyfit(offsets, depths, 1)
        bumps = depth + slope * offsets - depths
        if np.ptp(bumps) > 0.1 + self._plan.cell or abs(slope) > 0.7:
            return None
        x, y, _ = view.at(0, float(depth - bumps.max()) - self._plan.cell / 4, 0)
        return Panel(x, y, heading + math.pi - math.atan(slope))

    def _is_bare(self, wall: Panel) -> bool:
        return all(
            math.hypot(wall.x - other.x, wall.y - other.y) > _PICTURE_WIDTH + 0.3
            or math.cos(wall.facing - other.facing) < -0.5
            for other in self._hung
        )

    def _hang(self, art: str, wall: Panel, width: float, heights: Pair) -> None:
        border = 0.07
        self.mesh.slab("gilt", wall, width + 2 * border, (heights[0] - border, heights[1] + border), 0.04)
        self.mesh.sheet(art, wall, width, heights, 0.05)
        self._hung.append(wall)
