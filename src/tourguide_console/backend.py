"""What every route works with."""

import os
import threading
from dataclasses import dataclass
from pathlib import Path
from typing import Annotated, Any

from fastapi import Depends, Request

from tourguide.model import InputError
from tourguide.venue import load_venue
from tourguide_console.drawing.venue import DrawnVenue
from tourguide_console.editor.store import VenueStore
from tourguide_console.fleet_stop import FleetStop
from tourguide_console.guards import RateLimit, RequestError
from tourguide_console.link import FleetLink, Reply
from tourguide_console.log import LogReader
from tourguide_console.views import Answer
from tourguide_console.views.fleet import Fleet


@dataclass
class Backend:
    """The fleet, the venue, the log and the console's settings."""

    link: FleetLink
    drawn: DrawnVenue
    log: LogReader
    store: VenueStore
    public_url: str
    joins: RateLimit
    longest_queue: int
    venue_fault: str = ""

    def __post_init__(self) -> None:
        self.stop = FleetStop(self.link)
        self._own_file = self.drawn.venue.path
        self._followed: tuple[str, int] | None = None
        self._reloading = threading.Thread()

    def fleet(self) -> Fleet:
        """The fleet's state. When the planner restarts or reloads the venue, the console reads the venue again."""
        fleet = self.link.state()
        if fleet.run_id and (fleet.run_id, fleet.venue_revision) != self._followed and not self._reloading.is_alive():
            self._followed = (fleet.run_id, fleet.venue_revision)
            self._reloading = threading.Thread(target=self._reload, args=(fleet,), daemon=True)
            self._reloading.start()
        return fleet if self.stop.unheard is None else fleet.model_copy(update={"stopped": self.stop.unheard})

    def _reload(self, fleet: Fleet) -> None:
        try:
            # The planner's file is on this computer too, unless the two nodes run on different ones.
            file = Path(fleet.venue_file) if os.path.isfile(fleet.venue_file) else self._own_file  # noqa: PTH113
            self.drawn, self.venue_fault = DrawnVenue(load_venue(file)), ""
        except InputError as error:
            self.venue_fault = str(error)

    async def order(self, order: str, extra_seconds: float = 0.0, /, **fields: Any) -> Reply:
        """Give the planner an order, and return its reply unless it refuses."""
        return accepted(await self.link.ask_planner(order, extra_seconds, **fields))

    async def answer(self, order: str, extra_seconds: float = 0.0, /, **fields: Any) -> Answer:
        """The same, for an order whose reply is only a sentence."""
        return Answer(**await self.order(order, extra_seconds, **fields))

    def visit_url(self, request: Request) -> str:
        """The visitors' page, as their phones reach it."""
        return f"{(self.public_url or str(request.base_url)).rstrip('/')}/visit"


def accepted(reply: Reply) -> Reply:
    """The reply, unless it is a refusal."""
    if not reply["success"]:
        raise RequestError(409, reply["message"], code=reply.get("code", ""))
    return reply


async def _backend(request: Request) -> Backend:
    return request.app.state.backend


Console = Annotated[Backend, Depends(_backend)]
