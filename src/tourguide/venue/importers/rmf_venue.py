"""A venue and a Nav2 map of each floor, from an Open-RMF building."""

import cmath
import io
import math
import re
from collections.abc import Iterator, Sequence
from itertools import chain, count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import yaml
from PIL import Image, ImageDraw

from tourguide.model import InputError, Pose
from tourguide.venue import limits
from tourguide.venue.faults import too_many
from tourguide.venue.file.documents import Document
from tourguide.venue.importers.rmf import Level, Line, Shaft, read_building
from tourguide.venue.importers.starter import StarterFleet, fitted, place_data, starter_draft, with_exhibits
from tourguide.venue.maps.occupancy import read_map

_RESOLUTION, _WALL, _BORDER = 0.05, 0.1, 1.0
_FREE, _OCCUPIED, _UNKNOWN = 254, 0, 205
_THRESHOLD = 0.5
"""Metres on each side of a cabin's wall that its doorway clears, since a floor's outline seldom meets it exactly."""
_AREA_A_PERSON = 0.6
"""Square metres of a cabin. The robot takes the room of two."""


def import_building(
    document: Document, stem: str, pois: int, fleet: StarterFleet
) -> tuple[dict[str, Any], dict[str, bytes], list[str]]:
    """A venue's data, its maps' files by names that begin with `stem`, and what was left out or moved."""
    levels, shafts = read_building(document)
    warnings = [
        f'The level "{level.name}" has no walls or floors, and is left out.' for level in levels if not _outline(level)
    ]
    if not (levels := [level for level in levels if _outline(level)]):
        raise InputError(f"{document.name}: no level has walls or floors to draw a map from.")
    if models := sum(level.models for level in levels):
        warnings.append(f"The maps lack the {models} furniture models, whose shapes are not in the file.")
    bounds = [_bounds(level, shafts) for level in levels]
    cells = sum(math.ceil((high - low).real * (high - low).imag / _RESOLUTION**2) for low, high in bounds)
    if cells > limits.MAP_CELLS:
        raise InputError(f"{document.name}: {too_many('cells in its maps', cells, limits.MAP_CELLS)} Check its scale.")
    names = _unique([f"{stem}_{re.sub(r'[^A-Za-z0-9_-]+', '_', level.name)}" for level in levels])
    files: dict[str, bytes] = {}
    doors = []
    for level, name, (low, high) in zip(levels, names, bounds, strict=True):
        image = _drawn(level, shafts, low, high)
        files |= _map_files(name, image.transpose(Image.Transpose.FLIP_TOP_BOTTOM), low)
        for door, line in level.doors:
            if _joins_floors(line, image, low):
                doors.append((level.name, door or "door", line))
            else:
                warnings.append(f'The door "{door}" on "{level.name}" lacks floor on one side, and is left out.')

    marks = [(level.name, mark) for level in levels for mark in level.waypoints]
    exhibits, chargers = (
        dict(zip(_unique([m.name or "charger" for _, m in own]), (_pose(m.point, f) for f, m in own), strict=True))
        for own in ([entry for entry in marks if entry[1].is_charger == kind] for kind in (False, True))
    )
    building = {
        "name": document.data.get("name") or document.data.get("building_name"),
        "floors": [{"name": level.name, "map": f"{name}.yaml"} for level, name in zip(levels, names, strict=True)],
        "lifts": list(_lifts(shafts, levels, warnings)),
        "doors": [
            {"name": name, "floor": floor, "from": _xy(line[0]), "to": _xy(line[1]), "wait": 5}
            for name, (floor, _, line) in zip(_unique([door[1] for door in doors]), doors, strict=True)
        ],
        "chargers": [{"name": name, **place_data(pose)} for name, pose in chargers.items()],
    }
    # Tours start where the robots live.
    home = next((pose.floor for pose in (*chargers.values(), *exhibits.values())), levels[0].name)
    with TemporaryDirectory() as trial:
        for name, content in files.items():
            Path(trial, name).write_bytes(content)
        grid = read_map(Path(trial, f"{names[[level.name for level in levels].index(home)]}.yaml"))
        near = [pose for pose in (*chargers.values(), *exhibits.values()) if pose.floor == home]
        try:
            draft = starter_draft(grid, None, Path(trial), pois, fleet, near)
        except InputError:
            raise InputError(f'{document.name}: no robot fits on the level "{home}". Check its scale.') from None
        for place in (draft["start"], *draft["pois"]):
            place["floor"] = home
        draft = with_exhibits(draft | {"map": None} | {key: part for key, part in building.items() if part}, exhibits)
        return fitted(draft, Path(trial), document.name, warnings), files, warnings


def _lifts(shafts: Sequence[Shaft], levels: Sequence[Level], warnings: list[str]) -> Iterator[dict[str, Any]]:
    for shaft in shafts:
        # The robot faces the door, so that it can drive straight out.
        stops = {
            level.name: place_data(_pose(shaft.middle, "", cmath.phase(shaft.turn * _side(shaft, doors[0][0]))))
            for level in levels
            if (doors := shaft.doors.get(level.name))
        }
        if len(stops) < 2:
            warnings.append(f'The lift "{shaft.name}" opens on fewer than two levels, and is left out.')
        else:
            capacity = max(0, int(shaft.size.real * shaft.size.imag / _AREA_A_PERSON) - 2)
            yield {"name": shaft.name, "capacity": capacity, "wait": 30, "ride": 15, "stops": stops}


def _side(shaft: Shaft, door: complex) -> complex:
    """The way out through the cabin's wall that is nearest to a door."""
    if abs(abs(door.real) - shaft.size.real / 2) <= abs(abs(door.imag) - shaft.size.imag / 2):
        return 1 if door.real > 0 else -1
    return 1j if door.imag > 0 else -1j


def _outline(level: Level) -> list[complex]:
    return [point for shape in (*level.walls, *level.floors) for point in shape]


def _bounds(level: Level, shafts: Sequence[Shaft]) -> tuple[complex, complex]:
    cabins = [corner for shaft in shafts if level.name in shaft.doors for corner in _box(shaft, 0, shaft.size)]
    x, y = zip(*((point.real, point.imag) for point in (*_outline(level), *cabins)), strict=True)
    return complex(math.floor(min(x) - _BORDER), math.floor(min(y) - _BORDER)), complex(
        max(x) + _BORDER, max(y) + _BORDER
    )


def _box(shaft: Shaft, middle: complex, size: complex) -> list[complex]:
    corners = (size, -size.conjugate(), -size, size.conjugate())
    return [shaft.middle + shaft.turn * (middle + corner / 2) for corner in corners]


def _drawn(level: Level, shafts: Sequence[Shaft], low: complex, high: complex) -> Image.Image:
    size = (high - low) / _RESOLUTION
    image = Image.new("L", (math.ceil(size.real), math.ceil(size.imag)), _UNKNOWN if level.floors else _FREE)
    pen = ImageDraw.Draw(image)

    def fill(shape: Sequence[complex], grey: int) -> None:
        if len(shape) > 2:
            pen.polygon([((point - low).real / _RESOLUTION, (point - low).imag / _RESOLUTION) for point in shape], grey)

    for shapes, grey in ((level.floors, _FREE), (level.holes, _UNKNOWN)):
        for shape in shapes:
            fill(shape, grey)
    for first, second in (wall for wall in level.walls if wall[0] != wall[1]):
        half = (second - first) / abs(second - first) * _WALL / 3
        fill(
            [first - half * (1 + 1j), second + half * (1 - 1j), second + half * (1 + 1j), first - half * (1 - 1j)],
            _OCCUPIED,
        )
    for shaft in (shaft for shaft in shafts if level.name in shaft.doors):
        fill(_box(shaft, 0, shaft.size + 2 * _WALL * (1 + 1j)), _OCCUPIED)
        fill(_box(shaft, 0, shaft.size), _FREE)
        for door, width in shaft.doors[level.name]:
            if (side := _side(shaft, door)).real:
                fill(
                    _box(shaft, complex(side.real * shaft.size.real / 2, door.imag), complex(2 * _THRESHOLD, width)),
                    _FREE,
                )
            else:
                fill(
                    _box(shaft, complex(door.real, side.imag * shaft.size.imag / 2), complex(width, 2 * _THRESHOLD)),
                    _FREE,
                )
    return image


def _joins_floors(door: Line, image: Image.Image, low: complex) -> bool:
    """Whether a door is an inner one. Tours never go through the others."""
    if abs(door[1] - door[0]) < 2 * _WALL:
        return False
    across = 1j * (door[1] - door[0]) / abs(door[1] - door[0]) * 3 * _WALL
    sides = [((door[0] + door[1]) / 2 + step - low) / _RESOLUTION for step in (across, -across)]
    inside = [(int(p.real), int(p.imag)) for p in sides if 0 <= p.real < image.width and 0 <= p.imag < image.height]
    return [image.getpixel(pixel) for pixel in inside] == [_FREE, _FREE]


def _map_files(name: str, image: Image.Image, low: complex) -> dict[str, bytes]:
    image.save(content := io.BytesIO(), "PNG")
    keys = {"image": f"{name}.png", "mode": "trinary", "resolution": _RESOLUTION, "origin": [low.real, low.imag, 0.0]}
    keys |= {"negate": 0, "occupied_thresh": 0.65, "free_thresh": 0.196}
    text = yaml.safe_dump(keys, sort_keys=False, default_flow_style=None)
    return {f"{name}.png": content.getvalue(), f"{name}.yaml": text.encode()}


def _pose(point: complex, floor: str, yaw: float = 0.0) -> Pose:
    x, y = _xy(point)
    return Pose(x, y, round(yaw, 3), floor)


def _xy(point: complex) -> list[float]:
    return [round(point.real, 3), round(point.imag, 3)]


def _unique(names: Sequence[str]) -> list[str]:
    taken: dict[str, None] = {}
    for name in names:
        spellings = chain([name], (f"{name}_{number}" for number in count(2)))
        taken[next(new for new in spellings if new not in taken)] = None
    return list(taken)
