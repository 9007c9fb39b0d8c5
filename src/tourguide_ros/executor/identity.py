"""Whether the program behind `navigate_to_pose` is of this robot's kind, real or simulated.

A goal cannot say who may obey it, so the executor finds out before it sends one. A simulated executor needs proof.
"""

import math
from functools import partial
from typing import Any

from rcl_interfaces.srv import GetParameters

from tourguide_ros.executor.link import Link
from tourguide_ros.polling import Mailbox
from tourguide_ros.presence import full_name

_PERIOD, _IMPATIENT_PERIOD = 2.0, 0.25
_OWN_DOMAIN = "Give the simulation a ROS_DOMAIN_ID of its own."


class Identity:
    """Knows the action's servers by who publishes its `feedback`."""

    def __init__(self, link: Link, feedback: Mailbox, simulated: bool) -> None:
        self.refusal = ""
        """Why this executor must not command Nav2."""
        self.own_simulator = False
        """The server is tourguide's simulator, or was when one was last seen."""
        self._link, self._feedback, self._simulated = link, feedback, simulated
        self._servers: dict[bytes, str] = {}
        self._on_sim_time: tuple[bytes, bool] | None = None
        self._clients: dict[str, Any] = {}
        self._count, self._looked_at = 0, -math.inf

    @property
    def allowed(self) -> bool:
        """Whether goals may be sent."""
        return not self.refusal and (bool(self._servers) or not self._simulated)

    def update(self, wall: float) -> None:
        """Look again if a server has come or gone, and now and then besides."""
        count, unsettled = self._feedback.publisher_count(), not all(self._servers.values()) or self._unanswered()
        if count != self._count or wall - self._looked_at > (_IMPATIENT_PERIOD if unsettled else _PERIOD):
            self._count, self._looked_at = count, wall
            self._servers = {bytes(one.endpoint_gid): full_name(one) for one in self._feedback.publishers()}
            if self._servers:
                self.own_simulator = all(map(is_simulator, self._servers.values()))
            if self._unanswered():
                self._ask(*next(iter(self._servers.items())))
        self.refusal = self._judge()

    def _unanswered(self) -> bool:
        asked = self._simulated and len(self._servers) == 1 and not self.own_simulator
        return asked and (self._on_sim_time is None or self._on_sim_time[0] not in self._servers)

    def _judge(self) -> str:
        names = list(self._servers.values())
        if not names or (self.own_simulator if self._simulated else not any(map(is_simulator, names))):
            return ""
        action = self._link.describe("navigate_to_pose")
        if not self._simulated:
            return f"This robot is real, but the simulator serves {action}, so it is sent no goals. {_OWN_DOMAIN}"
        refused = f"This robot is simulated, and sends no goals to {action}"
        if len(names) > 1:
            return f"{refused}: {len(names)} programs serve it, and one may be a real robot. {_OWN_DOMAIN}"
        if self._unanswered():
            return f"{refused} until its server has said that it is simulated too (use_sim_time)."
        if self._on_sim_time and not self._on_sim_time[1]:
            return f"{refused}: {names[0]} has use_sim_time false, so it is taken for a real robot's. {_OWN_DOMAIN}"
        return ""

    def _ask(self, server: bytes, name: str) -> None:
        if name and name not in self._clients:
            self._clients[name] = self._link.node.create_client(GetParameters, f"{name}/get_parameters")
        if name and self._clients[name].service_is_ready():
            request = GetParameters.Request(names=["use_sim_time"])
            self._link.call(self._clients[name], request, partial(self._on_answer, server))

    def _on_answer(self, server: bytes, reply: Any) -> None:
        self._on_sim_time = (server, any(value.bool_value for value in reply.values))


def is_simulator(node: str) -> bool:
    """Whether this is the name of tourguide's simulator, in any namespace."""
    return node.endswith("/simulator")
