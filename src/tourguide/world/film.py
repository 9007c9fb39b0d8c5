"""A run as a video: the map with the routes, beside what each robot sees."""

import io
import math
import shutil
import subprocess
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from pathlib import Path

from matplotlib import font_manager
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PIL import Image, ImageDraw, ImageFont

from tourguide.model import InputError, Pose
from tourguide.plot import draw_venue, robot_style, style
from tourguide.venue import Venue
from tourguide.world.mesh import Pair
from tourguide.world.staging import CAMERA_RATE, CAMERA_SIZE, start_of

VIDEO_SUFFIXES = (".mp4", ".mkv", ".webm")
MOST_VIEWS = 9

_HEIGHT = 720
_SPEED_UP = 4


@dataclass
class _Track:
    planned: list[Pair] = field(default_factory=list)
    driven: list[Pair] = field(default_factory=list)
    pose: Pose | None = None
    view: Image.Image | None = None
    caption: str = ""


class FrameDrawer:
    """Collects what happens, and draws it on request."""

    def __init__(self, venue: Venue) -> None:
        assert venue.map is not None
        self._venue, self._tracks = venue, {robot.name: _Track() for robot in venue.robots}
        left, right, bottom, top = venue.map.extent
        width = 2 * round(_HEIGHT * min(1.5, max(0.7, (right - left) / (top - bottom))) / 2)
        figure = Figure((width / 100, _HEIGHT / 100), dpi=100)
        canvas, axes = FigureCanvasAgg(figure), figure.add_axes((0.01, 0.01, 0.98, 0.98))
        draw_venue(axes, venue)
        axes.set_axis_off()
        canvas.draw()
        self._to_pixels = axes.transData
        self._map = Image.frombytes("RGBA", (width, _HEIGHT), bytes(canvas.buffer_rgba())).convert("RGB")
        self._font = ImageFont.truetype(font_manager.findfont("DejaVu Sans"), 14)
        self.size = (width + CAMERA_SIZE[0] * math.ceil(min(len(self._tracks), MOST_VIEWS) / 3), _HEIGHT)

    def plan(self, name: str, stops: Sequence[str]) -> None:
        """Begin a robot's tour of the POIs `stops`."""
        robot = next(robot for robot in self._venue.robots if robot.name == name)
        spots = {poi.name: poi.spots[0] for poi in self._venue.pois}
        start = start_of(self._venue, robot)
        places = [start, *(spots[stop] for stop in stops if stop in spots), robot.end or start]
        legs = (self._venue.path_between(robot, *ends) for ends in pairwise(places))
        self._tracks[name].planned = [self._pixel(x, y) for leg in legs if leg is not None for x, y in leg]
        self._tracks[name].driven = []

    def move(self, name: str, pose: Pose) -> None:
        track, pixel = self._tracks[name], self._pixel(pose.x, pose.y)
        track.pose = pose
        if not track.driven or math.dist(track.driven[-1], pixel) > 2:
            track.driven.append(pixel)

    def see(self, name: str, view: Image.Image) -> None:
        self._tracks[name].view = view

    def caption(self, name: str, text: str) -> None:
        self._tracks[name].caption = text

    def draw(self, seconds: float, people: Iterable[Pose]) -> Image.Image:
        """Planned routes are pale, and driven ones bold."""
        frame = Image.new("RGB", self.size, style.PAPER)
        frame.paste(self._map)
        pen = ImageDraw.Draw(frame, "RGBA")
        colours: Mapping[str, str] = {name: robot_style(number).colour for number, name in enumerate(self._tracks)}
        for name, track in self._tracks.items():
            pen.line(track.planned, colours[name] + "48", 5)
            pen.line(track.driven, colours[name], 3, joint="curve")
        for person in people:
            x, y = self._pixel(person.x, person.y)
            pen.ellipse((x - 4, y - 4, x + 4, y + 4), style.FAINT, style.PAPER)
        for number, (name, track) in enumerate(self._tracks.items()):
            if track.pose:
                (x, y), yaw = self._pixel(track.pose.x, track.pose.y), track.pose.yaw
                tips = ((13, yaw), (10, yaw + 2.4), (10, yaw - 2.4))
                pen.polygon([(x + r * math.cos(a), y - r * math.sin(a)) for r, a in tips], colours[name], style.INK)
            if number < MOST_VIEWS:
                left, top = self._map.width + number // 3 * CAMERA_SIZE[0], number % 3 * CAMERA_SIZE[1]
                if track.view:
                    frame.paste(track.view, (left, top))
                pen.rectangle((left, top, left + CAMERA_SIZE[0] - 1, top + 21), colours[name])
                pen.text((left + 6, top + 2), f"{name}  {track.caption}"[:38], style.PAPER, self._font)
        pen.text((8, _HEIGHT - 22), f"{int(seconds) // 60}:{int(seconds) % 60:02}", style.INK, self._font)
        return frame

    def _pixel(self, x: float, y: float) -> Pair:
        right, up = self._to_pixels.transform((x, y))
        return (float(right), _HEIGHT - float(up))


def check_video(path: Path) -> None:
    """Raise `InputError` unless a video can be saved at `path`."""
    if path.suffix.lower() not in VIDEO_SUFFIXES:
        raise InputError(f"{path}: a video's name must end in {', '.join(VIDEO_SUFFIXES)}.")
    if path.exists():
        raise InputError(f"{path}: the file exists. Move it, or choose another name for the video.")
    if not path.parent.is_dir():
        raise InputError(f"{path}: there is no folder {path.parent}.")
    if not shutil.which("ffmpeg"):
        raise InputError("Saving a video needs ffmpeg. Install it with: sudo apt install ffmpeg")


class Video:
    """A file that ffmpeg writes, one frame for each of the cameras', played faster than life."""

    def __init__(self, path: Path) -> None:
        check_video(path)
        source = ["-f", "image2pipe", "-c:v", "ppm", "-framerate", str(CAMERA_RATE * _SPEED_UP), "-i", "-"]
        quick = ["-deadline", "realtime"] if path.suffix.lower() == ".webm" else ["-preset", "veryfast"]
        command = ["ffmpeg", "-v", "error", "-n", *source, "-pix_fmt", "yuv420p", *quick, str(path.resolve())]
        # In its own session Ctrl-C does not reach it, and it ends the file properly once its input closes.
        self._encoder = subprocess.Popen(command, stdin=subprocess.PIPE, start_new_session=True)

    def add(self, frame: Image.Image) -> None:
        assert self._encoder.stdin is not None
        frame.save(encoded := io.BytesIO(), "PPM")
        self._encoder.stdin.write(encoded.getvalue())

    def close(self) -> None:
        self._encoder.communicate()
