"""The newest of a robot's transforms, read when wanted. tf2_ros's listener would wake the node for every one."""

from typing import Any, NamedTuple

import numpy as np
from rclpy.node import Node
from rclpy.qos import DurabilityPolicy, QoSProfile, ReliabilityPolicy
from tf2_msgs.msg import TFMessage

from tourguide.model import Pose
from tourguide.model.problem import Floats
from tourguide_ros.polling import Mailbox

_CHANGING = QoSProfile(depth=100, reliability=ReliabilityPolicy.BEST_EFFORT)
_STATIC = QoSProfile(depth=100, durability=DurabilityPolicy.TRANSIENT_LOCAL)
_LIFETIME = 3.0
"""Wall seconds after which a transform that is not repeated is dropped."""


class _Edge(NamedTuple):
    parent: str
    transform: Any
    heard_at: float


class Transforms:
    """Listens to `tf` and `tf_static` in the node's namespace, where Nav2 puts them."""

    def __init__(self, node: Node) -> None:
        self._changing: dict[str, _Edge] = {}
        self._static: dict[str, _Edge] = {}
        self._wall = 0.0
        self._mailboxes = (
            Mailbox(node, TFMessage, "tf", _CHANGING, lambda message: self._note(message, self._changing)),
            Mailbox(node, TFMessage, "tf_static", _STATIC, lambda message: self._note(message, self._static)),
        )

    def read(self, wall: float) -> None:
        """Take in what has arrived."""
        self._wall = wall
        for mailbox in self._mailboxes:
            mailbox.read()
        self._changing = {child: edge for child, edge in self._changing.items() if wall - edge.heard_at < _LIFETIME}

    def frames(self) -> set[str]:
        """Every frame that is known."""
        return {name for child, edge in (self._static | self._changing).items() for name in (child, edge.parent)}

    def ancestors(self, frame: str) -> list[str]:
        """`frame`, its parent, and so on up to its root."""
        chain = [frame]
        while (edge := self._edge(chain[-1])) and edge.parent not in chain:
            chain.append(edge.parent)
        return chain

    def matrix(self, frame: str, reference: str) -> Floats | None:
        """What turns a point in `frame` into one in `reference`, if they are joined."""
        (root, up), (other_root, down) = self._to_root(frame), self._to_root(reference)
        if root != other_root or not np.all(np.isfinite(up + down)):
            return None
        return np.linalg.solve(down, up).astype(np.float64)

    def pose(self, frame: str, reference: str, floor: str = "") -> Pose | None:
        """Where `frame` is, seen from above."""
        matrix = self.matrix(frame, reference)
        if matrix is None:
            return None
        return Pose(float(matrix[0, 3]), float(matrix[1, 3]), float(np.arctan2(matrix[1, 0], matrix[0, 0])), floor)

    def _edge(self, child: str) -> _Edge | None:
        return self._changing.get(child) or self._static.get(child)

    def _to_root(self, frame: str) -> tuple[str, Floats]:
        *chain, root = self.ancestors(frame.lstrip("/"))
        matrix = np.eye(4)
        for edge in filter(None, map(self._edge, chain)):
            matrix = _matrix(edge.transform) @ matrix
        return root, matrix

    def _note(self, message: TFMessage, edges: dict[str, _Edge]) -> None:
        for one in message.transforms:
            edges[one.child_frame_id.lstrip("/")] = _Edge(one.header.frame_id.lstrip("/"), one.transform, self._wall)


def _matrix(transform: Any) -> Floats:
    shift, turn = transform.translation, transform.rotation
    cross = np.array([[0, -turn.z, turn.y], [turn.z, 0, -turn.x], [-turn.y, turn.x, 0]])
    matrix = np.eye(4)
    matrix[:3, :3] += 2 * turn.w * cross + 2 * cross @ cross
    matrix[:3, 3] = shift.x, shift.y, shift.z
    return matrix
