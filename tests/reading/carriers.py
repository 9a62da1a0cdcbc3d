"""A small portfolio to write in the layouts of carriers, and a check of how it is read."""

import numpy as np
import pandas as pd
import pytest

from gpdlib.reading import ReadOptions, read_file

N = 24
A, B, C = np.round(500 + 4000 * np.random.default_rng(3).pareto(1.5, (3, N)), 2)
DAYS = pd.date_range("2019-01-14", periods=N, freq="17D")
OPEN = np.arange(N) % 4 == 0
CLAIMS = pd.DataFrame({"Claim No": [f"K{100 + i}" for i in range(N)], "Loss date": DAYS})


def rows(*parts):
    """The claims once for each part, with its columns, claim by claim."""
    return pd.concat(CLAIMS.assign(**part) for part in parts).sort_index(kind="stable")


def check(table, expected, checks=(), **options):
    data = table if isinstance(table, bytes) else table.to_csv(index=False).encode()
    reading = read_file(data, ReadOptions(**options))
    assert reading.claims.losses == pytest.approx(expected)
    assert tuple(doubt.kind for doubt in reading.doubts) == checks
    assert reading.reconciliation()["Amount"][:-1].sum() == pytest.approx(np.sum(expected))
    return reading


def entry(days, kind, amount):
    return {"Transaction date": DAYS + pd.Timedelta(days=days), "Type": kind, "Amount": amount}
