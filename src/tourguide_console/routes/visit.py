"""What visitors may do without the operator's token."""

from collections.abc import Collection
from typing import Annotated

from fastapi import APIRouter, Depends, Request, Response
from fastapi.security import HTTPAuthorizationCredentials, HTTPBearer
from starlette.concurrency import run_in_threadpool

from tourguide.model import Visitor
from tourguide.model.problem import seats
from tourguide_console.backend import Backend, Console, accepted
from tourguide_console.drawing.pictures import qr_code
from tourguide_console.forms import NewParty, PartyRequest, Wishes
from tourguide_console.guards import RequestError
from tourguide_console.views import Answer
from tourguide_console.views.fleet import FleetParty
from tourguide_console.views.party import Board, Joined, Party
from tourguide_console.views.venue import PublicVenue
from tourguide_console.visitors.board import board
from tourguide_console.visitors.party import find_party, live_party, logged_party
from tourguide_console.visitors.tickets import member_names, new_ticket, party_of

router = APIRouter(tags=["visitors"])

_BEARER = HTTPBearer(scheme_name="ticket", description="A party's ticket, from joining.", auto_error=False)
_SVG = "image/svg+xml"
_BEFORE_THE_TOUR = ("booked", "waiting", "called", "boarded")
_NOT_NOW = {
    "touring": "Your tour has already started.",
    "finished": "Your tour is over.",
    "left": "Your party is no longer in the queue.",
}


async def _ticket(given: Annotated[HTTPAuthorizationCredentials | None, Depends(_BEARER)]) -> str:
    if given is None:
        raise RequestError(401, "This needs your party's ticket, as a bearer token.", {"WWW-Authenticate": "Bearer"})
    return given.credentials


Ticket = Annotated[str, Depends(_ticket)]


@router.get("/venue")
async def read_venue(console: Console) -> PublicVenue:
    """The exhibits, their texts and the map."""
    return console.drawn.public(console.fleet().closed_pois)


@router.get("/map.png", response_class=Response, responses={200: {"content": {"image/png": {}}}})
async def read_map_picture(console: Console, version: str = "", floor: str = "") -> Response:
    """The plan of a floor, or of the first. With the venue's `version`, a browser may keep it."""
    drawn = console.drawn
    if not (png := drawn.pngs.get(floor or next(iter(drawn.pngs), ""))):
        raise RequestError(404, "This venue has no such floor." if drawn.pngs else "This venue has no map.")
    keep = {"Cache-Control": "max-age=86400"} if version == drawn.version else None
    return Response(png, media_type="image/png", headers=keep)


@router.get("/qr.svg", response_class=Response, responses={200: {"content": {_SVG: {}}}})
def read_invitation(console: Console, request: Request) -> Response:
    """A QR code that leads to the visitors' page."""
    return Response(qr_code(console.visit_url(request)), media_type=_SVG)


@router.get("/board")
async def read_board(console: Console) -> Board:
    """The departure board. It shows parties by number, and names nobody."""
    return board(console.fleet(), console.drawn)


@router.post("/party")
async def join(console: Console, request: Request, form: NewParty) -> Joined:
    """Join the queue. The answer holds the party's ticket."""
    console.joins.spend(request.scope)
    return await queue_party(console, form, console.longest_queue)


@router.get("/party")
async def read_party(console: Console, ticket: Ticket) -> Party:
    """The party's place in the queue, then its robot, route and progress."""
    return await _party(console, party_of(ticket))


@router.get("/party/qr.svg", response_class=Response, responses={200: {"content": {_SVG: {}}}})
async def read_party_code(console: Console, request: Request, ticket: Ticket) -> Response:
    """A QR code with which another phone follows the same party."""
    await _party(console, party_of(ticket))
    return Response(qr_code(f"{console.visit_url(request)}#ticket={ticket}"), media_type=_SVG)


@router.delete("/party")
async def leave(console: Console, ticket: Ticket) -> Answer:
    """Leave the queue."""
    party = await _entry(console, ticket, _BEFORE_THE_TOUR)
    await console.order("remove_visitors", names=[member.name for member in party.members])
    return Answer(message="You have left the queue.")


@router.post("/party/board")
async def confirm_boarding(console: Console, ticket: Ticket) -> Answer:
    """Confirm that the party, which has been called, is at its robot."""
    party = await _entry(console, ticket, ("called", "boarded", "touring"))
    if party.state == "called":
        await console.order("board_party", name=party.id)
    return Answer(message="You are on board.")


@router.put("/party/wishes")
async def change_wishes(console: Console, ticket: Ticket, form: Wishes) -> Answer:
    """Replace the party's wishes, in the queue or on its tour."""
    party = await _entry(console, ticket, (*_BEFORE_THE_TOUR, "touring"))
    wishes = _checked(console, form, party.members[0].requests)
    await console.order("change_wishes", party=party.id, requests=[*wishes], weights=[*wishes.values()])
    return Answer(message="Your wishes are changed.")


@router.post("/party/request")
async def ask_guide(console: Console, ticket: Ticket, form: PartyRequest) -> Answer:
    """Ask the party's robot to wait, to stay longer or to move on, or tell it that the party is leaving."""
    party = await _entry(console, ticket, ("touring",))
    return Answer(**accepted(await console.link.ask_robot(party.robot, form.request, visitor=party.members[0].name)))


@router.post("/party/forget")
async def forget_me(console: Console, ticket: Ticket) -> Answer:
    """Erase the party's nickname and wishes wherever they are stored. It gives up its place, if it has one."""
    await _party(console, party_of(ticket))
    await console.order("forget_party", name=party_of(ticket))
    return Answer(message="Your party is erased.")


async def _entry(console: Backend, ticket: str, states: Collection[str]) -> FleetParty:
    """The planner's entry for the ticket's party, which must be in one of `states`."""
    party = find_party(party_of(ticket), console.fleet())
    if party and party.members and party.state in states:
        return party
    state = (await _party(console, party_of(ticket))).state
    raise RequestError(409, _NOT_NOW.get(state, "Your tour has not started yet."), code=state)


async def _party(console: Backend, party_id: str) -> Party:
    fleet = console.fleet()
    entry = find_party(party_id, fleet)

    def find() -> Party | None:
        # The log has more to say of a finished tour, but it may lag, or be on another machine.
        logged = logged_party(party_id, console.log.recent()) if not entry or entry.state == "finished" else None
        return logged or (live_party(entry, fleet, console.drawn) if entry else None)

    if view := await run_in_threadpool(find):
        return view
    if fleet.planner_silent:
        raise RequestError(503, "The planner cannot be reached.")
    raise RequestError(404, "No party has this ticket.")


async def queue_party(console: Backend, form: NewParty, longest_queue: int | None = None) -> Joined:
    """Put a party in the queue, unless its ticket is there already."""
    ticket = form.ticket or new_ticket()
    party, fleet = party_of(ticket), console.fleet()
    if not find_party(party, fleet):
        if form.size > (most := console.drawn.largest_party):
            raise RequestError(422, f"A party may have {most} people at most. Please join as two.", code="too_large")
        wishes = _checked(console, form)
        expected = seats(
            member for other in fleet.parties if other.state in _BEFORE_THE_TOUR for member in other.members
        )
        if longest_queue is not None and expected + form.size > longest_queue:
            raise RequestError(409, "The queue is full. Please ask at the front desk.", code="queue_full")
        names = member_names(form.nickname, party, form.size, {other.number for other in fleet.parties})
        members = [Visitor(name, wishes, party, form.language, needs=tuple(sorted({*form.needs}))) for name in names]
        await console.order("add_visitors", visitors=members, booked_for=form.booked_for, request_id=party)
    try:
        view = await _party(console, party)
    except RequestError as refusal:
        if refusal.status == 404 and form.ticket:
            raise RequestError(409, "This ticket has been used. Join with a new one.", code="ticket_used") from None
        raise
    return Joined(message=f"{view.name} is in the queue.", ticket=ticket, party=view)


def _checked(console: Backend, form: Wishes, before: Collection[str] = ()) -> dict[str, float]:
    """The wishes' weights. A party may keep a wish for an exhibit that has been closed since it was made."""
    if not (wishes := form.weights()):
        raise RequestError(422, "Choose at least one exhibit.")
    for name in wishes:
        if name not in console.drawn.places:
            raise RequestError(422, f'There is no exhibit "{name}".')
        if name in console.fleet().closed_pois and name not in before:
            raise RequestError(409, f'The exhibit "{name}" is closed for now.')
    return wishes
