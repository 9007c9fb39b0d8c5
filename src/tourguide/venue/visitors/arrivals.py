"""A day of arrivals: a visitor list with a column of times."""

import re
from pathlib import Path

from tourguide.model import InputError, Visitor
from tourguide.model.schedule import Arrival
from tourguide.venue.faults import Faults, quoted
from tourguide.venue.file.times import time_of_day
from tourguide.venue.text import read_bytes
from tourguide.venue.visitors.answers import is_nothing
from tourguide.venue.visitors.listing import VisitorList
from tourguide.venue.visitors.reading import Pois, Roles, read_list
from tourguide.venue.visitors.tables import SheetRow

_DATED = re.compile(r"(\d{1,4}[-/.]\d{1,2}[-/.]\d{1,4})[T, ]+(.+?)(?: ?(?:Z|UTC|GMT)? ?[+-]\d\d?:?\d*| ?Z| UTC| GMT)?")
_TOGETHER = 300.0
"""Seconds. Rows of one party that lie further apart are two parties of the same name."""


def read_arrivals(
    path: Path | str, pois: Pois, *, columns: Roles = None, encoding: str | None = None
) -> tuple[Arrival, ...]:
    """The parties of a day in the order in which they arrive, or an `InputError` with every fault."""
    return arrivals_and_list(path, pois, columns, encoding)[0]


def arrivals_and_list(
    path: Path | str, pois: Pois, columns: Roles = None, encoding: str | None = None
) -> tuple[tuple[Arrival, ...], VisitorList]:
    """Like `read_arrivals`, with how the file was understood."""
    data = read_bytes(Path(path).expanduser())
    listing, rows = read_list(data, str(path), pois, columns, encoding, extras=("time", "booking"))
    faults, dates = Faults(), dict[str, str]()
    time, booking = (
        next((c.number - 1 for c in listing.columns if c.role == role), None) for role in ("time", "booking")
    )
    if time is None:
        missing = f'{path}: there is no "time" column. A file of arrivals has the header "time,name,requests,party".'
        raise InputError(*listing.faults, *([missing] if listing.columns else []))

    def read(row: SheetRow, column: int | None, what: str) -> float:
        dated = _DATED.fullmatch(cell := row[column])
        if dated and dates.setdefault("first", dated[1]) != dated[1]:
            faults.add(
                f"{row.place}: the date {quoted(dated[1])} is not {quoted(dates['first'])}. A file holds one day."
            )
        try:
            return time_of_day(dated[2] if dated else cell)
        except ValueError as error:
            faults.add(f"{row.place}: the {what} {error}.")
            return 0.0

    timed: list[tuple[float, float | None, Visitor]] = []
    firsts: dict[str | None, SheetRow] = {}
    for row, visitor in zip(rows, listing.visitors, strict=True):
        # A party's time is often written on its first row alone.
        dated = firsts[visitor.party] = row if row[time] or not visitor.party else firsts.get(visitor.party, row)
        booked = None if is_nothing(dated[booking]) else read(dated, booking, "booking")
        timed.append((read(dated, time, "time"), booked, visitor))
    if listing.faults or faults:
        raise InputError(*listing.faults, *faults.listed)
    return _parties(sorted(timed, key=lambda entry: entry[0])), listing


def _parties(timed: list[tuple[float, float | None, Visitor]]) -> tuple[Arrival, ...]:
    """A party arrives together, which is when its last member does."""
    arrivals: list[Arrival] = []
    latest: dict[str | None, int] = {}
    for time, booking, visitor in timed:
        index = latest.get(visitor.party) if visitor.party else None
        if index is not None and time - (party := arrivals[index]).time <= _TOGETHER:
            arrivals[index] = Arrival(time, (*party.visitors, visitor), party.booking or booking)
        else:
            latest[visitor.party] = len(arrivals)
            arrivals.append(Arrival(time, (visitor,), booking))
    return tuple(sorted(arrivals, key=lambda arrival: arrival.time))
