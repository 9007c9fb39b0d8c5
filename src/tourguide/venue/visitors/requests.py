"""The columns that hold wishes: lists of exhibits, and grids with a column for each exhibit."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

from tourguide.venue.faults import quoted
from tourguide.venue.visitors.answers import is_nothing, mark_in, number_in, ordinal_in
from tourguide.venue.visitors.columns import ColumnRoles, ReadColumn
from tourguide.venue.visitors.tables import SheetRow

_SAMPLE = 200


def find_requests(columns: ColumnRoles) -> None:
    """Give a role to every column of wishes."""
    headed = [c for c in columns.headed("requests") if not (c.exhibit and c.cells and _holds_marks(c, columns))]
    has_list = any(column.cells for column in (*headed, *columns.having("requests")))
    _find_grids([c for c in columns.having("") if c.exhibit and c not in headed], columns, beside_list=has_list)
    shares = {column: _share_listed(column, columns) for column in columns.having("")}
    others = [column for column, share in shares.items() if share and column not in headed]
    for column in headed:
        if column.cells and not shares[column] and _is_prose(column, columns) and (others or _grid(columns)):
            column.role = "ignore"
            columns.warn(f"{column} names no exhibit, so it is ignored.")
        else:
            column.role = "requests"
    for column in others:
        if column.heading.wants and (shares[column] >= 0.5 or not _is_numbers(column)):
            column.role = "requests"
            column.lenient = shares[column] < 0.5 or column.heading.says("else|others?|comments?|specify")
    _find_unheaded([c for c in others if not c.role and c.heading.wants is None and shares[c] >= 0.5], columns)
    for column in columns.having("requests"):
        if not column.chosen and column.heading.ranks:
            column.role, column.exhibit = "rank", None
    if _grid(columns):
        _check_stray_marks(columns)
    elif not columns.having("requests", "rank"):
        _miss_requests(columns)


def warn_of_ignored_exhibits(columns: ColumnRoles) -> None:
    """A column that names exhibits is never ignored in silence."""
    for column in columns.having(""):
        texts = list(dict.fromkeys(column.cells))
        if column.exhibit and texts:
            columns.warn(
                f"{column} is ignored, although an exhibit heads it. To count it, give {column.advice('weight')}."
            )
        elif cell := next((cell for cell in texts if columns.exhibits.mentioned_in(cell)), None) or (
            texts and not _is_numbers(column) and _share_listed(column, columns) and texts[0]
        ):
            columns.warn(
                f"{column} is ignored, although it names exhibits, as in {quoted(cell)}. "
                f"If those are wishes, give {column.advice('requests')}."
            )


def requests_in(rows: Sequence[SheetRow], columns: ColumnRoles) -> Iterator[dict[str, float]]:
    """Each row's wishes. Of ranks, the last that anyone gave weighs 1, and each before it 1 more."""
    lists, weighed = columns.having("requests"), columns.having("weight")
    ranked = [column for column in columns.having("rank") if column.exhibit]
    ordered = sorted(
        set(columns.having("rank")) - set(ranked), key=lambda c: (ordinal_in(c.heading.label) or 0, c.index)
    )
    ticked = _coded_ticks(weighed)
    ranks = []
    for row in rows:
        in_order = dict.fromkeys(poi for column in ordered for poi, _ in _listed(row, column, columns))
        ranks.append({**{poi: float(n) for n, poi in enumerate(in_order, 1)}, **dict(_marks(row, ranked, columns))})
    last = max((rank for row_ranks in ranks for rank in row_ranks.values()), default=0)
    for row, row_ranks in zip(rows, ranks, strict=True):
        requests: dict[str, float] = {}
        wishes = [wish for column in lists for wish in _listed(row, column, columns)]
        wishes += [(poi, 1.0 if ticked else mark) for poi, mark in _marks(row, weighed, columns)]
        wishes += [(poi, last + 1 - rank if rank > 0 else rank) for poi, rank in row_ranks.items()]
        for poi, weight in wishes:
            if poi not in requests or not 0 <= weight <= requests[poi]:
                requests[poi] = weight
        # In the venue's order, so that the order of the columns cannot change a plan.
        yield dict(sorted(requests.items(), key=lambda wish: columns.exhibits.names.get(wish[0], -1)))


def _listed(row: SheetRow, column: ReadColumn, columns: ColumnRoles) -> Iterator[tuple[str, float]]:
    weights: dict[str, float] = {}
    for poi, weight in columns.exhibits.wishes_in(row[column.index]):
        if column.lenient and poi not in columns.exhibits.names:
            near = columns.faults.nearest(poi, columns.exhibits.names)
            columns.faults.warnings.append(
                f"{row.place}: {quoted(poi)} in {column} is no exhibit, and is ignored.{near}"
            )
            continue
        if poi in weights and weights[poi] != weight:
            columns.faults.add(
                f"{row.place}: {quoted(poi)} is asked for twice, with weights {weights[poi]:g} and {weight:g}."
            )
        weights[poi] = weight
        yield poi, weight


def _marks(row: SheetRow, grid: Sequence[ReadColumn], columns: ColumnRoles) -> Iterator[tuple[str, float]]:
    for column in grid:
        if column.exhibit and (cell := row[column.index]):
            mark = _mark(cell, column, columns)
            if mark is None:
                columns.faults.add(
                    f"{row.place}: {quoted(cell)} under {quoted(column.heading.text)} is unclear. "
                    f"Write {'a rank' if column.role == 'rank' else 'x, yes or a weight'}, or leave it empty."
                )
            elif mark != 0:
                yield column.exhibit, mark


def _mark(cell: str, column: ReadColumn, columns: ColumnRoles) -> float | None:
    if number_in(cell) is None and column.exhibit and columns.exhibits.find(cell) == column.exhibit:
        return 1.0
    return mark_in(cell)


def _grid(columns: ColumnRoles) -> list[ReadColumn]:
    return [column for column in columns.having("weight", "rank") if column.exhibit]


def _find_grids(found: list[ReadColumn], columns: ColumnRoles, *, beside_list: bool) -> None:
    grids: dict[str, list[ReadColumn]] = defaultdict(list)
    for column in found:
        # Beside a list of requests, a column such as "Shop" or "ID" is an exhibit's only if it holds marks.
        if not beside_list or _holds_marks(column, columns):
            grids["" if columns.exhibits.find(column.heading.text) else column.heading.question].append(column)
    for question, grid in grids.items():
        asked = type(grid[0].heading)(question, question, "")
        where = f"{grid[0].index + 1}-{grid[-1].index + 1}" if len(grid) > 1 else f"{grid[0].index + 1}"
        ranks = asked.ranks
        if asked.wants is False:
            role = "ignore"
            columns.warn(
                f"the exhibits under {quoted(question)} are ignored. If they are wishes, give --column {where}=weight."
            )
        elif any(
            number_in(cell) is None and ordinal_in(cell)
            for column in grid
            for cell in column.cells[:_SAMPLE]
            if not columns.exhibits.find(cell)
        ):
            role = "rank"
        elif ranks is None and _are_orders(grid, columns.rows):
            role, other = ("rank", "weight") if question else ("weight", "rank")
            meant = "ranks, so that 1 counts most" if question else "weights, so that 1 counts least"
            columns.warn(
                f"the numbers in columns {where} are read as {meant}. "
                f"If they are {other}s, give --column {where}={other}."
            )
        else:
            role = "rank" if ranks and any(number_in(cell) for column in grid for cell in column.cells) else "weight"
        for column in grid:
            column.role = role


def _are_orders(grid: Sequence[ReadColumn], rows: Sequence[SheetRow]) -> bool:
    """Whether each row numbers its exhibits 1, 2, 3 and so on."""
    marks = [sorted(filter(None, (number_in(row[column.index]) for column in grid))) for row in rows]
    return any(len(row) > 1 for row in marks) and all(row == list(range(1, len(row) + 1)) for row in marks)


def _coded_ticks(grid: Sequence[ReadColumn]) -> bool:
    """SurveyMonkey's numerical export ticks the first choice with 1, the second with 2, and so on."""
    return len(grid) > 1 and all(
        column.heading.stacked
        and column.heading.ranks is None
        and not column.chosen
        and set(column.cells) <= {str(number)}
        for number, column in enumerate(grid, 1)
    )


def _find_unheaded(found: list[ReadColumn], columns: ColumnRoles) -> None:
    """Columns of exhibits whose headings do not say whether those are wishes."""
    if any(column.cells for column in columns.having("requests", "weight", "rank")):
        for column in found:
            if not _is_numbers(column) and all(
                is_nothing(c) or columns.exhibits.all_known(c) for c in column.cells[:_SAMPLE]
            ):
                column.role = "requests"
                columns.warn(
                    f"the exhibits in {column} count as wishes too. If they are not, give {column.advice('ignore')}."
                )
        return
    found = [column for column in found if not _is_numbers(column)] or found
    for column in found:
        column.role = "requests"
    if len(found) > 1:
        columns.warn(
            f"{' and '.join(map(str, found[:5]))} all count as wishes. "
            f"To leave one out, give {found[-1].advice('ignore')}."
        )


def _miss_requests(columns: ColumnRoles) -> None:
    for column in columns.having(""):
        if near := columns.faults.nearest(column.heading.text, ["requests"]):
            near = f" One is headed {quoted(column.heading.text)}.{near}"
            break
    else:
        likely = [c for c in columns.having("") if c.cells and (c.heading.wants or _share_listed(c, columns))]
        near = f" If the wishes are in {likely[0]}, give {likely[0].advice('requests')}." if likely else ""
    columns.fault(f'there is no "requests" column, and no column is named after an exhibit.{near}')


def _check_stray_marks(columns: ColumnRoles) -> None:
    """A column of marks that names no exhibit is a fault if it looks meant for one, and else just a question."""
    grid = _grid(columns)
    questions = {column.heading.question for column in grid} - {""}
    unused = [name for name in columns.exhibits.names if name not in {column.exhibit for column in grid}]
    for column in columns.having(""):
        heading = column.heading
        if not column.cells or column.exhibit or heading.says("others?|none|id|time|date|duration|progress|finished"):
            continue
        if all(mark_in(cell) is not None or cell == heading.label for cell in column.cells[:_SAMPLE]):
            near = columns.faults.nearest(heading.label, unused)
            if near or grid[0].index < column.index < grid[-1].index or heading.question in questions:
                columns.fault(
                    f"column {column.index + 1} is headed by the unknown exhibit {quoted(heading.text)}.{near} "
                    f"To leave it out, give {column.advice('ignore')}."
                )
            elif not heading.says("latitude|longitude|status"):
                columns.warn(f"the column {quoted(heading.text)} names no exhibit, so it is ignored.")
            column.role = "ignore"


def _holds_marks(column: ReadColumn, columns: ColumnRoles) -> bool:
    return all(_mark(cell, column, columns) is not None for cell in set(column.cells))


def _is_numbers(column: ReadColumn) -> bool:
    return all(number_in(cell) is not None for cell in column.cells[:_SAMPLE])


def _is_prose(column: ReadColumn, columns: ColumnRoles) -> bool:
    """Whether no cell is even a misspelt exhibit."""
    return not any(columns.faults.nearest(cell, columns.exhibits.names) for cell in column.cells[:20])


def _share_listed(column: ReadColumn, columns: ColumnRoles) -> float:
    """The share of a column's answers that list an exhibit."""
    answers = [cell for cell in column.cells[:_SAMPLE] if columns.exhibits.find(cell) or not is_nothing(cell)]
    return sum(map(columns.exhibits.named_in, answers)) / max(len(answers), 1)
