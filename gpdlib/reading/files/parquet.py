"""A Parquet file as a Table."""

import re
from contextlib import closing

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from gpdlib.core.errors import GPDError
from gpdlib.reading.chunks import as_mask
from gpdlib.reading.edition import FIRST_EDITION
from gpdlib.reading.files.decoding.decoder import Decoder
from gpdlib.reading.grid import Cells
from gpdlib.reading.limits import Allowance
from gpdlib.reading.result import Findings, quote
from gpdlib.reading.table import Table, distinct_names

_DAMAGED = "The Parquet file is truncated, damaged or encrypted. Export it again."
_OFFSET = re.compile(r"(?:UTC|GMT)? ?([-+])(\d\d?)(?::?(\d\d))?")
# The names that pandas gave to periods before version 2.2.
_OLD_PERIODS = {"A": "Y", "H": "h", "T": "min", "S": "s", "L": "ms", "U": "us", "N": "ns"}


def read_parquet(data: bytes, allowance: Allowance, findings: Findings) -> Table:
    with closing(Decoder("parquet", data, allowance, _DAMAGED)) as decoder:
        # In nanoseconds, the 9999-12-31 of Spark and Hive wraps round to 1816.
        (names, periods), *batches = decoder.call("columns", "ns" if FIRST_EDITION.get() else "us")
    names = distinct_names(names)
    rows = sum(
        max((len(part) for part in batch if part is not None), default=0) for batch in batches
    )
    columns = []
    for i, (name, period) in enumerate(zip(names, periods, strict=True)):
        if not batches or batches[0][i] is None:
            columns.append(Cells.repeated("", rows))
            continue
        column = pa.chunked_array([batch[i] for batch in batches])
        if period and not FIRST_EDITION.get():
            column = _first_days(column, period, name)
        elif pa.types.is_timestamp(column.type) and column.type.tz:
            column = _local_times(column, name, findings)
        columns.append(_cells(column))
    no_rows = np.zeros(rows, dtype=np.bool_)
    return Table(names, columns, 1, no_rows, no_rows)


def _cells(column: pa.ChunkedArray) -> Cells:
    kind = column.type
    if pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind):
        return Cells(column, as_mask(column.is_valid()))
    if pa.types.is_duration(kind) and not FIRST_EDITION.get():
        # A bare count of microseconds would pass for an amount.
        days = pd.TimedeltaIndex(column.to_numpy()).days.astype("Int64")
        text = pa.chunked_array([pa.array(days).cast(pa.string())])
        return Cells(pc.binary_join_element_wise(text, "days", " "))
    if pa.types.is_temporal(kind):
        return Cells(column)
    try:
        text = column.cast(pa.string())
        text.validate(full=True)
    except pa.ArrowException:  # raw bytes
        return Cells.repeated("", len(column))
    return Cells(text)


def _first_days(counts: pa.ChunkedArray, period: str, name: str) -> pa.ChunkedArray:
    unit, dash, end = period.partition("-")
    missing = np.iinfo(np.int64).min
    try:
        ordinals = counts.cast(pa.int64()).fill_null(missing).to_numpy()
        frequency = _OLD_PERIODS.get(unit, unit) + dash + end
        periods = pd.PeriodIndex.from_ordinals(ordinals, freq=frequency)
        days = periods.asfreq("D", how="START").asi8
        return pa.chunked_array([pa.array(days, pa.int32(), days == missing).cast(pa.date32())])
    except (ValueError, OverflowError, pa.ArrowException):
        raise GPDError(
            f"{quote(name)} holds periods of an unknown kind, {quote(period)}. Save them as dates."
        ) from None


def _local_times(column: pa.ChunkedArray, name: str, findings: Findings) -> pa.ChunkedArray:
    """The time on the clock where the loss occurred, which decides its day and year."""
    zone = re.sub(r"^dateutil/(.*zoneinfo/)?", "", column.type.tz)
    if offset := _OFFSET.fullmatch(zone):
        zone = f"{offset[1]}{offset[2]:0>2}:{offset[3] or '00'}"
    try:
        return pc.local_timestamp(column.cast(pa.timestamp(column.type.unit, zone)))
    except pa.ArrowException:
        if zone not in ("Z", "utc", "tzutc()"):
            findings.remark(
                f"The time zone of {quote(name)}, {quote(zone)}, is not known, so its days are "
                "those of UTC.",
                "time_zone",
            )
        return column.cast(pa.timestamp(column.type.unit))
