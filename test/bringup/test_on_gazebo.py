"""Tours on lidar and odometry, through upstream Gazebo, ros_gz_bridge and Nav2 with AMCL."""

import itertools
import math
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest
import yaml

from support.gazebo import rerun_sealed, sealed
from support.launching import launch, needs, ros2
from support.scans import scan_of
from tourguide.history import TourLog
from tourguide.touring import TourSettings
from tourguide.venue import load_venue, museum_path
from tourguide.venue.importers.scan import map_scan

pytestmark = [
    pytest.mark.upstream,
    pytest.mark.timeout(5400),
    needs("ros_gz_bridge", "nav2_minimal_tb3_sim", "nav2_amcl", "nav2_bt_navigator", "robot_state_publisher", "xacro"),
]

SLOW = 4800.0

# One team goes round the west wing, one meets it coming the other way, and one crosses both to the east wing.
WISHES = {
    "Ann": ["tablets", "vases", "fossils", "dinosaur", "bronzes"],
    "Ben": ["building_model", "statue", "butterflies", "minerals", "mummy"],
    "Cy": ["mosaic", "masks", "portraits", "tapestry", "steam_engine"],
}


def short_visits(folder, robots, starts=(), capacity=1, **changes):
    document = yaml.safe_load(museum_path().read_text())
    document["map"] = str(museum_path().parent / document["map"])
    document |= changes
    document["robots"] = [{**robot, "capacity": capacity} for robot in document["robots"][:robots]]
    for robot, start in zip(document["robots"], starts, strict=False):
        robot["start"] = robot["end"] = dict(zip(("x", "y", "yaw"), start, strict=True))
    for poi in document["pois"]:
        poi["visit"] = 3
        poi.pop("visit_sd", None)
    (folder / "venue.yaml").write_text(yaml.safe_dump(document))
    return load_venue(folder / "venue.yaml")


def gazebo(folder, venue, wishes, **arguments):
    """Start everything, and the tours once it is up. Two cores suffice, at a slow clock."""
    lines = [f"{name},{';'.join(requests)}" for name, requests in wishes.items()]
    (folder / "visitors.csv").write_text("\n".join(["name,requests", *lines]))
    (folder / "params.yaml").write_text("executor: {ros__parameters: {adjust: false, nav2_timeout: 600}}")
    files = {
        "visitors": folder / "visitors.csv" if wishes else None,
        "params_file": folder / "params.yaml",
        "log": folder / "tours.db",
    }
    light = {"headless": True, "render_engine": os.environ.get("RENDER_ENGINE", "ogre2")}
    given = {name: value for name, value in {**files, **light, **arguments}.items() if value is not None}
    return launch(folder, "gazebo", venue=venue.path, start_tours=bool(wishes), port=0, **given)


def finished(ros, folder, stack, count):
    from tourguide_msgs.msg import TourReport

    heard = [ros.listen(TourReport, f"/robot{number + 1}/report") for number in range(count)]
    ros.wait_for(lambda: all(heard) or stack.process.poll() is not None, "every tour's report", timeout=SLOW)
    assert all(heard), "the launch ended early"
    with TourLog(folder / "tours.db") as log:
        ros.wait_for(lambda: len(log.reports()) == count, "every tour in the log")
        return sorted(log.reports(), key=lambda report: report.robot)


def true_tracks(ros):
    """Where Gazebo says that each robot and figure has been, by name."""
    from nav_msgs.msg import Odometry

    tracks = {}

    def note(message):
        position = message.pose.pose.position
        tracks.setdefault(message.child_frame_id, []).append((position.x, position.y))

    ros.node.create_subscription(Odometry, "/gazebo/poses", note, 50)
    return tracks


def test_three_robots_tour_the_museum_within_15_percent_of_the_plan(ros, tmp_path, request):
    if not sealed():
        return rerun_sealed(request)
    venue, tracks = short_visits(tmp_path, robots=3), true_tracks(ros)

    with gazebo(tmp_path, venue, WISHES, use_console=False) as stack:
        reports = finished(ros, tmp_path, stack, 3)
        assert ros.node.count_publishers("/clock") == 1

    spots = {poi.name: [(spot.x, spot.y) for spot in poi.spots] for poi in venue.pois}
    print("\n| Robot | Legs | Planned | Actual | Ratio |\n|---|---|---|---|---|")
    for robot, report in zip(venue.robots, reports, strict=True):
        assert (report.outcome, [stop.outcome for stop in report.stops]) == ("completed", ["visited"] * 5)
        track = tracks[robot.name]
        for stop in report.stops:
            assert min(math.dist(point, spot) for point in track for spot in spots[stop.poi]) < 0.5
        assert math.dist(track[-1], (robot.end.x, robot.end.y)) < 0.5
        assert math.dist(track[-1], tracks[f"{robot.name}_visitor1"][-1]) < TourSettings().group_distance
        assert np.ptp(tracks[f"{robot.name}_visitor1"], axis=0).min() > 5
        legs = [(leg.planned_travel, leg.travel_time) for leg in (*report.stops, report.last_leg)]
        planned, actual = np.sum(legs, axis=0)
        print(f"| {robot.name} | {len(legs)} | {planned:.0f} s | {actual:.0f} s | {actual / planned:.2f} |")
        assert actual == pytest.approx(planned, rel=0.15)
    return None


def test_three_robots_lead_their_teams_through_a_scan_on_video(ros, tmp_path, request):
    if not sealed():
        return rerun_sealed(request)
    map_scan(scan_of(load_venue(museum_path()), tmp_path / "scan.glb")).write(tmp_path / "scanned.yaml")
    venue = short_visits(tmp_path, robots=3, capacity=3, map="scanned.yaml", scan="scan.glb")
    tours = (["tablets", "vases"], ["building_model", "statue"], ["steam_engine", "tapestry"])
    wishes = {f"guest{team}{member}": stops for team, stops in enumerate(tours) for member in range(3)}
    tracks, video = true_tracks(ros), tmp_path / "tours.mp4"

    with gazebo(tmp_path, venue, wishes, use_console=False, video=video) as stack:
        reports = finished(ros, tmp_path, stack, 3)

    spots = {poi.name: [(spot.x, spot.y) for spot in poi.spots] for poi in venue.pois}
    for robot, report in zip(venue.robots, reports, strict=True):
        assert (report.outcome, [stop.outcome for stop in report.stops]) == ("completed", ["visited"] * 2)
        for stop in report.stops:  # By Gazebo's true poses, so AMCL held.
            assert min(math.dist(point, spot) for point in tracks[robot.name] for spot in spots[stop.poi]) < 0.5
    # One frame in forty, cut down to the column of the robots' views.
    views = ["-vf", "framestep=40,crop=320:720:iw-320:0", "-f", "rawvideo", "-pix_fmt", "gray", "-"]
    frames = np.frombuffer(subprocess.check_output(["ffmpeg", "-v", "error", "-i", video, *views]), np.uint8)
    frames = frames.reshape(-1, 3, 240, 320)[1:, :, 30:]
    assert len(frames) > 5
    assert np.median(frames.std(axis=(2, 3)), axis=0).min() > 10
    assert frames.std(axis=0).mean(axis=(1, 2)).min() > 10
    return None


def test_robots_that_meet_head_on_in_a_doorway_pass_without_touching(ros, tmp_path, request):
    if not sealed():
        return rerun_sealed(request)
    from tourguide_msgs.msg import FleetState, Visitor
    from tourguide_msgs.srv import PlanTours

    # The doorway is at x = 9.8. One robot goes east through it, and two go west to share an exhibit.
    venue = short_visits(tmp_path, 3, starts=[(7.6, 5.4, 0.0), (12.0, 5.4, 3.14), (13.3, 5.4, 3.14)])
    goals = {"robot1": "steam_engine", "robot2": "mummy", "robot3": "mummy"}
    tracks, fleet = true_tracks(ros), ros.listen(FleetState, "/tourguide/fleet")
    gaps = []

    def note_gaps():
        positions = [tracks[name][-1] for name in goals if name in tracks]
        gaps.extend(itertools.starmap(math.dist, itertools.combinations(positions, 2)))

    ros.node.create_timer(0.1, note_gaps)
    with gazebo(tmp_path, venue, {}, use_console=False) as stack:
        ros.wait_for(lambda: stack.output.count("Managed nodes are active") == 6, "each Nav2", timeout=SLOW)
        ros.wait_for(lambda: fleet and sum(robot.available for robot in fleet[-1].robots) == 3, "three free robots")
        for name, poi in goals.items():
            visitors = [Visitor(name=f"guest of {name}", requests=[poi])]
            answer = ros.call(PlanTours, "/tourguide/plan_tours", visitors=visitors, robots=[name], start=True)
            assert answer.success, answer.message
        reports = finished(ros, tmp_path, stack, 3)

    print(f"\nThe robots' centres came within {min(gaps):.2f} m.")
    assert [(report.outcome, report.stops[0].outcome) for report in reports] == [("completed", "visited")] * 3
    assert min(gaps) > 0.45
    return None


def test_a_robot_with_a_camera_finishes_despite_random_actions(ros, tmp_path, request):
    if not sealed():
        return rerun_sealed(request)
    from geometry_msgs.msg import Twist
    from sensor_msgs.msg import Image

    frames = ros.listen(Image, "/robot1/camera/image_raw", 1)
    commands = ros.listen(Twist, "/robot1/cmd_vel_disturbed", 10)

    with gazebo(tmp_path, short_visits(tmp_path, 1), {"Ann": ["mosaic"]}, camera=True, random_actions=0.2) as stack:
        [report] = finished(ros, tmp_path, stack, 1)

    assert (report.outcome, [stop.outcome for stop in report.stops]) == ("completed", ["visited"])
    assert any(command.linear.x for command in commands)
    first, halfway = (np.frombuffer(frames[index].data, np.uint8) for index in (0, len(frames) // 2))
    assert min(first.std(), halfway.std()) > 10
    assert (first != halfway).mean() > 0.5
    return None


@pytest.mark.parametrize(
    ("argument", "message"),
    [
        ("world:=nowhere.sdf", "world:=nowhere.sdf is not a file"),
        (f"world:={Path(__file__)}", "test_on_gazebo.py: cannot read it"),
        ("random_actions:=20", "must be from 0 to 1"),
        ("render_engine:=ogre", "launch under xvfb-run"),
        ("headless:=false", "Pass headless:=true"),
    ],
    ids=["no world", "not XML", "share", "ogre", "window"],
)
def test_a_bad_argument_is_named_before_anything_starts(monkeypatch, argument, message):
    monkeypatch.delenv("DISPLAY", raising=False)
    done = ros2("launch", "tourguide_bringup", "gazebo.launch.py", "headless:=true", argument)
    assert done.returncode == 2
    assert message in done.stdout + done.stderr
    assert "process started" not in done.stdout
