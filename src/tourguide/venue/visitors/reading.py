"""Visitor lists as people save them: CSV in any dialect, forms' exports and workbooks."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice
from pathlib import Path

from tourguide.model import InputError, Poi, Visitor
from tourguide.model.problem import seats
from tourguide.venue import limits
from tourguide.venue.faults import Faults, quoted
from tourguide.venue.text import fold, read_bytes
from tourguide.venue.visitors import people, requests
from tourguide.venue.visitors.answers import is_nothing, is_yes, language_in, mark_in, needs_in
from tourguide.venue.visitors.columns import ColumnRoles
from tourguide.venue.visitors.header import Header, find_header
from tourguide.venue.visitors.listing import ListColumn, VisitorList
from tourguide.venue.visitors.rules import find_visitor_faults
from tourguide.venue.visitors.tables import SheetRow, tables_in
from tourguide.venue.visitors.wishes import Exhibits, items_in

Pois = Sequence[str | Poi]
Roles = Mapping[str, str] | None

_FOREIGN_HEADINGS = ("名前", "氏名", "姓名", "人数", "이름", "имя", "фамилия", "imię", "jméno", "příjmení", "prénom")
_WARNINGS = 50


def read_visitors(
    path: Path | str, pois: Pois, *, columns: Roles = None, encoding: str | None = None
) -> tuple[Visitor, ...]:
    """Read a visitor list, or raise `InputError` with every fault.

    `pois` are the venue's exhibits. Given whole instead of by name, they may also be asked for by title.
    `columns` gives any column, by heading or by number from 1, one of `COLUMN_ROLES` in place of the guess.
    """
    return parse_visitors(read_bytes(Path(path)), str(path), pois, columns=columns, encoding=encoding)


def parse_visitors(
    data: bytes, name: str, pois: Pois, *, columns: Roles = None, encoding: str | None = None
) -> tuple[Visitor, ...]:
    """Like `read_visitors`, for the content of a file called `name`."""
    listing = preview_visitors(data, name, pois, columns=columns, encoding=encoding)
    if listing.faults:
        raise InputError(*listing.faults)
    return listing.visitors


def preview_visitors(
    data: bytes, name: str, pois: Pois, *, columns: Roles = None, encoding: str | None = None
) -> VisitorList:
    """Like `parse_visitors`, but it also tells how the file was understood, and returns faults instead of raising."""
    return read_list(data, name, pois, columns, encoding)[0]


def read_list(
    data: bytes, name: str, pois: Pois, roles: Roles, encoding: str | None, extras: Sequence[str] = ()
) -> tuple[VisitorList, list[SheetRow]]:
    """A list, and each visitor's row. `extras` are further roles to look for, whose cells the caller reads."""
    faults, exhibits = Faults(), Exhibits(pois)
    listing, placed = VisitorList(), []
    with faults.gathering():
        header = find_header(tables_in(data, name, [*exhibits.spellings, *_FOREIGN_HEADINGS], encoding), name, exhibits)
        columns = ColumnRoles(header, _visitors_rows(header, name, faults), exhibits, faults)
        columns.choose(roles or {})
        _find_roles(columns, extras)
        listing = VisitorList(columns=_described(columns), encoding=header.table.encoding)
        if not encoding and not re.fullmatch("|utf.*|cp1252", listing.encoding):
            faults.warnings.append(
                f"{name}: the text is not Unicode, and is read as {listing.encoding}. "
                "If names look wrong, give --encoding, or save the file as UTF-8."
            )
        if columns.name_parts:
            placed = _visitors(header, columns, name)
    visitors, warnings = tuple(visitor for _, visitor in placed), faults.warnings
    if len(warnings) > _WARNINGS:
        warnings[_WARNINGS:] = [f"{name}: there are {len(warnings) - _WARNINGS:,} more warnings."]
    wishes = sum(len(visitor.requests) for visitor in visitors)
    listing = replace(listing, visitors=visitors, seats=seats(visitors), wishes=wishes)
    return replace(listing, warnings=tuple(warnings), faults=faults.listed), [row for row, _ in placed]


def _visitors_rows(header: Header, name: str, faults: Faults) -> list[SheetRow]:
    def is_remark(row: SheetRow) -> bool:
        ruled = not any(character.isalnum() for cell in row.cells for character in cell)
        repeated = any(row.cells == written.cells for written in header.written)
        return repeated or ruled or (len(row.cells) == 1 and row[0].startswith("#"))

    rows = list(islice((row for row in header.below if not is_remark(row)), limits.VISITORS + 1))
    if len(rows) > limits.VISITORS:
        raise InputError(f"{name}: there are too many visitors; the limit is {limits.VISITORS:,}.")
    if rows and re.fullmatch(r"(grand )?(totals?|sum):?( \d+.*)?", fold(next(filter(None, rows[-1].cells)))):
        faults.warnings.append(f"{rows.pop().place}: the last row is taken for a total, not a visitor.")
    return rows


def _find_roles(columns: ColumnRoles, extras: Sequence[str]) -> None:
    people.find_names(columns)
    people.find_sizes(columns)
    people.find_party(columns)
    for role in ("language", *extras):
        if not columns.having(role) and (column := columns.single(columns.headed(role), role)):
            column.role = role
    for column in columns.headed("needs"):
        if not column.exhibit and not any(map(columns.exhibits.named_in, column.cells[:50])):
            column.role = "needs"
    requests.find_requests(columns)
    people.guess_names(columns)
    requests.warn_of_ignored_exhibits(columns)


def _described(columns: ColumnRoles) -> tuple[ListColumn, ...]:
    return tuple(
        ListColumn(
            column.index + 1,
            column.heading.text,
            column.role or "ignore",
            column.exhibit or "",
            tuple(cell[:80] for cell in column.cells[:3]),
        )
        for column in columns.all
    )


def _visitors(header: Header, columns: ColumnRoles, name: str) -> list[tuple[SheetRow, Visitor]]:
    lists = [column for column in columns.having("requests", "rank") if column.role == "requests" or not column.exhibit]
    if sum(items_in(cell) for column in lists for cell in column.cells) > limits.WISHES:
        raise InputError(f"{name}: there are too many requests in all; the limit is {limits.WISHES:,}.")
    rows = [_rejoined(row, header, columns) for row in columns.rows]
    _check_slipped_requests(rows, columns)
    parties = people.parties_in(rows, columns)
    sizes = people.sizes_in(rows, parties, columns)
    placed = [
        (row, Visitor(people.name_in(row, columns), wishes, party, _language(row, columns), size, _needs(row, columns)))
        for row, wishes, party, size in zip(rows, requests.requests_in(rows, columns), parties, sizes, strict=True)
    ]
    placed = [(row, visitor) for row, visitor in placed if visitor.name or visitor.requests or visitor.party]
    find_visitor_faults([(row.place, visitor) for row, visitor in placed], columns.exhibits.names, columns.faults)
    return placed


def _language(row: SheetRow, columns: ColumnRoles) -> str | None:
    cell = next((row[column.index] for column in columns.having("language")), "")
    code = language_in(cell)
    if code and not re.fullmatch("[a-z]{2,3}(-[a-z0-9]+)*", code):
        columns.faults.warnings.append(f'{row.place}: the language {quoted(cell)} is not a code, such as "en".')
    return code or None


def _needs(row: SheetRow, columns: ColumnRoles) -> tuple[str, ...]:
    needs: set[str] = set()
    for column in columns.having("needs"):
        cell = row[column.index]
        if not is_nothing(cell) and mark_in(cell) != 0:
            found = needs_in(column.heading.text if is_yes(cell) or cell == "1" else cell)
            if not found:
                columns.faults.warnings.append(
                    f'{row.place}: {quoted(cell)} in {column} is ignored. Robots know the needs "slow" and "step_free".'
                )
            needs |= found
    return tuple(sorted(needs))


def _rejoined(row: SheetRow, header: Header, columns: ColumnRoles) -> SheetRow:
    """A row whose unquoted requests were cut at the separator, put together again where that is certain."""
    width, written = len(header.headings), max((each.width for each in header.written), default=row.width)
    if len(row.cells) <= width and row.width <= written:
        return row
    if len(lists := columns.having("requests")) == 1:
        first = lists[0].index
        last = first + max(row.width - written, len(row.cells) - width)
        spilt = [cell for cell in row.cells[first + 1 : last + 1] if cell]
        certain = all(map(columns.exhibits.all_known, spilt)) and not columns.exhibits.find(row[last + 1])
        if spilt and (first == width - 1 or certain):
            return SheetRow(
                row.place, [*row.cells[:first], ";".join([row[first], *spilt]), *row.cells[last + 1 :]], width
            )
    if len(row.cells) > written:
        columns.faults.add(
            f"{row.place}: the row has {len(row.cells)} cells but the header has {width}. "
            "Put quotes around a cell that holds the separator."
        )
        return SheetRow(
            row.place, [row[column.index] if column.role == "name" else "" for column in columns.all], width
        )
    if any(map(columns.exhibits.mentioned_in, row.cells[width:])):
        columns.faults.warnings.append(f"{row.place}: the exhibits beyond the last heading are ignored.")
    return row


def _check_slipped_requests(rows: list[SheetRow], columns: ColumnRoles) -> None:
    """In `ann,vases,coins` a second request has slipped into the party's column, unless the file shows otherwise."""
    lists = [column.index for column in columns.having("requests")]
    party = next((column.index for column in columns.having("party") if not column.chosen), -1)
    if lists != [party - 1] or any(len(list(columns.exhibits.wishes_in(row[party - 1]))) > 1 for row in rows):
        return
    sizes = Counter(row[party] for row in rows)
    for row in rows:
        if sizes[cell := row[party]] == 1 and len(cell) > 1 and columns.exhibits.find(cell):
            columns.faults.add(
                f"{row.place}: the party {quoted(cell)} is also an exhibit. Put quotes around a list of requests."
            )
