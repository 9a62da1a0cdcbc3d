"""Which of a carrier's columns caps the losses. Expected values are those written in."""

import numpy as np
import pandas as pd
import pytest

from tests.reading.carriers import CLAIMS, OPEN, A, N, check


def test_a_total_row_does_not_hide_a_limit_under_an_unknown_name():
    limits = np.resize([2000, 5000], N)
    table = pd.DataFrame({"Ref": CLAIMS["Claim No"], "Zzz": limits, "Loss": np.minimum(A, limits)})
    data = f"{table.to_csv(index=False)}Total,,{table['Loss'].sum()}\n".encode()
    assert check(data, table["Loss"]).claims.n_capped == (limits <= A).sum()


@pytest.mark.parametrize("pair", ["$10K/$1M", "10,000 / 30,000", "10000"])
def test_the_first_of_two_limits_caps_each_loss(pair):
    limits = np.where(OPEN, 1e6, 1e4)
    table = CLAIMS.assign(Limits=np.where(OPEN, "$1M/$2M", pair), Incurred=np.minimum(A, limits))
    claims = check(table, np.minimum(A, limits)).claims
    assert np.array_equal(claims.limits, limits)
    assert np.array_equal(claims.capped, limits <= A)
    assert claims.capped.any()


def test_an_italian_postcode_is_no_cap():
    table = CLAIMS.assign(CAP=90_010 + 37 * np.arange(N), Importo=np.minimum(A, 80_000))
    assert check(table, np.minimum(A, 80_000)).claims.limits is None


@pytest.mark.parametrize("deductible", [0, 5000])
def test_one_loss_at_a_round_amount_shows_a_limit_under_an_unknown_name(deductible):
    limits = np.where(OPEN, 2e6, 1e6)
    losses = np.r_[2e6 - deductible, A[1:]]
    claims = check(CLAIMS.assign(Batas=limits, Sendiri=deductible, Incurred=losses), losses).claims
    assert claims.capped.tolist() == [True] + [False] * (N - 1)
