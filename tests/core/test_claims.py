import pickle

import numpy as np
import pandas as pd
import pytest

from gpdlib import Claims, GPDError, load_example


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (([1, np.nan, 3],), "position 2"),
        (([1, np.inf],), "infinite"),
        ((np.ma.array([1, 2], mask=[0, 1]),), "missing"),
        (([],), "no losses"),
        (([[1, 2], [3, 4]],), "one column"),
        (("losses.csv",), "read_claims"),
        (([1, 2], [1990]), "one for each loss"),
        (([1, 2], [90, 91]), "four-digit"),
        (([1, 2], ["19900131", "19900201"]), "1990-01-31"),
        (([1, 2], ["01-02-03", "02-03-04"]), "1990-01-31"),
        (([1, 2], ["90", "91"]), "four-digit"),
        (([1, 2], [True, False]), "must be dates"),
        (([1, 2], [1990, np.inf]), "four-digit"),
        (([1, 2], [[1990], [1990, 1991]]), "must be dates"),
        (([1, 2], None, np.ma.array([0, 1], mask=[0, 1])), "True or False"),
        (([1, 2], None, ["no", "yes"]), "True or False"),
    ],
)
def test_bad_input_names_its_cause(arguments, message):
    with pytest.raises(GPDError, match=message):
        Claims(*arguments)


@pytest.mark.parametrize(
    "dates",
    [
        [1990, np.nan],
        [np.int64(1990), None],
        np.ma.array([1990, 1991], mask=[0, 1]),
        ["1990-01-01", "NaT"],
        pd.Series(["1990-01-01", None]),
        pd.to_datetime(["1990-01-01 13:00", None]),
        # Still 1989 in UTC.
        pd.to_datetime(["1990-01-01 00:00+01:00", None]),
    ],
)
def test_dates_may_be_years_text_or_timestamps(dates):
    assert Claims([1, 2], dates).dates.astype(str).tolist() == ["1990-01-01", "NaT"]


def test_one_changed_loss_in_a_million_changes_the_identity():
    losses = np.arange(1.0, 1_000_001)
    claims = Claims(losses)
    assert claims == Claims(losses) == pickle.loads(pickle.dumps(claims))
    losses[654_321] += 0.01
    assert claims != Claims(losses)
    assert not claims.losses.flags.writeable


def test_a_capped_loss_ranks_above_exact_ties():
    claims = Claims([5, 5, 1, 5, 9], capped=[1, 0, 0, 1, 0])
    assert claims.sorted_capped.tolist() == [False, False, True, True, False]


def test_ignoring_small_losses_keeps_the_columns_together_and_says_so():
    kept = Claims([3, 1, 2], [1990, 1991, 1992], [1, 0, 0]).above(1)
    assert kept.losses.tolist() == [3, 2]
    assert kept.capped.tolist() == [True, False]
    assert kept.dates.astype(str).tolist() == ["1990-01-01", "1992-01-01"]
    assert kept.notes == ("Ignored 1 loss at or below 1.",)
    with pytest.raises(GPDError, match="the largest is 3"):
        kept.above(3)


def test_examples(danish, liability):
    # Counts from Brazauskas and Kleefeld (2009), and from Frees and Valdez (1998).
    assert [danish.count_above(u) for u in (0, 1, 3, 10, 20)] == [2167, 2156, 532, 109, 36]
    assert (len(liability), liability.n_capped) == (1500, 34)
    with pytest.raises(GPDError, match="danish_fire"):
        load_example("danish")


def test_claims_do_not_follow_a_view_of_a_read_only_array():
    losses, dates = np.array([1.0, 2.0]), np.array(["2020-01-01"] * 2, "datetime64[D]")
    views = losses[:], dates[:]
    losses.flags.writeable = dates.flags.writeable = False
    claims = Claims(losses, dates)
    views[0][0], views[1][0] = 9.0, "1999-01-01"
    assert (claims.losses[0], str(claims.dates[0])) == (1.0, "2020-01-01")
