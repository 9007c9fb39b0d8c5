"""Writes a venue's world: floor, walls, exhibits and lights, in the map's frame."""

import xml.etree.ElementTree as ET
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from scipy import ndimage

from tourguide.files import write_atomically
from tourguide.model import InputError, Poi
from tourguide.venue import OccupancyMap, Venue
from tourguide.world import sdf, textures
from tourguide.world.exhibits import Exhibition
from tourguide.world.mesh import Mesh
from tourguide.world.scan import LIDAR_FLAG, add_scan
from tourguide.world.walls import Solids, build_walls

_ASSETS = "tourguide_assets"
_SIGNATURE = " Written by tourguide world, which overwrites this file while this line is in it. "
_LEAST_WALLED = 0.25
_FLOOR_TILE = 2.0  # metres covered by one copy of the floor's texture


@dataclass(frozen=True)
class WorldSummary:
    """What `write_world` made."""

    world: Path
    triangles: int
    exhibits: Mapping[str, str]
    """How each POI is shown: "picture", "sculpture" or "banner". Empty for a scan, which has the real ones."""
    warnings: tuple[str, ...] = ()


def write_world(venue: Venue, folder: Path) -> WorldSummary:
    """Write ``world.sdf`` and all that it needs into `folder`, which may then be moved."""
    if venue.map is None:
        raise InputError(f'{venue.path}: a world is built from a map, and this venue has no "map".')
    path = folder / "world.sdf"
    if folder.exists() and not folder.is_dir():
        raise InputError(f"{folder}: this is a file. A world needs a folder.")
    if path.exists() and _SIGNATURE.encode() not in path.read_bytes():
        raise InputError(f"{path}: this world was not written by tourguide, so it is kept. Choose another folder.")

    root = ET.Element("sdf", version="1.9")
    root.append(ET.Comment(_SIGNATURE))
    world, plan, rng = _empty_world(root), Solids.of(venue.map), np.random.default_rng(0)
    images = {
        "floor": textures.parquet(rng),
        "wall": textures.gallery_wall(rng),
        "marble": textures.marble(rng),
        "coping": textures.plain((70, 72, 78)),
    }
    meshes = {"floor": _floor(plan), "walls": build_walls(plan)}
    exhibits: dict[str, str] = {}
    triangles, warnings = 0, _warnings(venue.map)
    (folder / _ASSETS).mkdir(parents=True, exist_ok=True)
    if venue.scan:
        scan = add_scan(world, venue.scan, venue.map.path, folder, _ASSETS)
        triangles, warnings = scan.triangles, (*warnings, *scan.warnings)
    else:
        exhibition = Exhibition(plan)
        exhibits = {poi.name: exhibition.show(poi, _title(poi, venue.language)) for poi in venue.pois}
        exhibition.fill_bare_walls()
        meshes["exhibits"] = exhibition.mesh
        images |= exhibition.images
    for name, mesh in meshes.items():
        if mesh:
            mesh.write(folder / _ASSETS / f"{name}.obj", images)
            _add_model(world, name, seen=not venue.scan)
    write_atomically(path, sdf.to_text(root))
    return WorldSummary(path, triangles + 2 * sum(map(len, meshes.values())), exhibits, warnings)


def _warnings(grid: OccupancyMap) -> tuple[str, ...]:
    free = grid.cells == 0
    edge = grid.cells[ndimage.binary_dilation(free) & ~free]
    if not edge.size or (walled := float((edge > 0).mean())) >= _LEAST_WALLED:
        return ()
    return (
        f"{grid.path}: only {walled:.0%} of the floor's edge is occupied, and unknown cells get no wall, so robots "
        "may fail to localise. If the map draws its walls in grey, lower its occupied_thresh.",
    )


def _title(poi: Poi, language: str) -> str:
    text = poi.text.get(language)
    return text.title if text and text.title else poi.name.replace("_", " ")


def _empty_world(root: ET.Element) -> ET.Element:
    world = sdf.add(root, "world", name="venue")
    sdf.add(world, "physics", {"max_step_size": sdf.STEP, "real_time_factor": 1}, name="default", type="ignored")
    sdf.ensure_world_systems(world, "ogre2")
    scene = {"ambient": (0.62, 0.6, 0.57, 1), "background": (0.9, 0.89, 0.86, 1), "shadows": False, "grid": False}
    sdf.add(world, "scene", scene)
    # Two lights without shadows reach every wall of any building, at a cost that does not grow with it.
    for name, direction, level in (("key", (-0.5, 0.35, -0.8), 0.4), ("fill", (0.6, -0.6, -0.5), 0.25)):
        light = {"diffuse": (level, level, 0.95 * level, 1), "specular": (0, 0, 0, 1), "direction": direction}
        sdf.add(world, "light", {"cast_shadows": False, **light}, name=name, type="directional")
    return world


def _floor(plan: Solids) -> Mesh:
    rows, columns = np.nonzero(plan.free | plan.solid)
    west, south = plan.point(columns.min(), rows.min())
    east, north = plan.point(columns.max() + 1, rows.max() + 1)
    outline = ((west, south), (east, south), (east, north), (west, north))
    mesh = Mesh()
    mesh.quad("floor", [(x, y, 0.0) for x, y in outline], [(x / _FLOOR_TILE, y / _FLOOR_TILE) for x, y in outline])
    return mesh


def _add_model(world: ET.Element, name: str, *, seen: bool) -> None:
    """Walls that are not `seen` still have a visual, a clear one, since that is what Gazebo's lidars hit."""
    link = sdf.add(sdf.add(world, "model", {"static": True}, name=name), "link", name="link")
    shape = {"mesh": {"uri": f"{_ASSETS}/{name}.obj"}}
    if seen:
        sdf.add(link, "visual", {"geometry": shape}, name="visual")
    elif name == "walls":
        clear = {"transparency": 1, "cast_shadows": False, "visibility_flags": LIDAR_FLAG}
        sdf.add(link, "visual", {"geometry": shape, **clear}, name="visual")
    if name == "walls":
        sdf.add(link, "collision", {"geometry": shape}, name="collision")
    elif name == "floor":
        sdf.add(
            link, "collision", {"geometry": {"plane": {"normal": (0, 0, 1), "size": (2000, 2000)}}}, name="collision"
        )
