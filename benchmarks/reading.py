"""Wall-clock time and memory of `read_claims`, beside `pandas.read_csv` told the format."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from benchmarks.timing import best_time, duration, in_turns, print_table, verdict
from gpdlib.core.inputs import FloatArray
from gpdlib.reading import read_claims

# A process of its own, so that writing the file does not count towards the peak.
_PEAK = """
import re, sys
from gpdlib.reading import read_claims
read_claims(sys.argv[1])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
_ROWS = 1_000_000
_PLAIN, _VALUATIONS = 2, 5  # the targets, as multiples of the time that pandas takes


class Case(NamedTuple):
    name: str
    table: pd.DataFrame
    losses: FloatArray
    written_with: dict[str, Any]
    read_with: dict[str, Any]
    target: int = _PLAIN


def claims_table(rows: int) -> pd.DataFrame:
    rng = np.random.default_rng(0)
    days = np.datetime64("2000-01-01") + rng.integers(0, 8000, rows)
    return pd.DataFrame(
        {
            "claim_id": np.arange(rows),
            "date": days.astype(str),
            "line": rng.choice(["Fire", "Motor", "Liability"], rows),
            "loss": np.round(1 + 10_000 * rng.pareto(1.5, rows), 2),
        }
    )


def cases(rows: int) -> Iterator[Case]:
    table = claims_table(rows)
    losses, days = table["loss"].to_numpy(), pd.to_datetime(table["date"])
    one, european = table[["loss"]], {"sep": ";", "decimal": ","}
    yield Case("One column", one, losses, {}, {})
    yield Case("One column, decimal comma", one, losses, european, european)
    yield Case(
        "One column of whole numbers", one.apply(np.ceil).astype(int), np.ceil(losses), {}, {}
    )
    yield Case(
        "Year and loss", pd.DataFrame({"year": days.dt.year, "loss": losses}), losses, {}, {}
    )
    yield Case("Date and loss", table[["date", "loss"]], losses, {}, {})
    yield Case("Four columns", table, losses, {}, {})
    yield Case("Four columns, Windows line ends", table, losses, {"lineterminator": "\r\n"}, {})
    german = table.assign(date=days.dt.strftime("%d.%m.%Y"))
    yield Case("Four columns, 31.12.2020 and decimal comma", german, losses, european, european)
    american = days.dt.strftime("%m/%d/%Y").str.replace(r"\b0", "", regex=True)
    yield Case("Four columns, 1/2/2020", table.assign(date=american), losses, {}, {})
    timed = table.assign(date=table["date"] + " 00:00:00")
    yield Case("Four columns, times of day", timed, losses, {}, {})
    shuffled = pd.Series(np.random.default_rng(1).permutation(rows))
    named = table.assign(claim_id="CL-" + shuffled.astype(str))
    yield Case("Four columns, unsorted text IDs", named, losses, {}, {})
    grouped = table.assign(loss=table["loss"].map("{:,.2f}".format))
    yield Case("Four columns, quoted thousands", grouped, losses, {}, {"thousands": ","})
    gaps = table.assign(loss=table["loss"].where(table.index % 100 != 50))
    yield Case(
        "Four columns, some NA", gaps, gaps["loss"].dropna().to_numpy(), {"na_rep": "NA"}, {}
    )
    paid = np.round(0.6 * losses, 2)
    listing = named.rename(columns={"date": "loss_date", "loss": "incurred"}).assign(
        report_date=(days + pd.Timedelta(days=30)).astype(str),
        status=np.where(table.index % 3, "Closed", "Open"),
        paid=paid,
        reserve=np.round(losses - paid, 2),
    )
    yield Case("Eight columns of a listing", listing, losses, {}, {})
    first = named[: rows // 4]
    valued = pd.concat(
        first.assign(valuation_date=f"{2022 + age}-12-31", loss=(first["loss"] * share).round(2))
        for age, share in enumerate((0.5, 0.7, 0.9, 1))
    )
    yield Case("Four valuations of each claim", valued, losses[: rows // 4], {}, {}, _VALUATIONS)


def compare_with_pandas(path: Path) -> None:
    def line(case: Case) -> tuple[str, ...]:
        case.table.to_csv(path, index=False, **case.written_with)
        if not np.array_equal(read_claims(path).losses, case.losses):
            raise SystemExit(f"{case.name}: the losses were misread.")
        peer = partial(pd.read_csv, path, **case.read_with)
        ours, theirs = in_turns(partial(read_claims, path), peer, 4)
        target = f"≤ {case.target}: {verdict(ours <= case.target * theirs)}"
        return case.name, duration(ours), duration(theirs), f"{ours / theirs:.1f}", target

    headings = (f"{_ROWS:,} rows", "read_claims", "pandas.read_csv", "Ratio", "Target")
    print_table(headings, map(line, cases(_ROWS)))


def measure_growth(path: Path) -> None:
    """Memory is read from /proc, so this part needs Linux."""
    print("| Rows | File | Time | Per million rows | Peak memory | Target |")
    print("|---|---|---|---|---|---|")
    for rows in (500_000, 1_000_000, 2_000_000, 5_000_000):
        claims_table(rows).to_csv(path, index=False, sep=";", decimal=",")
        seconds = best_time(partial(read_claims, path), at_least=2)
        kilobytes = int(subprocess.check_output([sys.executable, "-c", _PEAK, path]))
        print(
            f"| {rows:,} | {path.stat().st_size / 2**20:.0f} MB | {seconds:.2f} s "
            f"| {1e6 * seconds / rows:.2f} s | {kilobytes / 1024:,.0f} MB | < 2,048 MB |"
        )


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        compare_with_pandas(Path(folder, "claims.csv"))
        measure_growth(Path(folder, "claims.csv"))


if __name__ == "__main__":
    main()
