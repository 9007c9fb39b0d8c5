"""What each column of a visitor list holds: as the user says, or else as its heading and its cells suggest."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from tourguide.venue.faults import Faults, quoted
from tourguide.venue.text import fold
from tourguide.venue.visitors.header import Header, exhibit_of
from tourguide.venue.visitors.headings import Heading
from tourguide.venue.visitors.tables import SheetRow
from tourguide.venue.visitors.wishes import Exhibits

COLUMN_ROLES = ("name", "requests", "party", "size", "language", "needs", "weight", "rank", "time", "booking", "ignore")
"""What a column may hold. A "weight" or "rank" column stands for one exhibit. Several "name" columns are joined."""


@dataclass(eq=False)
class ReadColumn:
    """A column with its cells, and the role that it has been given so far."""

    index: int
    heading: Heading
    cells: list[str]
    """Those that are not empty."""
    exhibit: str | None
    role: str = ""
    chosen: bool = False
    """Whether the user gave the role."""
    lenient: bool = False
    """Whether it also holds free text, so that what is no exhibit is no fault."""

    def __str__(self) -> str:
        return f"column {self.index + 1}" + (f" ({quoted(self.heading.text)})" if self.heading.text else "")

    def advice(self, role: str) -> str:
        """How to give this column a role."""
        return f"--column {self.index + 1}={role}"


class ColumnRoles:
    """The columns of one list, with the place to note what is wrong or doubtful about them."""

    def __init__(self, header: Header, rows: Sequence[SheetRow], exhibits: Exhibits, faults: Faults) -> None:
        self.rows, self.exhibits, self.faults, self._place = rows, exhibits, faults, header.place
        self.all = [
            ReadColumn(n, heading, [], exhibit_of(heading, exhibits)) for n, heading in enumerate(header.headings)
        ]
        for row in rows:
            for column, cell in zip(self.all, row.cells, strict=False):
                if cell:
                    column.cells.append(cell)
        self.name_parts: list[ReadColumn] = []
        """The columns of the name, in the order in which they are joined."""

    def having(self, *roles: str) -> list[ReadColumn]:
        """The columns that have one of these roles. The empty role is that of the columns still to be told."""
        return [column for column in self.all if column.role in roles]

    def headed(self, role: str) -> list[ReadColumn]:
        """The columns still to be told whose heading allows `role`: those that hold anything first, then the surest."""
        found = [column for column in self.having("") if role in column.heading.roles]
        return sorted(found, key=lambda column: (not column.cells, column.heading.roles[role]))

    def single(self, found: Sequence[ReadColumn], role: str) -> ReadColumn | None:
        """The first of the columns `found` for `role`. Another that is as sure and differs from it is a fault."""
        for other in found[1:]:
            as_sure = other.cells and other.heading.roles[role] == found[0].heading.roles[role]
            if as_sure and any(row[other.index] != row[found[0].index] for row in self.rows):
                advice = found[0].advice(role.split()[-1])
                self.fault(f"{found[0]} and {other} could each be the {role}. Remove one, or choose as in {advice}.")
                break
        return found[0] if found else None

    def fault(self, sentence: str) -> None:
        """Note a fault of the header."""
        self.faults.add(f"{self._place}: {sentence}")

    def warn(self, sentence: str) -> None:
        """Note a guess that the user should check."""
        self.faults.warnings.append(f"{self._place}: {sentence}")

    def choose(self, roles: Mapping[str, str]) -> None:
        """Give columns the user's roles. A key is a heading, a grid's question, a number or a range such as "3-5"."""
        for key, given in roles.items():
            role, found = given.strip().lower(), self._called(key)
            if role not in COLUMN_ROLES:
                near = self.faults.nearest(role, COLUMN_ROLES)
                self.fault(f"the role {quoted(given)} is unknown.{near} The roles are {', '.join(COLUMN_ROLES)}.")
                continue
            if not found:
                near = self.faults.nearest(key, (column.heading.text for column in self.all))
                self.fault(f"there is no column {quoted(key)} among the {len(self.all)} columns.{near}")
            for column in found:
                column.role, column.chosen = role, True
                if role == "name":
                    self.name_parts.append(column)
                elif role == "weight" and not column.exhibit:
                    self.fault(f"{column} cannot hold weights, since its heading names no exhibit.")
        self.name_parts = [column for column in dict.fromkeys(self.name_parts) if column.role == "name"]
        for role in ("party", "language", "time", "booking"):
            if len(found := self.having(role)) > 1:
                self.fault(f"{found[0]} and {found[1]} cannot both be the {role}.")

    def _called(self, key: str) -> list[ReadColumn]:
        if numbers := re.fullmatch(r"(\d{1,9})(?:-(\d{1,9}))?", key.strip()):
            first, last = int(numbers[1]), int(numbers[2] or numbers[1])
            if 1 <= first <= last <= len(self.all):
                return self.all[first - 1 : last]
        for part in ("text", "label", "question"):
            if found := [c for c in self.all if _bare(key) and _bare(getattr(c.heading, part)) == _bare(key)]:
                return found
        return []


def _bare(text: str) -> str:
    return fold(text).strip(" :*?")
