"""Any file as a Table."""

from gpdlib.core.errors import GPDError
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.files.archives import unpack
from gpdlib.reading.files.merged import fill_group_labels
from gpdlib.reading.files.parquet import read_parquet
from gpdlib.reading.files.preview import preview
from gpdlib.reading.files.sheets import ALL_SHEETS, read_workbook
from gpdlib.reading.files.source import Source, load_bytes
from gpdlib.reading.files.streaming import stream_text
from gpdlib.reading.files.text import read_text
from gpdlib.reading.grid import Grid
from gpdlib.reading.limits import Allowance
from gpdlib.reading.options import ReadOptions
from gpdlib.reading.result import Findings
from gpdlib.reading.table import Table, make_table

_NO_SHEET = (None, 0, ALL_SHEETS)


def load_table(source: Source, options: ReadOptions, findings: Findings) -> Table:
    grid = stream_text(source, options, findings) if options.sheet in _NO_SHEET else None
    if grid is None:
        table = _from_bytes(load_bytes(source), options, findings)
    else:
        table = _from_grid(grid, options, findings)
    findings.understood(columns=table.names)
    if not len(table):
        raise GPDError(
            "The file has a header but no rows of data. Export it again, or if the first row "
            "is data, set the header row to 0 (header_row)."
        )
    return table


def _from_bytes(data: bytes, options: ReadOptions, findings: Findings) -> Table:
    allowance = Allowance.for_size(len(data))
    data, kind = unpack(data, allowance, findings)
    findings.understood(kind=kind)
    if kind == "workbook":
        return read_workbook(data, options, allowance, findings)
    if options.sheet not in _NO_SHEET:
        raise GPDError("The file is not a workbook, so it has no sheets. Leave out the sheet.")
    if kind == "text":
        return _from_grid(read_text(data, options, allowance, findings), options, findings)
    table = read_parquet(data, allowance, findings)
    findings.understood(preview=preview(table.columns, table.names))
    return table


def _from_grid(grid: Grid, options: ReadOptions, findings: Findings) -> Table:
    findings.understood(preview=preview(grid.columns))
    table = make_table(grid, options.header_row, findings)
    return table if FIRST_EDITION.get() else fill_group_labels(table, findings)
