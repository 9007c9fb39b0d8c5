"""The columns that say who is coming: names, parties and their sizes."""

import re
from collections import defaultdict
from collections.abc import Sequence

from tourguide.venue.faults import quoted
from tourguide.venue.text import fold, tidy
from tourguide.venue.visitors.answers import is_alone, is_nothing, is_yes, mark_in, people_in, plain
from tourguide.venue.visitors.columns import ColumnRoles, ReadColumn
from tourguide.venue.visitors.tables import SheetRow

_AGE = re.compile(
    r"(\d+ ?( |\u2013|to) ?\d+|\d+ ?(\+|or \w+|and \w+)|(under|over|[<>]) ?\d+)( years?( old)?)?"
    r"|(adult|child|children|kid|senior|teen|teenager|youth|concession)s?"
)
_KIND_OF_PARTY = re.compile(
    r"(with |an? |my )*(family|friends?|couple|partner|school|colleagues|work|tour|other)( \w+)?"
)
_NAME = re.compile(r"[^\W\d_]+([ .,'\u2019-]+[^\W\d_]+){0,4}\.?")
_BESIDES = (
    r"additional|extra|other|others|plus|companions|accompany\w*|(bring|join)(ing)?(?! in total)|with you|besides|apart"
    r"|excluding|(not|without) (includ|count)\w+"
)


def find_names(columns: ColumnRoles) -> None:
    """Find the column of names, or the columns of their parts, by their headings."""
    if columns.name_parts:
        return
    whole = [column for column in columns.headed("name") if not _is_count(column)]
    # Microsoft Forms writes a "Name" of its own, which is empty, or the kiosk's, unless each visitor signs in.
    if any(column.heading.says("email") for column in columns.all[:4]) and columns.all[0].heading.says("id"):
        whole.sort(key=lambda column: len(set(column.cells)) < len(columns.rows))
    whole.sort(key=lambda column: 2 * len(column.cells) < len(columns.rows))
    first, last = (
        [part for part in columns.headed(role) if not all(map(columns.exhibits.find, part.cells))]
        for role in ("first name", "last name")
    )
    name = whole[0] if whole and (whole[0].cells or not columns.rows) else None
    if name and first and last and name.heading.roles["name"] > first[0].heading.roles["first name"] + 3:
        name = None
    if name is None:
        parts = [columns.single(first, "first name"), columns.single(last, "last name")]
    else:
        rivals = [
            c
            for c in whole
            if c is name
            or (
                c.heading.roles["name"] == name.heading.roles["name"]
                and not c.heading.says(r"name ?\d")
                and not name.heading.says(r"name ?\d")
            )
        ]
        columns.single(rivals, "name")
        # Beside one part of a name, "Name" is the other part, unless it holds both.
        before, after = first[:1] if not last else [], last[:1] if not first else []
        before, after = ([part for part in side if _completes(part, name, columns)] for side in (before, after))
        parts = [*before, name, *after]
    columns.name_parts = [part for part in parts if part]
    if len(columns.name_parts) > 1 and len({name_in(row, columns) for row in columns.rows}) < len(columns.rows):
        columns.name_parts[1:1] = _filled(columns.headed("middle name"))[:1]
    for column in columns.name_parts:
        column.role = "name"


def guess_names(columns: ColumnRoles) -> None:
    """Where no heading tells of names, take the one column left whose cells look like them."""
    if columns.name_parts:
        return
    found = [
        column
        for column in columns.having("")
        if 2 * len(set(column.cells)) > len(columns.rows)
        and all(_NAME.fullmatch(cell) and mark_in(cell) is None for cell in column.cells[:200])
        and not any(map(columns.exhibits.named_in, column.cells[:200]))
    ]
    found = [column for column in found if all(not cell[0].islower() for cell in column.cells)] or found
    if len(found) == 1 and found[0].heading.text:
        found[0].role, columns.name_parts = "name", found
        columns.warn(f"no heading says where the names are, so they are taken from {found[0]}.")
    elif empty := columns.headed("name") if not found else []:
        empty[0].role, columns.name_parts = "name", empty[:1]
    else:
        which = " or ".join(map(str, found[:3]))
        advice = f"If they are in {which}, say so as in {found[0].advice('name')}." if found else ""
        columns.fault(
            f'found no header with a "name" column. A header is like "name, requests, party". {advice}'.strip()
        )


def find_party(columns: ColumnRoles) -> None:
    """Find the column that names parties. One that sorts strangers into kinds, such as by age, is not it."""
    if columns.having("party"):
        return
    found = []
    for column in columns.headed("party"):
        if column.heading.roles.get("last name") is not None and len(columns.name_parts) > 1:
            continue
        named = [plain(cell) for cell in column.cells if not is_alone(cell)]
        sureness = column.heading.roles["party"]
        kinds = [
            (is_yes(cell) and len(cell) > 1)
            or (sureness > 1 and _AGE.fullmatch(cell))
            or (sureness > 3 and _KIND_OF_PARTY.fullmatch(cell) and not column.heading.says("name|called"))
            for cell in named
        ]  # fmt: skip
        if named and all(kinds):
            column.role = "ignore"
            columns.warn(
                f"{column} is ignored, since answers such as {quoted(column.cells[0])} name no party. "
                f"If they do, give {column.advice('party')}."
            )
        else:
            found.append(column)
    if party := columns.single(found, "party"):
        party.role = "party"
        if "last name" in party.heading.roles:
            columns.warn(f"{party} is taken for the party. If it is part of the name, give both columns that role.")
    for column in columns.having("") if not party else ():
        heading = fold(column.heading.text)
        if column.cells and re.fullmatch("[party]{4,6}", heading) and columns.faults.nearest(heading, ["party"]):
            columns.warn(f'{column} is ignored. Did you mean "party"?')
        elif column.cells and column.heading.says("party|group|with") and not column.heading.says("age|size|many"):
            columns.warn(f"{column} is ignored. If it names parties, give {column.advice('party')}.")


def find_sizes(columns: ColumnRoles) -> None:
    """Find the column that counts a party, or those that count its adults and its children."""
    if columns.having("size"):
        return
    found = []
    for column in _filled(columns.headed("size")):
        counts = [people_in(cell) is not None for cell in column.cells if not is_nothing(cell)]
        if counts and (
            2 * sum(counts) >= len(counts) or column.heading.roles["size"] < 2 < len(column.heading.text) - 2
        ):
            found.append(column)
    totals = [column for column in found if not _counts_a_part(column)]
    for column in [total] if (total := columns.single(totals, "size")) else found:
        column.role = "size"
    if found and not totals and not _counts_adults(found):
        columns.warn(f"{found[0]} is taken to count those who come besides the visitor who is named.")


def name_in(row: SheetRow, columns: ColumnRoles) -> str:
    """The visitor's whole name."""
    cells = [row[column.index] for column in columns.name_parts]
    return tidy(" ".join(cell for cell in cells if len(cells) == 1 or plain(cell) not in ("", "n/a")))


def parties_in(rows: Sequence[SheetRow], columns: ColumnRoles) -> list[str | None]:
    """Each row's party, spelt as it first is."""
    cells = [tidy(row[column.index]) for column in columns.having("party")[:1] for row in rows] or [""] * len(rows)
    # Among numbered parties 0 may be one of them. Among named ones it is what a formula makes of an empty cell.
    numbered = "1" in cells
    spellings: dict[str, str] = {}
    return [
        None
        if is_alone(cell) or plain(cell) in ("yes", "true") or (cell == "0" and not numbered)
        else spellings.setdefault(cell.casefold(), cell)
        for cell in cells
    ]


def sizes_in(rows: Sequence[SheetRow], parties: Sequence[str | None], columns: ColumnRoles) -> list[int]:
    """The seats that each row takes. Members of a party who each state its whole size are not counted again."""
    counting = columns.having("size")
    if not counting:
        return [1] * len(rows)
    stated = [[_count(row, column, columns) for column in counting] for row in rows]
    heading = counting[0].heading
    if all(map(_counts_a_part, counting)):
        besides = not _counts_adults(counting)
    elif heading.says("(?<!not )includ(ing|e) (you|yourself|me)|total"):
        besides = False
    else:
        besides = heading.says(_BESIDES) or (heading.says("guests") and [0] in stated)
    sizes = [None if all(n is None for n in counts) else sum(filter(None, counts)) + besides for counts in stated]
    members: dict[str, list[int]] = defaultdict(list)
    for number, (row, party, size) in enumerate(zip(rows, parties, sizes, strict=True)):
        if size == 0:
            columns.faults.warnings.append(f"{row.place}: the size is 0, but the visitor is given one seat.")
        if party:
            members[party].append(number)
    seats = [size or 1 for size in sizes]
    for party, numbers in members.items():
        given = [size for number in numbers if (size := sizes[number])]
        if len(numbers) == 1 or max(given, default=1) == 1 or heading.says("tickets?|seats?|quantity|qty") or besides:
            continue
        if len(set(given) - {1}) == 1 and max(given) >= len(numbers):
            lead = max(numbers, key=lambda number: seats[number])
            for number in numbers:
                seats[number] = max(given) - len(numbers) + 1 if number == lead else 1
        else:
            total = sum(seats[number] for number in numbers)
            columns.faults.warnings.append(
                f"{rows[numbers[0]].place}: the sizes in party {quoted(party)} differ, so they add up to {total}."
            )
    return seats


def _count(row: SheetRow, column: ReadColumn, columns: ColumnRoles) -> int | None:
    cell = row[column.index]
    if is_nothing(cell):
        return None
    count = people_in(cell)
    if count is None:
        columns.faults.add(f"{row.place}: {quoted(cell)} in {column} is not a number of people. Write one, such as 4.")
    elif re.search(r"\d ?(-|\u2013|to|or) ?\d|\d ?\+\D*$|more", cell):
        columns.faults.warnings.append(f"{row.place}: {quoted(cell)} in {column} is taken for {count}.")
    return count


def _counts_a_part(column: ReadColumn) -> bool:
    return column.heading.roles.get("size", 0) >= 4


def _counts_adults(counting: Sequence[ReadColumn]) -> bool:
    return any(column.heading.says("adults?|teachers?|erwachsene") for column in counting)


def _is_count(column: ReadColumn) -> bool:
    """ "Guests" may head names or numbers."""
    return "size" in column.heading.roles and bool(column.cells) and all(cell[0].isdigit() for cell in column.cells)


def _filled(found: list[ReadColumn]) -> list[ReadColumn]:
    return [column for column in found if column.cells]


def _completes(part: ReadColumn, name: ReadColumn, columns: ColumnRoles) -> bool:
    pairs = [(fold(row[part.index]), fold(row[name.index])) for row in columns.rows if row[part.index]]
    if min(part.heading.roles.values()) >= 8 or 2 * sum(f" {piece} " in f" {whole} " for piece, whole in pairs) >= len(
        pairs
    ):
        return False
    # "Family name" beside "Name" is the party's, if it is shared and the names need no telling apart.
    shared = len(set(part.cells)) < len(part.cells) and len(set(name.cells)) == len(name.cells)
    return not ("party" in part.heading.roles and shared and not [c for c in columns.headed("party") if c is not part])
