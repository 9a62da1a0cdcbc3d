"""Which of a carrier's columns dates the losses. Expected values are those written in."""

import numpy as np
import pandas as pd
import pytest

from gpdlib.reading import read_file
from tests.reading.carriers import CLAIMS, DAYS, OPEN, A, B, N, check


@pytest.mark.parametrize(
    "dates",
    [
        {"Period From": DAYS - pd.Timedelta(days=90), "D.O.L.": DAYS},
        {"BEGIN_YEARMONTH": DAYS.strftime("%Y%m"), "BEGIN_DATE": DAYS},
        {"Start Year": DAYS.year, "Start Month": DAYS.month, "Start Day": 1.0 * DAYS.day},
    ],
)
def test_the_day_of_loss_beats_the_start_of_cover_and_the_month(dates):
    reading = check(pd.DataFrame(dates | {"Incurred": A}), A)
    assert np.array_equal(reading.claims.dates, DAYS)


@pytest.mark.parametrize(("step", "are_years"), [(40, True), (1, False)])
def test_many_periods_beside_events_are_simulated_years(step, are_years):
    periods = 1 + step * np.arange(N)
    table = pd.DataFrame({"Period": periods, "EventId": 9000 + 7 * np.arange(N), "Loss": A})
    dates = check(table, A).claims.dates
    assert (dates is not None) == are_years
    assert not are_years or np.array_equal(
        dates.astype("datetime64[Y]").astype(int) + 1970, periods
    )


def test_policies_from_new_years_day_say_nothing_of_the_order_of_dates():
    months = [f"{1 + i % 12}/1/2020" for i in range(N)]
    table = pd.DataFrame({"Inception date": "1/1/2020", "Loss date": months, "Incurred": A})
    check(table, A, ("date_order",))
    claims = check(table.assign(**{"Report date": "12/31/2020"}), A).claims
    assert str(claims.dates[2]) == "2020-03-01"


LATER = DAYS + pd.Timedelta(days=200)
NEW_YEAR = DAYS.to_period("Y").to_timestamp()


@pytest.mark.parametrize(
    ("columns", "checks"),
    [
        ({"Fecha": DAYS, "F. efecto": NEW_YEAR}, ()),
        ({"Datum A": NEW_YEAR, "Datum B": DAYS}, ()),
        ({"Datum A": NEW_YEAR - pd.DateOffset(months=6), "Datum B": DAYS}, ("date_column",)),
        ({"Datum": DAYS, "etl_ts": "2025-01-09"}, ()),
        (
            {
                "Breach date": np.where(OPEN, "1/2018 - 3/2018", DAYS.astype(str)),
                "Breach start": DAYS,
            },
            (),
        ),
        ({"Loss date": DAYS, "CLM_FREQ5": np.arange(N) % 4}, ()),
        ({"RPTDTE": LATER, "LOSDTE": DAYS}, ()),
        ({"NOTDATE": LATER, "ACCDATE": DAYS}, ()),
        ({"Year": DAYS.year, "Mo": DAYS.month, "Dy": DAYS.day}, ()),
    ],
)
def test_the_date_of_loss_among_others(columns, checks):
    claims = check(pd.DataFrame({**columns, "Incurred": A}), A, checks).claims
    assert np.array_equal(claims.dates, DAYS)
    assert claims.valuation_date is None


BEFORE = DAYS - pd.to_timedelta(20 + 13 * np.arange(N), "D")


@pytest.mark.parametrize(
    "columns",
    [
        {"Start": BEFORE, "Incident": DAYS},
        {"Von": BEFORE, "Bis": BEFORE + pd.DateOffset(years=1), "Datum": DAYS},
        {"Date Commenced Employment": BEFORE, "Injury Date": DAYS},
        {"Loss year": DAYS.year, "Start date": DAYS},
    ],
)
def test_the_start_of_a_policy_or_a_job_is_no_date_of_loss(columns):
    claims = read_file(pd.DataFrame({**columns, "Paid": A}).to_csv(index=False).encode()).claims
    assert np.array_equal(claims.dates, DAYS)


def test_headings_with_the_ends_of_months_are_valuations_under_any_words():
    def listing(year, amounts):
        table = CLAIMS.assign(Incurred=amounts).to_csv(index=False)
        return f"Experience correct to 31/12/{year}\n{table}\n"

    claims = check((listing(2022, A) + listing(2021, B)).encode(), A).claims
    assert (str(claims.valuation_date), len(claims.history)) == ("2022-12-31", 2 * N)
