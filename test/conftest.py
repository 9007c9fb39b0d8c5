"""Every test runs apart from real robots and from the user's own files."""

import os

import pytest
from hypothesis import HealthCheck, settings

os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[*HealthCheck]
)
settings.load_profile("seeded")


@pytest.fixture(autouse=True)
def _own_state_folder(tmp_path_factory, monkeypatch):
    folder = tmp_path_factory.mktemp("state")
    monkeypatch.setenv("XDG_STATE_HOME", str(folder))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("cache")))
    monkeypatch.setenv("ROS_LOG_DIR", str(folder / "ros"))


@pytest.fixture
def ros(tmp_path):
    """A ROS domain of the test's own, with a node to call and listen from."""
    pytest.importorskip("rclpy", reason="ROS is not set up in this shell: run make test")
    from support.ros import RosWorld

    with RosWorld(tmp_path / "nodes") as world:
        yield world
