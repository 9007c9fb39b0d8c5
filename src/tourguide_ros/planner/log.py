"""The planner's use of the tour log. Reading and erasing take a while, so they run in the background."""

from collections.abc import Collection

from tourguide.dispatch.events import TOURS_LEARNT
from tourguide.dispatch.forgetting import forget_in_log
from tourguide.history import TourLog
from tourguide.model import InputError, TourReport
from tourguide_ros.planner.settings import Parameters


class PlannerLog:
    def __init__(self, parameters: Parameters) -> None:
        self._parameters = parameters
        self._version: object = None
        self.trouble = ""

    def has_changed(self) -> bool:
        log = self._parameters.log
        before, self._version = (
            self._version,
            log.stat().st_mtime_ns if self._parameters.learn and log.exists() else None,
        )
        return self._version is not None and (self._version != before or bool(self.trouble))

    def read(self) -> list[TourReport] | None:
        """The recent tours, or None while the log cannot be read."""
        try:
            with TourLog(self._parameters.log) as log:
                reports = log.reports(simulated=self._parameters.dispatch.simulated, latest=TOURS_LEARNT)
        except (InputError, OSError) as error:
            self.trouble = f"Nothing new is learnt. {error}"
            return None
        self.trouble = ""
        return reports

    def forget(self, party: str, members: Collection[str]) -> set[str]:
        """Erase a party, given by its id or a member, and these members of it. Returns all of their names."""
        return forget_in_log(self._parameters.log, party, members)[0]
