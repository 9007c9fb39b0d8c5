"""Films the tours: the map with the routes, beside each robot's camera."""

from functools import partial
from pathlib import Path

from PIL import Image
from sensor_msgs.msg import Image as ImageMessage

from tourguide.model import Pose
from tourguide.world.film import MOST_VIEWS, FrameDrawer, Video
from tourguide.world.staging import CAMERA_RATE
from tourguide_ros import topics
from tourguide_ros.gazebo.watching import PoseWatcher
from tourguide_ros.running import parameter, run


class _VideoNode(PoseWatcher):
    """It films only while some robot is on tour. Until then nothing subscribes, so Gazebo renders no camera."""

    def __init__(self) -> None:
        super().__init__("video")
        self._picture = FrameDrawer(self.venue)
        self._video = Video(Path(parameter(self, "file", "", "The video to write.")))
        self._people: dict[str, Pose] = {}
        self._tour_ids: dict[str, str] = {}
        self._frames, self._due = 0, 0.0

    def on_pose(self, name: str, pose: Pose, height: float, seconds: float) -> None:
        if name not in self.statuses:
            self._people[name] = pose
            if height < -0.5:
                del self._people[name]
            return
        tour, status = self.tour_of(name), self.statuses[name]
        if tour and self._tour_ids.get(name) != tour.tour_id:
            if not self._tour_ids:
                for robot in list(self.statuses)[:MOST_VIEWS]:
                    self.create_subscription(ImageMessage, topics.camera(robot), partial(self._on_view, robot), 1)
            self._tour_ids[name] = tour.tour_id
            self._picture.plan(name, [stop.poi for stop in tour.tour.stops])
        self._picture.move(name, pose)
        self._picture.caption(name, f"{status.phase}: {status.poi}" if status.poi else status.phase)
        if seconds >= self._due and any(map(self.tour_of, self.statuses)):
            self._due = max(self._due + 1 / CAMERA_RATE, seconds - 1)
            self._video.add(self._picture.draw(self._frames / CAMERA_RATE, self._people.values()))
            self._frames += 1

    def close(self) -> None:
        self._video.close()

    def _on_view(self, robot: str, message: ImageMessage) -> None:
        self._picture.see(robot, Image.frombytes("RGB", (message.width, message.height), bytes(message.data)))


def main() -> None:
    """Run the node."""
    run(_VideoNode)


if __name__ == "__main__":
    main()
