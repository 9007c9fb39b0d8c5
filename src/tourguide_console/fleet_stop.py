"""Stop all and Resume all, which must work even when the planner does not."""

import asyncio
import contextlib

from tourguide_console.guards import RequestError
from tourguide_console.link import FleetLink, Reply

_RETRY_SECONDS = 1.0
_STOP_SECONDS = 3.0
"""How long a stop waits for a planner that may have just died."""


class FleetStop:
    """Orders go to the planner. If it cannot be reached they go to each robot, and to the planner once it is back."""

    def __init__(self, link: FleetLink) -> None:
        self._link = link
        self.unheard: bool | None = None
        """Whether the fleet is to be stopped, while the planner has yet to hear of it."""
        self._paused: set[str] = set()
        self._retrying: asyncio.Task[None] | None = None

    async def set(self, stopped: bool) -> Reply:
        """Stop the fleet, or let it go on."""
        self.unheard = None
        if not self._link.state().planner_silent:
            try:
                asking = self._link.ask_planner("stop_fleet" if stopped else "resume_fleet")
                reply = await asyncio.wait_for(asking, _STOP_SECONDS if stopped else None)
            except (RequestError, asyncio.TimeoutError):
                pass
            else:
                return reply if stopped or not self._paused else await self._tell_robots(stopped, "")
        self.unheard = stopped
        if not self._retrying or self._retrying.done():
            self._retrying = asyncio.create_task(self._tell_planner())
        return await self._tell_robots(stopped, "The planner cannot be reached, so the robots were told directly. ")

    async def _tell_robots(self, stopped: bool, preface: str) -> Reply:
        async def is_reached(robot: str) -> bool:
            try:
                if not stopped:
                    await self._link.ask_robot(robot, "release")
                    if robot in self._paused:
                        await self._link.ask_robot(robot, "resume")
                        self._paused.discard(robot)
                # A pause outlasts a planner that comes back with its old order to move.
                elif (await self._link.ask_robot(robot, "pause"))["success"]:
                    self._paused.add(robot)
            except RequestError:
                return False
            return True

        robots = [robot.name for robot in self._link.state().robots]
        reached = await asyncio.gather(*map(is_reached, robots))
        if missed := [robot for robot, heard in zip(robots, reached, strict=True) if not heard]:
            state = "may still be moving" if stopped else "may still be held"
            raise RequestError(503, f"{preface}These did not answer, and {state}: {', '.join(missed)}.")
        return {"success": True, "message": f"{preface}The fleet is {'stopped' if stopped else 'moving again'}."}

    async def _tell_planner(self) -> None:
        while (stopped := self.unheard) is not None:
            if not self._link.state().planner_silent:
                with contextlib.suppress(RequestError):
                    await self._link.ask_planner("stop_fleet" if stopped else "resume_fleet")
                    if self.unheard == stopped:
                        self.unheard = None
            await asyncio.sleep(_RETRY_SECONDS)
