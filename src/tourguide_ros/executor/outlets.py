"""What an executor tells the world: status, events, speech, and reports until they are acknowledged."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from builtin_interfaces.msg import Time
from rclpy.node import Node
from rclpy.qos import QoSProfile

from tourguide.model import Itinerary, RobotStatus, TourReport
from tourguide.touring.narration import narrate, script
from tourguide.touring.onboard.pilot import News
from tourguide_msgs import msg
from tourguide_ros import convert, topics
from tourguide_ros.convert.fields import to_msg
from tourguide_ros.polling import Gate

_REPEAT = 3.0
_BATCH = 8
"""Reports repeated at a time, so that a backlog does not flood a link that has just come back."""


class Outlets:
    """The executor's publishers."""

    def __init__(self, node: Node, simulated: bool) -> None:
        def publisher(kind: Any, topic: str, qos: QoSProfile) -> Any:
            return node.create_publisher(kind, topic, qos, callback_group=Gate())

        self._logger, self._simulated = node.get_logger(), simulated
        self._status = publisher(msg.RobotStatus, "status", topics.LATCHED)
        self._reports = publisher(msg.TourReport, "report", topics.RECORDS)
        self._events = publisher(msg.TourEvent, "events", topics.EVENTS)
        self._speech = publisher(msg.Speech, "say", topics.EVENTS)
        self._scripts = publisher(msg.Script, "script", topics.LATCHED)
        self._scripted: Itinerary | None = None
        self._talk = ""
        self._unacknowledged: dict[str, TourReport] = {}
        self._reported_at = -math.inf
        self._logged: set[str] = set()

    @property
    def awaiting_acknowledgement(self) -> bool:
        """Whether a recorder is listening that has yet to confirm a report."""
        return bool(self._unacknowledged) and self._reports.get_subscription_count() > 0

    def tell_status(self, status: RobotStatus, warnings: Iterable[str], logged: Iterable[str]) -> None:
        """Publish the status with more `warnings`, and those that are `logged` already. Log whatever is new."""
        warnings = [text for text in (*warnings, status.warning) if text]
        troubles = {status.fault, status.help, *warnings} - {""}
        for text in sorted(troubles - self._logged):
            self._logger.warning(text)
        self._logged = troubles
        status = replace(status, warning=" ".join([*warnings, *logged]), speech=self._talk)
        self._status.publish(convert.status_to_msg(status))

    def tell_script(self, itinerary: Itinerary | None) -> None:
        """Publish all that may be said on a tour, if it is a new one, for the speaker to prepare."""
        if itinerary and itinerary is not self._scripted:
            lines = [msg.Speech(simulated=self._simulated, **speech._asdict()) for speech in script(itinerary)]
            self._scripts.publish(msg.Script(lines=lines))
        self._scripted = itinerary

    def tell_news(self, news: News, stamp: Time) -> None:
        """Publish an event, and what to say about it."""
        itinerary, announcement = news
        kind, poi, reason = announcement.kind, announcement.poi, announcement.reason
        about = {"robot": itinerary.robot.name, "tour_id": itinerary.tour_id, "simulated": self._simulated}
        planned_visit = float(announcement.seconds)
        self._events.publish(to_msg(announcement, msg.TourEvent, stamp=stamp, planned_visit=planned_visit, **about))
        if speech := narrate(itinerary, announcement):
            self._speech.publish(msg.Speech(simulated=self._simulated, **speech._asdict()))
        if kind in ("arrived", "departed", "finished"):
            self._talk = speech.text if speech and kind == "arrived" else ""
        if reason or kind in ("started", "finished"):
            self._logger.info(f"{itinerary.tour_id}: {f'{kind} {poi}'.strip()}. {reason}".strip())

    def tell_report(self, report: TourReport, wall: float, *, repeat: bool = True) -> None:
        """Publish a report, and go on doing so until it is acknowledged."""
        self._reports.publish(convert.report_to_msg(report))
        if repeat:
            self._reported_at = self._reported_at if self._unacknowledged else wall
            self._unacknowledged[report.tour_id] = report

    def replace_reports(self, reports: Iterable[TourReport]) -> None:
        """Repeat these in place of their earlier versions."""
        self._unacknowledged |= {one.tour_id: one for one in reports if one.tour_id in self._unacknowledged}

    def acknowledge(self, tour_id: str) -> None:
        """Stop repeating a report."""
        self._unacknowledged.pop(tour_id, None)

    def repeat_reports(self, wall: float) -> None:
        """Publish again the reports that have waited longest, if it is time."""
        if self._unacknowledged and wall - self._reported_at >= _REPEAT:
            self._reported_at = wall
            for tour_id in list(self._unacknowledged)[:_BATCH]:
                report = self._unacknowledged[tour_id] = self._unacknowledged.pop(tour_id)
                self._reports.publish(convert.report_to_msg(report))
