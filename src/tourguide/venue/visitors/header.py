"""Finding a visitor list's header, which may lie below a title and take up to three rows."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, islice

from tourguide.model import InputError
from tourguide.venue.faults import quoted
from tourguide.venue.visitors.answers import mark_in, plain
from tourguide.venue.visitors.headings import Heading
from tourguide.venue.visitors.tables import Sheet, SheetRow
from tourguide.venue.visitors.wishes import Exhibits

_ROWS_ABOVE_HEADER = 30
_NAME_ROLES = {"name", "first name", "last name"}
_FILLER = re.compile(r'(open[- ]ended )?response|\{"?ImportId.*', re.IGNORECASE)
"""What SurveyMonkey and Qualtrics write below a question."""
_QUESTION_CODE = re.compile(r"Q(ID)?\d+([._]\w+)*")
_DATA = re.compile(r"\S+@\S+\.\w+|[\d\W]+")


@dataclass(frozen=True)
class Header:
    """The headings of a table, and the rows below them."""

    table: Sheet
    place: str
    headings: list[Heading]
    written: list[SheetRow]
    """The rows that hold the headings. A list without a header has none."""
    below: Iterator[SheetRow]


def find_header(tables: list[Sheet], name: str, exhibits: Exhibits) -> Header:
    """The rows that look most like a header, in any way of reading the file."""
    tops = [_Top(table, exhibits) for table in tables]
    best = max(tops, key=lambda top: (top.is_whole, top.is_list, top.rank), default=None)
    for top in [best] if best and best.rank[0] > 0 and best.rank[1] > 1 else tops:
        if top.broken:
            raise top.broken
    if not best or not best.rows:
        raise InputError(f'{name}: the file is empty. It needs a header with "name" and "requests".')
    lists = [top for top in tops if top.table.sheet and top.is_list and len(top.rows) > top.header + 1]
    if len({repr([row.cells for row in top.rows]) for top in lists}) > 1:
        sheets = " and ".join(quoted(top.table.sheet) for top in lists)
        raise InputError(f"{name}: the sheets {sheets} each hold visitors. Keep one.")
    return (lists[0] if lists else best).split()


def exhibit_of(heading: Heading, exhibits: Exhibits) -> str | None:
    """The exhibit that a column stands for."""
    text = heading.text
    # A title may itself hold what parts a question from its label.
    tails = (text[cut.end() :].removesuffix("]") for cut in islice(re.finditer(r": | - |\? |\[", text), 8))
    return next(filter(None, map(exhibits.find, chain([text, heading.label], tails))), None)


class _Top:
    """The first rows of a table, and which of them is most like a header."""

    def __init__(self, table: Sheet, exhibits: Exhibits) -> None:
        self.table, self._exhibits = table, exhibits
        self.rows: list[SheetRow] = []
        self.broken: InputError | None = None
        """It counts only if this turns out to be the right way to read the file."""
        try:
            for row in islice(table.rows, _ROWS_ABOVE_HEADER):
                self.rows.append(row)
        except InputError as error:
            self.broken = error
        self.header, self.is_list = 0, False
        self.is_whole = False
        """Whether its header has both names and wishes. A row of wishes, cut at their separator, has no names."""
        self.rank = (-1e9, 0)
        seen_names = False
        for number, row in enumerate(self.rows):
            score, has_names, has_wishes = self._score(number, seen_names)
            if (rank := (max(score, 0), len(row.cells))) > self.rank or (has_names and has_wishes):
                self.header, self.rank, self.is_list = number, rank, has_names and score > 1
            if has_names and has_wishes:
                self.is_whole = len(row.cells) > 1
                break
            seen_names |= has_names and len(row.cells) > 1

    def _score(self, number: int, seen_names: bool) -> tuple[float, bool, bool]:
        """A point for each cell that is like a heading, less one for each that is like an answer."""
        score, unmarked, has_names, has_wishes = 0.0, 0, False, False
        row, later = self.rows[number], self.rows[number + 1 :]
        for column, cell in enumerate(row.cells):
            if not cell:
                continue
            heading, under = Heading.of(cell), [other[column] for other in later[:8] if other[column]]
            poi = exhibit_of(heading, self._exhibits)
            marked = [mark_in(mark) is not None or self._exhibits.find(mark) == poi for mark in under] if poi else []
            if any(marked):
                score, has_wishes = score + 1, True
            elif poi and not seen_names and not any(map(self._exhibits.named_in, under)):
                unmarked += 1
            elif self._exhibits.named_in(cell) or _DATA.fullmatch(cell):
                score -= 0.5 if column < 50 else 0
            elif heading.roles:
                score += 1 if min(heading.roles.values()) < 6 else 0.5
                has_names |= any(heading.roles.get(role, 9) < 6 for role in _NAME_ROLES)
                has_wishes |= "requests" in heading.roles
            elif under and self._exhibits.named_in(under[0]):
                score += 0.75
        return score + unmarked * has_names, has_names, has_wishes or bool(unmarked)

    def split(self) -> Header:
        """The header with any rows that belong to it, and the rest."""
        rows, first = self.rows, self.header
        if self.rank[0] <= 0 and (
            listed := [n for n, row in enumerate(rows) if any(map(self._exhibits.named_in, row.cells))]
        ):
            headings = [Heading.of("")] * max(len(row.cells) for row in rows)
            return Header(self.table, rows[listed[0]].place, headings, [], chain(rows[listed[0] :], self.table.rows))
        if first and self._is_stacked(first - 1):
            first -= 1
        last = first + self._is_stacked(first)
        upper, lower = rows[first], rows[last]
        while last + 1 < len(rows) and all(_FILLER.fullmatch(cell) for cell in rows[last + 1].cells if cell):
            last += 1
        headings = [Heading.of(cell) for cell in upper.cells] if upper is lower else list(_stacked(upper, lower))
        return Header(
            self.table, upper.place, headings, rows[first : last + 1], chain(rows[last + 1 :], self.table.rows)
        )

    def _is_stacked(self, number: int) -> bool:
        """Whether a row and the next are two rows of one header, and neither is a title or a visitor."""
        if number + 1 >= len(self.rows):
            return False
        upper, lower, *later = self.rows[number:]
        if upper.cells == lower.cells or lower[0].startswith('{"ImportId'):
            return False
        if any(_FILLER.fullmatch(cell) for cell in lower.cells) or (later and later[0][0].startswith('{"ImportId')):
            return len(upper.cells) > 1
        if any(_DATA.fullmatch(cell) and not self._exhibits.find(cell) for cell in lower.cells if cell.strip("-")):
            return False
        pairs = [(upper[column], lower[column]) for column in range(max(len(upper.cells), len(lower.cells)))]
        names = [(above, below) for above, below in pairs if _NAME_ROLES & Heading.of(above).roles.keys()]
        labels = [bool(exhibit_of(h := Heading.of(below), self._exhibits) or h.roles) for _, below in pairs]
        if any(
            below and _squeezed(above) == _squeezed(below) for above, below in pairs if not self._exhibits.find(above)
        ):
            return len(upper.cells) > 1 and any(labels)
        if any(_QUESTION_CODE.fullmatch(above) for above, _ in pairs):
            return any(Heading.of(below).roles for _, below in pairs)
        if any(below and not _NAME_ROLES & Heading.of(below).roles.keys() for _, below in names):
            return False
        # A question spans the columns of its labels. One in the first column alone is a title.
        spans = any(
            upper[column] and not upper[column + 1] and labels[column + 1] and labels[column]
            for column in range(len(pairs) - 1)
        )
        return (
            spans
            and any(upper.cells[1:])
            and (number < self.header or not all(below for _, below in pairs) or (bool(names) and not later))
        )


def _stacked(upper: SheetRow, lower: SheetRow) -> Iterator[Heading]:
    question = ""
    for column in range(max(len(upper.cells), len(lower.cells))):
        above, below = upper[column], "" if _FILLER.fullmatch(lower[column]) else lower[column]
        question = "" if _QUESTION_CODE.fullmatch(above) else above or question
        if not below:
            yield Heading.of(above)
            question = ""
        else:
            yield Heading.of(below, "" if _squeezed(question) == _squeezed(below) else question)


def _squeezed(text: str) -> str:
    return plain(text).replace(" ", "")
