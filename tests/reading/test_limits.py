"""Small files that describe huge ones. Each is refused by its limit, and blocks nothing else."""

import gzip
import io
import struct
import sys
from dataclasses import replace

import numpy as np
import openpyxl
import pyarrow as pa
import pytest
import xlsxwriter
import xlwt
from pyarrow import parquet

from gpdlib.core.errors import GPDError
from gpdlib.reading import limits, read_claims, read_file
from tests.reading.books import ods, ods_row, rewritten, saved, workbook, xlsb, zipped

LOSSES = [["Loss"], [12.5], [300], [47]]
FAR = [f"Far{i}" for i in range(6)]
LONG_TEXT = "x" * 32_000
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="Only Linux limits memory.")


def with_far_cells(kind):
    """The losses, and six sheets with a cell in each corner of 16 million or more."""
    if kind == "ods":
        gap = '<table:table-cell table:number-columns-repeated="27"/>'
        far = ods_row(1) + ods_row("<table:table-cell/>", repeated=999_998) + ods_row(gap, 1)
        return ods(**dict.fromkeys(FAR, far), Claims="".join(ods_row(*row) for row in LOSSES))
    if kind == "xlsb":
        far = {0: [1], 999_999: [None] * 27 + [1]}
        return xlsb({FAR[0]: far, "Claims": LOSSES})
    if kind == "xls":
        book = xlwt.Workbook()
        for sheet in map(book.add_sheet, FAR):
            sheet.write(0, 0, 1)
            sheet.write(65_535, 255, 1)
        sheet = book.add_sheet("Claims")
        for i, (value,) in enumerate(LOSSES):
            sheet.write(i, 0, value)
        return saved(book)
    book = openpyxl.load_workbook(io.BytesIO(workbook(Claims=LOSSES)))
    for sheet in map(book.create_sheet, FAR):
        sheet["A1"] = sheet["AB1000000"] = 1
    return saved(book)


@pytest.fixture
def little_memory(monkeypatch):
    """A tenth of the real limits is reached ten times as soon."""
    real = limits.Allowance.for_size(0)
    small = replace(real, memory=real.memory // 10, unpacked_bytes=real.unpacked_bytes // 10)
    monkeypatch.setattr(limits.Allowance, "for_size", lambda _: small)


@pytest.mark.parametrize("kind", ["ods", "xls", "xlsx", "xlsb"])
def test_huge_sheets_are_refused_and_block_no_other(kind):
    data = with_far_cells(kind)
    with pytest.raises(GPDError, match=r"“Far0”.* limit .*stray cells"):
        read_claims(data, sheet="Far0")
    assert read_claims(data, sheet="Claims").losses.tolist() == [12.5, 300, 47]
    reading = read_file(data)
    assert reading.claims.losses.tolist() == [12.5, 300, 47]
    assert [note.kind for note in reading.doubts] == ["sheet_unread"]


def test_a_huge_hidden_sheet_is_not_even_looked_at():
    book = openpyxl.Workbook()
    book.active.append([12.5])
    hidden = book.create_sheet("Workings")
    hidden["XFD1048576"], hidden.sheet_state = 1, "hidden"
    reading = read_file(saved(book))
    assert (reading.claims.losses.tolist(), reading.doubts) == ([12.5], ())


def repeated_text(kind, rows):
    if kind == "ods":
        return ods(A=ods_row(LONG_TEXT, 1.5, repeated=rows))
    if kind == "xls":
        return workbook("xls", A=[[LONG_TEXT, 1.5]] * rows)
    if kind == "parquet":
        text = pa.DictionaryArray.from_arrays(np.zeros(rows, np.int32), [LONG_TEXT])
        table = pa.table({"remark": text, "loss": np.ones(rows)})
        parquet.write_table(table, file := io.BytesIO(), store_schema=False)
        return file.getvalue()
    with xlsxwriter.Workbook(file := io.BytesIO()) as book:
        book.add_worksheet().write(0, 0, LONG_TEXT)
    row = b'<row><c t="s"><v>0</v></c><c><v>1.5</v></c></row>'
    return rewritten(
        file.getvalue(),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</sheetData>", row * rows + b"</sheetData>"),
    )


@on_linux
@pytest.mark.parametrize("kind", ["xlsx", "ods", "xls", "parquet"])
def test_one_long_text_in_every_row_runs_out_of_memory_elsewhere(kind, little_memory):
    with pytest.raises(GPDError, match="limit of 60 MB of memory"):
        read_claims(repeated_text(kind, 4_000))


@pytest.mark.parametrize("kind", ["xlsx", "parquet"])
def test_text_that_fits_in_memory_still_counts_as_unpacked(kind, little_memory):
    with pytest.raises(GPDError, match="unpacks to more than the limit of 10 MB"):
        read_claims(repeated_text(kind, 340))


def test_long_lists_in_parquet_are_never_loaded(little_memory):
    lists = pa.ListArray.from_arrays([0, 2_000_000, 2_000_000], np.zeros(2_000_000))
    parquet.write_table(pa.table({"path": lists, "loss": [1.5, 7]}), file := io.BytesIO())
    assert read_claims(file).losses.tolist() == [1.5, 7]


def test_archives_are_limited_by_what_comes_out(little_memory):
    text = b"1234.5\n" * 2_000_000
    understated = gzip.compress(text, 1) + gzip.compress(b"1\n")
    for data in (understated, zipped({"losses.csv": text}), zipped({"a.csv.gz": understated})):
        with pytest.raises(GPDError, match="unpacks to more than the limit of 10 MB"):
            read_claims(data)


def test_a_wide_header_over_short_rows_counts_as_a_rectangle():
    with pytest.raises(GPDError, match="cells, and the limit is"):
        read_claims(b"a," * 1_900 + b"\n" + b"1.5,2\n" * 70_000)


def test_sectors_that_run_in_a_circle_are_damage():
    data = bytearray(workbook("xls", A=LOSSES))
    table = 512 * (1 + struct.unpack_from("<I", data, 76)[0])
    data[table : table + 4] = bytes(4)
    with pytest.raises(GPDError, match="damaged"):
        read_claims(data)


def test_a_server_that_is_out_of_memory_says_so(monkeypatch):
    def exhausted(*_, **__):
        raise pa.ArrowMemoryError

    monkeypatch.setattr("pyarrow.compute.take", exhausted)
    with pytest.raises(GPDError, match="not enough memory"):
        read_claims(b"id,loss\na,1.5\n")


def test_a_decoder_that_cannot_start_is_not_damage(monkeypatch):
    monkeypatch.setattr(sys, "executable", "no-such-python")
    with pytest.raises(GPDError, match="could not be started"):
        read_claims(workbook(A=LOSSES))
