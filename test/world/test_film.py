import shutil
import subprocess

import numpy as np
import pytest
from PIL import Image, ImageColor

from support.floor_plans import furnished_venue
from tourguide.model import InputError, Pose
from tourguide.plot import robot_style
from tourguide.world.film import FrameDrawer, Video


@pytest.mark.skipif(not shutil.which("ffmpeg"), reason="videos need ffmpeg")
def test_a_video_shows_a_robots_track_beside_its_view_and_is_never_overwritten(tmp_path):
    picture, video = FrameDrawer(furnished_venue(tmp_path, robots=2)), Video(tmp_path / "run.mp4")
    picture.plan("robot2", ["portraits"])
    picture.see("robot2", Image.new("RGB", (320, 240), (20, 200, 20)))
    for x in range(4):
        picture.move("robot2", Pose(x, 8))
        video.add(picture.draw(x, [Pose(0, 5)]))
    video.close()

    decode = ["ffmpeg", "-v", "error", "-i", tmp_path / "run.mp4", "-f", "rawvideo", "-pix_fmt", "rgb24", "-"]
    frames = np.frombuffer(subprocess.check_output(decode), np.uint8).reshape(4, *picture.size[::-1], 3).astype(int)
    assert frames[-1, 400, -100] == pytest.approx((20, 200, 20), abs=8)
    painted = (np.abs(frames[:, :, :-320] - ImageColor.getrgb(robot_style(1).colour)).max(axis=3) < 50).sum(axis=(1, 2))
    assert (np.diff(painted) > 50).all()
    with pytest.raises(InputError, match="the file exists"):
        Video(tmp_path / "run.mp4")
