"""The console's reading of the tour log, which the recorder writes."""

import contextlib
from collections.abc import Sequence
from pathlib import Path

from tourguide.history import TourLog
from tourguide.model import InputError, TourReport
from tourguide_console.guards import RequestError

_RECENT_TOURS = 500


class LogReader:
    """A log that may not exist yet."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self._recent: tuple[str, Sequence[TourReport]] = ("", ())

    def version(self) -> str:
        """Changes with each write, and costs no query."""
        marks = []
        for file in (self.path, Path(f"{self.path}-wal")):
            with contextlib.suppress(OSError):
                marks += [f"{status.st_mtime_ns:x}.{status.st_size:x}"] if (status := file.stat()).st_size else []
        return "-".join(marks)

    def reports(self, since: float | None = None, latest: int | None = None) -> list[TourReport]:
        """The tours that started from Unix time `since` on, or the `latest` so many."""
        if not self.path.exists():
            return []
        try:
            with TourLog(self.path) as log:
                return log.reports(since=since, latest=latest)
        except (InputError, OSError) as error:
            raise RequestError(503, str(error)) from None

    def recent(self) -> Sequence[TourReport]:
        """The newest tours, for phones. They are counted, not dated, since a robot's clock may be wrong."""
        if (version := self.version()) != self._recent[0]:
            with contextlib.suppress(RequestError):
                self._recent = (version, self.reports(latest=_RECENT_TOURS))
        return self._recent[1]
