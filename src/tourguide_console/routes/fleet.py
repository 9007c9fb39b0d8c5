"""Watching and commanding the robots and the venue."""

from typing import Annotated, Literal

from fastapi import APIRouter, Query, Request, Response
from starlette.concurrency import run_in_threadpool

from tourguide.model import Pose
from tourguide.model.errors import suggestion
from tourguide_console.backend import Backend, Console, accepted
from tourguide_console.drawing.pictures import camera_picture
from tourguide_console.forms import NewPose, Switch
from tourguide_console.guards import RequestError
from tourguide_console.link import until
from tourguide_console.views import Answer
from tourguide_console.views.fleet import Checks, Fleet
from tourguide_console.views.venue import RouteLines

router = APIRouter(tags=["fleet"])

_RELOAD_SECONDS = 60.0


@router.get("/fleet")
async def read_fleet(console: Console, request: Request, after: int | None = None) -> Fleet:
    """The live state. To follow it, pass the last `version` as `after`: the answer waits up to a second for news."""
    if after is not None:
        await until(lambda: console.link.state().version != after, 1.0)
    own = {
        "venue_version": console.drawn.version,
        "venue_fault": console.venue_fault,
        "visit_url": console.visit_url(request),
    }
    return console.fleet().model_copy(update=own)


@router.post("/fleet/stop")
async def stop_fleet(console: Console) -> Answer:
    """Hold every robot still. This is not an emergency stop."""
    return Answer(**accepted(await console.stop.set(True)))


@router.post("/fleet/resume")
async def resume_fleet(console: Console) -> Answer:
    """Let the robots go on."""
    return Answer(**accepted(await console.stop.set(False)))


@router.post("/fleet/auto_dispatch")
async def set_auto_dispatch(console: Console, switch: Switch) -> Answer:
    """Let the planner start tours by itself, or leave that to the operator."""
    return await console.answer("set_auto_dispatch", data=switch.on)


@router.get("/doctor")
async def examine(console: Console, robot: str | None = None) -> Checks:
    """Check a robot or, without one, the central machine. It takes up to 15 s."""
    checks = await console.link.examine(robot and _robot(console, robot), console.drawn.venue.path)
    return Checks.model_validate({"checks": checks})


def _known(kind: str, name: str, names: list[str]) -> str:
    if name not in names:
        raise RequestError(404, f'There is no {kind} "{name[:200]}".{suggestion(name[:200], names)}')
    return name


def _robot(console: Backend, name: str) -> str:
    return _known("robot", name, [robot.name for robot in console.fleet().robots])


def _add_robot_order(verb: str, description: str) -> None:
    async def order(console: Console, name: str) -> Answer:
        # Straight to the robot, so that it works with the planner gone.
        return Answer(**accepted(await console.link.ask_robot(_robot(console, name), verb)))

    router.post(f"/robots/{{name}}/{verb}", name=f"{verb}_robot", description=description)(order)


_add_robot_order("pause", "Hold the robot where it is.")
_add_robot_order("resume", "Go on with a paused tour.")
_add_robot_order("skip", "Give up the present stop.")
_add_robot_order("cancel", "End the tour.")
_add_robot_order("finish_visit", "End the present visit now, and count it as made.")
_add_robot_order("confirm", "Tell the robot that the staff have done what its status's `help` asks.")


@router.post("/robots/{name}/set_pose")
async def set_pose(console: Console, name: str, pose: NewPose) -> Answer:
    """Tell the robot where it stands on the map."""
    if floors := [floor.name for floor in console.drawn.venue.building.floors]:
        _known("floor", pose.floor, floors)
    place = Pose(pose.x, pose.y, pose.yaw, pose.floor if floors else "")
    return Answer(**accepted(await console.link.ask_robot(_robot(console, name), "set_pose", pose=place)))


@router.post("/robots/{name}/withdraw")
async def withdraw_robot(console: Console, name: str) -> Answer:
    """Leave the robot out of new plans. If it is silent, or has not taken up its tour, that tour is called off."""
    return await console.answer("withdraw_robot", name=_robot(console, name))


@router.post("/robots/{name}/restore")
async def restore_robot(console: Console, name: str) -> Answer:
    """Let new plans use the robot again."""
    return await console.answer("restore_robot", name=_robot(console, name))


@router.get("/robots/{name}/camera", response_class=Response, responses={200: {"content": {"image/jpeg": {}}}})
async def read_camera(console: Console, name: str) -> Response:
    """The newest frame of the robot's camera/image_raw."""
    frame = await console.link.frame(_robot(console, name))
    return Response(await run_in_threadpool(camera_picture, frame), media_type="image/jpeg")


async def _set_exhibit(console: Backend, name: str, verb: Literal["close", "open"]) -> Answer:
    known = _known("exhibit", name, [*console.drawn.places, *console.fleet().closed_pois])
    return await console.answer(f"{verb}_exhibit", name=known)


@router.post("/exhibits/{name:path}/close")
async def close_exhibit(console: Console, name: str) -> Answer:
    """Have robots pass the exhibit by, and leave it out of new plans."""
    return await _set_exhibit(console, name, "close")


@router.post("/exhibits/{name:path}/open")
async def open_exhibit(console: Console, name: str) -> Answer:
    """Open a closed exhibit."""
    return await _set_exhibit(console, name, "open")


async def _set_lift(console: Backend, name: str, verb: Literal["close", "open"]) -> Answer:
    known = _known("lift", name, [lift.name for lift in console.drawn.venue.building.lifts])
    return await console.answer(f"{verb}_lift", name=known)


@router.post("/lifts/{name:path}/close")
async def close_lift(console: Console, name: str) -> Answer:
    """Take the lift out of service. New plans do without it."""
    return await _set_lift(console, name, "close")


@router.post("/lifts/{name:path}/open")
async def open_lift(console: Console, name: str) -> Answer:
    """Put the lift back in service."""
    return await _set_lift(console, name, "open")


@router.post("/venue/reload")
async def reload_venue(console: Console) -> Answer:
    """Have the planner read the venue file again. The console follows."""
    return await console.answer("reload_venue", _RELOAD_SECONDS)


@router.get("/venue/route")
def read_route(console: Console, robot: str, stops: Annotated[list[str], Query(default_factory=list)]) -> RouteLines:
    """The robot's shortest way from the start, by these exhibits in order, to the end."""
    drawn = console.drawn
    return RouteLines(
        stretches=drawn.legs.by(_robot(console, robot), [_known("exhibit", stop, [*drawn.places]) for stop in stops])
    )
