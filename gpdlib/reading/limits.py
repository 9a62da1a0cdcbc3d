"""How large a file may be, and what reading it may cost."""

from dataclasses import dataclass, replace

from gpdlib.core.errors import GPDError
from gpdlib.reading.edition import FIRST_EDITION

MEGABYTE = 2**20
# The same as the dashboard's server.maxUploadSize.
MAX_BYTES = 500 * MEGABYTE
MAX_UNPACKED_BYTES = 1_000 * MEGABYTE
MAX_MEMORY = 3_000 * MEGABYTE
MAX_ROWS = 10_000_000
MAX_COLUMNS = 2_000
MAX_CELLS = 150_000_000
MAX_SHEET_CELLS = 30_000_000
MAX_SHEETS = 1_000
MAX_ARCHIVE_MEMBERS = 20_000

ADVICE = "Save only the rows and columns that you need."
SHEET_ADVICE = "Delete stray cells far from the table, or save it as CSV."


@dataclass(frozen=True)
class Allowance:
    """The limits that grow with the size of a file. Real losses never pack very tightly."""

    unpacked_bytes: int
    cells: int
    # A sheet is held as a full rectangle, however few of its cells are filled.
    sheet_cells: int
    # For the process that decodes a workbook or a Parquet file.
    memory: int
    cpu_seconds: int

    @classmethod
    def for_size(cls, size: int) -> "Allowance":
        if FIRST_EDITION.get():
            return cls(MAX_UNPACKED_BYTES, MAX_CELLS, MAX_SHEET_CELLS, 10 * MAX_MEMORY, 3_600)
        return cls(
            unpacked_bytes=min(100 * MEGABYTE + 100 * size, MAX_UNPACKED_BYTES),
            cells=min(10_000_000 + 50 * size, MAX_CELLS),
            sheet_cells=min(10_000_000 + size, MAX_SHEET_CELLS),
            memory=min(600 * MEGABYTE + 50 * size, MAX_MEMORY),
            cpu_seconds=4 + 30 * size // MEGABYTE,
        )

    def for_text(self, size: int) -> "Allowance":
        """Each cell of a text file takes a byte, unless its line stops short of it."""
        if FIRST_EDITION.get():
            return self
        return replace(self, cells=min(self.cells, 10_000_000 + 2 * size))

    def check_unpacked(self, size: float) -> None:
        if size > self.unpacked_bytes:
            raise GPDError(
                f"The file unpacks to more than the limit of {self.unpacked_bytes // MEGABYTE:,} "
                f"MB for a file of its size. {ADVICE}"
            )

    def admits(self, rows: int, columns: int) -> bool:
        return rows <= MAX_ROWS and columns <= MAX_COLUMNS and rows * columns <= self.cells

    def check_table(self, rows: int, columns: int) -> None:
        _check_shape("The file has", rows, columns, self.cells, ADVICE)

    def check_sheet(self, rows: int, columns: int) -> None:
        _check_shape("The sheet spans", rows, columns, self.sheet_cells, SHEET_ADVICE)


def check_bytes(size: int, subject: str = "The file") -> None:
    if size > MAX_BYTES:
        raise GPDError(
            f"{subject} is larger than the limit of {MAX_BYTES // MEGABYTE:,} MB. {ADVICE}"
        )


def _check_shape(opening: str, rows: int, columns: int, cells: int, advice: str) -> None:
    for count, limit, what in (
        (rows, MAX_ROWS, "rows"),
        (columns, MAX_COLUMNS, "columns"),
        (rows * columns, cells, "cells"),
    ):
        if count > limit:
            raise GPDError(f"{opening} {count:,} {what}, and the limit is {limit:,}. {advice}")
