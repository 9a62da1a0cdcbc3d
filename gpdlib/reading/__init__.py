"""Loss files as analysts save them.

bytes → Grid (text, workbook, parquet) → Table (header) → roles of the columns → Reading
"""

from gpdlib.reading.options import ReadOptions
from gpdlib.reading.read import read_claims, read_file
from gpdlib.reading.result import Layout, LeftOut, Reading, ReadingError

__all__ = [
    "Layout",
    "LeftOut",
    "ReadOptions",
    "Reading",
    "ReadingError",
    "read_claims",
    "read_file",
]
