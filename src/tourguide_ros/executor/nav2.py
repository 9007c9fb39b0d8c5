"""The wire to Nav2's actions: `navigate_to_pose`, `dock_robot` and `undock_robot`.

It speaks to each action's own services and topic. rclpy's `ActionClient` wakes for each of Nav2's 100 feedback messages
a second, keeps unanswered requests for ever, and cannot cancel a goal that an earlier process sent.
"""

import math
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from action_msgs.msg import GoalStatus
from action_msgs.srv import CancelGoal
from lifecycle_msgs.msg import State
from lifecycle_msgs.srv import GetState
from nav2_msgs.action import DockRobot, NavigateToPose, UndockRobot
from rclpy.client import Client
from rclpy.node import Node
from unique_identifier_msgs.msg import UUID

from tourguide.touring.onboard.driver import Action, Driver, Outcome, Request, action_of
from tourguide.touring.onboard.localisation import Localisation
from tourguide.touring.onboard.nav2_errors import describe_abort
from tourguide_ros.convert.fields import read_pose, seconds_of, write_pose
from tourguide_ros.executor.identity import Identity
from tourguide_ros.executor.link import Link
from tourguide_ros.polling import NEWEST, Mailbox

_ACTIONS: dict[Action, tuple[str, Any]] = {
    "navigate": ("navigate_to_pose", NavigateToPose),
    "dock": ("dock_robot", DockRobot),
    "undock": ("undock_robot", UndockRobot),
}
_OUTCOMES: dict[int, Outcome] = {
    GoalStatus.STATUS_SUCCEEDED: "succeeded",
    GoalStatus.STATUS_ABORTED: "aborted",
    GoalStatus.STATUS_CANCELED: "cancelled",
}


class _Clients(NamedTuple):
    goal: Client
    result: Client
    cancel: Client


class Nav2:
    """Sends the driver's requests, and passes Nav2's answers back to it."""

    def __init__(self, link: Link, driver: Driver, localisation: Localisation, simulated: bool) -> None:
        self._link, self._driver, self._localisation = link, driver, localisation
        self._frame = link.wiring.global_frame
        self._wall, self._looked_at = 0.0, -math.inf
        self._state_answered = False
        self._clients: dict[Action, _Clients] = {}
        self._ready: dict[Action, bool] = {}
        self._clients_of("navigate")
        self._brakes = link.node.create_client(CancelGoal, self._part("follow_path", "cancel_goal"))
        self._states = link.node.create_client(GetState, "bt_navigator/get_state")
        self._feedback = feedback_mailbox(link.node, self._on_feedback)
        self.identity = Identity(link, self._feedback, simulated)

    @property
    def reachable(self) -> bool:
        """Whether the action that the driver needs can be seen, and may be given goals."""
        return self._ready.get(self._action, False) and self.identity.allowed

    def look(self, wall: float) -> None:
        """Find out who is there."""
        self._wall = wall
        self.identity.update(wall)
        # Looking through the ROS graph is slow in a large fleet.
        if wall - self._looked_at > (0.1 if self._driver.busy and not self.reachable else 2.0):
            self._looked_at = wall
            for action in {"navigate", self._action}:
                self._ready[action] = all(client.service_is_ready() for client in self._clients_of(action))
            self._ask_state()
        if not self.reachable:
            where = self._link.describe(_ACTIONS[self._action][0])
            absence = f"Nav2 is not running: nothing serves {where}. Start it, or set nav2_namespace and nav2_domain."
            self._driver.absence = self.identity.refusal or absence

    def receive(self) -> None:
        """Pass on whatever has arrived."""
        self._feedback.read()
        self._link.deliver()

    def send(self) -> None:
        """Send the driver's requests. One about a goal of our own can touch no other robot, so it always goes."""
        for request in self._driver.requests:
            if self.identity.allowed or request.kind in ("result", "cancel"):
                self._send(request)
        self._driver.requests.clear()

    @property
    def _action(self) -> Action:
        return action_of(self._driver.goal_id) if self._driver.goal_id else self._driver.action

    def _part(self, action: str, part: str) -> str:
        """A remapping of the action's name would not reach the names that are built from it."""
        return f"{self._link.node.resolve_topic_name(action)}/_action/{part}"

    def _clients_of(self, action: Action) -> _Clients:
        if action not in self._clients:
            (name, kind), create = _ACTIONS[action], self._link.node.create_client
            self._clients[action] = _Clients(
                create(kind.Impl.SendGoalService, self._part(name, "send_goal")),
                create(kind.Impl.GetResultService, self._part(name, "get_result")),
                create(CancelGoal, self._part(name, "cancel_goal")),
            )
        return self._clients[action]

    def _ask_state(self) -> None:
        """Nav2's action can be seen long before it takes goals. A server with no lifecycle counts as active."""
        if self._driver.busy:
            return
        answered, self._state_answered = self._state_answered, False
        if self._states.service_is_ready():
            # One that has only just appeared, or has stopped answering, is not known to be active.
            self._driver.inactive |= not answered
            self._link.call(self._states, GetState.Request(), self._on_state)
        else:
            self._driver.inactive = False

    def _send(self, request: Request) -> None:
        goal_id, action, call = request.goal_id, action_of(request.goal_id), self._link.call
        clients, uuid = self._clients_of(action), UUID(uuid=list(goal_id or bytes(16)))
        if request.kind == "goal":
            message = clients.goal.srv_type.Request(goal_id=uuid)
            self._fill(message.goal, action, request)
            call(clients.goal, message, lambda reply: self._driver.on_answer(goal_id, reply.accepted, self._wall))
        elif request.kind == "result":
            call(clients.result, clients.result.srv_type.Request(goal_id=uuid), partial(self._on_result, goal_id))
        else:
            message = CancelGoal.Request()
            message.goal_info.goal_id = uuid  # All zeros, for the brake, cancels every goal.
            client = clients.cancel if request.kind == "cancel" else self._brakes
            call(client, message, lambda _: self._driver.on_cancel_answer(goal_id))

    def _fill(self, goal: Any, action: Action, request: Request) -> None:
        if request.charger:
            goal.dock_type = request.charger.dock_type
        if request.charger and action == "dock":
            goal.use_dock_id, goal.dock_id = bool(request.charger.dock), request.charger.dock
        if request.pose and action != "undock":
            # The stamp stays zero, so that no replanning ever needs an old transform.
            stamped = goal.dock_pose if action == "dock" else goal.pose
            stamped.header.frame_id = self._frame
            write_pose(request.pose, stamped.pose)

    def _on_result(self, goal_id: bytes, reply: Any) -> None:
        self._driver.on_result(goal_id, *read_result(reply), self._wall, reply.result.error_code)

    def _on_state(self, reply: Any) -> None:
        self._state_answered = True
        self._driver.inactive = reply.current_state.id != State.PRIMARY_STATE_ACTIVE

    def _on_feedback(self, message: Any) -> None:
        if self.identity.refusal:
            return
        stamped, localisation = message.feedback.current_pose, self._localisation
        pose = read_pose(stamped.pose, localisation.floor) if stamped.header.frame_id == self._frame else None
        if pose:
            localisation.on_pose("navigation", pose)
        seconds = seconds_of(message.feedback.navigation_time)
        trusted = None if localisation.fault() else pose
        self._driver.on_feedback(bytes(message.goal_id.uuid), trusted, seconds, self._wall)


def feedback_mailbox(node: Node, callback: Callable[[Any], None]) -> Mailbox:
    """The feedback of `navigate_to_pose`, whoever sent the goal."""
    topic = f"{node.resolve_topic_name('navigate_to_pose')}/_action/feedback"
    return Mailbox(node, NavigateToPose.Impl.FeedbackMessage, topic, NEWEST, callback)


def read_result(reply: Any) -> tuple[Outcome, str]:
    """How a goal ended, and why if it was aborted.

    The status alone decides: Kilted may succeed with an error code, Jazzy abort without one, and the docking server
    aborts with `success` left at its default, which is true.
    """
    return _OUTCOMES.get(reply.status, "unknown"), describe_abort(reply.result.error_code, reply.result.error_msg)
