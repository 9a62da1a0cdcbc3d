"""Time and memory of `read_claims`, beside `pandas.read_csv` told the format in advance."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from gpdlib.reading import read_claims

# A process of its own, so that writing the file does not count towards the peak.
_PEAK = """
import re, sys
from gpdlib.reading import read_claims
read_claims(sys.argv[1])
print(re.search(r"VmHWM:\\s*(\\d+)", open("/proc/self/status").read())[1])
"""
# Name, whether there is more than the loss column, separator, decimal mark, target ratio.
_CASES = (
    ("One column", False, ",", ".", 3),
    ("Four columns", True, ",", ".", 3),
    ("One column, decimal comma", False, ";", ",", 6),
    ("Four columns, semicolon and decimal comma", True, ";", ",", 6),
)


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


def cpu_seconds(work: Callable[[], object], repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def compare_with_pandas(path: Path) -> None:
    table = claims_table(1_000_000)
    print("| 1,000,000 rows | read_claims | pandas.read_csv | Ratio | Target |")
    print("|---|---|---|---|---|")
    for name, wide, separator, decimal, target in _CASES:
        written = table if wide else table[["loss"]]
        written.to_csv(path, index=False, sep=separator, decimal=decimal)
        if not np.array_equal(read_claims(path).losses, table["loss"]):
            raise SystemExit(f"{name}: the losses were misread.")
        ours = cpu_seconds(partial(read_claims, path))
        theirs = cpu_seconds(partial(pd.read_csv, path, sep=separator, decimal=decimal))
        print(f"| {name} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.1f} | ≤ {target} |")


def measure_growth(path: Path) -> None:
    """Memory is read from /proc, so this part needs Linux."""
    print("\n| Rows | File | CPU time | Per million rows | Peak memory | Target |")
    print("|---|---|---|---|---|---|")
    for rows in (500_000, 1_000_000, 2_000_000, 5_000_000):
        claims_table(rows).to_csv(path, index=False, sep=";", decimal=",")
        seconds = cpu_seconds(partial(read_claims, path), repeats=2)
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
