"""What sheets last said of one id. Stored as JSON, which later releases must go on reading."""

from pydantic import Field, JsonValue

from hangard.model.values import Record

Cells = dict[str, JsonValue]
"""By field, with null for a blank."""

MAX_LISTS = 5


class LastRow(Record):
    """The id's row in one list, as it was last dropped."""

    columns: str = Field(description="Tells one list from another, as a file's name does not")
    is_whole: bool = Field(description="The list has all that a request needs")
    cells: Cells


class RowMemory(Record):
    rows: tuple[LastRow, ...] = Field((), description="The one that changed last is the last")
    messages: tuple[str, ...] = Field((), description="Checksums of its rows of other types")

    def row_in(self, columns: str) -> LastRow | None:
        return next((row for row in self.rows if row.columns == columns), None)

    def as_last_listed(self) -> Cells:
        """What whole lists said, for one whose columns have changed since."""
        return {k: cell for row in self.rows if row.is_whole for k, cell in row.cells.items()}

    def with_row(self, row: LastRow) -> "RowMemory":
        others = [other for other in self.rows if other.columns != row.columns]
        if len(others) == MAX_LISTS:
            others.remove(min(others, key=lambda other: other.is_whole))
        return self.model_copy(update={"rows": (*others, row)})
