"""The wires to a building's doors and lifts, and to the robot's map servers."""

from functools import partial
from pathlib import Path
from typing import Any

from builtin_interfaces.msg import Time
from nav2_msgs.srv import ClearEntireCostmap, LoadMap
from rclpy.client import Client
from rclpy.node import Node
from rclpy.qos import QoSProfile, ReliabilityPolicy
from rmf_door_msgs.msg import DoorRequest, DoorState
from rmf_lift_msgs.msg import LiftRequest, LiftState

from tourguide.model.building import Floor
from tourguide.touring.onboard.gates.transit import Gates
from tourguide_ros import topics
from tourguide_ros.convert.gates import call_to_msg, door_state_from_msg, lift_state_from_msg
from tourguide_ros.executor.link import Link
from tourguide_ros.polling import Gate, Mailbox

_EVERY_GATE = QoSProfile(depth=256, reliability=ReliabilityPolicy.BEST_EFFORT)
_COSTMAPS = ("global_costmap/clear_entirely_global_costmap", "local_costmap/clear_entirely_local_costmap")


class BuildingLink:
    """Doors and lifts are in the fleet's domain, and the map servers beside Nav2."""

    def __init__(self, node: Node, link: Link, gates: Gates, simulated: bool, map_dir: str) -> None:
        self._link, self._gates, self._map_dir = link, gates, map_dir
        self._wall = 0.0
        self._clients: dict[str, Client] = {}
        name, hear = partial(topics.building, simulated=simulated), gates.adapters.hear
        self._mailboxes = [
            Mailbox(node, kind, name(topic), _EVERY_GATE, lambda message, read=read: hear(read(message), self._wall))  # type: ignore[misc]
            for kind, topic, read in (
                (LiftState, topics.LIFT_STATES, lift_state_from_msg),
                (DoorState, topics.DOOR_STATES, door_state_from_msg),
            )
        ]
        # The lift supervisor hears only a transient local publisher. With a depth of one, a supervisor that restarts
        # is given the newest request, and not a session that has since ended.
        self._publishers = {
            "lift": node.create_publisher(
                LiftRequest, name(topics.LIFT_REQUESTS), topics.LATCHED, callback_group=Gate()
            ),
            "door": node.create_publisher(DoorRequest, name(topics.DOOR_REQUESTS), 10, callback_group=Gate()),
        }

    def receive(self, wall: float) -> None:
        """Pass on the states that have arrived."""
        self._wall = wall
        for mailbox in self._mailboxes:
            mailbox.read()

    def send(self, stamp: Time, *, may_load: bool) -> None:
        """Send the requests. `may_load` says whether the robot's Nav2 is this executor's to command."""
        adapters, maps = self._gates.adapters, self._gates.maps
        while adapters.calls:
            call = adapters.calls.pop(0)
            self._publishers[call.kind].publish(call_to_msg(call, adapters.session, stamp))
        if not (maps.floors and may_load):
            return
        # Made ahead of need, since a new client takes a moment to find its server.
        server = self._client(LoadMap, "map_server/load_map")
        for service in _COSTMAPS:
            self._client(ClearEntireCostmap, service)
        if any(floor.keepout for floor in maps.floors):
            self._client(LoadMap, "keepout_filter_mask_server/load_map")
        if maps.busy and not server.service_is_ready():
            maps.trouble = f"Nothing serves {self._link.describe('map_server/load_map')}."
        elif floor := maps.due(self._wall):
            self._link.call(server, self._request(floor.map), partial(self._on_map, floor))

    def _on_map(self, floor: Floor, reply: Any) -> None:
        if reply.result != LoadMap.Response.RESULT_SUCCESS:
            where = self._request(floor.map).map_url
            self._gates.maps.loaded(floor.name, f"the map server cannot read {where}. Copy it there, or set map_dir.")
            return
        if floor.keepout:
            self._link.call(self._client(LoadMap, "keepout_filter_mask_server/load_map"), self._request(floor.keepout))
        for service in _COSTMAPS:
            self._link.call(self._client(ClearEntireCostmap, service), ClearEntireCostmap.Request())
        self._gates.maps.loaded(floor.name)

    def _request(self, path: str) -> LoadMap.Request:
        return LoadMap.Request(map_url=str(Path(self._map_dir, Path(path).name)) if self._map_dir else path)

    def _client(self, kind: Any, service: str) -> Client:
        if service not in self._clients:
            self._clients[service] = self._link.node.create_client(kind, service)
        return self._clients[service]
