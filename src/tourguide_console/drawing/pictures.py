"""Maps, camera frames and QR codes, as files that a browser shows."""

import io
import math
from collections.abc import Sequence

import numpy as np
import segno
from numpy.typing import NDArray
from PIL import Image

from tourguide.model import Pose
from tourguide.venue import OccupancyMap
from tourguide.venue.maps.free_space import kept_out
from tourguide_console.guards import RequestError
from tourguide_console.link import Frame
from tourguide_console.views.venue import Bounds

_UNKNOWN, _FLOOR, _KEEPOUT, _WALL = range(4)
_PALETTE = bytes.fromhex("f6f4ef ffffff f1dfd6 949d99")
_MARGIN = 2.0
"""Metres shown around the usable floor."""
_LARGEST_SIDE = 3000
_SHARP_SIDE = 1500
_CAMERA_SIDE = 640
_ENCODINGS = {
    "rgb8": ("RGB", "RGB"),
    "bgr8": ("RGB", "BGR"),
    "rgba8": ("RGB", "RGBX"),
    "bgra8": ("RGB", "BGRX"),
    "mono8": ("L", "L"),
}


def map_picture(floor: OccupancyMap, keepout: OccupancyMap | None = None) -> tuple[bytes, Bounds]:
    """A PNG of the part of a map where robots may go, and the floor that it covers."""
    kinds = np.full(floor.cells.shape, _FLOOR, dtype=np.uint8)
    kinds[kept_out(floor, keepout)] = _KEEPOUT
    kinds[floor.cells < 0] = _UNKNOWN
    kinds[floor.cells == 100] = _WALL
    near = np.zeros(kinds.shape, dtype=bool)
    near[_box_around(kinds == _FLOOR, round(_MARGIN / floor.resolution))] = True
    rows, columns = _box_around(near & (kinds != _UNKNOWN), 0)
    kinds = kinds[rows, columns]
    left, bottom = floor.origin[0] + columns.start * floor.resolution, floor.origin[1] + rows.start * floor.resolution

    # A large map shrinks without losing thin walls, and a small one grows so that a browser does not blur it.
    step = math.ceil(max(kinds.shape) / _LARGEST_SIDE)
    for axis in (0, 1):
        kinds = np.maximum.reduceat(kinds, np.arange(0, kinds.shape[axis], step), axis)
    height, width = (side * step * floor.resolution for side in kinds.shape)
    growth = max(1, _SHARP_SIDE // max(kinds.shape))
    image = Image.fromarray(kinds[::-1].repeat(growth, 0).repeat(growth, 1))
    image.putpalette(_PALETTE)
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue(), Bounds(left=left, bottom=bottom, right=left + width, top=bottom + height)


def _box_around(cells: NDArray[np.bool_], margin: int) -> tuple[slice, slice]:
    """The rows and columns within `margin` of those that hold a true cell; all of them if there is none."""
    if not cells.any():
        return slice(0, None), slice(0, None)
    rows, columns = (np.flatnonzero(cells.any(axis)) for axis in (1, 0))
    first_row, first_column = max(0, rows[0] - margin), max(0, columns[0] - margin)
    return slice(first_row, rows[-1] + 1 + margin), slice(first_column, columns[-1] + 1 + margin)


def bounds_around(poses: Sequence[Pose]) -> Bounds | None:
    """A rectangle with some room around the poses, if there are any."""
    if not poses:
        return None
    xs, ys = [pose.x for pose in poses], [pose.y for pose in poses]
    room = max(2.0, 0.05 * (max(xs) - min(xs)), 0.05 * (max(ys) - min(ys)))
    return Bounds(left=min(xs) - room, bottom=min(ys) - room, right=max(xs) + room, top=max(ys) + room)


def camera_picture(frame: Frame) -> bytes:
    """A camera's frame as a small JPEG."""
    if frame.encoding not in _ENCODINGS:
        raise RequestError(502, f'The camera sends "{frame.encoding}", but the console shows {", ".join(_ENCODINGS)}.')
    mode, layout = _ENCODINGS[frame.encoding]
    file = io.BytesIO()
    try:
        image = Image.frombytes(mode, (frame.width, frame.height), bytes(frame.data), "raw", layout, frame.step)
        image.thumbnail((_CAMERA_SIDE, _CAMERA_SIDE))
        image.save(file, "JPEG", quality=80)
    except ValueError as error:
        raise RequestError(502, f"The camera sent a damaged frame: {error}.") from None
    return file.getvalue()


def qr_code(address: str) -> bytes:
    """An SVG that scales to any size."""
    file = io.BytesIO()
    segno.make_qr(address, error="m").save(file, kind="svg", omitsize=True, light="#fff")
    return file.getvalue()
