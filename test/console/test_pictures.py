import io
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
from PIL import Image

pytest.importorskip("segno", reason="the console extra is not installed")

from tourguide.venue import OccupancyMap
from tourguide_console.drawing.pictures import camera_picture, map_picture
from tourguide_console.guards import RequestError

WHITE = (255, 255, 255)


def grid(cells, resolution=1.0, origin=(0.0, 0.0)):
    return OccupancyMap(np.array(cells, dtype=np.int8), resolution, origin, Path("map.yaml"))


def colour_at(picture, x, y):
    png, bounds = picture
    image = Image.open(io.BytesIO(png)).convert("RGB")
    across, down = (x - bounds.left) / (bounds.right - bounds.left), (bounds.top - y) / (bounds.top - bounds.bottom)
    return image.getpixel((int(across * image.width), int(down * image.height)))


def test_the_picture_is_cropped_to_what_was_explored_and_lies_the_right_way_up():
    picture = map_picture(grid([[-1, -1, -1], [-1, 100, 0], [-1, 0, 0]], 0.5, (10, 20)))
    assert dict(picture[1]) == {"left": 10.5, "bottom": 20.5, "right": 11.5, "top": 21.5}
    assert colour_at(picture, 10.75, 20.75) != WHITE
    assert colour_at(picture, 10.75, 21.25) == colour_at(picture, 11.25, 20.75) == WHITE


def test_a_mask_on_another_grid_lands_on_the_right_floor():
    picture = map_picture(grid(np.zeros((6, 6))), grid([[0, 100]], 2.0, (1, 3)))
    masked = {(x, y) for x in range(6) for y in range(6) if colour_at(picture, x + 0.5, y + 0.5) != WHITE}
    assert masked == {(3, 3), (4, 3), (3, 4), (4, 4)}


def test_floor_far_inside_a_keepout_zone_is_left_out():
    mask = np.full((20, 20), 100)
    mask[8:10, 5:7] = 0
    assert dict(map_picture(grid(np.zeros((20, 20))), grid(mask))[1]) == {"left": 3, "bottom": 6, "right": 9, "top": 12}


def test_a_thin_wall_survives_the_shrinking_of_a_large_map():
    cells = np.zeros((10, 7000))
    cells[:, 4001] = 100
    assert colour_at(map_picture(grid(cells)), 4001.5, 5) != WHITE


def test_a_map_with_nothing_explored_is_shown_whole():
    assert dict(map_picture(grid([[-1, -1]]))[1]) == {"left": 0, "bottom": 0, "right": 2, "top": 1}


@pytest.mark.parametrize(("encoding", "red"), [("rgb8", "ff0000"), ("bgr8", "0000ff"), ("bgra8", "0000ffff")])
def test_a_camera_frame_keeps_its_colours_despite_padded_rows(encoding, red):
    row = bytes.fromhex(red) * 8 + bytes(5)
    frame = SimpleNamespace(encoding=encoding, width=8, height=8, step=len(row), data=row * 8)
    assert Image.open(io.BytesIO(camera_picture(frame))).getpixel((4, 7)) == pytest.approx((255, 0, 0), abs=5)


@pytest.mark.parametrize(("encoding", "cause"), [("32FC1", "32FC1"), ("rgb8", "damaged")])
def test_a_frame_that_cannot_be_shown_says_why(encoding, cause):
    with pytest.raises(RequestError, match=cause):
        camera_picture(SimpleNamespace(encoding=encoding, width=8, height=8, step=24, data=b"short"))
